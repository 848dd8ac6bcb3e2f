"""Save a user's right to read answers on a webhook or an alert, which acts when they are not there.

These carry answers out of Sidework, and must carry no more than their maker could read.
"""

import uuid

from sqlalchemy.orm import Mapped

from tenant_app.core.db.database import Trashable
from tenant_app.core.refusals import NotFound
from tenant_app.forms import catalog, policy
from tenant_app.forms.models import Form, FormOwned
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import Submission


class SavedAccess(FormOwned, Trashable):
    """The base of rows that read submissions with the roles that whoever last saved them had then.

    So such a row outlasts that person's membership.
    """

    __abstract__ = True

    reads_as: Mapped[list[str]]
    everywhere: Mapped[bool]

    def stand_in_for(self, access: Access) -> None:
        """Save this user's roles and reach on the row."""
        self.reads_as, self.everywhere = sorted(access.roles), access.sees_everywhere

    def may_read(self, submission: Submission) -> bool:
        is_here = self.everywhere or submission.workspace_id == submission.form.workspace_id
        return is_here and policy.audience_includes(submission.form.read_audience, set(self.reads_as))

    def unreadable(self, form: Form) -> frozenset[str]:
        """Return the keys of the form's fields that the saved roles may not read."""
        return policy.rights(form.field_policy, set(self.reads_as)).unreadable

    def reads_more_than(self, access: Access, form: Form) -> bool:
        """Return whether the row can read a location or a field that this user cannot."""
        hidden_from_user = policy.rights(form.field_policy, access.roles).unreadable
        return (self.everywhere and not access.sees_everywhere) or not hidden_from_user <= self.unreadable(
            form
        )


def form_for(access: Access, form_id: uuid.UUID) -> Form:
    """Return a form that the user may both edit and read, else raise.

    It is not locked, since replaying a webhook may wait for a slow call.
    """
    if not catalog.may_edit(access, form := catalog.for_reading(access, form_id)):
        raise NotFound
    return form
