"""The application in a process of its own, where each call has only so much processor time and memory."""

import io
import math
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress

import psutil

from tenant_app import factory
from tenant_app.definition.faults import Unreadable
from tests.support import forking
from tests.support.clients import Api

SECONDS, MEGABYTES = 30, 1000

_app = None


def _start(settings):
    global _app
    _app = factory.build(settings)


def _within_caps(work, *arguments, **options):
    caps = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_CPU: math.ceil(time.process_time()) + SECONDS,
        resource.RLIMIT_AS: psutil.Process().memory_info().vms + MEGABYTES * 2**20,
    }
    for limit, most in caps.items():
        with suppress(ValueError):  # macOS refuses a limit on memory.
            resource.setrlimit(limit, (most, resource.getrlimit(limit)[1]))
    return work(*arguments, **options)


def _post(token, url, file=None, **body):
    sent = {"data": {"file": (io.BytesIO(file), "upload")}} if file else body
    response = Api(_app, token).post(url, **sent)
    return response.status_code, response.text


def _refusal(read, *arguments):
    with _app.app_context():
        try:
            read(*arguments)
        except Unreadable as why:
            return str(why.message)
    return None


class Capped:
    """Past a cap the process dies or fails, and so does the test."""

    def __init__(self, pool):
        self.pool = pool

    def post(self, person, url, **body):
        """The reply's status and text."""
        return self.pool.submit(_within_caps, _post, person.token, url, **body).result()

    def refusal(self, read, *arguments):
        """Why the reader says no, or None."""
        return self.pool.submit(_within_caps, _refusal, read, *arguments).result()


@contextmanager
def running(settings):
    forking.begin_loading()
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"), _start, (settings,)) as pool:
        yield Capped(pool)
