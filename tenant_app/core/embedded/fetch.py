"""Fetches PostgreSQL and Valkey from conda-forge or Debian, if this machine lacks them.

`bin/fetch-servers` runs this module. Everything goes into `programs.fetch_folder()`: no system package is
installed and no service is started. A program appears in that folder's `bin/` only once it is complete.
"""

import fcntl
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tenant_app.core.embedded import postgres, programs, valkey
from tenant_app.core.embedded.errors import CannotStart
from tenant_app.core.embedded.programs import Program

RETRY_SECONDS = 3600
"""How long to wait after a failure, so that a machine with no network is not held up at every start."""

_COMMAND_SECONDS = 300


@dataclass(frozen=True)
class Recipe:
    """How to tell whether a server is installed, and what each packager calls it."""

    name: str
    find: Callable[[], Program | None]
    conda_package: str
    debian_packages: tuple[str, ...]
    """Alternatives, of which the first that Debian offers is taken."""
    executables: tuple[str, ...]


RECIPES = (
    # The wheel has version 16 too, so a data folder still opens if the cache is emptied.
    Recipe("PostgreSQL", postgres.installed, "postgresql=16", ("postgresql",), ("postgres", "initdb")),
    # Debian 12 has no Valkey.
    Recipe(
        "Valkey",
        valkey.installed,
        "valkey-server",
        ("valkey-server", "redis-server"),
        ("valkey-server", "redis-server"),
    ),
)


def main() -> None:
    """Fetch each missing server. A failure is reported and not raised, since the wheels can stand in."""
    os.umask(0o022)  # Under root, PostgreSQL runs as another user.
    for recipe in RECIPES:
        try:
            if not recipe.find():
                _fetch(recipe, programs.fetch_folder())
        except (OSError, CannotStart) as error:
            _say(f"{recipe.name} could not be fetched, so the wheel's will run: {error}")


def _fetch(recipe: Recipe, folder: Path) -> None:
    """Try each packager in turn, unless an attempt has failed lately."""
    (folder / "bin").mkdir(parents=True, exist_ok=True)
    prefix = folder / recipe.name.lower()
    failure_log = prefix.with_suffix(".failed")
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if recipe.find():  # Another process fetched it while this one waited for the lock.
            return
        if failure_log.exists() and time.time() - failure_log.stat().st_mtime < RETRY_SECONDS:
            return
        _say(f"Fetching {recipe.name} into {folder}.")
        problems = []
        for install in (_install_from_conda_forge, _unpack_from_debian):
            _remove(recipe, prefix)
            try:
                install(recipe, prefix)
            except (OSError, subprocess.SubprocessError) as error:
                problems.append(f"{error}\n{getattr(error, 'output', None) or ''}\n")
                continue
            if recipe.find():
                failure_log.unlink(missing_ok=True)
                return
            problems.append("What was fetched does not run here, or is too old.\n")
        _remove(recipe, prefix)
        failure_log.write_text("".join(problems))
        _say(f"{recipe.name} could not be fetched, so the wheel's will run. To retry, delete {failure_log}.")


def _install_from_conda_forge(recipe: Recipe, prefix: Path) -> None:
    conda = next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)
    if not conda:
        raise FileNotFoundError("Neither micromamba, mamba nor conda is on PATH.")
    channel = ("--override-channels", "--channel", "conda-forge")
    _run(conda, "create", "--yes", "--quiet", "--prefix", prefix, *channel, recipe.conda_package)
    for name in recipe.executables:
        if (prefix / "bin" / name).exists():
            (prefix.parent / "bin" / name).symlink_to(prefix / "bin" / name)


def _unpack_from_debian(recipe: Recipe, prefix: Path) -> None:
    """Unpack the package and the dependencies that this machine lacks.

    Installing them would need root, and would start a service that listens on a port.
    """
    if os.geteuid() == 0:
        _run("apt-get", "update", "-qq")
    with tempfile.TemporaryDirectory() as downloads:
        _run("apt-get", "download", "-qq", *_missing_debian_packages(recipe), cwd=downloads)
        for package in Path(downloads).glob("*.deb"):
            _run("dpkg-deb", "--extract", package, prefix)
    libraries = ":".join(map(str, [*prefix.glob("usr/lib/*-linux-*"), *prefix.glob("lib/*-linux-*")]))
    for name in recipe.executables:
        found = [*prefix.glob(f"usr/lib/postgresql/*/bin/{name}"), *prefix.glob(f"usr/bin/{name}")]
        if found:
            launcher = prefix.parent / "bin" / name
            command = f'LD_LIBRARY_PATH={shlex.quote(libraries)} exec {shlex.quote(str(found[0]))} "$@"'
            launcher.write_text(f"#!/bin/sh\n{command}\n")
            launcher.chmod(0o755)


def _missing_debian_packages(recipe: Recipe) -> list[str]:
    """Return the packages that apt would install to provide the server."""
    for package in recipe.debian_packages:
        try:
            plan = _run("apt-get", "install", "--simulate", "--no-install-recommends", package)
        except subprocess.CalledProcessError:
            continue
        return re.findall(r"^Inst (\S+)", plan, re.MULTILINE)
    raise FileNotFoundError(f"apt offers none of: {', '.join(recipe.debian_packages)}.")


def _remove(recipe: Recipe, prefix: Path) -> None:
    """Remove whatever an earlier attempt left behind."""
    for name in recipe.executables:
        (prefix.parent / "bin" / name).unlink(missing_ok=True)
    shutil.rmtree(prefix, ignore_errors=True)


def _run(*command: str | Path, cwd: str = "/") -> str:
    return subprocess.check_output(
        command,
        stdin=subprocess.DEVNULL,
        stderr=subprocess.STDOUT,
        cwd=cwd,
        encoding="utf-8",
        errors="replace",
        timeout=_COMMAND_SECONDS,
    )


def _say(text: str) -> None:
    sys.stderr.write(f"{text}\n")


if __name__ == "__main__":
    main()
