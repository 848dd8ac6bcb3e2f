"""Giving a signed submission back to its author."""

from tenant_app.audit import erasure
from tenant_app.core.database import db, now
from tenant_app.core.refusals import Conflict
from tenant_app.definition.messages import Message
from tenant_app.forms.permissions import BUILD
from tenant_app.submissions import claims, filters, renders, signatures
from tenant_app.submissions.models import Status, Submission
from tenant_app.tenants.access import Access


def is_possible(access: Access, submission: Submission) -> bool:
    """A guest could not come back to it, and neither could anyone to a test."""
    signed = any(not signature.voided_at for signature in signatures.of(submission))
    return signed and access.can(BUILD) and submission.author_id is not None and not submission.tested_as


def reopen(access: Access, submission: Submission) -> None:
    """It becomes a draft again. Its signatures are void, and must be given anew."""
    db.session.refresh(submission, with_for_update={"key_share": True})
    if not is_possible(access, submission):
        raise Conflict(Message("Only a signed submission from a member can be reopened."))
    signed = signatures.of(submission)
    keys = {signature.key for signature in signed}
    for signature in signed:
        signature.voided_at = signature.voided_at or now()
    submission.answers = {key: answer for key, answer in submission.answers.items() if key not in keys}
    submission.status, submission.updated_at = Status.DRAFT, now()
    submission.submitted_at = submission.device_time = submission.subject_id = None
    erasure.forget_values([submission.id], [f"answers.{key}" for key in keys])
    claims.release([submission.id], [*submission.answers, claims.SUBJECT])
    filters.forget([submission.id])
    renders.delete_for([submission.id])
