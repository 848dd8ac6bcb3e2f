"""Reports the progress of a job that makes a file, and lets an API request wait for that file."""

import contextlib
import threading
import time
import uuid
from collections.abc import Callable

import redis
from flask import Response, current_app, jsonify

from tenant_app.core import jobs
from tenant_app.core.db.database import db
from tenant_app.core.settings import settings


def report(job_id: uuid.UUID, done: int = 0, total: int = 1) -> None:
    """Record that a job has begun, and how far it is.

    This goes to Redis, since the worker's own transaction shows nothing until it ends.
    """
    with contextlib.suppress(redis.RedisError):
        jobs.redis().set(f"working:{job_id}", f"{done} {total}", ex=jobs.TIMEOUT_SECONDS)


def progress(job_id: uuid.UUID) -> tuple[int, int] | None:
    """Return how much of a job is done and of how much, or None if no worker has reported on it."""
    with contextlib.suppress(redis.RedisError):
        if isinstance(reported := jobs.redis().get(f"working:{job_id}"), bytes):
            done, total = map(int, reported.split())
            return done, total
    return None


def wait_for_file(look: Callable[[], Response | str], poll_url: str) -> Response:
    """Poll `look` until it returns the file, or answer 202 after a while.

    Until the file is ready, `look` returns the name of the job's stage. Waiting takes up a thread, so only
    half of the threads may. Other callers get their 202 at once.
    """
    waiters = current_app.extensions.setdefault(
        "waiters", threading.Semaphore(settings().web_threads // 2 or 1)
    )
    if not waiters.acquire(blocking=False):
        return _wait(look, poll_url, 0)
    try:
        return _wait(look, poll_url, settings().pdf_wait_seconds)
    finally:
        waiters.release()


def _wait(look: Callable[[], Response | str], poll_url: str, seconds: float) -> Response:
    deadline = time.monotonic() + seconds
    while isinstance(outcome := look(), str):
        db.session.commit()  # Lets the worker see the request, and frees the connection meanwhile.
        if time.monotonic() >= deadline:
            response = jsonify(data={"status": outcome})
            response.status_code, response.headers["Retry-After"], response.location = 202, "1", poll_url
            return response
        time.sleep(0.1)
    return outcome
