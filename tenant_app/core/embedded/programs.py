"""Says where to look for the PostgreSQL and Valkey programs, and asks a program for its version.

A packager's build comes first: the machine's own, then one that `bin/fetch-servers` has installed. The
third-party builds in Python wheels are the last resort, so that a plain `pip install` can serve.
"""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import platformdirs

SHARED_CACHE = Path("/var/cache/sidework")
"""Where root keeps programs. Unlike root's home, the user that PostgreSQL runs as can read it."""

# PostgreSQL prints "postgres (PostgreSQL) 16.4". Valkey and Redis print "... server v=8.1.1 sha=...".
_VERSION = re.compile(r"(?:\(PostgreSQL\) |[Ss]erver v=)(\d+(?:\.\d+)*)")


@dataclass(frozen=True)
class Program:
    """A server's executable that is known to run on this machine."""

    name: str
    version: str
    path: Path
    wheel: str | None = None
    """The Python package that it came in, or None for a packager's build."""

    @property
    def major(self) -> int:
        return int(self.version.partition(".")[0])

    def __str__(self) -> str:
        origin = f"the {self.wheel} wheel" if self.wheel else self.path
        return f"{self.name} {self.version} from {origin}"


def fetch_folder() -> Path:
    """Return the folder that `bin/fetch-servers` installs into for this user."""
    return (SHARED_CACHE if os.geteuid() == 0 else platformdirs.user_cache_path("sidework")) / "servers"


def search_path(*system_folders: Path) -> list[Path]:
    """Return the folders to search, best first: PATH, the given ones, and then the fetched programs."""
    fetched = (fetch_folder() / "bin", SHARED_CACHE / "servers" / "bin")
    return list(dict.fromkeys([*map(Path, os.get_exec_path()), *system_folders, *fetched]))


def probe(name: str, path: Path, *, wheel: str | None = None, **run_as: Any) -> Program | None:
    """Ask an executable for its version. Return None if it is missing or does not run.

    `run_as` holds the `Popen` options that switch to the user who must be able to run it.
    """
    if not os.access(path, os.X_OK):
        return None
    try:
        result = subprocess.run([path, "--version"], capture_output=True, cwd="/", timeout=30, **run_as)
    except (OSError, subprocess.TimeoutExpired):
        return None
    version = _VERSION.search(result.stdout.decode(errors="replace"))
    return Program(name, version[1], path, wheel) if version else None
