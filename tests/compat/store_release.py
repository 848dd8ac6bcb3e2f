"""Stores what a commit offers to programs, and work that it left waiting.

python -m tests.compat.store_release [COMMIT]
"""

import shutil
import subprocess
from pathlib import Path

import click

from tests.support.old_commits import checked_out
from tests.support.services import ROOT

HERE = Path(__file__).parent


@click.command()
@click.argument("commit", default="HEAD")
def store_release(commit):
    name = subprocess.check_output(["git", "rev-parse", "--short=7", commit], cwd=ROOT, text=True).strip()
    described, waiting = (HERE / folder / f"{name}.json" for folder in ("releases", "waiting"))
    if described.exists() and waiting.exists():
        raise click.ClickException(f"{name} is stored already, and a stored release never changes.")
    with checked_out(name) as checkout:
        if not described.exists():
            described.write_bytes(checkout.run(HERE / "surface.py"))
        if not waiting.exists():
            queue, backup = checkout.run_and_back_up(HERE / "leave_jobs.py")
            waiting.write_bytes(queue)
            shutil.copyfile(backup, waiting.with_suffix(".tar.xz"))
    click.echo(f"Stored {name} in {HERE.relative_to(ROOT)}.")


if __name__ == "__main__":
    store_release()
