"""The one store for files. Nothing serves from it directly: a view checks access, then reads."""

import contextlib
import datetime as dt
import functools
import logging
import uuid
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import obstore.exceptions
import sqlalchemy as sa
from flask import Flask, Response
from obstore.store import LocalStore, S3Store
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Mapped, Session, mapped_column

from tenant_app.core import logs, scope
from tenant_app.core.database import Base, db
from tenant_app.core.events import Event
from tenant_app.core.refusals import FilesUnavailable
from tenant_app.core.settings import Bucket, settings
from tenant_app.definition.messages import Message

log = logging.getLogger(__name__)

DELETED = Event("files.deleted")
NOT_READ = Message("The file could not be fetched: the server's storage is not working. Try again later.")


class Deletion(scope.Tenanted, Base):
    """A file that is to go. The row stays until the store has confirmed it."""

    __tablename__ = "deletions"
    __table_args__ = (sa.PrimaryKeyConstraint("tenant_id", "key"),)

    key: Mapped[str] = mapped_column()


@functools.cache
def _bucket(bucket: Bucket) -> S3Store:
    """It gives up before a phone does, which waits 20 seconds for a reply."""
    endpoint = {"endpoint": bucket.endpoint} if bucket.endpoint else {}
    return S3Store(
        bucket.name,
        region=bucket.region,
        access_key_id=bucket.access_key,
        secret_access_key=bucket.secret_key,
        client_options={
            "allow_http": (bucket.endpoint or "").startswith("http:"),
            "connect_timeout": "3s",
            "read_timeout": "12s",
        },
        retry_config={"max_retries": 3, "retry_timeout": dt.timedelta(seconds=4)},
        **endpoint,  # type: ignore[arg-type]
    )


@contextlib.contextmanager
def _refusing(message: Message | None = None) -> Iterator[None]:
    try:
        yield
    except (obstore.exceptions.BaseError, OSError) as error:
        log.error("The file store failed: %s", logs.first_line(error))
        raise FilesUnavailable(message) from error


class Stream(NamedTuple):
    size: int
    chunks: Iterator[bytes]


@dataclass(frozen=True)
class TenantFiles:
    """Keys are made by the application, such as `renders/<id>.pdf`, and never from a user's file name."""

    prefix: str

    @property
    def store(self) -> LocalStore | S3Store:
        """Opened only when it is needed, so that a broken one stops nothing else."""
        bucket = settings().bucket
        return _bucket(bucket) if bucket else LocalStore(settings().folder("files"))

    def write(self, key: str, content: bytes) -> None:
        """Written just before the transaction commits, so a refused request leaves no file behind."""
        db.session.execute(sa.delete(Deletion).filter_by(key=key))
        _pending(db.session())[self.prefix + key] = (self, content)

    def read(self, key: str) -> bytes | None:
        with _refusing(NOT_READ), contextlib.suppress(FileNotFoundError):
            return bytes(self.store.get(self.prefix + key).bytes())
        return None

    def upload(self, key: str, path: Path) -> None:
        """At once and in parts, for a file too large to hold in memory."""
        with _refusing():
            self.store.put(self.prefix + key, path, max_concurrency=2)

    def stream(self, key: str) -> Stream | None:
        with _refusing(NOT_READ), contextlib.suppress(FileNotFoundError):
            found = self.store.get(self.prefix + key)
            return Stream(found.meta["size"], map(bytes, found.stream(min_chunk_size=1 << 20)))
        return None

    def delete(self, key: str) -> None:
        self.delete_each([key])

    def delete_each(self, keys: Collection[str]) -> None:
        """Just after the transaction commits, so a refused request loses none. A job retries a failure."""
        for key in keys:
            _pending(db.session()).pop(self.prefix + key, None)
        if keys:
            db.session.execute(insert(Deletion).on_conflict_do_nothing(), [{"key": key} for key in keys])
            db.session.info.setdefault("deleting", set()).add(scope.current().tenant_id)
            DELETED.emit()

    def delete_now(self, keys: Collection[str]) -> None:
        for key in keys:
            with contextlib.suppress(FileNotFoundError):
                self.store.delete(self.prefix + key)

    def listing(self, folder: str = "") -> Iterator[dict[str, dt.datetime]]:
        """Some at a time: by key, when each was written."""
        for batch in self.store.list(self.prefix + folder, chunk_size=500):
            yield {one["path"].removeprefix(self.prefix): one["last_modified"] for one in batch}


def tenant_files() -> TenantFiles:
    """The files of the tenant in scope."""
    tenant_id = scope.current().tenant_id
    assert tenant_id, "files belong to a tenant"
    return TenantFiles(f"{tenant_id}/")


@DELETED.listener(name="remove_deleted")
def remove_deleted() -> None:
    """The rows stay locked meanwhile, so that a file which is written again is not taken."""
    doomed = sa.select(Deletion.key).with_for_update(skip_locked=True)
    take = sa.delete(Deletion).where(Deletion.key.in_(doomed)).returning(Deletion.key)
    tenant_files().delete_now(db.session.scalars(take).all())


def flush() -> None:
    """Write now what would be written at the commit, for a view that has its own way to show a failure."""
    _write_pending(db.session())


def after_commit() -> None:
    """Remove what the transaction has deleted, without waiting for the job."""
    tenant_ids: set[uuid.UUID] = db.session.info.pop("deleting", set())
    for tenant_id in tenant_ids:
        try:
            with scope.within(tenant_id=tenant_id):
                remove_deleted()
            db.session.commit()
        except Exception:
            db.session.rollback()
            log.exception("Files could not be deleted, and will be tried again")


def init_app(app: Flask) -> None:
    """Call this before `database.init_app`, since the hooks of a response run from last to first."""

    @app.after_request
    def finish_deleting(response: Response) -> Response:
        if response.status_code < 400:
            after_commit()
        return response


def _pending(session: Session) -> dict[str, tuple[TenantFiles, bytes]]:
    pending: dict[str, tuple[TenantFiles, bytes]] = session.info.setdefault("files", {})
    return pending


@sa.event.listens_for(Session, "before_commit")
def _write_pending(session: Session) -> None:
    while _pending(session):
        path, (files, content) = _pending(session).popitem()
        with _refusing():
            files.store.put(path, content, use_multipart=False)


@sa.event.listens_for(Session, "after_rollback")
def _drop_pending(session: Session) -> None:
    _pending(session).clear()
