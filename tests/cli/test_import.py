import json
import subprocess
import sys

import openpyxl
import pytest
from click.testing import CliRunner

from tenant_app.cli import main
from tenant_app.directory.columns import CONTACTS
from tests.support import forking
from tests.support.directory import Table


@pytest.fixture
def file(tmp_path):
    return tmp_path / "rows.csv"


@pytest.fixture
def dry_run(file):
    def run(table, text, *options):
        if text is not None:
            file.write_text(text, encoding="utf-8")
        return CliRunner().invoke(
            main, ["import", table, str(file), "--dry-run", *options], catch_exceptions=False
        )

    return run


def printed(result, key):
    return [row[key] for row in json.loads(result.stdout)]


def test_each_row_has_every_key_in_the_order_of_the_table(dry_run):
    result = dry_run("contacts", "Teléfono;Nombre;Talla\n4155550101;Peña;7")
    (row,) = json.loads(result.stdout)
    assert list(row) == [column.key for column in CONTACTS]
    assert (row["name"], row["phone"], row["email"]) == ("Peña", "+14155550101", None)
    assert (result.exit_code, result.stderr) == (0, "Ignored column 3, “Talla”.\n")


def test_values_that_follow_from_others_are_filled_in(dry_run):
    assert printed(dry_run("people", "Nombre,Apellido\nAna,Ruiz"), "name") == ["Ana Ruiz"]
    assert printed(dry_run("time-slots", "start,end,station\n2026-03-04 9:00,5 pm,Barra"), "places") == [1]


def test_faulty_rows_are_named_and_the_others_printed(dry_run):
    result = dry_run("contacts", "Name,Mail\nAna,\nBo,nope\n,cy@example.com")
    assert (result.exit_code, printed(result, "name")) == (1, ["Ana"])
    assert result.stderr.splitlines() == [
        "Row 3, Mail: Enter an e-mail address, such as ana@example.com. It reads “nope”.",
        "Row 4, Name: This is required.",
    ]


@pytest.mark.parametrize(
    ("table", "key", "cell", "flag", "answer"),
    [
        ("people", "hired_on", "03/04/2026", "--day-first", "2026-04-03"),
        ("people", "hired_on", "03/04/2026", "--month-first", "2026-03-04"),
        ("products", "price", "1,234", "--decimal-comma", 1.234),
        ("products", "price", "1,234", "--decimal-point", 1234),
    ],
)
def test_a_doubt_prints_no_rows_and_names_the_flag_that_settles_it(dry_run, table, key, cell, flag, answer):
    result = dry_run(table, f"name;{key}\nAna;{cell}")
    assert (result.exit_code, result.stdout) == (1, "")
    assert f"Row 2, {key}: “{cell}”" in result.stderr
    assert f"{flag} if it is {answer}" in result.stderr
    assert printed(dry_run(table, None, flag), key) == [answer]


def test_unknown_headers_are_an_error_until_they_are_named(dry_run):
    result = dry_run("contacts", "Who,Ring\nAna,911")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "--column HEADER=KEY" in result.stderr
    assert printed(dry_run("contacts", None, "--column", "who=name", "--column", "Ring=phone"), "phone") == [
        "911"
    ]


def test_a_named_column_replaces_the_guess_or_is_left_out(dry_run):
    result = dry_run(
        "contacts", "Name,Alias,Mail\nAna,Annie,nope", "--column", "Alias=name", "--column", "Mail="
    )
    assert (result.exit_code, printed(result, "name")) == (0, ["Annie"])


def test_a_sheet_is_chosen_by_name(dry_run, file):
    book = openpyxl.Workbook()
    for name in ("Downtown", "Airport"):
        sheet = book.create_sheet(name)
        sheet.append(["name"])
        sheet.append([f"{name} plumber"])
    book.save(file)
    assert "Use --sheet for “Airport”" in dry_run("contacts", None).stderr
    assert printed(dry_run("contacts", None, "--sheet", "airport"), "name") == ["Airport plumber"]


@pytest.mark.parametrize(
    ("table", "text", "options", "why"),
    [
        ("pets", "name", [], "Use one of: people"),
        ("contacts", "", [], "The file is empty"),
        ("contacts", "name", ["--sheet", "Two"], "No sheet is named"),
        ("contacts", "name", ["--column", "name=size"], "KEY is one of"),
        ("contacts", "name", ["--column", "who=name"], "No column is headed"),
    ],
)
def test_a_mistake_is_explained(dry_run, table, text, options, why):
    result = dry_run(table, text, *options)
    assert result.exit_code
    assert why in result.stderr


def test_storing_takes_the_rights_of_a_user_in_a_workspace(app, world, file):
    file.write_text("name,phone\nClinic,415 555 0100\nFaulty,call us\n")
    command = ["import", "contacts", str(file), "--as", world.manager.email]
    assert "--workspace" in CliRunner().invoke(main, command).stderr
    settings = app.extensions["settings"]
    servers = {
        "DATABASE_URL": settings.database_url,
        "REDIS_URL": settings.redis_url,
        "SIDEWORK_DATA_DIR": str(settings.data_dir),
    }

    def run(place):
        return forking.run(*command, "--workspace", place.id, **servers)

    assert "must be a member" in run(world.airport).stderr
    stored = run(world.downtown)
    assert (stored.returncode, "Row 3" in stored.stderr, Table(world, "contacts").names()) == (
        1,
        True,
        ["Clinic"],
    )


def test_a_dry_run_loads_neither_flask_nor_the_database(file):
    file.write_text("name\nAna")
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "tenant_app",
        "import",
        "contacts",
        file,
        "--dry-run",
    ]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert not {"flask", "sqlalchemy"} & set(loaded)
