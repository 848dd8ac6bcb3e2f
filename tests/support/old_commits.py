"""Runs a script with an earlier commit's code, to store what that commit leaves behind."""

import lzma
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tenant_app.core.embedded import servers
from tenant_app.core.embedded.data_folder import DataFolder
from tests.support.services import BIN, ROOT

KEY = "the key of the stored dumps, which is no secret"


class Checkout:
    """A commit's code in a scratch folder."""

    def __init__(self, commit, scratch):
        self.scratch, self.source = scratch, scratch / "source"
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, self.source], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=self.source, check=True)
        shutil.copytree(ROOT / "static/vendor", self.source / "static/vendor")
        (self.source / "node_modules").symlink_to(ROOT / "node_modules")
        self.environment = {name: value for name, value in os.environ.items() if "SIDEWORK_" not in name}

    def run(self, script, **settings):
        """Returns what the script printed."""
        environment = self.environment | settings | {"PYTHONPATH": str(self.source)}
        return subprocess.check_output([sys.executable, "-P", script], cwd=self.source, env=environment)

    def run_and_back_up(self, script):
        """Run it on a new installation. Returns what it printed, and the path of a compressed backup."""
        data, tar = DataFolder.create(self.scratch / "data"), self.scratch / "backup.tar"
        (data.path / "secret_key").write_text(KEY)
        with servers.provide(data, None, None) as running:
            settings = {name.upper(): url for name, url in running.facts.items()}
            settings["SIDEWORK_DATA_DIR"] = str(data.path)
            printed = self.run(script, SIDEWORK_SECRET_KEY=KEY, **settings)
            with data.announcing(running.facts):
                subprocess.run([BIN / "sidework", "backup", tar], env=self.environment | settings, check=True)
        compressed = tar.with_suffix(".tar.xz")
        compressed.write_bytes(lzma.compress(tar.read_bytes(), preset=9 | lzma.PRESET_EXTREME))
        return printed, compressed


@contextmanager
def checked_out(commit):
    with tempfile.TemporaryDirectory() as scratch:
        yield Checkout(commit, Path(scratch))
