"""Starts PostgreSQL and Valkey for a data folder, or finds those that another command has started there."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from tenant_app.core.embedded import postgres, valkey
from tenant_app.core.embedded.data_folder import DataFolder
from tenant_app.core.embedded.errors import CannotStart
from tenant_app.core.embedded.processes import START_SECONDS, ChildProcess


@dataclass
class Servers:
    """Says how to reach the database and the queue, and which of them this process runs."""

    facts: dict[str, object]
    """Settings by name: `database_url`, `redis_url`, and whatever the folder's holder announced."""
    children: list[ChildProcess] = field(default_factory=list)
    ours: bool = False
    """Whether this process holds the folder."""


@contextmanager
def provide(folder: DataFolder, database_url: str | None, redis_url: str | None) -> Iterator[Servers]:
    """Yield the folder's servers, for the length of the block.

    If another command holds the folder, use what it has announced. Otherwise take the folder, and start each
    server for which no URL is given.
    """
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline:
        with folder.lock() as held:
            if held:
                with _start(folder, database_url, redis_url) as servers:
                    yield servers
                return
        if facts := folder.announced():
            yield Servers(facts)
            return
        # The holder is still starting, or is a short command that announces nothing and will soon end.
        time.sleep(0.1)
    raise CannotStart(f"Another Sidework command is still using {folder.path}.")


@contextmanager
def _start(folder: DataFolder, database_url: str | None, redis_url: str | None) -> Iterator[Servers]:
    servers = Servers({"database_url": database_url, "redis_url": redis_url}, ours=True)
    with ExitStack() as stack:
        short_path = stack.enter_context(folder.short_path())
        for name, running in (("database_url", postgres.running), ("redis_url", valkey.running)):
            if not servers.facts[name]:
                servers.facts[name], child = stack.enter_context(running(folder, short_path))
                servers.children.append(child)
        yield servers
