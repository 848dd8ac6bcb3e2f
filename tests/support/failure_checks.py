"""Compares failures that were written some other way with what the application would write."""

import sqlalchemy as sa

from tenant_app.core.db import scope
from tenant_app.core.db.database import db, now
from tenant_app.submissions.models import IS_ON_RECORD, Submission
from tenant_app.submissions.writing import failure_log

ACTIONS_WITHOUT_FAILURE = """
SELECT submission_id, key FROM actions WHERE NOT EXISTS (
    SELECT FROM failures WHERE (submission_id, key) = (actions.submission_id, actions.key)
    AND (actions.row_id = '' OR (row_id, column_key) = (actions.row_id, actions.column_key))
)
"""


def changed_by_recording(app, tenant_id, submission_ids=None):
    """Return the failures that `failure_log.record` adds or changes, in a transaction that is not kept."""
    rows = sa.text("SELECT to_jsonb(failures.*)::text FROM failures")
    wanted = IS_ON_RECORD if submission_ids is None else Submission.id.in_(submission_ids)
    with app.app_context():
        scope.enter(tenant_id=tenant_id)
        before = set(db.session.scalars(rows))
        for submission in db.session.scalars(sa.select(Submission).where(wanted)).all():
            failure_log.record(
                submission, failure_log.counted_items(submission), failure_log.Attribution(None, now())
            )
        db.session.flush()
        return sorted(set(db.session.scalars(rows)) - before)
