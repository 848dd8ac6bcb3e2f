"""List and delete the test submissions that a manager makes from a form's preview."""

from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.forms.models import Form, FormVersion, VersionStatus
from tenant_app.submissions.erasure import answer_erasure
from tenant_app.submissions.models import IS_REAL, Submission


def of_form(form: Form) -> Sequence[Submission]:
    query = sa.select(Submission).where(Submission.form_id == form.id, ~IS_REAL)
    return db.session.scalars(query.order_by(Submission.created_at.desc())).all()


def clear(form: Form) -> None:
    """Delete the form's test submissions, and the copies of its draft that they were made against."""
    answer_erasure.delete(of_form(form))
    db.session.execute(sa.delete(FormVersion).filter_by(form_id=form.id, status=VersionStatus.TEST))
