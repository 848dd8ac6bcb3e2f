"""What the benchmarks of jobs share: a service of their own, copies of a submission, and a job's cost."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import requests
import sqlalchemy as sa
from flask import Flask, current_app

from tenant_app import factory
from tenant_app.core import jobs
from tenant_app.core.db import migrator, scope
from tenant_app.core.db.database import db
from tenant_app.core.events import Delivery, Event
from tenant_app.core.settings import Settings, settings
from tenant_app.definition.publish_checks import checks
from tenant_app.forms import drafts, publishing, versions
from tenant_app.forms.models import Form
from tenant_app.organizations.accounts import users
from tenant_app.organizations.tenants import tenancy
from tenant_app.organizations.tenants.access import Access, enter
from tenant_app.submissions.models import Failure, Submission
from tenant_app.submissions.writing import pipeline
from tenant_app.submissions.writing.write_types import FillTarget, Write, WriteIntent

KINDS: list[tuple[str, Any]] = [("text", "Muñoz checked it"), ("temperature", 38.5), ("check", "pass")] * 10
ANSWERS = {f"q{n}": answer for n, (_, answer) in enumerate(KINDS)}
LOG = {
    "format": 1,
    "title": "Log",
    "fields": [
        {"key": f"q{n}", "type": kind, "label": f"Question {n}", "filterable": n < 5}
        for n, (kind, _) in enumerate(KINDS)
    ],
}
"""Thirty questions, five of them filterable."""


@contextmanager
def service(data_dir: Path | None = None) -> Iterator[Flask]:
    """On embedded servers, which the parts that `running` starts share. A folder that is given is kept."""
    with tempfile.TemporaryDirectory() as scratch:
        own = {"data_dir": data_dir or Path(scratch, "data"), "database_url": None, "redis_url": None}
        with factory.connected(Settings().model_copy(update=own), share=True) as (complete, _):
            with (app := factory.build(complete)).app_context():
                migrator.upgrade()
            yield app


def new_owner(name: str) -> Access:
    """In the head office of a new tenant."""
    user = users.find_or_invite(f"{name.lower()}@example.com", "Owner")
    return enter(user, tenancy.create_tenant(name, user, "UTC").id)


@contextmanager
def owner() -> Iterator[Access]:
    with service() as app, app.app_context():
        yield new_owner("Benchmark")


@contextmanager
def running(*commands: Sequence[str]) -> Iterator[None]:
    """Each is a module and its arguments, run until the block ends."""
    environment = os.environ | {
        "SIDEWORK_DATA_DIR": str(settings().data_dir),
        "SIDEWORK_BASE_URL": settings().address,
    }
    options = {"env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    children = [subprocess.Popen([sys.executable, "-m", *one], **options) for one in commands]  # type: ignore[call-overload]
    try:
        yield
    finally:
        for child in children:
            child.terminate()
        for child in children:
            child.wait()


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_for(port: int) -> None:
    for _ in range(600):
        with suppress(requests.RequestException):
            requests.get(f"http://127.0.0.1:{port}/healthz", timeout=60)
            return
        time.sleep(0.1)
    raise TimeoutError


def filled(
    access: Access, definition: dict[str, Any], answers: dict[str, Any], count: int, days: int
) -> Form:
    """A new form with this many submissions, spread evenly over the last days."""
    form = drafts.create(access, checks.check(definition))
    publishing.publish(access, form)
    submit = Write(intent=WriteIntent.SUBMIT, values=answers, languages=("en",), key="first")
    first = pipeline.write(access, FillTarget(form, versions.version_to_fill(form)), submit).stored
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
    with scope.across_tenants("the copies are written with triggers off, and then analyzed"):
        db.session.execute(sa.text("SET LOCAL session_replication_role = replica"))
        db.session.execute(sa.insert(Submission).from_select(list(columns), copies))
        db.session.execute(_copied_failures(first))
        db.session.execute(
            sa.text("SET LOCAL session_replication_role = origin; ANALYZE submissions, failures")
        )
    return form


def _copied_failures(first: Submission) -> sa.Insert:
    """Give each of the form's other submissions the failures of the first."""
    own = {
        "id": sa.func.gen_random_uuid(),
        "submission_id": Submission.id,
        "at": Submission.submitted_at,
        "business_day": Submission.business_day,
    }
    columns = {column.name: column for column in Failure.__table__.columns} | own
    is_copy = sa.and_(Submission.form_id == first.form_id, Submission.id != first.id)
    copies = sa.select(*columns.values()).join_from(Failure, Submission, is_copy)
    return sa.insert(Failure).from_select(list(columns), copies.where(Failure.submission_id == first.id))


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
