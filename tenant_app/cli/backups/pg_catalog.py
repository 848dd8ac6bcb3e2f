"""Finds Sidework's tables and sequences in a database, by asking PostgreSQL's system catalog.

The models are not consulted, so this works for the schema of any release.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import psycopg
import sqlalchemy as sa

from tenant_app.core import resource_paths
from tenant_app.core.db.database import ENGINE_OPTIONS, db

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


class CatalogTable(NamedTuple):
    """A table's name, and its columns' names and types. Names are quoted for SQL where they need it."""

    name: str
    columns: list[str]
    types: list[str]


@contextmanager
def as_owner() -> Iterator[sa.Connection]:
    """Yield a connection as the database's owner, to which no tenant scope applies."""
    arguments = ENGINE_OPTIONS["connect_args"] | {"client_encoding": "utf8"}
    options = ENGINE_OPTIONS | {"connect_args": arguments}
    with sa.create_engine(db.engine.url, poolclass=sa.NullPool, **options).connect() as connection:
        yield connection


def driver(connection: sa.Connection) -> psycopg.Connection[Any]:
    """Return the psycopg connection, for `COPY` and for statements that are put together from the catalog."""
    raw_connection = connection.connection.driver_connection
    assert isinstance(raw_connection, psycopg.Connection)
    return raw_connection


def configure_transaction(connection: sa.Connection) -> None:
    """Apply the settings that a dump or a restore needs. Call this first in each transaction."""
    connection.execute(sa.text(_SETTINGS))


def tables(connection: sa.Connection) -> list[CatalogTable]:
    """Return Sidework's tables."""
    found = connection.execute(sa.text(_TABLES))
    return [CatalogTable(name, columns, types) for name, is_ours, columns, types in found if is_ours]


def other_tables(connection: sa.Connection) -> list[str]:
    """Return the names of the tables in the same schema that are not Sidework's."""
    return [name for name, is_ours, *_ in connection.execute(sa.text(_TABLES)) if not is_ours]


def sequences(connection: sa.Connection) -> dict[str, int | None]:
    """Return the last value that each of Sidework's sequences gave out, or None for an unused one."""
    found, made = connection.execute(sa.text(_SEQUENCES)), _made_by_migrations()
    return {name: last for name, last, of_our_table in found if of_our_table or ("sequence", name) in made}


def drop(connection: sa.Connection) -> None:
    """Drop everything that the migrations made. What else the operator keeps in the database stays."""
    names = ", ".join(["alembic_version", *(table.name for table in tables(connection))])
    driver(connection).execute(f"DROP TABLE {names} CASCADE")
    made = _made_by_migrations()
    for kind, identity in connection.execute(sa.text(_OBJECTS)).all():
        if (kind, identity.partition("(")[0].rpartition(".")[2]) in made:
            driver(connection).execute(f"DROP {kind} IF EXISTS {identity} CASCADE")


def _made_by_migrations() -> set[tuple[str, str]]:
    """Return the kind and name of what the migrations create with SQL, such as functions.

    The catalog does not say who made an object that belongs to no table, so this reads the migrations'
    source.
    """
    sources = "\n".join(file.read_text("utf-8") for file in resource_paths.MIGRATIONS.glob("versions/*.py"))
    made = re.findall(r"\bCREATE (?:OR REPLACE )?([A-Z]+) (?:IF NOT EXISTS )?(\w+)", sources)
    return {(kind.lower(), name) for kind, name in made}
