"""Hand a draft or a section to a colleague, take it back, or record that someone refuses their section."""

import uuid

from tenant_app.core.db.database import db, now
from tenant_app.core.refusals import Conflict, Forbidden, Invalid
from tenant_app.definition.fields.person import NOT_LISTED
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog
from tenant_app.forms.permissions import FILL
from tenant_app.organizations.tenants.access import Access, everyone_in
from tenant_app.submissions import history, section_progress, signatures, submission_rights
from tenant_app.submissions.erasure.closed_submissions import refuse_if_closed
from tenant_app.submissions.models import Act, SectionRecord, Submission
from tenant_app.submissions.reading import submission_queries
from tenant_app.submissions.review import decisions
from tenant_app.submissions.section_progress import SectionStatus, State
from tenant_app.submissions.writing import review_rule, section_submits


def may_delegate(access: Access, submission: Submission) -> bool:
    """Return whether the user is the author, and has something unfinished to hand over."""
    is_unfinished = submission.is_draft or any(
        status.state is State.OPEN and status.section.filled_by == "author"
        for status in section_progress.of(submission).values()
    )
    can_go_on = is_unfinished and not submission.is_closed
    return can_go_on and not submission.tested_as and _is_author(access, submission)


def _is_author(access: Access, submission: Submission) -> bool:
    """Return whether the user wrote the submission, and its location is open.

    An admin reaches their own from the head office, also at a location where nothing may change.
    """
    return submission.author_id == access.user.id and submission.workspace.is_open


def delegates(submission: Submission) -> list[Access]:
    """List who may be handed the draft: those who could fill in the form, but not its author or subject."""
    others = (
        member
        for member in everyone_in(submission.workspace_id)
        if member.user.id not in _parties(submission)
    )
    return [member for member in others if catalog.may_fill(member, submission.form)]


def delegate(access: Access, submission: Submission, user_id: uuid.UUID | None) -> None:
    """Hand a draft to a colleague, or with None take it back. A signature in it does not go along."""
    if not _is_author(access, submission):
        raise Forbidden
    refuse_if_closed(submission)
    if not may_delegate(access, submission):
        raise Conflict(Message("Only a draft can be handed over."))
    if user_id:
        _check_among(user_id, delegates(submission))
    if user_id and not submission.submitted_at:
        unsigned = submission.answers.keys() - signatures.signature_keys(submission)
        submission.answers = {key: submission.answers[key] for key in unsigned}
    if user_id != submission.delegate_id:
        submission.delegate_id = user_id
        history.record(submission, Act.HANDED_OVER if user_id else Act.TAKEN_BACK, to_id=user_id)


def _parties(submission: Submission) -> set[uuid.UUID | None]:
    """Return the user ids of the submission's author and subject."""
    return {submission.author_id, submission.subject_user_id}


def _check_among(user_id: uuid.UUID, candidates: list[Access]) -> None:
    if user_id not in {member.user.id for member in candidates}:
        raise Invalid.at("user_id", NOT_LISTED)


def _is_in_charge(access: Access, submission: Submission) -> bool:
    return _is_author(access, submission) or submission_rights.may_review(access, submission)


def _open_stage(standing: SectionStatus) -> SectionRecord:
    if standing.state is not State.OPEN or not standing.stage:
        raise Conflict(Message("This section is not open."))
    return standing.stage


def may_assign(access: Access, standing: SectionStatus) -> bool:
    """Return whether the user may say who fills in this section.

    The subject delegates their own section. The author or a reviewer says who fills a colleague's.
    """
    if standing.section.filled_by == "chosen":
        return _is_in_charge(access, standing.submission)
    is_subject = standing.section.filled_by == "subject" and standing.owner_id == access.user.id
    return is_subject and standing.submission.workspace.is_open


def assignees(standing: SectionStatus) -> list[Access]:
    """List who may be given the section, or be asked to witness: any filler but the author and subject."""
    submission = standing.submission
    colleagues = (member for member in everyone_in(submission.workspace_id) if member.can(FILL))
    return [member for member in colleagues if member.user.id not in _parties(submission)]


def assign(access: Access, standing: SectionStatus, user_id: uuid.UUID | None) -> None:
    """Give an open section to a colleague, or with None take it back."""
    refuse_if_closed(standing.submission)
    if not may_assign(access, standing):
        raise Forbidden
    stage, submission = _open_stage(standing), standing.submission
    if user_id:
        _check_among(user_id, assignees(standing))
    if user_id == stage.assignee_id:
        return
    if standing.section.filled_by == "chosen":
        _forget_unsent(standing)
    stage.assignee_id = user_id
    history.record(submission, Act.HANDED_OVER if user_id else Act.TAKEN_BACK, standing.key, to_id=user_id)


def _forget_unsent(standing: SectionStatus) -> None:
    unsent = standing.submission.unread
    standing.submission.unread = {key: unsent[key] for key in unsent.keys() - standing.question_keys}


def can_be_refused(standing: SectionStatus) -> bool:
    """Return whether the section is open and for the subject, who alone can refuse one."""
    is_open = standing.state is State.OPEN and not standing.submission.is_closed
    return is_open and standing.section.filled_by == "subject"


def may_ask_witness(access: Access, standing: SectionStatus) -> bool:
    is_owner = access.user.id == standing.owner_id
    return can_be_refused(standing) and _is_in_charge(access, standing.submission) and not is_owner


def ask_witness(access: Access, standing: SectionStatus, user_id: uuid.UUID) -> None:
    """Ask a colleague to witness that the subject refuses to fill in this section."""
    refuse_if_closed(standing.submission)
    if not may_ask_witness(access, standing):
        raise Forbidden
    _check_among(user_id, assignees(standing))
    _open_stage(standing).witness_id = user_id
    history.record(standing.submission, Act.WITNESS_ASKED, standing.key, to_id=user_id)


def may_witness(access: Access, standing: SectionStatus) -> bool:
    """Return whether the user was asked to witness, or is a reviewer. The author and subject never may."""
    was_asked = standing.stage is not None and standing.stage.witness_id == access.user.id
    is_third = access.user.id not in _parties(standing.submission)
    return (
        can_be_refused(standing)
        and is_third
        and (was_asked or submission_rights.may_review(access, standing.submission))
    )


def record_refusal(access: Access, standing: SectionStatus, note: str) -> None:
    """Record that the subject refused the section, which then counts as done.

    What they had begun and not sent is dropped.
    """
    if not may_witness(access, standing):
        raise Forbidden
    stage, submission = _open_stage(standing), standing.submission
    stage.sent_at, stage.refused, stage.witness_id = now(), True, access.user.id
    review_rule.apply(submission, review_rule.ReviewTrigger.REFUSED, (), standing.key)
    _forget_unsent(standing)
    history.record(submission, Act.REFUSED, standing.key, note=decisions.check_note(note))
    section_submits.update_section_states(submission)


def for_witness(access: Access, submission_id: uuid.UUID, key: str) -> SectionStatus:
    """Lock the submission, and return the section whose refusal the user may witness.

    Someone who was asked need not be able to read the submission.
    """
    query = (
        submission_queries.awaiting_witness(access)
        .filter_by(id=submission_id)
        .with_for_update(key_share=True)
    )
    standing = section_submits.status_of(
        db.session.scalar(query) or submission_queries.lock_submission(access, submission_id), key
    )
    refuse_if_closed(standing.submission)
    if not may_witness(access, standing):
        raise Forbidden
    return standing
