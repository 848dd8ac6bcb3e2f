"""Who may write which of a submission's answers just now."""

import enum
import uuid
from dataclasses import dataclass

from tenant_app.core.refusals import Conflict, Forbidden
from tenant_app.definition.messages import Message
from tenant_app.definition.purposes import PURPOSES
from tenant_app.forms import catalog
from tenant_app.forms.models import Form
from tenant_app.submissions import progress, rights, signatures
from tenant_app.submissions.models import Review, Submission
from tenant_app.submissions.progress import Standing, State
from tenant_app.tenants.access import Access, Filler, held_by


class AlreadySubmitted(Conflict):
    code = "SUBMISSION_ALREADY_SUBMITTED"
    message = Message("This has already been submitted, and cannot be changed.")


class Delegated(Conflict):
    code = "SUBMISSION_DELEGATED"
    message = Message("You handed this to a colleague. Take it back first.")


class SectionLocked(Conflict):
    code = "SECTION_LOCKED"
    message = Message("This section is not open yet.")


class Locked(Conflict):
    code = "SUBMISSION_LOCKED"
    message = Message("Submissions to this form are locked, and cannot be changed.")


class Kind(enum.Enum):
    DRAFT = enum.auto()
    SECTION = enum.auto()
    CHANGES = enum.auto()
    """By its author, who was asked for them."""
    CORRECTION = enum.auto()
    """By a reviewer."""


@dataclass(frozen=True)
class Turn:
    submission: Submission
    kind: Kind
    open: frozenset[str]
    """The questions that this person may answer."""
    needed: frozenset[str]
    """Those that must be answered if they are required. A delegate may not be able to answer them all."""
    section: str | None = None


def _user_id(filler: Filler) -> uuid.UUID | None:
    return filler.user.id if filler.user else None


def _settled(filler: Filler, submission: Submission) -> frozenset[str]:
    """Answers that were sent and cannot be shown again, and whom it is about, which others rely on."""
    subject_key = submission.questionnaire.definition.subject_key or ""
    return (rights.of(filler, submission).unreadable | {subject_key}) & submission.answers.keys()


def _in_person(submission: Submission) -> set[str]:
    return {key for key, one in submission.questionnaire.definition.questions.items() if one.in_person}


def _turn(
    filler: Filler, submission: Submission, kind: Kind, keys: frozenset[str], owner_id: uuid.UUID | None
) -> tuple[frozenset[str], frozenset[str]]:
    own = rights.of(filler, submission)
    keys -= frozenset() if kind is Kind.DRAFT else _settled(filler, submission)
    if owner_id == _user_id(filler):
        return keys - own.unwritable, keys - own.unwritable
    owner = held_by(owner_id, submission.workspace_id)
    needed = keys - (rights.of(owner, submission) if owner else own).unwritable
    return needed - own.unwritable - own.unreadable - _in_person(submission), needed


def for_whole(filler: Filler, submission: Submission) -> Turn:
    """In a submission that is not sent section by section."""
    keys, user_id = frozenset(submission.questionnaire.definition.questions), _user_id(filler)
    if user_id not in (submission.author_id, submission.delegate_id or submission.author_id):
        raise Forbidden
    if submission.is_draft and submission.delegate_id not in (None, user_id):
        raise Delegated
    if submission.is_draft:
        kind = Kind.DRAFT
    elif submission.review is Review.CHANGES_REQUESTED:
        kind = Kind.CHANGES
        refuse_if_final(submission)
    else:
        raise AlreadySubmitted
    if kind is Kind.DRAFT and user_id == submission.author_id and not submission.tested_as:
        require_audience(filler, submission.form)
    return Turn(submission, kind, *_turn(filler, submission, kind, keys, submission.author_id))


def holds(filler: Filler, standing: Standing) -> bool:
    """A visitor holds the author's sections of a submission that came by their personal link."""
    if filler.user:
        return filler.user.id == standing.holder_id
    return standing.submission.by_link and standing.section.filled_by == "author"


def for_section(filler: Filler, standing: Standing) -> Turn:
    submission, user_id = standing.submission, _user_id(filler)
    if not holds(filler, standing):
        raise Delegated if user_id and user_id == standing.owner_id else Forbidden
    if standing.state in (State.SENT, State.REFUSED):
        raise AlreadySubmitted
    if standing.state is not State.OPEN:
        raise SectionLocked
    if standing.is_done or not submission.is_draft or (submission.anonymized_at and submission.submitted_at):
        refuse_if_final(submission)
    keys = _turn(filler, submission, Kind.SECTION, standing.question_keys, standing.owner_id)
    return Turn(submission, Kind.SECTION, *keys, standing.key)


def for_correction(access: Access, submission: Submission) -> Turn:
    """Never of what is signed, of what someone must give in person, or of another person's section."""
    if not rights.may_review(access, submission):
        raise Forbidden
    refuse_if_final(submission)
    keys = frozenset(submission.questionnaire.definition.questions)
    if submission.is_staged:
        sent = (one for one in progress.of(submission).values() if one.state is State.SENT)
        keys = frozenset().union(*(one.question_keys for one in sent if one.section.filled_by == "author"))
    own = rights.of(access, submission)
    keys -= own.unwritable | own.unreadable | _settled(access, submission) | _in_person(submission)
    keys -= signatures.covered(submission)
    if not keys or submission.anonymous:
        raise Conflict(Message("There is nothing here that you can correct. Signed answers cannot change."))
    return Turn(submission, Kind.CORRECTION, keys, keys)


def waiting(filler: Filler, submission: Submission) -> list[Turn]:
    """Those that are the user's to take."""
    found = []
    for standing in progress.of(submission).values() or [None]:
        try:
            found.append(for_section(filler, standing) if standing else for_whole(filler, submission))
        except (Conflict, Forbidden):
            continue
    return found


def next_ones(filler: Filler, submission: Submission) -> list[Turn]:
    """As `waiting`, but with none it raises the reason."""
    if not submission.is_staged:
        return [for_whole(filler, submission)]
    standings = list(progress.of(submission).values())
    theirs = [one for one in standings if _user_id(filler) in (one.owner_id, one.holder_id)]
    unsent = [one for one in theirs if one.state is State.OPEN]
    return waiting(filler, submission) or [for_section(filler, (unsent or theirs or standings)[0])]


def refuse_if_final(submission: Submission) -> None:
    if submission.form.locks or PURPOSES[submission.questionnaire.definition.purpose].is_final:
        raise Locked
    if submission.anonymized_at:
        raise Conflict(Message("Its personal answers have been erased, so it can no longer be changed."))


def require_audience(filler: Filler, form: Form) -> None:
    if isinstance(filler, Access) and not catalog.may_fill(filler, form):
        raise Forbidden(Message("This form is not for your role."))
