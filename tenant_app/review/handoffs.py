"""Passing a draft or a section to another person, taking it back, and recording a refusal."""

import uuid

from tenant_app.core.database import db, now
from tenant_app.core.refusals import Conflict, Forbidden, Invalid
from tenant_app.definition.fields.person import NOT_LISTED
from tenant_app.definition.messages import Message
from tenant_app.forms import catalog
from tenant_app.forms.permissions import FILL
from tenant_app.review import decisions
from tenant_app.submissions import finding, history, progress, review_rule, rights, sections, signatures
from tenant_app.submissions.models import Act, Stage, Submission
from tenant_app.submissions.progress import Standing, State
from tenant_app.tenants.access import Access, everyone_in


def may_delegate(access: Access, submission: Submission) -> bool:
    is_unfinished = submission.is_draft or any(
        one.state is State.OPEN and one.section.filled_by == "author"
        for one in progress.of(submission).values()
    )
    return is_unfinished and not submission.tested_as and _is_author(access, submission)


def _is_author(access: Access, submission: Submission) -> bool:
    """An admin reaches their own from the head office, also at a location where nothing may change."""
    return submission.author_id == access.user.id and submission.workspace.is_open


def delegates(submission: Submission) -> list[Access]:
    """Those who could have filled the form themselves, other than the person it is about."""
    others = (one for one in everyone_in(submission.workspace_id) if one.user.id not in _parties(submission))
    return [one for one in others if catalog.may_fill(one, submission.form)]


def delegate(access: Access, submission: Submission, user_id: uuid.UUID | None) -> None:
    """Hand a draft to a colleague, or with None take it back. A signature in it does not go along."""
    if not _is_author(access, submission):
        raise Forbidden
    if not may_delegate(access, submission):
        raise Conflict(Message("Only a draft can be handed over."))
    if user_id:
        _check_among(user_id, delegates(submission))
    if user_id and not submission.submitted_at:
        unsigned = submission.answers.keys() - signatures.keys_in(submission)
        submission.answers = {key: submission.answers[key] for key in unsigned}
    if user_id != submission.delegate_id:
        submission.delegate_id = user_id
        history.record(submission, Act.HANDED_OVER if user_id else Act.TAKEN_BACK, to_id=user_id)


def _parties(submission: Submission) -> set[uuid.UUID | None]:
    return {submission.author_id, submission.subject_user_id}


def _check_among(user_id: uuid.UUID, candidates: list[Access]) -> None:
    if user_id not in {one.user.id for one in candidates}:
        raise Invalid.at("user_id", NOT_LISTED)


def _is_in_charge(access: Access, submission: Submission) -> bool:
    return _is_author(access, submission) or rights.may_review(access, submission)


def _open_stage(standing: Standing) -> Stage:
    if standing.state is not State.OPEN or not standing.stage:
        raise Conflict(Message("This section is not open."))
    return standing.stage


def may_assign(access: Access, standing: Standing) -> bool:
    """The subject delegates their own section. The author or a reviewer says who fills a colleague's."""
    if standing.section.filled_by == "chosen":
        return _is_in_charge(access, standing.submission)
    is_theirs = standing.section.filled_by == "subject" and standing.owner_id == access.user.id
    return is_theirs and standing.submission.workspace.is_open


def assignees(standing: Standing) -> list[Access]:
    submission = standing.submission
    colleagues = (one for one in everyone_in(submission.workspace_id) if one.can(FILL))
    return [one for one in colleagues if one.user.id not in _parties(submission)]


def assign(access: Access, standing: Standing, user_id: uuid.UUID | None) -> None:
    """With None, take it back."""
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


def _forget_unsent(standing: Standing) -> None:
    unsent = standing.submission.unread
    standing.submission.unread = {key: unsent[key] for key in unsent.keys() - standing.question_keys}


def can_be_refused(standing: Standing) -> bool:
    return standing.section.filled_by == "subject" and standing.state is State.OPEN


def may_ask_witness(access: Access, standing: Standing) -> bool:
    is_theirs = access.user.id == standing.owner_id
    return can_be_refused(standing) and _is_in_charge(access, standing.submission) and not is_theirs


def ask_witness(access: Access, standing: Standing, user_id: uuid.UUID) -> None:
    if not may_ask_witness(access, standing):
        raise Forbidden
    _check_among(user_id, assignees(standing))
    _open_stage(standing).witness_id = user_id
    history.record(standing.submission, Act.WITNESS_ASKED, standing.key, to_id=user_id)


def may_witness(access: Access, standing: Standing) -> bool:
    """Whoever was asked, or a reviewer. Never its author or its subject."""
    was_asked = standing.stage is not None and standing.stage.witness_id == access.user.id
    is_third = access.user.id not in _parties(standing.submission)
    return (
        can_be_refused(standing)
        and is_third
        and (was_asked or rights.may_review(access, standing.submission))
    )


def record_refusal(access: Access, standing: Standing, note: str) -> None:
    """The section counts as done. What its owner had begun and not sent is dropped."""
    if not may_witness(access, standing):
        raise Forbidden
    stage, submission = _open_stage(standing), standing.submission
    stage.sent_at, stage.refused, stage.witness_id = now(), True, access.user.id
    review_rule.apply(submission, review_rule.Occasion.REFUSED, (), standing.key)
    _forget_unsent(standing)
    history.record(submission, Act.REFUSED, standing.key, note=decisions.check_note(note))
    sections.settle(submission)


def for_witness(access: Access, submission_id: uuid.UUID, key: str) -> Standing:
    """Locked. One who was asked need not be able to read the submission."""
    query = finding.to_witness(access).filter_by(id=submission_id).with_for_update(key_share=True)
    standing = sections.standing(db.session.scalar(query) or finding.locked(access, submission_id), key)
    if not may_witness(access, standing):
        raise Forbidden
    return standing
