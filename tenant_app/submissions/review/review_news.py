"""Find what has happened to a submission since a reviewer read it, and refuse their step if it matters."""

import datetime as dt
import uuid
from collections.abc import Sequence

import sqlalchemy as sa

from tenant_app.core import language
from tenant_app.core.db.database import db
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions import history
from tenant_app.submissions.models import Act, Review, Submission
from tenant_app.submissions.reading import submission_queries, timeline, transcript
from tenant_app.submissions.reading.timeline import TimelineItem
from tenant_app.submissions.review.stale_decisions import Happening, StaleDecision

_ABOUT_ONE_SECTION = (*history.DECISIONS, Act.PENDING, Act.SENT, Act.REFUSED)


def refuse_if_stale(
    access: Access, submission: Submission, review: Review, section: str | None, seen_until: dt.datetime
) -> None:
    """Raise `StaleDecision` if there is a decision, a revision or a section that is newer than `seen_until`.

    For one section, decisions on the others do not matter. A revision of any answer does.
    """
    news = [
        item
        for item in timeline.of(access, submission)
        if item.entry.created_at > seen_until
        and (
            item.entry.act is Act.REVISED
            or (item.entry.act in _ABOUT_ONE_SECTION and section in (None, item.entry.section))
        )
    ]
    if news:
        is_same = news[-1].entry.act is Act(review) and (bool(section) or submission.review is review)
        raise _refusal(access, submission, news, is_same=is_same)


def refuse_if_moved(access: Access, submission_id: uuid.UUID, step: str) -> None:
    """Raise `StaleDecision` if the submission has gone to the trash or, for "restore", has left it."""
    query = sa.select(Submission).filter_by(id=submission_id).with_for_update(key_share=True)
    submission = db.session.scalar(query.where(submission_queries.is_readable_result(access)))
    if not submission or bool(submission.deleted_at) == (step == "restore"):
        return
    act = Act.TRASHED if submission.deleted_at else Act.RESTORED
    if moves := [item for item in timeline.of(access, submission) if item.entry.act is act]:
        raise _refusal(access, submission, moves[-1:], is_same=step in ("trash", "restore"), is_final=True)


def _refusal(
    access: Access,
    submission: Submission,
    news: Sequence[TimelineItem],
    *,
    is_same: bool,
    is_final: bool = False,
) -> StaleDecision:
    seen, languages = transcript.for_reader(access, submission), language.preferred()
    happenings = [
        Happening(
            item.sentence,
            submission.workspace.local(item.entry.created_at),
            item.note,
            item.section(languages),
            list(item.differences(languages)),
        )
        for item in news
    ]
    title = f"{seen.title} · {seen.author} · {seen.when}"
    return StaleDecision(title, happenings, is_same=is_same, is_final=is_final)
