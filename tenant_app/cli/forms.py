import json
from typing import BinaryIO

import click

from tenant_app.definition import advice, checks, limits, plugins, strict_json
from tenant_app.definition.faults import Faulty, Unreadable


@click.group()
def forms() -> None:
    """Work with form definition files."""


@forms.command()
@click.argument("file", type=click.File("rb"))
def check(file: BinaryIO) -> None:
    """Print the definition in FILE in its normal form, or name each fault and exit with 1."""
    plugins.load()
    limit = limits.current().json_bytes
    content = file.read(limit + 1)
    if len(content) > limit:
        raise click.ClickException(f"The file is larger than the limit of {limit / 1e6:g} MB.")
    try:
        definition = checks.check(strict_json.loads(content))
    except Unreadable as why:
        raise click.ClickException(str(why.message)) from None
    except Faulty as faulty:
        click.echo(str(faulty), err=True)
        raise SystemExit(1) from None
    for tip in advice.about_form(definition):
        click.echo(f"Advice: {tip}", err=True)
    for field in filter(advice.looks_personal, definition.fields):
        click.echo(f'Advice: {field.key} looks like personal data. If it is, set "pii": true.', err=True)
    click.echo(json.dumps(definition.to_json(), indent=2, ensure_ascii=False).encode())
