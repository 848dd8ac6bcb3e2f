"""A request for a PDF, from asking to downloading. It and its file last for minutes."""

import datetime as dt
import enum
import logging
import uuid
from collections.abc import Callable
from typing import Literal, TypeVar

import sqlalchemy as sa
from flask import Response
from sqlalchemy.orm import Mapped, mapped_column

from tenant_app.core import waiting
from tenant_app.core.database import Record, db
from tenant_app.core.files import tenant_files
from tenant_app.core.refusals import Unavailable, found
from tenant_app.core.scope import Tenanted
from tenant_app.definition.messages import Message

log = logging.getLogger(__name__)

KEPT_FOR = dt.timedelta(minutes=10)

Stage = Literal["waiting", "working", "ready", "failed"]


class RenderStatus(enum.StrEnum):
    WAITING = "waiting"
    READY = "ready"
    FAILED = "failed"


class Job(Tenanted, Record):
    __abstract__ = True

    requested_by_id: Mapped[uuid.UUID] = mapped_column(sa.ForeignKey("users.id"))
    status: Mapped[RenderStatus] = mapped_column(default=RenderStatus.WAITING)

    @property
    def file_key(self) -> str:
        return f"renders/{self.id}.pdf"

    @property
    def stage(self) -> Stage:
        if self.status is not RenderStatus.WAITING:
            return "ready" if self.status is RenderStatus.READY else "failed"
        return "waiting" if waiting.progress(self.id) is None else "working"


J = TypeVar("J", bound=Job)


def carry_out(job: Job, make: Callable[[], bytes]) -> None:
    """A failure is shown to whoever is waiting, who can ask again. It is not retried behind their back."""
    waiting.report(job.id)
    try:
        content = make()
    except Exception:
        log.exception("The PDF %s failed", job.id)
        job.status = RenderStatus.FAILED
    else:
        job.status = RenderStatus.READY
        db.session.flush()
        tenant_files().write(job.file_key, content)


def download(job: Job, name: str) -> Response:
    """`name` is a slug."""
    headers = {"Content-Disposition": f'attachment; filename="{name}.pdf"'}
    return Response(found(tenant_files().read(job.file_key)), mimetype="application/pdf", headers=headers)


def delete(job: Job) -> None:
    tenant_files().delete(job.file_key)
    db.session.delete(job)


def when_ready(load: Callable[[], J], send: Callable[[J], Response], poll_url: str) -> Response:
    """For the API: the file, or after a while 202."""

    def look() -> Response | str:
        if (job := load()).status is RenderStatus.FAILED:
            raise Unavailable(Message("The PDF could not be made."))
        return send(job) if job.status is RenderStatus.READY else job.stage

    return waiting.for_file(look, poll_url)
