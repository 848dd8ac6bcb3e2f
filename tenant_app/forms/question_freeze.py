"""Stop a form's questions from changing once it has submissions, if it is set to freeze.

All of its submissions then mean the same. Its wording can still change.
"""

from tenant_app.core.db.database import store
from tenant_app.core.refusals import Conflict
from tenant_app.definition import schema
from tenant_app.definition.changes.differences import frozen_structure
from tenant_app.definition.messages import Message
from tenant_app.definition.schema import Definition
from tenant_app.forms import versions
from tenant_app.forms.models import Form, Override, OverrideKind
from tenant_app.forms.permissions import OVERRIDE_FREEZE
from tenant_app.organizations.tenants.access import Access


class FormFrozen(Conflict):
    """A change would alter the questions of a frozen form."""

    code = "FORM_FROZEN"
    message = Message("The questions are frozen, because this form has submissions. Only wording can change.")


def is_allowed(form: Form, definition: Definition) -> bool:
    """Return whether the form may take this definition: it is not frozen, or only wording differs."""
    last = versions.last_published(form) if form.is_frozen else None
    return not last or frozen_structure(definition) == frozen_structure(
        schema.parse_without_limits(last.definition)
    )


def override(access: Access, form: Form) -> None:
    """Allow any change until the next version is published."""
    access.require(OVERRIDE_FREEZE)
    if form.is_frozen:
        form.freezes = False
        store(Override(form_id=form.id, kind=OverrideKind.FREEZE, by_id=access.user.id))
