"""Carries deliveries from the outbox through RQ to their listeners."""

import datetime as dt
import logging
import signal
import sys
import time
import uuid
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, get_args

import sqlalchemy as sa
from flask import Flask, current_app
from redis import Redis, RedisError
from redis.client import Pipeline
from rq import Queue, Worker, worker_registration
from rq.job import Job
from rq.queue import EnqueueData
from rq.serializers import JSONSerializer

from tenant_app.core import files, logs, scope
from tenant_app.core.database import db, now
from tenant_app.core.events import LISTENERS, Delivery, QueueName

log = logging.getLogger(__name__)

QUEUES: tuple[QueueName, ...] = get_args(QueueName)
BATCH = 200
LEASE = dt.timedelta(seconds=60)
"""A delivery that no worker has taken up by then is handed over again: Redis may have lost it."""
FULL = 1000
"""A queue this long is handed nothing. Else, while workers lag, each lease would add a copy of every job."""
TOGETHER: Mapping[str, int] = {"default": 50, "webhooks": 50}
"""How many deliveries to one listener in one tenant share a job, whose start costs more than most of them."""
TURN_SECONDS = 1
"""After which such a job makes way, perhaps for a PDF that someone is waiting for."""
TIMEOUT_SECONDS = 300
EXPORT_TIMEOUT_SECONDS = 3600
MAX_FAILURES = 30


def redis() -> Redis:
    connection: Redis = current_app.extensions["redis"]
    return connection


def queue(name: str) -> Queue:
    return Queue(name, connection=redis(), serializer=JSONSerializer)


def depths() -> dict[QueueName, int]:
    """How many jobs wait in each queue."""
    together = redis().pipeline(transaction=False)
    for name in QUEUES:
        together.llen(queue(name).key)
    return dict(zip(QUEUES, together.execute(), strict=True))


class QueueWorker(Worker):
    """Takes the first queue first, until that has had more of its time lately: none starves the rest."""

    max_connection_wait_time = 2.0
    _spent: Mapping[str, float] = {}
    """By queue, the seconds of its jobs, which count half as much after each half minute."""
    _charged_at = 0.0

    def execute_job(self, job: Job, queue: Queue) -> None:
        started = time.monotonic()
        super().execute_job(job, queue)
        self.charge(queue.name, time.monotonic() - started)

    def charge(self, name: str, seconds: float) -> None:
        at = time.monotonic()
        left = 0.5 ** ((at - self._charged_at) / 30)
        spent = {one: self._spent.get(one, 0) * left for one in self.queue_names()}
        spent[name] += seconds
        self._spent, self._charged_at = spent, at
        self._ordered_queues = sorted(self.queues, key=lambda one: int(spent[one.name]))

    def handle_job_failure(self, job: Job, *arguments: Any, **options: Any) -> None:
        """Whichever delivery ended it might do so each time, and must not take the others along."""
        super().handle_job_failure(job, *arguments, **options)
        if job.func_name == f"{__name__}.deliver_each" and len(job.args[2]) > 1:
            listener, tenant_id, delivery_ids = job.args
            _enqueue((listener, tenant_id, [one]) for one in delivery_ids)

    def subscribe(self) -> None:
        """Nothing sends workers commands, and RQ's thread for them can hold up a stop for a minute."""

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """A server that has lost its contents has forgotten this worker too."""
        super().heartbeat(timeout, pipeline)
        if pipeline is None and not self.connection.sismember(self.redis_workers_keys, self.key):
            worker_registration.register(self)

    @property
    def was_told_to_stop(self) -> bool:
        return self._shutdown_requested_date is not None


def work(names: Sequence[str], url: str) -> None:
    """Until told to stop. RQ's worker ends if the server goes during a job, so another takes its place."""
    # Not the application's connection, whose short timeout would cut off the wait for a job.
    connection = Redis.from_url(url, socket_connect_timeout=2)
    queues = [Queue(name, connection=connection, serializer=JSONSerializer) for name in names]
    while True:
        worker = None
        try:
            worker = QueueWorker(queues, connection=connection, serializer=JSONSerializer)
            worker.work(logging_level="WARNING")
        except RedisError as error:
            log.warning("Waiting for the queue: %s", logs.first_line(error))
        if worker and worker.was_told_to_stop:
            return
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        time.sleep(QueueWorker.max_connection_wait_time)


def relay() -> int:
    """Hand a batch of due deliveries to RQ, and return how many. Several relays may run at once."""
    due = sa.select(Delivery.id).where(Delivery.available_at <= now()).order_by(Delivery.available_at)
    if full := {name for name, depth in depths().items() if depth >= FULL}:
        due = due.where(
            Delivery.listener.not_in([name for name, one in LISTENERS.items() if one.queue in full])
        )
    lease = (
        sa.update(Delivery)
        .where(Delivery.id.in_(due.limit(BATCH).with_for_update(skip_locked=True)))
        .values(available_at=now() + LEASE)
        .returning(Delivery.id, Delivery.tenant_id, Delivery.listener)
    )
    with scope.across_tenants("the relay serves every tenant"):
        leased = sorted(db.session.execute(lease))
    alike: dict[tuple[str, str], list[int]] = defaultdict(list)
    for delivery_id, tenant_id, name in leased:
        alike[name, str(tenant_id)].append(delivery_id)
    batches = []
    for (name, tenant), ids in alike.items():
        size = TOGETHER.get(_queue_of(name), 1)
        batches += [(name, tenant, ids[start : start + size]) for start in range(0, len(ids), size)]
    _enqueue(batches)
    db.session.commit()
    return len(leased)


def _queue_of(listener: str) -> QueueName:
    return LISTENERS[listener].queue if listener in LISTENERS else "default"


def _enqueue(batches: Iterable[tuple[str, str, list[int]]]) -> None:
    """A job for each, which holds the arguments of `deliver_each`."""
    jobs: dict[str, list[EnqueueData]] = defaultdict(list)
    for batch in batches:
        name = _queue_of(listener := batch[0])
        timeout = EXPORT_TIMEOUT_SECONDS if name == "exports" else TIMEOUT_SECONDS
        jobs[name].append(
            Queue.prepare_data(
                deliver_each, batch, description=listener, timeout=timeout, result_ttl=0, failure_ttl=86_400
            )
        )
    for queue_name, some in jobs.items():
        queue(queue_name).enqueue_many(some)


def deliver_each(listener: str, tenant_id: str, delivery_ids: list[int]) -> None:
    """The one RQ job. What is left after its turn goes to the back of the queue."""
    ends, left = time.monotonic() + TURN_SECONDS, list(delivery_ids)
    while left:
        started = time.monotonic()
        deliver(left.pop(0), tenant_id)
        if left and time.monotonic() >= ends:
            # Behind a slow receiver they go one by one, so that every worker can take some.
            is_slow = time.monotonic() - started >= TURN_SECONDS
            _enqueue((listener, tenant_id, ids) for ids in ([[one] for one in left] if is_slow else [left]))
            return


def deliver(delivery_id: int, tenant_id: str) -> None:
    """A listener's writes and the removal of its delivery are one transaction."""
    with current_app.app_context(), logs.wordless():
        started = time.perf_counter()
        logs.note(delivery=delivery_id, tenant=tenant_id)
        scope.enter(tenant_id=uuid.UUID(tenant_id))
        delivery = db.session.get(Delivery, delivery_id, with_for_update=True)
        if delivery is None or _is_pausing(delivery):
            return
        logs.note(listener=delivery.listener, request_id=delivery.request_id)
        try:
            with db.session.begin_nested():
                LISTENERS[delivery.listener].handle(**delivery.payload)
        except Exception as error:
            log.exception("%s failed", delivery.listener)
            _postpone(delivery, error)
        else:
            db.session.delete(delivery)
        db.session.commit()
        files.after_commit()
        log.info("job", extra={"facts": {"ms": round((time.perf_counter() - started) * 1000, 1)}})


def _is_pausing(delivery: Delivery) -> bool:
    """While workers lag, each lease queues another copy, and those must not use up its tries."""
    at = delivery.available_at
    return delivery.failures > 0 and (at is None or at > now() + 2 * LEASE)


def _postpone(delivery: Delivery, error: Exception) -> None:
    delivery.failures += 1
    delivery.last_error = type(error).__name__
    pause = dt.timedelta(seconds=min(2**delivery.failures, 3600))
    delivery.available_at = now() + pause if delivery.failures < MAX_FAILURES else None


def init_app(app: Flask, url: str) -> None:
    timeouts = {"socket_connect_timeout": 2, "socket_timeout": 5}
    app.extensions["redis"] = Redis.from_url(url, **timeouts)
