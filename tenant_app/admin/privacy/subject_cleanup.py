"""Finish anonymizing the submissions whose history still names the person whom they were about.

A database or a backup from an earlier release can hold such submissions. Each upgrade mends them, and so does
each night, for those that a legal hold had kept.
"""

import uuid

import sqlalchemy as sa

from tenant_app.core.db import scope
from tenant_app.core.db.database import db
from tenant_app.recordkeeping.audit.log_erasure import ErasureReason
from tenant_app.submissions.erasure import answer_erasure, legal_holds
from tenant_app.submissions.erasure.subject_removal import STILL_NAMES_SUBJECT
from tenant_app.submissions.models import Submission

BATCH = 500


def in_this_tenant() -> None:
    """Mend the current tenant's submissions, except those that are held."""
    legal_holds.lock_erasures()
    after = uuid.UUID(int=0)
    while batch := answer_erasure.lock_where(
        STILL_NAMES_SUBJECT, ~legal_holds.IS_HELD, Submission.id > after, most=BATCH
    ):
        answer_erasure.anonymize(batch, ErasureReason.SUBJECT)
        after = batch[-1].id


def in_every_tenant() -> None:
    """Mend each tenant that needs it, in a transaction of its own."""
    with scope.across_tenants("an upgrade concerns every tenant"):
        tenant_ids = db.session.scalars(
            sa.select(Submission.tenant_id).where(STILL_NAMES_SUBJECT).distinct()
        ).all()
    for tenant_id in tenant_ids:
        with scope.within(tenant_id=tenant_id):
            in_this_tenant()
            db.session.commit()
    db.session.commit()
