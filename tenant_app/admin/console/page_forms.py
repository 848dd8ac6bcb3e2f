"""Define the WTForms forms of the console's pages."""

from typing import Any

from wtforms import BooleanField, DecimalField, IntegerField, RadioField, SelectField
from wtforms.validators import NumberRange, Optional

from tenant_app.core.web import form_inputs
from tenant_app.definition.messages import Message
from tenant_app.organizations.plans import plans
from tenant_app.organizations.plans.plan_limits import RESOURCES
from tenant_app.organizations.tenants.models import Plan
from tenant_app.organizations.tenants.platform_roles import PlatformRole


def _plan(**options: Any) -> SelectField:
    return SelectField(
        Message("Plan"), choices=lambda: {plan.key: plan.name for plan in plans.listing()}, **options
    )


def _price(label: Message) -> DecimalField:
    return DecimalField(label, [Optional(), NumberRange(0, 1_000_000_000)])


class NewTenant(form_inputs.PageForm):
    """Asks for a new organization and the address of its owner."""

    name = form_inputs.text_line(Message("Name"))
    email = form_inputs.email_address(Message("Its owner’s e-mail"))
    time_zone = form_inputs.time_zone()
    language = form_inputs.language_choice()
    plan = _plan()


class TenantForm(form_inputs.PageForm):
    """Asks for an organization's name, plan and suspension."""

    name = form_inputs.text_line(Message("Name"))
    plan = _plan(
        description=Message("Moving to a smaller plan deletes nothing, and crew can still submit forms.")
    )
    suspension = form_inputs.text_line(
        Message("Reason for suspending"),
        required=False,
        length=300,
        description=Message(
            "While a reason is filled in, nobody can get into this organization. Anyone who tries sees "
            "the reason."
        ),
    )


class PlanForm(form_inputs.PageForm):
    """Asks for a plan's terms and limits. Build it with `showing`, which adds the inputs for the limits."""

    name = form_inputs.text_line(Message("Name"), length=60)
    monthly_price = _price(Message("Price a month"))
    yearly_price = _price(Message("Price a year"))
    currency = form_inputs.currency(
        default="USD", description=Message("Prices are for display only. Sidework does not collect payments.")
    )
    shows_mark = BooleanField(Message("Public pages show Sidework’s mark"))
    self_service = BooleanField(Message("Organizations can choose it themselves"))

    @classmethod
    def showing(cls, plan: Plan | None) -> "PlanForm":
        """Return the form for a plan, or with None for a new one, with an input for each limited resource."""
        limits = {
            f"limit_{name}": IntegerField(
                resource.label, [Optional(), NumberRange(resource.least, 1_000_000_000)]
            )
            for name, resource in RESOURCES.items()
        }
        present = {f"limit_{name}": limit for name, limit in (plan.limits if plan else {}).items()}
        # WTForms reads its fields from the class, so the extra inputs need a subclass.
        page: PlanForm = type("PlanForm", (cls,), limits)(obj=plan, **present)
        return page

    @property
    def limits(self) -> dict[str, int | None]:
        return {name: self[f"limit_{name}"].data for name in RESOURCES}

    @property
    def terms(self) -> dict[str, Any]:
        """Return every value but the limits."""
        return {name: value for name, value in self.data.items() if not name.startswith("limit_")}


class Appointment(form_inputs.PageForm):
    """Asks whom to give which platform role."""

    email = form_inputs.email_address(Message("E-mail"))
    role = RadioField(
        Message("Role"), choices=list(PlatformRole), coerce=PlatformRole, default=PlatformRole.ADMIN
    )
