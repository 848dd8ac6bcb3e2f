"""Counts the people who open a form and leave without submitting it, for the summary's completion rate.

Opening a form adds a row, and submitting it deletes the row. So the rows plus the submissions give the number
of times that it was opened.
"""

import datetime as dt
import hmac
import uuid

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core.db.database import db, now
from tenant_app.core.settings import settings
from tenant_app.forms.models import Form
from tenant_app.organizations.tenants.access import Filler
from tenant_app.results.summary.models import AbandonedVisit
from tenant_app.submissions.models import Submission

RECOGNIZED_FOR = dt.timedelta(days=7)


def _token(filler: Filler, form_id: uuid.UUID, address: str) -> uuid.UUID:
    """Return a keyed hash that recognizes one visitor to one form without storing who they are."""
    who = f"{form_id} {filler.user.id if filler.user else address}"
    return uuid.UUID(bytes=hmac.digest(str(settings().secret_key).encode(), who.encode(), "sha256")[:16])


def record_visit(filler: Filler, form: Form, address: str = "") -> None:
    """Record that someone opened a form: once a day for each person, however often they reload.

    `address` identifies a guest, who has no user.
    """
    day = filler.workspace.business_day(now())
    look = {"form_id": form.id, "workspace_id": filler.workspace.id, "day": day}
    db.session.execute(
        insert(AbandonedVisit).values(**look, token=_token(filler, form.id, address)).on_conflict_do_nothing()
    )


def mark_submitted(filler: Filler, submission: Submission, address: str = "") -> None:
    """Delete the visits that led to this submission, from the business day on which it was begun."""
    pressed = min(submission.device_time or now(), now())
    began = min(submission.created_at, pressed - dt.timedelta(seconds=submission.seconds_taken or 0))
    own_visits = sa.delete(AbandonedVisit).filter_by(
        form_id=submission.form_id,
        workspace_id=filler.workspace.id,
        token=_token(filler, submission.form_id, address),
    )
    db.session.execute(own_visits.where(AbandonedVisit.day >= filler.workspace.business_day(began)))


def anonymize_old_visits() -> None:
    """Replace the tokens of visits that are over a week old with random ones.

    Each run covers four weeks, so that a missed night leaves none behind.
    """
    last = (now() - RECOGNIZED_FOR).date()
    old = sa.update(AbandonedVisit).where(AbandonedVisit.day.between(last - 4 * RECOGNIZED_FOR, last))
    db.session.execute(old.values(token=sa.func.gen_random_uuid()))
