import datetime as dt
import uuid
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from tenant_app.core.database import db, now, prepared
from tenant_app.submissions import history
from tenant_app.submissions.models import Act, Entry, Review, Submission
from tenant_app.tenants.listeners import TENANT_NIGHT
from tenant_app.webhooks import calling
from tenant_app.webhooks.models import Call, CallStatus, Webhook

KEPT_FOR = dt.timedelta(days=30)

_OF_SECTIONS = {Act.OPENED: "section.opened", Act.SENT: "section.submitted", Act.REFUSED: "section.refused"}


_LIVE = sa.select(Webhook).filter_by(form_id=sa.bindparam("form"), active=True, deleted_at=None)
_EVENTS = prepared(_LIVE.with_only_columns(Webhook.events))


def _hooks(submission: Submission) -> Sequence[Webhook]:
    return db.session.scalars(_LIVE, {"form": submission.form_id}).all()


def _wanted(submission_id: uuid.UUID) -> list[list[str]]:
    """The events of each webhook. Asked once for all that a request does to one submission."""
    known: dict[uuid.UUID, list[list[str]]] = db.session.info.setdefault("webhook_events", {})
    if submission_id not in known:
        form_id = db.session.get_one(Submission, submission_id).form_id
        known[submission_id] = list(db.session.scalars(_EVENTS, {"form": form_id}))
    return known[submission_id]


def _has_hooks(submission_id: uuid.UUID, **_: uuid.UUID) -> bool:
    return bool(_wanted(submission_id))


def _wants_creation(submission_id: uuid.UUID) -> bool:
    """Few do, and the job would stand in the queue before those of the submit."""
    return any("submission.created" in events for events in _wanted(submission_id))


def _call(submission: Submission, event: str, at: dt.datetime, **particulars: Any) -> None:
    facts = {
        **{
            name: getattr(submission, name)
            for name in ("id", "form_id", "workspace_id", "author_id", "business_day")
        },
        "version": submission.version.number,
        "done_at": submission.submitted_at and submission.done_at.astimezone(dt.UTC).isoformat(),
        "status": submission.status,
        "review": submission.review,
        **particulars,
    }
    plain = {
        name: one if one is None or isinstance(one, int | list) else str(one) for name, one in facts.items()
    }
    for hook in _hooks(submission):
        if event in hook.events and hook.may_read(submission):
            calling.begin(hook, event, at, plain, submission.id)


@history.CREATED.listener("webhooks", name="call_about_creation", only_if=_wants_creation)
def call_about_creation(submission_id: uuid.UUID) -> None:
    if submission := db.session.get(Submission, submission_id):
        _call(submission, "submission.created", submission.created_at)


@history.SUBMITTED.listener("webhooks", name="call_about_submission", only_if=_has_hooks)
def call_about_submission(submission_id: uuid.UUID) -> None:
    if submission := db.session.get(Submission, submission_id):
        last_sent = max(
            (stage.sent_at for stage in submission.stages.values() if stage.sent_at), default=None
        )
        _call(submission, "submission.submitted", last_sent or submission.submitted_at or now())


@history.RECORDED.listener("webhooks", name="call_about_entry", only_if=_has_hooks)
def call_about_entry(submission_id: uuid.UUID, entry_id: uuid.UUID) -> None:
    if not (submission := db.session.get(Submission, submission_id)):
        return
    entry = db.session.get_one(Entry, entry_id)
    who: dict[str, Any] = {"by_id": entry.by_id} | ({"section": entry.section} if entry.section else {})
    if entry.act in history.DECISIONS:
        event = "section.reviewed" if entry.section else "submission.reviewed"
        _call(submission, event, entry.created_at, **who, decision=entry.act)
        is_last = entry is [one for one in history.of(submission) if one.act in history.DECISIONS][-1]
        if entry.section and is_last and not submission.is_draft and submission.review is Review(entry.act):
            _call(submission, "submission.reviewed", entry.created_at, **who, decision=entry.act)
    elif entry.act is Act.REVISED:
        _call(submission, "submission.revised", entry.created_at, **who)
    elif entry.section and entry.act in _OF_SECTIONS:
        _call(submission, _OF_SECTIONS[entry.act], entry.created_at, **who)
    elif entry.act is Act.SENT and entry.by_id == submission.author_id:
        _call(submission, "submission.submitted", entry.created_at, **who)


@calling.CALL_DUE.listener("webhooks", name="make_call")
def make_call(call_id: uuid.UUID, ticket: uuid.UUID) -> None:
    call = db.session.get(Call, call_id, with_for_update=True)
    if call and call.ticket == ticket:
        calling.attempt(call)


@TENANT_NIGHT.listener(name="trim_webhook_log")
def trim_webhook_log() -> None:
    db.session.execute(
        sa.delete(Call).where(Call.created_at < now() - KEPT_FOR, Call.status != CallStatus.WAITING)
    )
