"""Declare the personal data and secrets in form requests, for export and erasure."""

import sqlalchemy as sa

from tenant_app.core.data_inventory import SubjectUnlink, TableDeclaration
from tenant_app.core.db.database import db
from tenant_app.definition.messages import Message
from tenant_app.filling.form_requests.models import FormRequest
from tenant_app.recordkeeping.audit import log_erasure
from tenant_app.submissions.models import Submission


def _delete_requests(unlink: SubjectUnlink) -> None:
    """Delete the requests whose links made these submissions, since each leads there from its recipient."""
    keys = sa.select(Submission.idempotency_key).where(Submission.id.in_(unlink.ids), Submission.by_link)
    requests = sa.delete(FormRequest).where(("ask-" + sa.cast(FormRequest.id, sa.Text)).in_(keys))
    if request_ids := db.session.scalars(requests.returning(FormRequest.id)).all():
        log_erasure.forget_rows(request_ids)


DECLARATIONS = (
    TableDeclaration(
        FormRequest,
        Message("Who each form was sent to, and their personal links."),
        whose=lambda someone: FormRequest.subject_id.in_(someone.person_ids),
        secret=("token_digest", "sealed_token"),
        unlink=_delete_requests,
    ),
)
