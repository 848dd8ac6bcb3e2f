"""Stores a dump that a commit's own code has filled: python -m tests.backups.store_dump [COMMIT]"""

import lzma
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import click

from tenant_app.cli.backups import backup_restorer
from tenant_app.core.embedded import servers
from tenant_app.core.embedded.data_folder import DataFolder
from tests.support.services import BIN, ROOT

HERE = Path(__file__).parent


@click.command()
@click.argument("commit", default="HEAD")
def store_dump(commit):
    with tempfile.TemporaryDirectory() as scratch:
        source, tar = Path(scratch, "source"), Path(scratch, "backup.tar")
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, source], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=source, check=True)
        shutil.copytree(ROOT / "static/vendor", source / "static/vendor")
        (source / "node_modules").symlink_to(ROOT / "node_modules")
        data = DataFolder.create(Path(scratch, "data"))
        (data.path / "secret_key").write_text(key := "the key of the stored dumps, which is no secret")
        with servers.provide(data, None, None) as running:
            environment = {name: one for name, one in os.environ.items() if not name.startswith("SIDEWORK_")}
            environment |= {name.upper(): url for name, url in running.facts.items()}
            environment["SIDEWORK_DATA_DIR"] = str(data.path)
            theirs = environment | {"PYTHONPATH": str(source), "SIDEWORK_SECRET_KEY": key}
            subprocess.run([sys.executable, "-P", HERE / "sample.py"], cwd=source, env=theirs, check=True)
            with data.announcing(running.facts):
                subprocess.run([BIN / "sidework", "backup", tar], env=environment, check=True)
        with backup_restorer.opened(tar) as backup:
            stored = HERE / "dumps" / f"{backup.heading.revision}.tar.xz"
        if stored.exists():
            raise click.ClickException(f"{stored.relative_to(ROOT)} exists, and a stored dump never changes.")
        stored.write_bytes(lzma.compress(tar.read_bytes(), preset=9 | lzma.PRESET_EXTREME))
    click.echo(f"Stored {stored.relative_to(ROOT)}.")


if __name__ == "__main__":
    store_dump()
