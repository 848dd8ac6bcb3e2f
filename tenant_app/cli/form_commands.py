"""Defines `sidework forms check`, which validates or converts a form's file without a database."""

import json
from typing import BinaryIO

import click

from tenant_app.definition import limits, plugins
from tenant_app.definition.faults import Faulty, Unreadable
from tenant_app.definition.publish_checks import advice
from tenant_app.parsers.form_import import importer


@click.group()
def forms() -> None:
    """Work with form definition files."""


@forms.command()
@click.argument("file", type=click.File("rb"))
def check(file: BinaryIO) -> None:
    """Print the form in FILE as a definition in its normal form, or name each fault and exit with 1.

    FILE is Sidework's JSON, an XLSForm, SurveyJS JSON, or a checklist as text or in a spreadsheet.
    What cannot be carried over from another format is listed on standard error.
    """
    plugins.load()
    # One byte over the limit is enough for the converter to refuse a file that is too large.
    content = file.read(max(limits.current().json_bytes, limits.current().upload_bytes) + 1)
    name = str(getattr(file, "name", ""))
    try:
        converted = importer.convert_finished(content, "" if name in ("-", "<stdin>") else name)
    except Unreadable as why:
        raise click.ClickException(str(why.message)) from None
    except Faulty as faulty:
        click.echo(str(faulty), err=True)
        raise SystemExit(1) from None
    definition = converted.definition
    for where, what in converted.losses:
        click.echo(f"Not carried over: {where or 'the form'}: {what}", err=True)
    for tip in advice.about_form(definition):
        click.echo(f"Advice: {tip}", err=True)
    for field in filter(advice.looks_personal, definition.fields):
        click.echo(f'Advice: {field.key} looks like personal data. If it is, set "pii": true.', err=True)
    click.echo(json.dumps(definition.to_json(), indent=2, ensure_ascii=False).encode())
