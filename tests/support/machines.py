"""A stand-in for a machine that has no PostgreSQL, no Valkey and no package manager."""

import tempfile
from contextlib import contextmanager
from pathlib import Path

from tenant_app.core.embedded import postgres, programs


@contextmanager
def bare_machine(monkeypatch):
    """Yields a folder whose `bin`, `debian` and `cache` are the only places that are searched for programs.

    The database's user can reach it, as it cannot reach `tmp_path`.
    """
    with tempfile.TemporaryDirectory() as name:
        root = Path(name).resolve()
        root.chmod(0o755)
        monkeypatch.setenv("PATH", str(root / "bin"))
        monkeypatch.setattr(postgres, "_DEBIAN_VERSIONS", root / "debian")
        monkeypatch.setattr(programs, "SHARED_CACHE", root / "cache")
        monkeypatch.setattr(programs, "fetch_folder", lambda: root / "cache/servers")
        yield root


def install(program, script):
    program.parent.mkdir(parents=True, exist_ok=True)
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
