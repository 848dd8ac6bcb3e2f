"""Defines `sidework import`, which reads a spreadsheet into one of the directory's tables.

A dry run happens entirely here, and needs no database. Otherwise `import_storage` stores the rows.
"""

import importlib
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import click

from tenant_app.definition import limits
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.text import folded, single_line
from tenant_app.directory.columns import BY_TABLE, with_derived_values
from tenant_app.parsers.spreadsheets import row_reader
from tenant_app.parsers.spreadsheets.columns import ImportColumn
from tenant_app.parsers.spreadsheets.row_reader import AmbiguousCell, ImportChoices, ParsedFile, ParsedRow

_FLAGS = {
    "day_first": ("--day-first", "--month-first"),
    "decimal_comma": ("--decimal-comma", "--decimal-point"),
}
"""The flags that settle each kind of ambiguity, as true and as false."""


def _table(context: click.Context, parameter: click.Parameter, name: str) -> str:
    """Normalize the TABLE argument, or refuse an unknown one."""
    if (table := name.lower().replace("-", "_")) not in BY_TABLE:
        raise click.BadParameter(f"Use one of: {', '.join(BY_TABLE)}.")
    return table


@click.command("import", epilog=f"TABLE is one of: {', '.join(BY_TABLE)}.")
@click.argument("table", callback=_table)
@click.argument("file", type=click.File("rb"))
@click.option("--dry-run", is_flag=True, help="Print the rows as a JSON list, and store nothing.")
@click.option("--day-first/--month-first", default=None, help="How to read 03/04/2026.")
@click.option("--decimal-comma/--decimal-point", default=None, help="How to read 1,234.")
@click.option("--sheet", metavar="NAME", help="The sheet to read, in a workbook that has several.")
@click.option(
    "--column",
    "assigned",
    metavar="HEADER=KEY",
    multiple=True,
    help="Read the file's column HEADER as the table's column KEY. With no KEY, leave it out.",
)
@click.option("--as", "as_email", metavar="EMAIL", help="The user who imports the rows.")
@click.option("--workspace", metavar="SLUG", help="The workspace that gets the rows.")
@click.option(
    "--data-dir",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where files, the secret key and any embedded database are kept.",
)
def import_rows(
    table: str,
    file: BinaryIO,
    dry_run: bool,
    day_first: bool | None,
    decimal_comma: bool | None,
    sheet: str | None,
    assigned: tuple[str, ...],
    as_email: str | None,
    workspace: str | None,
    data_dir: Path | None,
) -> None:
    """Read the rows of TABLE from FILE, a CSV, TSV, XLSX or XLS file. Exits with 1 if any is faulty."""
    if not dry_run and not (as_email and workspace):
        raise click.UsageError("Give --as EMAIL and --workspace SLUG, or --dry-run to store nothing.")
    content = file.read(limits.current().upload_bytes + 1)
    columns = BY_TABLE[table]
    choices = ImportChoices(day_first=day_first, decimal_comma=decimal_comma)
    try:
        if sheet is not None:
            choices.sheet = _sheet_index(row_reader.read(content, ()), sheet)
        if assigned:
            choices.mapping = _mapping(content, columns, choices.sheet, assigned)
        if dry_run:
            _print_dry_run(table, row_reader.read(content, columns, choices))
            return
    except Unreadable as why:
        raise click.ClickException(str(why.message)) from None
    # Imported late, since it loads the whole service.
    loading = importlib.import_module("tenant_app.cli.import_storage")
    loading.load(
        table, Path(getattr(file, "name", "-")).name, content, choices, data_dir, as_email, workspace
    )


def _same_name(name: str, other: str) -> bool:
    return folded(single_line(name)) == folded(single_line(other))


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f"“{name[:60]}”" for name in names if name) or "none"


def _sheet_index(reading: ParsedFile, name: str) -> int:
    for index, sheet_name in enumerate(reading.sheets):
        if _same_name(sheet_name, name):
            return index
    raise click.ClickException(f"No sheet is named “{name}”. The file has: {_quoted(reading.sheets)}.")


def _mapping(
    content: bytes, columns: Sequence[ImportColumn], sheet: int | None, assigned: Sequence[str]
) -> dict[int, str]:
    """Return the column key for each position in the file: the guessed ones, overridden by `--column`."""
    guess = row_reader.read(content, columns, ImportChoices(sheet=sheet))
    keys = [column.key for column in columns]
    given: dict[int, str] = {}
    for pair in assigned:
        header, equals, key = pair.rpartition("=")
        if not equals or (key and key not in keys):
            advice = f"Write HEADER=KEY, where KEY is one of: {', '.join(keys)}."
            raise click.BadParameter(advice, param_hint="--column")
        if not (
            positions := [at for at, candidate in enumerate(guess.headers) if _same_name(candidate, header)]
        ):
            raise click.ClickException(
                f"No column is headed “{header}”. The file has: {_quoted(guess.headers)}."
            )
        given |= dict.fromkeys(positions, key)
    kept = {at: key for at, key in guess.mapping.items() if key not in given.values()}
    return {at: key for at, key in (kept | given).items() if key}


def report_reading(table: str, reading: ParsedFile) -> None:
    """Print what was left out of the file, and stop if it cannot be read without further options."""
    keys = [column.key for column in BY_TABLE[table]]
    if not reading.mapping:
        raise click.ClickException(
            f"No header was recognized among {_quoted(reading.headers)}. "
            f"Head the columns with {', '.join(keys)}, or name each with --column HEADER=KEY."
        )
    for note in _notes(reading):
        click.echo(note, err=True)
    if reading.doubts:
        raise click.ClickException("\n".join(map(_describe_doubt, reading.doubts)))


def _print_dry_run(table: str, reading: ParsedFile) -> None:
    """Print the valid rows as JSON and each fault on standard error. Exit with 1 if any row is faulty."""
    report_reading(table, reading)
    keys = [column.key for column in BY_TABLE[table]]
    headers = {key: reading.headers[at] or key for at, key in reading.mapping.items()}
    good = []
    for row in reading.rows:
        values = with_derived_values(table, row.values)
        if faults := _faults(row, values, BY_TABLE[table]):
            for key, why in faults.items():
                click.echo(f"Row {row.number}, {headers.get(key, key)}: {why}", err=True)
        else:
            good.append({key: values.get(key) for key in keys})
    click.echo(json.dumps(good, indent=2, ensure_ascii=False).encode())
    if len(good) < len(reading.rows):
        raise SystemExit(1)


def _notes(reading: ParsedFile) -> Iterator[str]:
    if len(reading.sheets) > 1:
        others = [name for index, name in enumerate(reading.sheets) if index != reading.sheet]
        yield f"Read the sheet “{reading.sheets[reading.sheet]}”. Use --sheet for {_quoted(others)}."
    for at, (header, example) in enumerate(zip(reading.headers, reading.examples, strict=True)):
        if at not in reading.mapping and (header or example):
            yield f"Ignored column {at + 1}, {_quoted([header]) if header else 'which has no header'}."
    yield from map(str, reading.notes)


def _describe_doubt(doubt: AmbiguousCell) -> str:
    """Describe an ambiguous cell, and the flags that would settle it."""
    if_true, if_false = _FLAGS[doubt.setting]
    return (
        f"Row {doubt.row}, {doubt.header}: “{doubt.typed}” is ambiguous. "
        f"Add {if_true} if it is {doubt.if_true}, or {if_false} if it is {doubt.if_false}."
    )


def _faults(row: ParsedRow, values: dict[str, Any], columns: Sequence[ImportColumn]) -> dict[str, str]:
    """Return what is wrong with a row, by column key."""
    faults = {
        key: f"{why} It reads “{single_line(row.typed[key])[:60]}”." if key in row.typed else str(why)
        for key, why in row.faults.items()
    }
    for column in columns:
        is_missing = column.key not in values and column.key not in row.faults
        # When a fault stopped the row from being read, a cell that does have text is not reported as missing
        # too.
        if column.question.required and is_missing and not (faults and column.key in row.typed):
            faults[column.key] = "This is required."
    return faults
