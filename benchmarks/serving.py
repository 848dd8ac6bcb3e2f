"""`sidework serve` on loopback, with its own embedded servers, and the processes that it has started."""

import contextlib
import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import click
import psutil

COMMAND = (sys.executable, "-m", "tenant_app")


@dataclass(frozen=True)
class Service:
    url: str
    data: Path
    process: psutil.Process

    def parts(self, word: str) -> list[psutil.Process]:
        """The living children that have this word in their program's name or title, the eldest first."""
        found = []
        for child in self.process.children():
            with contextlib.suppress(psutil.NoSuchProcess):
                words = re.findall(r"[\w-]+", " ".join([child.name(), *child.cmdline()]))
                if word in words and child.status() != psutil.STATUS_ZOMBIE:
                    found.append(child)
        return sorted(found, key=psutil.Process.create_time)

    def token(self, email: str) -> str:
        command = [*COMMAND, "token", email, f"--data-dir={self.data}"]
        return subprocess.check_output(command, env=_environment({}), text=True).strip()


def _environment(settings: Mapping[str, str]) -> dict[str, str]:
    """Without the caller's own settings, which might name a real database."""
    ours = ("SIDEWORK_", "DATABASE_URL", "REDIS_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)} | dict(settings)


@contextlib.contextmanager
def serving(data: Path, log: Path, *flags: str, **settings: str) -> Iterator[Service]:
    """Yields once it says that it is ready."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that it is stopped then, too.
    command = [*COMMAND, "serve", *flags, "--port=0", f"--data-dir={data}"]
    with (
        log.open("a") as errors,
        subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=errors, env=_environment(settings), text=True
        ) as server,
    ):
        try:
            assert server.stdout
            if not (ready := re.search(r"ready at (\S+)", server.stdout.readline())):
                raise click.ClickException(f"Sidework did not start:\n{log.read_text()}")
            yield Service(ready[1], data, psutil.Process(server.pid))
        finally:
            server.terminate()
            server.wait()
