"""Which builds of PostgreSQL and Valkey a data folder runs."""

import os
import tempfile
from pathlib import Path

import psycopg
import pytest

from tenant_app.embedded import servers
from tenant_app.embedded.folder import DataFolder


@pytest.fixture
def installed():
    """A folder of programs that the database's user can reach, as `tmp_path` is not."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder).resolve()


def install(program, script):
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)


def run(data, statement):
    """Returns the servers' programs, and the statement's rows."""
    with (
        servers.provide(DataFolder.create(data), None, None) as running,
        psycopg.connect(running.facts["database_url"]) as connection,
    ):
        rows = connection.execute(statement)
        return [Path(child.command[0]) for child in running.children], rows.description and list(rows)


def test_the_machines_servers_come_first_and_a_folder_opens_without_them(tmp_path, installed, monkeypatch):
    (postgres, valkey), _ = run(tmp_path, "CREATE TABLE kept AS SELECT 'soup' AS dish")
    for program in (postgres, postgres.with_name("initdb"), valkey):
        install(installed / program.name, f'exec "{program}" "$@"')
    monkeypatch.setenv("PATH", f"{installed}:{os.defpath}")
    assert run(tmp_path, "TABLE kept") == ([installed / "postgres", installed / valkey.name], [("soup",)])

    install(installed / "postgres", "echo 'postgres (PostgreSQL) 17.2'")
    (installed / valkey.name).unlink()
    programs, rows = run(tmp_path, "TABLE kept")
    assert installed not in {program.parent for program in programs}
    assert rows == [("soup",)]
