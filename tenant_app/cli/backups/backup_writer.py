"""Makes a backup while the service runs, without holding it up.

The rows come from one database snapshot. Files have no snapshot, so they are copied first, and checked for
changes just before the snapshot and just after it. A file is written before its row commits, so the second
check sees each one that the snapshot names, unless it was both added and deleted in between. In that case a
new snapshot is taken.
"""

import itertools
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from tenant_app.cli.backups import archive, pg_catalog, secret_keys, sql_dump, stored_files
from tenant_app.cli.backups.errors import BackupRefused
from tenant_app.core.db import migrator

SNAPSHOTS = 5
"""The most snapshots to take while files keep going missing."""


@dataclass(frozen=True)
class Saved:
    """What a backup holds, and what it lacks."""

    rows: int
    files: int
    missing: list[str]
    """Files that rows name and the store does not have."""
    left_out: list[str]
    """Tables and files that are not Sidework's."""


class _Copier:
    """Copies the file store into the tar, and remembers which version of each file it has copied."""

    def __init__(self, tar: archive.ArchiveWriter) -> None:
        self._tar, self._store = tar, stored_files.store()
        self.copied: dict[str, str] = {}
        self.unsafe_names: set[str] = set()

    def catch_up(self) -> set[str]:
        """Copy what is new or has changed, and return the keys of all that is there."""
        present = dict(stored_files.listing(self._store))
        for key, tag in present.items():
            if not archive.is_safe(key):
                self.unsafe_names.add(ascii(archive.FILES + key))
            elif self.copied.get(key) != tag:
                with suppress(FileNotFoundError), self._tar.member(archive.FILES + key) as member:
                    for chunk in stored_files.chunks(self._store, key):
                        member.write(chunk)
                    self.copied[key] = tag
        return present.keys() & self.copied.keys()


def save(path: Path, key: str | None, *, with_key: bool, replace: bool = False) -> Saved:
    """Write a backup to `path`. Nothing is changed, so a database of an older schema stays as it is.

    The backup always records the fingerprint of `key`, and holds the key itself only `with_key`.
    """
    with pg_catalog.as_owner() as connection:
        with _snapshot(connection):
            pass  # Refuse a database that cannot be backed up before any file is copied.
        with archive.writing(path, replace=replace) as tar:
            saved = _fill(tar, connection, secret_keys.fingerprint(key))
            if key and with_key:
                with tar.member(archive.SECRET_KEY) as member:
                    member.write(key.encode())
    return saved


def _fill(tar: archive.ArchiveWriter, connection: sa.Connection, key_print: str) -> Saved:
    """Add the files and the dump to the tar, so that the two agree."""
    copier, missing = _Copier(tar), set[str]()
    copier.catch_up()
    for attempt in itertools.count(1):
        before = copier.catch_up()
        with _snapshot(connection) as revision:
            after, needed = copier.catch_up(), stored_files.required_keys(connection)
            earlier, missing = missing, needed - copier.copied.keys()
            # What two snapshots in a row lack is lost, and not on its way out.
            if missing <= earlier or attempt == SNAPSHOTS:
                with tar.member(archive.DATABASE) as member:
                    rows = sql_dump.write(connection, sql_dump.DumpHeading(revision, key_print), member)
                left_out = [*pg_catalog.other_tables(connection), *sorted(copier.unsafe_names)]
                break
        time.sleep(0.2 * attempt)
    # A photo that was erased before the snapshot, or added after it, would be restored with no row to erase
    # it by.
    passing = {key for key in before ^ after if not stored_files.is_required_kind(key)}
    kept = (before & after) | passing | (needed - missing)
    tar.withdraw(archive.FILES + key for key in copier.copied.keys() - kept)
    return Saved(rows, len(kept), sorted(missing), left_out)


@contextmanager
def _snapshot(connection: sa.Connection) -> Iterator[str]:
    """Open a read-only snapshot that no migration can change, and yield its schema's revision."""
    while True:
        with connection.begin():
            connection.execute(sa.text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"))
            # Waiting for the lock here would keep a view from before the migration that holds it.
            if connection.scalar(sa.text(f"SELECT pg_try_advisory_xact_lock_shared({migrator.LOCK})")):
                pg_catalog.configure_transaction(connection)
                if not (revision := migrator.revision_of(connection)):
                    raise BackupRefused(
                        "This database holds nothing of Sidework's, so there is nothing to back up."
                    )
                yield revision
                return
        time.sleep(0.2)
