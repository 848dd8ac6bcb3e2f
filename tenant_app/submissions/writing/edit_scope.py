"""Decide which of a submission's answers a person may write at this moment, or why they may write none.

The result is an `EditScope`: a draft, one section, changes that a reviewer asked for, or a reviewer's
correction. Every write needs one. Variables and templates call it a `turn`, as in whose turn it is.
"""

import enum
import uuid
from dataclasses import dataclass

from tenant_app.core.refusals import Conflict, Forbidden
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants.access import Access, Filler, access_of
from tenant_app.submissions import section_progress, signatures, submission_rights
from tenant_app.submissions.erasure.closed_submissions import SubmissionAnonymized, refuse_if_closed
from tenant_app.submissions.models import Review, Submission
from tenant_app.submissions.section_progress import SectionStatus, State


class AlreadySubmitted(Conflict):
    """The submission or section has been sent, and is not open for changes."""

    code = "SUBMISSION_ALREADY_SUBMITTED"
    message = Message("This has already been submitted, and cannot be changed.")


class Delegated(Conflict):
    """The author has handed the draft or section to a colleague."""

    code = "SUBMISSION_DELEGATED"
    message = Message("You handed this to a colleague. Take it back first.")


class SectionLocked(Conflict):
    """The section waits for another, or is skipped."""

    code = "SECTION_LOCKED"
    message = Message("This section is not open yet.")


class LinkRejected(Conflict):
    """A reviewer rejected what came by a personal link, so its holder has no more to fill in."""

    message = Message("The restaurant rejected what you sent, so this request has ended.")


class SubmissionLocked(Conflict):
    """The form allows no change to a submission once it is sent."""

    code = "SUBMISSION_LOCKED"
    message = Message("Submissions to this form are locked, and cannot be changed.")


class EditKind(enum.Enum):
    """Why a person is writing to a submission."""

    DRAFT = enum.auto()
    SECTION = enum.auto()
    CHANGES = enum.auto()
    """Its author makes the changes that a reviewer asked for."""
    CORRECTION = enum.auto()
    """Sent answers are changed directly, as by a reviewer."""


@dataclass(frozen=True)
class EditScope:
    """The questions of one submission that one person may answer, and those that must be answered."""

    submission: Submission
    kind: EditKind
    open: frozenset[str]
    """The questions that this person may answer."""
    needed: frozenset[str]
    """Those that must be answered if they are required. A delegate may not be able to answer them all."""
    section: str | None = None


def _user_id(filler: Filler) -> uuid.UUID | None:
    return filler.user.id if filler.user else None


def _fixed_keys(filler: Filler, submission: Submission) -> frozenset[str]:
    """Return the keys that cannot change once sent: answers hidden from the filler, and whom it is about.

    Others rely on the subject staying the same.
    """
    subject_key = submission.questionnaire.definition.subject_key or ""
    return (submission_rights.of(filler, submission).unreadable | {subject_key}) & submission.answers.keys()


def _in_person_keys(submission: Submission) -> set[str]:
    return {
        key for key, question in submission.questionnaire.definition.questions.items() if question.in_person
    }


def _open_and_needed(
    filler: Filler, submission: Submission, kind: EditKind, keys: frozenset[str], owner_id: uuid.UUID | None
) -> tuple[frozenset[str], frozenset[str]]:
    """Return those of `keys` that the filler may answer, and those that their owner would have to.

    A delegate may answer only what both of them may, and nothing that is given in person.
    """
    filler_rights = submission_rights.of(filler, submission)
    keys -= frozenset() if kind is EditKind.DRAFT else _fixed_keys(filler, submission)
    if owner_id == _user_id(filler):
        return keys - filler_rights.unwritable, keys - filler_rights.unwritable
    owner = access_of(owner_id, submission.workspace_id)
    needed = keys - (submission_rights.of(owner, submission) if owner else filler_rights).unwritable
    return needed - filler_rights.unwritable - filler_rights.unreadable - _in_person_keys(submission), needed


def for_whole(filler: Filler, submission: Submission) -> EditScope:
    """Return the filler's scope in a submission that is sent in one piece, or raise why they have none."""
    keys, user_id = frozenset(submission.questionnaire.definition.questions), _user_id(filler)
    if user_id not in (submission.author_id, submission.delegate_id or submission.author_id):
        raise Forbidden
    if submission.is_draft and submission.delegate_id not in (None, user_id):
        raise Delegated
    if submission.is_draft:
        kind = EditKind.DRAFT
    elif submission.review is Review.CHANGES_REQUESTED:
        kind = EditKind.CHANGES
        refuse_if_final(submission)
    else:
        raise AlreadySubmitted
    if kind is EditKind.DRAFT and user_id == submission.author_id and not submission.tested_as:
        require_audience(filler, submission.form)
    return EditScope(
        submission, kind, *_open_and_needed(filler, submission, kind, keys, submission.author_id)
    )


def holds_section(filler: Filler, standing: SectionStatus) -> bool:
    """Return whether the section is this person's to fill in.

    A visitor holds the author's sections of a submission that came by their personal link.
    """
    if filler.user:
        return filler.user.id == standing.holder_id
    return standing.submission.by_link and standing.section.filled_by == "author"


def for_section(filler: Filler, standing: SectionStatus) -> EditScope:
    """Return the filler's scope in one section, or raise why they have none."""
    submission, user_id = standing.submission, _user_id(filler)
    if not holds_section(filler, standing):
        raise Delegated if user_id and user_id == standing.owner_id else Forbidden
    if standing.state in (State.SENT, State.REFUSED):
        raise AlreadySubmitted
    refuse_if_closed(submission)
    if not filler.user and submission.review is Review.REJECTED:
        raise LinkRejected
    if standing.state is not State.OPEN:
        raise SectionLocked
    if standing.is_done or not submission.is_draft:
        refuse_if_final(submission)
    keys = _open_and_needed(filler, submission, EditKind.SECTION, standing.question_keys, standing.owner_id)
    return EditScope(submission, EditKind.SECTION, *keys, standing.key)


def for_correction(access: Access, submission: Submission) -> EditScope:
    """Return what a reviewer may correct, or raise if that is nothing.

    It never includes what is signed, what someone must give in person, or another person's section.
    """
    if not submission_rights.may_review(access, submission):
        raise Forbidden
    refuse_if_final(submission)
    keys = frozenset(submission.questionnaire.definition.questions)
    if submission.is_staged:
        sent = (status for status in section_progress.of(submission).values() if status.state is State.SENT)
        keys = frozenset().union(
            *(status.question_keys for status in sent if status.section.filled_by == "author")
        )
    reviewer_rights = submission_rights.of(access, submission)
    keys -= (
        reviewer_rights.unwritable
        | reviewer_rights.unreadable
        | _fixed_keys(access, submission)
        | _in_person_keys(submission)
    )
    keys -= signatures.covered_keys(submission)
    if not keys or submission.anonymous:
        raise Conflict(Message("There is nothing here that you can correct. Signed answers cannot change."))
    return EditScope(submission, EditKind.CORRECTION, keys, keys)


def open_to(filler: Filler, submission: Submission) -> list[EditScope]:
    """Return the scopes that are open to this person: one for each of their sections, or for the whole."""
    found = []
    for standing in section_progress.of(submission).values() or [None]:
        try:
            found.append(for_section(filler, standing) if standing else for_whole(filler, submission))
        except (Conflict, Forbidden):
            continue
    return found


def require_open(filler: Filler, submission: Submission) -> list[EditScope]:
    """Do as `open_to` does, but raise the reason if there is none."""
    if not submission.is_staged:
        return [for_whole(filler, submission)]
    statuses = list(section_progress.of(submission).values())
    own = [status for status in statuses if _user_id(filler) in (status.owner_id, status.holder_id)]
    unsent = [status for status in own if status.state is State.OPEN]
    return open_to(filler, submission) or [for_section(filler, (unsent or own or statuses)[0])]


def refuse_if_final(submission: Submission) -> None:
    """Raise if the submission can never change: its form locks submissions, or it has been anonymized."""
    if submission.form.locks or PURPOSES[submission.questionnaire.definition.purpose].is_final:
        raise SubmissionLocked
    if submission.anonymized_at:
        raise SubmissionAnonymized


def require_audience(filler: Filler, form: Form) -> None:
    """Raise `Forbidden` if the filler is a member whose role may not fill in this form."""
    if isinstance(filler, Access) and not catalog.may_fill(filler, form):
        raise Forbidden(Message("This form is not for your role."))
