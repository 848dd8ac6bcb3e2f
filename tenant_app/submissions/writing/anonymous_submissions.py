"""Store submissions to anonymous forms, so that nothing ties them to their authors.

They have no author and no draft, and are dated only by the day. Who has answered is listed apart, to allow
one answer from each person. The guide for managers says what is kept.
"""

import datetime as dt
import hmac
import secrets

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core import scope
from tenant_app.core.database import db, now, store
from tenant_app.core.refusals import Conflict
from tenant_app.core.settings import settings
from tenant_app.definition.messages import Message
from tenant_app.definition.text import Languages
from tenant_app.forms.models import Form, FormVersion
from tenant_app.submissions import (
    failures,
    history,
    indexing,
    reading,
    recording,
    review_rule,
    rights,
    subjects,
    turns,
)
from tenant_app.submissions.models import Respondents, Status, Submission
from tenant_app.submissions.review_rule import Occasion
from tenant_app.tenants.access import Access


class AlreadyAnswered(Conflict):
    """The user has answered this anonymous form before."""

    code = "ALREADY_ANSWERED"
    message = Message("You have already answered this. It takes one answer from each person.")


class KeptOnDevice(Conflict):
    """An anonymous form's draft stays on the device, so it cannot be saved to the server."""

    code = "ANONYMOUS_FORM"
    message = Message("This form is anonymous, so it has no drafts on the server. Submit it all at once.")


def has_answered(access: Access, form: Form) -> bool:
    respondents = db.session.get(Respondents, form.id)
    return respondents is not None and str(access.user.id) in respondents.user_ids


def submit(
    access: Access, form: Form, version: FormVersion, key: str, values: reading.Values, languages: Languages
) -> tuple[Submission, bool]:
    """Store an anonymous submission, and return it with whether it is new.

    The same key with the same answers gives the original.
    """
    turns.require_audience(access, form)
    recording.hold_policy(form)
    db.session.execute(insert(Respondents).values(form_id=form.id, user_ids=[]).on_conflict_do_nothing())
    respondents = db.session.get_one(Respondents, form.id, with_for_update=True, populate_existing=True)
    # The key is the client's own choice, and may name them.
    digest = hmac.new(str(settings().secret_key).encode(), key.encode(), "sha256").hexdigest()
    earlier = db.session.scalar(sa.select(Submission).filter_by(form_id=form.id, idempotency_key=digest))
    submission = _build_submission(access, form, version, values, languages)
    if str(access.user.id) in respondents.user_ids:
        if earlier and earlier.answers == submission.answers:
            return earlier, False
        raise AlreadyAnswered
    submission.idempotency_key = secrets.token_hex(32) if earlier else digest
    # With no actor in scope, the change log cannot name the author.
    with scope.within(actor_id=None, source="system"):
        respondents.user_ids = sorted([*respondents.user_ids, str(access.user.id)])
        form.first_submitted_at = form.first_submitted_at or submission.submitted_at
        store(submission)
        failures.record(submission, {}, failures.Credit(None, submission.done_at))
        recording.claim(submission, submission.answers)
        indexing.add(form, [submission])
        # A notice or a webhook sent now would give the time away.
        assert submission.business_day
        tomorrow = access.workspace.start_of(submission.business_day + dt.timedelta(days=1))
        for event in (history.CREATED, history.SUBMITTED):
            event.emit_at(tomorrow, submission_id=submission.id)
    return submission, True


def _build_submission(
    access: Access, form: Form, version: FormVersion, values: reading.Values, languages: Languages
) -> Submission:
    """Build the whole submission in memory, since the change log would date any later update."""
    day = access.workspace.business_day(now())
    places = {"workspace_id": access.workspace.id, "form_id": form.id, "version_id": version.id}
    submission = Submission(**places, anonymous=True, status=Status.SUBMITTED, answers={}, unread={})
    definition = submission.questionnaire.definition
    allowed = definition.questions.keys() - rights.for_filling(access, form, definition).unwritable
    turn = turns.Turn(submission, turns.Kind.DRAFT, frozenset(allowed), frozenset(allowed))
    final = reading.finished(turn, reading.merged(access, turn, values, languages), languages)
    reading.refuse(final.errors)
    submission.answers, submission.business_day = final.answers, day
    recording.grade(submission)
    submission.created_at = submission.updated_at = submission.submitted_at = access.workspace.start_of(day)
    subjects.take_named(submission)
    review_rule.apply(submission, Occasion.SUBMITTED, final.answers)
    return submission
