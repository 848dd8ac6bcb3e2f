"""Submits without a break to a `sidework serve` of its own, and kills each of its parts in turn.

Exits with 1 unless every promise held. Every wait has a limit, and nothing leaves loopback.
"""

import contextlib
import json
import tempfile
import threading
import time
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, TypeVar

import click
import psutil
import redis
import requests
from serving import Service, serving

T = TypeVar("T")

CLIENTS = 2
PAUSE_SECONDS = 0.5
"""After each submission, for each webhook that is awaited: a slow machine gets no endless backlog."""
LONGEST_PAUSE_SECONDS = 4
QUEUE_DOWN_SECONDS = 6
PATIENCE_SECONDS = 150
FORM = {"format": 1, "title": "Faults", "fields": [{"key": "mark", "type": "text", "label": "Mark"}]}


def wait_for(what: str, probe: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := probe()):
        if time.monotonic() > deadline:
            raise click.ClickException(f"Waited {PATIENCE_SECONDS} s in vain for {what}.")
        time.sleep(0.01)
    return result


@dataclass
class Sending:
    """One submission. As a phone does, the client sends it under one key until it is acknowledged."""

    mark: str = field(default_factory=lambda: uuid.uuid4().hex)
    began: float = field(default_factory=time.monotonic)
    acknowledged: float | None = None
    id: str | None = None
    failures: list[str] = field(default_factory=list)


class Receiver(ThreadingHTTPServer):
    """The webhook's other end: by submission, when each call came."""

    def __init__(self) -> None:
        self.calls: dict[str, list[float]] = {}
        calls = self.calls

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                with contextlib.suppress(OSError, ValueError):  # Its sender was killed.
                    event = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                    calls.setdefault(event["data"]["id"], []).append(time.monotonic())
                    self.send_response_only(204)
                    self.end_headers()

        super().__init__(("127.0.0.1", 0), Handler)
        threading.Thread(target=self.serve_forever, daemon=True).start()


class Crew:
    """A form with a webhook, and the clients that fill it."""

    def __init__(self, service: Service, receiver: Receiver) -> None:
        self.sendings: list[Sending] = []
        self.calls = receiver.calls
        self.hurry, self.finish = threading.Event(), threading.Event()
        self.headers = {"Authorization": f"Bearer {service.token('manager@demo.example')}"}
        workspaces = f"{service.url}/api/v1/workspaces"
        forms = f"{workspaces}/{self.ask(workspaces)['data'][0]['id']}/forms"
        self.form = f"{forms}/{self.ask(forms, {'definition': FORM})['data']['id']}"
        self.ask(f"{self.form}/publish", {})
        self.ask(f"{self.form}/webhooks", {"url": f"http://127.0.0.1:{receiver.server_port}/"})

    def ask(self, url: str, body: dict[str, Any] | None = None) -> Any:
        method = "GET" if body is None else "POST"
        response = requests.request(method, url, json=body, headers=self.headers, timeout=20)
        response.raise_for_status()
        return response.json()

    @contextlib.contextmanager
    def working(self) -> Iterator[None]:
        clients = [threading.Thread(target=self._work) for _ in range(CLIENTS)]
        for client in clients:
            client.start()
        try:
            yield
        finally:
            self.finish.set()
            for client in clients:
                client.join()

    def _work(self) -> None:
        while not self.finish.is_set():
            self.sendings.append(sending := Sending())
            while not self._try(sending) and not self.finish.wait(0.2):
                pass
            awaited = len(self.sendings) - len(self.calls)
            self.hurry.wait(min(awaited * PAUSE_SECONDS, LONGEST_PAUSE_SECONDS))

    @contextlib.contextmanager
    def rushing(self) -> Iterator[None]:
        """With no pause between submissions."""
        self.hurry.set()
        time.sleep(0.2)
        yield
        self.hurry.clear()

    def _try(self, sending: Sending) -> bool:
        body = {"idempotency_key": sending.mark, "values": {"mark": sending.mark}, "submit": True}
        try:
            sending.id = self.ask(f"{self.form}/submissions", body)["data"]["id"]
        except requests.RequestException as error:
            sending.failures.append("no reply" if error.response is None else str(error.response.status_code))
            return False
        sending.acknowledged = time.monotonic()
        return True

    def since(self, moment: float) -> list[Sending]:
        return [one for one in list(self.sendings) if one.began > moment and one.acknowledged]

    def stored(self) -> Iterator[tuple[str, str]]:
        url: str | None = f"{self.form}/submissions"
        while url:
            page = self.ask(url)
            yield from ((one["values"]["mark"], one["id"]) for one in page["data"])
            url = page.get("next")


@dataclass
class Trial:
    service: Service
    crew: Crew
    receiver: Receiver
    promises: dict[str, bool] = field(default_factory=dict)

    def web_workers(self) -> list[psutil.Process]:
        return [worker for web in self.service.parts("web") for worker in web.children()]

    def strike(
        self,
        name: str,
        find: Callable[[], list[psutil.Process]],
        kill: Callable[[psutil.Process], None] = psutil.Process.kill,
    ) -> None:
        """Kill it while requests are under way, and time the way back. Nothing here restarts anything."""
        before = wait_for(name, find)

        def replacement() -> float:
            wait_for(f"a new {name}", lambda: set(find()) - set(before))
            return time.monotonic()

        with ThreadPoolExecutor() as watcher, self.crew.rushing():
            kill(before[0])
            killed, replaced = time.monotonic(), watcher.submit(replacement)
            sent = wait_for("a submission", lambda: self.crew.since(killed))
        first = min(one.acknowledged or 0 for one in sent)
        called = min(wait_for("a webhook", lambda: self._calls_since(killed)))
        click.echo(
            f"{name}: replaced after {replaced.result() - killed:.1f} s, a new submission acknowledged after "
            f"{first - killed:.1f} s, and a new one's webhook after {called - killed:.1f} s"
        )

    def _calls_since(self, moment: float) -> list[float]:
        return [at for one in self.crew.since(moment) for at in self.receiver.calls.get(one.id or "", ())]

    def kill_during_a_job(self, worker: psutil.Process) -> None:
        """And the fork that runs the job, as when their machine goes."""
        for process in (worker, *wait_for("a job", worker.children)):
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()

    def kill_with_jobs_waiting(self, server: psutil.Process) -> None:
        """The worker is held up until there are jobs to lose."""
        url = json.loads((self.service.data / "running.json").read_text())["redis_url"]
        # A worker's title names its queues while it is idle.
        [worker] = wait_for("an idle worker", lambda: self.service.parts("webhooks"))
        worker.suspend()
        try:
            with redis.Redis.from_url(url) as queue:
                wait_for("jobs to lose", lambda: queue.llen("rq:queue:webhooks") > 2)
                click.echo(f"The queue server is killed with {queue.llen('rq:queue:webhooks')} jobs waiting")
            server.kill()
        finally:
            worker.resume()

    def keep_the_queue_down(self) -> None:
        """`serve` restarts it within moments, so it is held still for as long as the queue is to be down."""
        self.service.process.suspend()
        try:
            [server] = self.service.parts("valkey-server")
            server.kill()
            down = time.monotonic()
            with self.crew.rushing():
                time.sleep(0.3)
            time.sleep(QUEUE_DOWN_SECONDS - 0.5)
            sent = self.crew.since(down)
            failed = [one for one in self.crew.sendings if one.began > down and one.failures]
            health = requests.get(f"{self.service.url}/readyz", timeout=20).json()
        finally:
            self.service.process.resume()
        slowest = max(((one.acknowledged or 0) - one.began for one in sent), default=0)
        click.echo(
            f"With the queue down for {QUEUE_DOWN_SECONDS} s: {len(sent)} acknowledged, "
            f"the slowest in {slowest:.2f} s, and {len(failed)} refused"
        )
        self.promises["Submitting works while the queue is down"] = (
            bool(sent) and not failed and health["queue"] == "down"
        )

    def run(self) -> None:
        parts = self.service.parts
        with self.crew.working():
            wait_for("the first webhook", lambda: self.receiver.calls)
            self.strike("Web worker", self.web_workers)
            self.strike("RQ worker", lambda: parts("webhooks"), self.kill_during_a_job)
            self.strike("Scheduler", lambda: parts("scheduler"))
            self.strike("Queue server", lambda: parts("valkey-server"), self.kill_with_jobs_waiting)
            self.keep_the_queue_down()
            back = time.monotonic()
            wait_for("a webhook", lambda: self._calls_since(back))
            self.strike("PostgreSQL", lambda: parts("postgres"))
        self.count()

    def count(self) -> None:
        stored, calls = list(self.crew.stored()), self.receiver.calls
        acknowledged = [one for one in self.crew.sendings if one.acknowledged]
        with contextlib.suppress(click.ClickException):
            wait_for("every webhook", lambda: all(id_ in calls for _, id_ in stored))
        lost = {(one.mark, one.id) for one in acknowledged} - set(stored)
        doubled = len(stored) - len(dict(stored))
        uncalled = sum(id_ not in calls for _, id_ in stored)
        failures = Counter(failure for one in self.crew.sendings for failure in one.failures)
        delays = [calls[one.id][0] - one.began for one in acknowledged if one.id in calls]
        click.echo(
            f"Submissions: {len(acknowledged)} acknowledged, {len(stored)} stored, {len(lost)} lost, "
            f"{doubled} doubled. Tries that failed and were repeated: {dict(failures)}\n"
            f"Webhooks: {len(calls)} arrived, {sum(len(times) > 1 for times in calls.values())} more than "
            f"once, {uncalled} never. The slowest took {max(delays, default=0):.0f} s"
        )
        health = requests.get(f"{self.service.url}/readyz", timeout=20).json()
        self.promises |= {
            "Every acknowledged submission is there exactly once": not lost and not doubled,
            "Every webhook arrives at least once": not uncalled,
            "The service recovers by itself": set(health.values()) == {"ok"},
        }


@click.command()
@click.option("--log", type=click.Path(dir_okay=False, path_type=Path), help="Keep the service's log here.")
def main(log: Path | None) -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        Receiver() as receiver,
        serving(
            Path(scratch, "data"),
            log or Path(scratch, "log"),
            "--demo",
            SIDEWORK_WEBHOOK_NETWORKS="127.0.0.1/32",
            SIDEWORK_LOG_LEVEL="info",
        ) as service,
    ):
        trial = Trial(service, Crew(service, receiver), receiver)
        trial.run()
    for promise, held in trial.promises.items():
        click.echo(f"{'Held' if held else 'BROKEN'}: {promise}")
    raise SystemExit(0 if all(trial.promises.values()) else 1)


if __name__ == "__main__":
    main()
