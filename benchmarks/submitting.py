"""The rate of submits beside a bare view's, and how fast their events drain. See `docs/performance.md`."""

import http.client
import json
import statistics
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click
import psutil
import psycopg
import rig

from tenant_app.core.db.database import db
from tenant_app.core.settings import settings
from tenant_app.definition.publish_checks import checks
from tenant_app.forms import drafts, publishing
from tenant_app.organizations.accounts import tokens

CLIENTS = 16


def rate(port: int, path: str, token: str, seconds: float) -> float:
    """Of requests that were answered 201, each client sending its next as soon as it has an answer."""
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    body = json.dumps({"idempotency_key": "KEY", "submit": True, "values": rig.ANSWERS})
    started = time.perf_counter()

    def client(_: int) -> int:
        connection, count = http.client.HTTPConnection("127.0.0.1", port), 0
        while time.perf_counter() < started + seconds:
            connection.request("POST", path, body.replace("KEY", uuid.uuid4().hex).encode(), headers)
            response = connection.getresponse()
            response.read()
            assert response.status == 201, response.status
            count += 1
        return count

    with ThreadPoolExecutor(CLIENTS) as pool:
        return sum(pool.map(client, range(CLIENTS))) / (time.perf_counter() - started)


def processor_seconds() -> dict[str, float]:
    """Used so far by this process, whose threads are the clients, and by those under it."""
    used = {"clients": sum(psutil.Process().cpu_times()[:2]), "Python": 0.0, "PostgreSQL": 0.0}
    for one in psutil.Process().children(recursive=True):
        used["PostgreSQL" if one.name() == "postgres" else "Python"] += sum(one.cpu_times()[:2])
    return used


def turn(port: int, path: str, token: str, seconds: float) -> float:
    before, per_second = processor_seconds(), rate(port, path, token, seconds)
    shares = (
        f"{name} {1000 * (used - before[name]) / seconds / per_second:.1f} ms"
        for name, used in processor_seconds().items()
    )
    click.echo(f"  {per_second:.0f} a second, each taking {', '.join(shares)}")
    return per_second


def drain(database: psycopg.Connection[tuple[int]]) -> None:
    def waiting() -> int:
        return database.execute("SELECT count(*) FROM outbox").fetchall()[0][0]

    backlog, parts = waiting(), [("tenant_app", "worker")] * settings().job_workers
    with rig.running(("tenant_app", "scheduler"), *parts):
        while waiting() >= backlog:
            time.sleep(0.1)
        started = time.perf_counter()
        while waiting():
            time.sleep(0.5)
    seconds = time.perf_counter() - started
    click.echo(
        f"{backlog} events and their mail drained in {seconds:.0f} s: {backlog / seconds:.0f} a second"
    )


@click.command()
@click.option("--rounds", default=3)
@click.option("--seconds", default=4.0)
@click.option("--drain/--no-drain", "drains", default=True)
def main(rounds: int, seconds: float, drains: bool) -> None:
    with (
        rig.owner() as access,
        psycopg.connect(url := settings().database_url or "", autocommit=True) as database,
    ):
        publishing.publish(access, form := drafts.create(access, checks.check(rig.LOG)))
        token, path = (
            tokens.issue(access.user, "Benchmark"),
            f"/api/v1/workspaces/{access.workspace.id}/forms/{form.id}/submissions",
        )
        db.session.commit()
        database.execute("CREATE TABLE bare (id bigserial PRIMARY KEY, answers jsonb)")
        ports = bare, ours = rig.free_port(), rig.free_port()
        alike = (f"--workers={settings().web_workers}", f"--threads={settings().web_threads}")
        baseline = (
            "gunicorn",
            *alike,
            f"--chdir={Path(__file__).parent}",
            f"--bind=127.0.0.1:{bare}",
            f"bare:create({url!r})",
        )
        with rig.running(baseline, ("tenant_app", "web", f"--port={ours}")):
            for port in ports:
                rig.wait_for(port)
                rate(port, path, token, 1)
            turns = [[turn(port, path, token, seconds) for port in ports] for _ in range(rounds)]
        for base, own in turns:
            click.echo(f"bare {base:.0f} a second, Sidework {own:.0f}: {own / base:.3f}")
        click.echo(f"median ratio {statistics.median(own / base for base, own in turns):.2f}")
        if drains:
            drain(database)


if __name__ == "__main__":
    main()
