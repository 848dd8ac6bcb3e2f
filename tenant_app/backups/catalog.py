"""Sidework's part of a database, as its owner sees it. All is read from the catalog, for any schema."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import psycopg
import sqlalchemy as sa

from tenant_app.core import bundled
from tenant_app.core.database import ENGINE_OPTIONS, db

# Values are written the same way whatever the server's defaults, no time limit cuts the work short, and a
# policy that would hide rows raises instead. All end with the transaction, as a pooler requires.
_SETTINGS = """
    SELECT set_config(name, wanted, true) FROM pg_settings JOIN (VALUES
        ('DateStyle', 'ISO'), ('IntervalStyle', 'postgres'), ('TimeZone', 'UTC'), ('extra_float_digits', '3'),
        ('row_security', 'off'), ('statement_timeout', '0'), ('lock_timeout', '0'),
        ('transaction_timeout', '0'), ('idle_in_transaction_session_timeout', '0')
    ) AS ours (name, wanted) USING (name)
"""

# Every table of Sidework's has row-level security, and an operator's or an extension's is unlikely to.
_TABLES = """
    SELECT quote_ident(relname), relrowsecurity, array_agg(quote_ident(attname) ORDER BY attnum),
           array_agg(format_type(atttypid, atttypmod) ORDER BY attnum)
    FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
    WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND relname <> 'alembic_version'
      AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    GROUP BY relname, relrowsecurity ORDER BY relname
"""

_SEQUENCES = """
    SELECT quote_ident(sequencename), last_value, (
        SELECT relrowsecurity FROM pg_depend JOIN pg_class ON pg_class.oid = refobjid
        WHERE classid = 'pg_class'::regclass AND objid = format('%I.%I', schemaname, sequencename)::regclass
          AND refclassid = classid AND deptype IN ('a', 'i')
    ) FROM pg_sequences WHERE schemaname = current_schema() ORDER BY sequencename
"""

_OBJECTS = """
    SELECT type, identity FROM pg_depend, pg_identify_object(classid, objid, 0)
    WHERE refclassid = 'pg_namespace'::regclass AND refobjid = current_schema()::regnamespace
      AND type <> 'table' AND schema IS NOT NULL
"""


class Table(NamedTuple):
    """Names are quoted for SQL where they need it."""

    name: str
    columns: list[str]
    types: list[str]


@contextmanager
def as_owner() -> Iterator[sa.Connection]:
    """A connection that no tenant scope applies to."""
    arguments = ENGINE_OPTIONS["connect_args"] | {"client_encoding": "utf8"}
    options = ENGINE_OPTIONS | {"connect_args": arguments}
    with sa.create_engine(db.engine.url, poolclass=sa.NullPool, **options).connect() as connection:
        yield connection


def driver(connection: sa.Connection) -> psycopg.Connection[Any]:
    """For `COPY`, and for statements that are put together from the catalog."""
    found = connection.connection.driver_connection
    assert isinstance(found, psycopg.Connection)
    return found


def settle(connection: sa.Connection) -> None:
    """Call it first in each transaction."""
    connection.execute(sa.text(_SETTINGS))


def tables(connection: sa.Connection) -> list[Table]:
    found = connection.execute(sa.text(_TABLES))
    return [Table(name, columns, types) for name, is_ours, columns, types in found if is_ours]


def other_tables(connection: sa.Connection) -> list[str]:
    return [name for name, is_ours, *_ in connection.execute(sa.text(_TABLES)) if not is_ours]


def sequences(connection: sa.Connection) -> dict[str, int | None]:
    """The last value that each gave out."""
    found, made = connection.execute(sa.text(_SEQUENCES)), _made_by_migrations()
    return {name: last for name, last, of_our_table in found if of_our_table or ("sequence", name) in made}


def drop(connection: sa.Connection) -> None:
    """Undo every migration. What else the operator keeps in the database stays."""
    names = ", ".join(["alembic_version", *(table.name for table in tables(connection))])
    driver(connection).execute(f"DROP TABLE {names} CASCADE")
    made = _made_by_migrations()
    for kind, identity in connection.execute(sa.text(_OBJECTS)).all():
        if (kind, identity.partition("(")[0].rpartition(".")[2]) in made:
            driver(connection).execute(f"DROP {kind} IF EXISTS {identity} CASCADE")


def _made_by_migrations() -> set[tuple[str, str]]:
    """The kind and name of what belongs to no table. The catalog does not say who made those."""
    sources = "\n".join(file.read_text("utf-8") for file in bundled.MIGRATIONS.glob("versions/*.py"))
    made = re.findall(r"\bCREATE (?:OR REPLACE )?([A-Z]+) (?:IF NOT EXISTS )?(\w+)", sources)
    return {(kind.lower(), name) for kind, name in made}
