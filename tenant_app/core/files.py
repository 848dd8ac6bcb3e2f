"""The one store for files. Nothing serves from it directly: a view checks access, then reads."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import sqlalchemy as sa
from obstore.store import LocalStore, S3Store
from sqlalchemy.orm import Session

from tenant_app.core import scope
from tenant_app.core.database import db
from tenant_app.core.settings import Bucket, settings


@functools.cache
def _bucket(bucket: Bucket) -> S3Store:
    endpoint = {"endpoint": bucket.endpoint} if bucket.endpoint else {}
    return S3Store(
        bucket.name,
        region=bucket.region,
        access_key_id=bucket.access_key,
        secret_access_key=bucket.secret_key,
        client_options={"allow_http": (bucket.endpoint or "").startswith("http:")},
        **endpoint,  # type: ignore[arg-type]
    )


class Stream(NamedTuple):
    size: int
    chunks: Iterator[bytes]


@dataclass(frozen=True)
class TenantFiles:
    """Keys are made by the application, such as `renders/<id>.pdf`, and never from a user's file name."""

    store: LocalStore | S3Store
    prefix: str

    def write(self, key: str, content: bytes) -> None:
        """Written just before the transaction commits, so a refused request leaves no file behind."""
        _pending(db.session())[self.prefix + key] = (self.store, content)

    def read(self, key: str) -> bytes | None:
        try:
            return bytes(self.store.get(self.prefix + key).bytes())
        except FileNotFoundError:
            return None

    def upload(self, key: str, path: Path) -> None:
        """At once and in parts, for a file too large to hold in memory."""
        self.store.put(self.prefix + key, path, max_concurrency=2)

    def stream(self, key: str) -> Stream | None:
        try:
            found = self.store.get(self.prefix + key)
        except FileNotFoundError:
            return None
        return Stream(found.meta["size"], map(bytes, found.stream(min_chunk_size=1 << 20)))

    def delete(self, key: str) -> None:
        _pending(db.session()).pop(self.prefix + key, None)
        with contextlib.suppress(FileNotFoundError):
            self.store.delete(self.prefix + key)


def tenant_files() -> TenantFiles:
    """The files of the tenant in scope."""
    tenant_id, bucket = scope.current().tenant_id, settings().bucket
    assert tenant_id, "files belong to a tenant"
    return TenantFiles(_bucket(bucket) if bucket else LocalStore(settings().folder("files")), f"{tenant_id}/")


def _pending(session: Session) -> dict[str, tuple[LocalStore | S3Store, bytes]]:
    pending: dict[str, tuple[LocalStore | S3Store, bytes]] = session.info.setdefault("files", {})
    return pending


@sa.event.listens_for(Session, "before_commit")
def _write_pending(session: Session) -> None:
    while _pending(session):
        path, (store, content) = _pending(session).popitem()
        store.put(path, content, use_multipart=False)


@sa.event.listens_for(Session, "after_rollback")
def _drop_pending(session: Session) -> None:
    _pending(session).clear()
