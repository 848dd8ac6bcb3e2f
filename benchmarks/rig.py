"""What the benchmarks of jobs share: a service of their own, copies of a submission, and a job's cost."""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from flask import current_app

from tenant_app import factory
from tenant_app.accounts import users
from tenant_app.core import jobs, migrating, scope
from tenant_app.core.database import db
from tenant_app.core.events import Delivery, Event
from tenant_app.core.settings import Settings
from tenant_app.definition import checks
from tenant_app.forms import drafts, publishing, versions
from tenant_app.forms.models import Form
from tenant_app.submissions import writing
from tenant_app.submissions.models import Submission
from tenant_app.tenants import organizations
from tenant_app.tenants.access import Access, enter


@contextmanager
def owner() -> Iterator[Access]:
    """In the head office of a new tenant, on embedded servers."""
    with tempfile.TemporaryDirectory() as scratch:
        own = {"data_dir": Path(scratch, "data"), "database_url": None, "redis_url": None}
        wanted = Settings().model_copy(update=own)
        with factory.connected(wanted) as (settings, _), factory.build(settings).app_context():
            migrating.upgrade()
            user = users.find_or_invite("owner@example.com", "Owner")
            yield enter(user, organizations.create("Benchmark", user, "UTC").id)


def filled(
    access: Access, definition: dict[str, Any], answers: dict[str, Any], count: int, days: int
) -> Form:
    """A new form with this many submissions, spread evenly over the last days."""
    form = drafts.create(access, checks.check(definition))
    publishing.publish(access, form)
    first, _ = writing.start(access, form, "first", versions.to_fill(form))
    writing.submit(access, first, answers, ("en",))
    n = sa.func.generate_series(1, count - 1).column_valued("n", joins_implicitly=True)
    at = Submission.submitted_at - n * sa.text(f"interval '{days * 86_400 / count} seconds'")
    own = {
        "id": sa.func.gen_random_uuid(),
        "idempotency_key": sa.cast(n, sa.Text),
        "submitted_at": at,
        "business_day": sa.cast(at, sa.Date),
    }
    columns = {column.name: column for column in Submission.__table__.columns} | own
    copies = sa.select(*columns.values()).where(Submission.id == first.id)
    db.session.execute(sa.insert(Submission).from_select(list(columns), copies))
    with scope.across_tenants("only a table's owner can analyze it"):
        db.session.execute(sa.text("ANALYZE submissions"))
    return form


def cost_of(event: Event) -> tuple[float, float]:
    """Run the event's one waiting job in a forked process, as RQ does. Returns its seconds and peak MB.

    Read no stored file before this: the store's threads do not survive a fork, and the job would hang.
    """
    job = db.session.scalars(sa.select(Delivery).where(Delivery.listener.startswith(event.name))).one()
    db.session.commit()
    started = time.perf_counter()
    if not (child := os.fork()):
        try:
            db.engine.dispose(close=False)
            with current_app.app_context():
                jobs.deliver(job.id, str(job.tenant_id))
        finally:
            os._exit(0)
    usage = os.wait4(child, 0)[2]
    db.session.expire_all()
    return time.perf_counter() - started, usage.ru_maxrss / 1024
