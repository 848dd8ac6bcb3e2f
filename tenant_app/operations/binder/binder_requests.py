"""Validates and queues a request for an inspector's binder, which is then handled as an export."""

import uuid
from collections import Counter

import pydantic

from tenant_app.core import language
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.forms.versions import definition_of as definition_of
from tenant_app.organizations.tenants.access import Access
from tenant_app.results.exports import export_jobs
from tenant_app.results.exports.models import Export, Format
from tenant_app.results.inbox.selection import Day

MOST_DAYS = 366


class Order(pydantic.BaseModel, extra="forbid", validate_by_name=True):
    """The days and the forms to print in a binder."""

    since: Day = pydantic.Field(alias="from", description="The first business day.", examples=["2026-01-01"])
    until: Day = pydantic.Field(alias="to", description="The last business day.", examples=["2026-01-31"])
    form_ids: list[uuid.UUID] = pydantic.Field(max_length=100)


def printable_forms(access: Access) -> list[Form]:
    """Return the forms that the user can put in a binder.

    Anonymous forms are left out, as they show no times.
    """
    forms = (
        form
        for form in catalog.list_with_withdrawn(access, language.preferred())
        if catalog.may_read(access, form)
    )
    return [form for form in forms if (definition := definition_of(form)) and not definition.anonymous]


def titles(access: Access, forms: list[Form]) -> dict[uuid.UUID, str]:
    """Return each form's title by its id. The head office's says so if a location's copy has the same."""
    named = {form.id: pick(form.title, language.preferred()) for form in forms}
    uses = Counter(named.values())
    for form in forms:
        if uses[named[form.id]] > 1 and form.workspace_id != access.workspace.id:
            named[form.id] = str(Message("%(title)s (from the head office)", title=named[form.id]))
    return named


def chosen_forms(access: Access, order: Order) -> list[Form]:
    """Return the forms that an order names.

    Raise `Invalid` if there are none, or any is not offered to the user.
    """
    forms = [form for form in printable_forms(access) if form.id in order.form_ids]
    if not forms or len(forms) < len(set(order.form_ids)):
        raise Invalid.at("form_ids", Message("Choose at least one form from the list."))
    return forms


def request_binder(access: Access, order: Order) -> Export:
    """Check an order's days and forms, and queue its export."""
    if not 0 <= (order.until - order.since).days < MOST_DAYS:
        raise Invalid.at(
            "to",
            Message("Choose dates that cover a year or less. The first day cannot be after the last day."),
        )
    chosen_forms(access, order)
    return export_jobs.enqueue(
        access, format=Format.PDF, query=order.model_dump_json(), only_finished=True, personal=False
    )
