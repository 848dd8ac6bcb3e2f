"""Writes the database's rows to a backup's `database.sql`, and loads them back.

The rows are in PostgreSQL's `COPY` text, which all versions of the server share. `psql` makes plain tables
from the file. A restore runs none of its statements: the migrations make the real tables, and the file gives
only the rows and the sequences' positions.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

import sqlalchemy as sa

from tenant_app.cli.backups import pg_catalog
from tenant_app.cli.backups.errors import BackupDamaged, BackupRefused
from tenant_app.cli.backups.pg_catalog import CatalogTable
from tenant_app.core.db import migrator

FORMAT = 1

_HEADING = re.compile(rb"-- Sidework backup, format (\d+)(?:, schema (\w+), key (\w+))?.*\n")
_COPY = re.compile(r"COPY (\S+) \((.+)\) FROM stdin;\n")
_SEQUENCE = re.compile(r"CREATE SEQUENCE (\S+) START (\d{1,18});\n")
_END_OF_ROWS = b"\\.\n"
_END = b"COMMIT;\n"

# An owner who is no superuser cannot switch foreign keys off, so they are dropped. Adding them again checks
# every row. A constraint that was added as NOT VALID lets older rows be, and must do so again.
_CHECKS_OFF_AND_ON = """
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
           format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname,
                  pg_get_constraintdef(oid))
    FROM pg_constraint
    WHERE conrelid = ANY (CAST(:tables AS regclass[])) AND (contype = 'f' OR NOT convalidated)
    UNION ALL
    SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
           format('ALTER TABLE %s ENABLE %s TRIGGER %I', tgrelid::regclass,
                  CASE tgenabled WHEN 'A' THEN 'ALWAYS' END, tgname)
    FROM pg_trigger
    WHERE tgrelid = ANY (CAST(:tables AS regclass[])) AND NOT tgisinternal AND tgenabled IN ('O', 'A')
"""


class DumpHeading(NamedTuple):
    """What the dump's first line says: the schema's revision, and which secret key was in use."""

    revision: str
    key_print: str
    """The secret key's fingerprint, which gives nothing of the key away."""


def write(connection: sa.Connection, heading: DumpHeading, out: IO[bytes]) -> int:
    """Write every row and sequence, and return the number of rows.

    The caller's transaction is the snapshot.
    """
    out.write(
        f"-- Sidework backup, format {FORMAT}, schema {heading.revision}, key {heading.key_print}\n"
        "-- Restore it with `sidework restore`. psql makes plain tables from it, which are for reading.\n"
        "SET client_encoding = 'UTF8';\nBEGIN;\n".encode()
    )
    cursor, rows = pg_catalog.driver(connection).cursor(), 0
    for table in pg_catalog.tables(connection):
        typed = ", ".join(map(" ".join, zip(table.columns, table.types, strict=True)))
        out.write(
            f"\nCREATE TABLE {table.name} ({typed});\nCOPY {_name_and_columns(table)} FROM stdin;\n".encode()
        )
        with cursor.copy(f"COPY {_name_and_columns(table)} TO STDOUT") as copy:
            for row in copy:
                out.write(row)
        out.write(_END_OF_ROWS)
        rows += cursor.rowcount
    for name, last in pg_catalog.sequences(connection).items():
        if last is not None:
            out.write(f"CREATE SEQUENCE {name} START {last + 1};\n".encode())
    out.write(_END)
    return rows


def heading_of(source: IO[bytes]) -> DumpHeading:
    """Read the dump's first line. Raise unless this release can load the dump."""
    found = _HEADING.fullmatch(source.readline(200))
    if found and int(found[1]) > FORMAT:
        raise BackupRefused("The backup is newer than this Sidework: install the release that wrote it.")
    if not found or not found[2]:
        raise BackupRefused(
            "This is not a Sidework backup: `sidework backup` did not write its database.sql."
        )
    heading = DumpHeading(found[2].decode(), found[3].decode())
    if heading.revision not in migrator.revisions():
        raise migrator.SchemaTooNew("The backup", heading.revision)
    return heading


def load(connection: sa.Connection, source: IO[bytes]) -> int:
    """Replace every row of a database that has the dump's schema, and return the number of rows."""
    unloaded = {table.name: table for table in pg_catalog.tables(connection)}
    names, sequences = list(unloaded), pg_catalog.sequences(connection)
    cursor, rows, line = pg_catalog.driver(connection).cursor(), 0, b""
    with _unchecked(connection, names):
        cursor.execute(f"TRUNCATE {', '.join(names)}")
        for line in source:
            if found := _COPY.fullmatch(statement := line.decode(errors="replace")):
                table, columns = unloaded.pop(found[1], None), found[2].split(", ")
                if not table or sorted(columns) != sorted(table.columns):
                    raise BackupDamaged(f"its table {found[1]} is not as its schema has it")
                with cursor.copy(
                    f"COPY {_name_and_columns(table._replace(columns=columns))} FROM STDIN"
                ) as copy:
                    for row in iter(source.readline, _END_OF_ROWS):
                        if not row:
                            raise BackupDamaged("database.sql ends early")
                        copy.write(row)
                rows += cursor.rowcount
            elif found := _SEQUENCE.fullmatch(statement):
                if found[1] not in sequences:
                    raise BackupDamaged(f"its schema has no sequence {found[1]}")
                cursor.execute("SELECT setval(%s, %s)", (found[1], int(found[2]) - 1))
        if line != _END:
            raise BackupDamaged("database.sql ends early")
        if unloaded:
            raise BackupDamaged(f"it lacks the table {min(unloaded)}")
    return rows


def _name_and_columns(table: CatalogTable) -> str:
    return f"{table.name} ({', '.join(table.columns)})"


@contextmanager
def _unchecked(connection: sa.Connection, tables: list[str]) -> Iterator[None]:
    """Switch off triggers and foreign keys for the block, so that rows go in unchanged and in any order."""
    steps = connection.execute(sa.text(_CHECKS_OFF_AND_ON), {"tables": tables}).all()
    _alter(connection, [off for off, _ in steps])
    yield
    # Without statistics, checking the foreign keys would be planned as if the tables were empty.
    _alter(connection, [f"ANALYZE {', '.join(tables)}", *(on for _, on in steps)])


def _alter(connection: sa.Connection, statements: list[str]) -> None:
    """Run the statements with constraints immediate, since a table with a waiting check cannot be altered."""
    script = ["SET CONSTRAINTS ALL IMMEDIATE", *statements, "SET CONSTRAINTS ALL DEFERRED"]
    pg_catalog.driver(connection).execute(";\n".join(script))
