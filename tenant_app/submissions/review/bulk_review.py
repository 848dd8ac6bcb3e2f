"""Take one review step, such as approving or archiving, for many submissions at once."""

import datetime as dt
import uuid
from collections.abc import Callable, Collection
from typing import Literal

from tenant_app.core.db.database import db
from tenant_app.core.refusals import Invalid, Refusal
from tenant_app.definition.messages import Message
from tenant_app.organizations.tenants.access import Access
from tenant_app.submissions.models import Review
from tenant_app.submissions.reading import submission_queries
from tenant_app.submissions.review import archive_and_trash, decisions

MOST_SUBMISSIONS = 200

Step = Literal[
    "pending", "approved", "rejected", "changes_requested", "archive", "unarchive", "trash", "restore"
]


def apply_to_one(
    access: Access,
    submission_id: uuid.UUID,
    step: Step,
    note: str = "",
    seen_until: dt.datetime | None = None,
) -> None:
    """Take a step for one submission, or raise why it cannot be taken."""
    if step == "restore":
        archive_and_trash.restore(access, submission_id)
        return
    submission = submission_queries.lock_submission(access, submission_id)
    if step == "trash":
        archive_and_trash.move_to_trash(access, submission)
    elif step in ("archive", "unarchive"):
        archive_and_trash.archive(access, submission, archived=step == "archive")
    else:
        decisions.decide(access, submission, Review(step), note, seen_until=seen_until)


def check_count(ids: Collection[uuid.UUID]) -> None:
    if not 0 < len(ids) <= MOST_SUBMISSIONS:
        raise Invalid.at("ids", Message("Choose from 1 to %(limit)s submissions.", limit=MOST_SUBMISSIONS))


def apply_to_each(
    access: Access,
    ids: Collection[uuid.UUID],
    step: Step,
    note: str = "",
    seen_until: dt.datetime | None = None,
) -> dict[uuid.UUID, Message]:
    """Take a step for each submission, and return why any was refused, by id. The others go ahead."""
    check_count(ids)
    note = decisions.check_note(note)
    return run_independently(
        ids, lambda submission_id: apply_to_one(access, submission_id, step, note, seen_until)
    )


def run_independently(
    ids: Collection[uuid.UUID], act: Callable[[uuid.UUID], object]
) -> dict[uuid.UUID, Message]:
    """Call `act` for each id in a savepoint, so that a refusal undoes only that one. Return the refusals."""
    refused = {}
    # In one order, so that two reviewers wait for each other and do not deadlock.
    for row_id in sorted(set(ids)):
        try:
            with db.session.begin_nested():
                act(row_id)
        except Refusal as refusal:
            refused[row_id] = refusal.message
    return refused
