"""Making notices, and each user's own: reading them, and choosing how they are mailed."""

import datetime as dt
import uuid
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa
from flask_babel import gettext
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import selectinload

from tenant_app.core import formats, language, paging
from tenant_app.core.database import db, now, store
from tenant_app.core.events import Event
from tenant_app.core.links import external_url
from tenant_app.core.settings import settings
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.notices import wording
from tenant_app.notices.models import Kind, Notice, Pace, Preference, Wording
from tenant_app.submissions import finding, history
from tenant_app.submissions.models import Entry, Review, Submission
from tenant_app.submissions.timeline import REVIEW_NAMES
from tenant_app.submissions.transcript import Transcript
from tenant_app.tenants.access import Access

MAIL_DUE = Event("notice.mail_due")

PACES = {
    Pace.AT_ONCE: (Message("At once"), Message("One e-mail for each notice.")),
    Pace.DAILY: (
        Message("Daily digest"),
        Message("One e-mail a day, with those that you have not seen here."),
    ),
    Pace.NONE: (Message("None"), Message("They appear only here.")),
}


def pace_of(user_id: uuid.UUID) -> Pace:
    return db.session.scalar(sa.select(Preference.pace).filter_by(user_id=user_id)) or Pace.AT_ONCE


def set_pace(access: Access, pace: Pace) -> None:
    choice = insert(Preference).values(user_id=access.user.id, pace=pace)
    db.session.execute(
        choice.on_conflict_do_update(index_elements=["tenant_id", "user_id"], set_={"pace": pace})
    )


def post(
    kind: Kind,
    submission: Submission,
    to: uuid.UUID | str,
    *,
    mail_delay: dt.timedelta | None = None,
    **details: Any,
) -> None:
    """Post a notice to a user or an address. If it is deleted within `mail_delay`, no mail leaves."""
    _post(kind, to, mail_delay, submission_id=submission.id, workspace_id=submission.workspace_id, **details)


class Work(NamedTuple):
    """Something that is due, such as a task, and the page that shows it."""

    workspace_id: uuid.UUID
    form_id: uuid.UUID | None
    path: str
    due_at: dt.datetime | None = None
    named_id: uuid.UUID | None = None


def post_about(kind: Kind, work: Work, users: Iterable[Access]) -> None:
    for one in users:
        _post(kind, one.user.id, **work._asdict())


def nudge(kind: Kind, work: Work, users: Iterable[Access]) -> None:
    """For a queue: whoever has yet to read one such notice from this hour gets no second."""
    unread = sa.select(Notice.user_id).filter_by(kind=kind, workspace_id=work.workspace_id, read_at=None)
    told = set(db.session.scalars(unread.where(Notice.created_at > now() - dt.timedelta(hours=1))))
    post_about(kind, work, (one for one in users if one.user.id not in told))


def _post(kind: Kind, to: uuid.UUID | str, mail_delay: dt.timedelta | None = None, **details: Any) -> None:
    pace = Pace.AT_ONCE if isinstance(to, str) else pace_of(to)
    whom = {"address" if isinstance(to, str) else "user_id": to, "for_digest": pace is Pace.DAILY}
    store(notice := Notice(kind=kind, **whom, **details))
    if pace is Pace.AT_ONCE:
        MAIL_DUE.emit(delay=mail_delay, notice_id=notice.id)


def nearest(able: Sequence[Access]) -> Sequence[Access]:
    """The location's own. The head office's admins are told only if it has no other."""
    return [one for one in able if not one.tenant_role] or able


def words(notice: Notice, wordings: Mapping[tuple[Kind, str], Wording]) -> wording.Words:
    if not notice.submission:
        return wording.filled(notice.kind, _about_work(notice), wordings)
    entry, blind = notice.entry, Transcript(notice.submission, notice.submission.answers)
    is_decision = entry is not None and entry.act in history.DECISIONS
    values = {
        "form": blind.title,
        "location": notice.workspace.name,
        "name": _name_in(notice, blind),
        "outcome": str(REVIEW_NAMES[Review(entry.act)]) if entry and is_decision else "",
        "alert": notice.alert_name,
    }
    return wording.filled(notice.kind, values, wordings)


def _name_in(notice: Notice, seen: Transcript) -> str:
    if user := notice.named or (notice.entry.by if notice.entry else None):
        return user.display_name
    # A shared checklist has no author until somebody submits it.
    return gettext("The team") if seen.submission.shared and not seen.submission.author_id else seen.author


def _about_work(notice: Notice) -> dict[str, str]:
    return {
        "form": pick(notice.form.title, language.wanted()) if notice.form else "",
        "location": notice.workspace.name,
        "name": notice.named.display_name if notice.named else gettext("The team"),
        "due": formats.moment(notice.workspace.local(notice.due_at)) if notice.due_at else "",
    }


def url(notice: Notice) -> str:
    if notice.path:
        return settings().address + notice.path
    if notice.kind is Kind.WITNESS:
        return external_url("submissions.own", workspace_id=notice.workspace_id)
    return external_url(
        "submissions.show", workspace_id=notice.workspace_id, submission_id=notice.submission_id
    )


def readable(access: Access) -> sa.Select[Notice]:
    """The user's, about what they may still see from this workspace."""
    seen, asked = (
        query.with_only_columns(Submission.id).where(Submission.id == Notice.submission_id).exists()
        for query in (finding.visible(access), finding.to_witness(access))
    )
    known = sa.or_(Notice.submission_id.is_(None), seen, sa.and_(Notice.kind == Kind.WITNESS, asked))
    return sa.select(Notice).where(_theirs(access), known)


def _theirs(access: Access) -> sa.ColumnElement[bool]:
    here = sa.true() if access.sees_everywhere else Notice.workspace_id == access.workspace.id
    return sa.and_(Notice.user_id == access.user.id, here)


def page(access: Access, after: str | None) -> paging.Page[Notice]:
    about = selectinload(Notice.submission)
    needed = (Submission.form, Submission.workspace, Submission.author, Submission.subject)
    related = [about.selectinload(relation) for relation in (*needed, Submission.failure_rows)]
    related += [selectinload(one) for one in (Notice.form, Notice.workspace, Notice.named)]
    query = readable(access).options(*related, selectinload(Notice.entry).selectinload(Entry.by))
    return paging.newest_first(query, Notice.created_at, after)


def unread(access: Access) -> int:
    """Up to a hundred."""
    some = sa.select(Notice.id).where(_theirs(access), Notice.read_at.is_(None)).limit(100).subquery()
    return db.session.scalars(sa.select(sa.func.count()).select_from(some)).one()


def mark_read(access: Access, submission_id: uuid.UUID | None = None) -> None:
    """All of them, or those about one submission."""
    statement = sa.update(Notice).where(_theirs(access), Notice.read_at.is_(None)).values(read_at=now())
    statement = statement.filter_by(submission_id=submission_id) if submission_id else statement
    db.session.execute(statement, execution_options={"synchronize_session": False})
