"""Defines `sidework serve`, which runs the whole service on one machine and restarts any part that dies."""

import http.client
import os
import signal
import socket
import sys
import threading
from pathlib import Path
from typing import Any

import click

from tenant_app.cli.demo import seeder
from tenant_app.cli.listen_socket import listen, url_of
from tenant_app.cli.process_commands import offer_first_owner
from tenant_app.cli.startup import application, data_dir_option, read_settings, stop_signal
from tenant_app.core import jobs
from tenant_app.core.db import migrator
from tenant_app.core.db.database import db
from tenant_app.core.embedded import processes
from tenant_app.core.embedded.data_folder import DataFolder
from tenant_app.core.embedded.processes import ChildProcess
from tenant_app.core.settings import Settings, settings


@click.command()
@click.option(
    "--demo", is_flag=True, help="With sample restaurants and one-click accounts, on this machine only."
)
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option(
    "--port", default=8000, type=click.IntRange(0, 65535), show_default=True, help="0 picks a free one."
)
@data_dir_option
def serve(demo: bool, host: str, port: int, data_dir: Path | None) -> None:
    """Migrate, then run web, workers, scheduler and any embedded servers until stopped."""
    stop = stop_signal()
    # Bound here and handed to the web process, so that a restart of it drops no connection.
    with listen(host, port, demo=demo) as listener:
        config = read_settings(data_dir, demo=demo)
        config = config.model_copy(update={"base_url": config.base_url or url_of(listener, host)})
        with application(config, share=True) as (app, servers):
            with app.app_context():
                if not servers.ours:
                    raise click.ClickException(f"Sidework is already running on {settings().data_dir}.")
                is_prepared, preparing = os.pipe()
                parts = _parts(settings(), listener, is_prepared)
            try:
                # The web process goes first: on a small machine, all at once would keep it waiting.
                # It loads while the database is prepared, and serves once the pipe is closed.
                web, *others = parts
                web.start()
                with app.app_context():
                    _prepare()
                os.close(preparing)
                web.wait_until(lambda: stop.is_set() or _is_ready(listener))
                for part in others:
                    part.start()
                with app.app_context():
                    click.echo(f"Sidework is ready at {settings().address} (data in {settings().data_dir})")
                    offer_first_owner()
                for server in servers.children:
                    click.echo(f"Running {server.description}")
                _supervise(app.extensions["settings"], servers.children, parts, stop)
            finally:
                processes.stop(parts)


def _supervise(
    config: Settings, servers: list[ChildProcess], parts: list[ChildProcess], stop: threading.Event
) -> None:
    """Restart whatever dies, and every part when a restore has brought its own secret key."""
    assert config.data_dir
    folder, key = DataFolder(config.data_dir), config.secret_key
    while not stop.wait(0.2):
        if (facts := folder.announced()) and facts["secret_key"] != key:
            key = str(facts["secret_key"])
            processes.stop(parts)
            for part in parts:
                part.start()
        for child in (*servers, *parts):
            child.revive()


def _prepare() -> None:
    """Migrate the database, check that the queue answers, and seed the demo if this is one."""
    migrator.upgrade()
    jobs.redis().ping()
    if settings().demo:
        seeder.ensure_seeded()
        db.session.commit()


def worker_queues(count: int) -> list[tuple[str, ...]]:
    """Return the queues for each of `count` workers. An empty tuple stands for all queues.

    With several workers, a slow webhook or a long export cannot occupy every one of them.
    """
    shares: list[tuple[str, ...]] = [
        ("default", "assistant", "pdf", "webhooks"),
        ("pdf", "default", "exports"),
    ]
    return [shares[index % 2] for index in range(count)] if count > 1 else [()]


def _parts(config: Settings, listener: socket.socket, is_prepared: int) -> list[ChildProcess]:
    """Describe the web, scheduler and worker processes, in that order, without starting them.

    Each finds the servers, the key and the address in what this process announces in the data folder.
    """

    def part(name: str, *arguments: str, **options: Any) -> ChildProcess:
        program = [sys.executable, "-P", "-m", "tenant_app"]
        return ChildProcess(
            f"sidework {name}", [*program, name, *arguments, f"--data-dir={config.data_dir}"], **options
        )

    return [
        part(
            "web",
            f"--socket-fd={listener.fileno()}",
            f"--wait-fd={is_prepared}",
            options={"pass_fds": [listener.fileno(), is_prepared]},
        ),
        part("scheduler"),
        # RQ cannot stop politely once the queue server has gone, and a job that is cut short runs again.
        *(
            part("worker", *order, orphan_signal=signal.SIGKILL)
            for order in worker_queues(config.job_workers)
        ),
    ]


def _is_ready(listener: socket.socket) -> bool:
    host, port = listener.getsockname()[:2]
    connection = http.client.HTTPConnection(host, port, timeout=1)
    try:
        connection.request("GET", "/readyz")
        return connection.getresponse().status == 200
    except OSError:
        return False
    finally:
        connection.close()
