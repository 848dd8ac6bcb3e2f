"""Stores a dump that a commit's own code has filled: python -m tests.cli.backups.store_dump [COMMIT]"""

import shutil
from pathlib import Path

import click

from tenant_app.cli.backups import backup_restorer
from tests.support.old_commits import checked_out
from tests.support.services import ROOT

HERE = Path(__file__).parent


@click.command()
@click.argument("commit", default="HEAD")
def store_dump(commit):
    with checked_out(commit) as checkout:
        _, dump = checkout.run_and_back_up(HERE / "sample.py")
        with backup_restorer.opened(dump) as backup:
            stored = HERE / "dumps" / f"{backup.heading.revision}.tar.xz"
        if stored.exists():
            raise click.ClickException(f"{stored.relative_to(ROOT)} exists, and a stored dump never changes.")
        shutil.copyfile(dump, stored)
    click.echo(f"Stored {stored.relative_to(ROOT)}.")


if __name__ == "__main__":
    store_dump()
