"""Stores what a commit offers to other programs: python -m tests.compat.store_release [COMMIT]"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import click

from tests.support.services import ROOT

HERE = Path(__file__).parent


@click.command()
@click.argument("commit", default="HEAD")
def store_release(commit):
    name = subprocess.check_output(["git", "rev-parse", "--short=7", commit], cwd=ROOT, text=True).strip()
    stored = HERE / "releases" / f"{name}.json"
    if stored.exists():
        raise click.ClickException(f"{stored.relative_to(ROOT)} exists, and a stored release never changes.")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, source], check=True)
        subprocess.run(["git", "checkout", "--quiet", name], cwd=source, check=True)
        shutil.copytree(ROOT / "static/vendor", source / "static/vendor")
        environment = {key: value for key, value in os.environ.items() if not key.startswith("SIDEWORK_")}
        command, theirs = (
            [sys.executable, "-P", HERE / "surface.py"],
            environment | {"PYTHONPATH": str(source)},
        )
        stored.write_bytes(subprocess.check_output(command, cwd=source, env=theirs))
    click.echo(f"Stored {stored.relative_to(ROOT)}.")


if __name__ == "__main__":
    store_release()
