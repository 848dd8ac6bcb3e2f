"""What a step in the builder would do to answers that already exist."""

import sqlalchemy as sa

from tenant_app.core.database import db
from tenant_app.definition.schema import Definition
from tenant_app.forms import publishing
from tenant_app.forms.models import Form
from tenant_app.submissions.models import Submission, overdue


def newly_overdue(form: Form, definition: Definition) -> int:
    """How many submissions would lose personal answers tonight because this was published."""
    personal = [key for key, policy in publishing.next_policy(form, definition).items() if policy["pii"]]
    query = sa.select(sa.func.count(Submission.id)).where(
        overdue(form.id, personal, definition.retention_days),
        ~overdue(form.id, form.personal_keys, form.retention_days),
    )
    return db.session.scalars(query).one()
