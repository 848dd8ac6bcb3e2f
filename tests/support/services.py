"""The real servers that tests talk to, all on this machine."""

import email
import email.policy
import functools
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import psycopg
import redis
import requests
import sqlalchemy as sa
from aiosmtpd.controller import Controller
from jinja2 import FileSystemBytecodeCache

from tenant_app import factory
from tenant_app.core.db import migrator
from tenant_app.core.db.database import db, driver_url
from tenant_app.core.settings import Settings
from tests.support import forking

BIN = Path(sys.executable).parent
ROOT = Path(__file__).parents[2]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(probe, seconds=60):
    """The first true result of `probe`. The limit only ends a test that would otherwise hang."""
    deadline = time.monotonic() + seconds
    while not (result := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


def answers(url):
    try:
        return requests.get(url, timeout=5).ok
    except requests.RequestException:
        return False


@functools.lru_cache(maxsize=2)
def _owner_pool(url):
    return sa.create_engine(
        driver_url(url), pool_size=1, pool_pre_ping=True, connect_args={"prepare_threshold": None}
    )


def run_sql(url, statement, parameters):
    """Run one transaction and return its rows. The connection is kept: a new one costs more than a query."""
    with _owner_pool(url).begin() as connection:
        cursor = connection.connection.driver_connection.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.rownumber is not None else None


def new_storage(data_dir, *, empty=False):
    """Settings for an unused queue and a new database, which is migrated unless it is to be `empty`."""
    return _storage(data_dir, "template1" if empty else _migrated_template())


def _storage(data_dir, template, name=None):
    name = name or f"test_{uuid.uuid4().hex}"
    with psycopg.connect(os.environ["TEST_POSTGRES"], autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE {template} STRATEGY FILE_COPY")
    queue = redis.Redis.from_url(os.environ["TEST_VALKEY"]).incr("queues in use")
    return {
        "DATABASE_URL": os.environ["TEST_POSTGRES"].replace("/postgres?", f"/{name}?"),
        "REDIS_URL": f"{os.environ['TEST_VALKEY']}?db={queue}",
        "SIDEWORK_DATA_DIR": str(data_dir),
    }


def _migrated_template():
    """The name of a database that is migrated once for the whole run. Cloning it is far quicker."""
    with psycopg.connect(os.environ["TEST_POSTGRES"], autocommit=True) as admin:
        admin.execute("SELECT pg_advisory_lock(1)")  # Another worker may be making it.
        if not admin.execute("SELECT FROM pg_database WHERE datname = 'migrated'").rowcount:
            with tempfile.TemporaryDirectory() as scratch:
                settings = _storage(scratch, "template1", "migrated") | {"SIDEWORK_SECRET_KEY": "k" * 32}
                with build(settings, routes=False).app_context():
                    migrator.upgrade()
                    db.session.close()
                    db.engine.dispose()  # PostgreSQL copies only a database that nobody is using.
    return "migrated"


def build(environment, routes=True, **settings):
    """An application for tests. All of them share compiled templates, across the workers too."""
    with mock.patch.dict(os.environ, environment):
        app = factory.build(Settings(**settings), routes=routes)
    app.testing = True
    app.jinja_env.bytecode_cache = FileSystemBytecodeCache(os.environ.get("TEST_TEMPLATE_CACHE"))
    return app


def application(environment):
    """An application on a database that is not from `new_storage`, and so has yet to be migrated."""
    app = build(environment)
    with app.app_context():
        migrator.upgrade()
    return app


class Mailbox:
    """An SMTP server that keeps what it is sent. By address, the two `replies` make it refuse instead."""

    def __init__(self):
        self.replies_to_address, self.replies_to_content = {}, {}
        self._by_address = defaultdict(list)
        self.server = Controller(self, hostname="127.0.0.1", port=free_port())
        self.url = f"smtp://127.0.0.1:{self.server.port}"

    def __enter__(self):
        self.server.start()
        return self

    def __exit__(self, *_):
        self.server.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return self.replies_to_address.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if refusal := self.replies_to_content.get(envelope.rcpt_tos[0]):
            return refusal
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self._by_address[str(message["To"])].append(message)  # Each reading of a header parses it again.
        return "250 OK"

    def refusing(self, address, reply="550 No such user"):
        self.replies_to_address[address] = reply
        return address

    def to(self, address):
        return list(self._by_address[address])

    def link_for(self, address):
        return link_in(self.to(address)[-1])


def text_in(message, kind="plain"):
    return message.get_body(kind).get_content()


def link_in(message):
    return re.search(r"http\S+", text_in(message))[0]


class Provider:
    """An OpenID Connect provider, in a process of its own."""

    def __init__(self, port):
        self.port, self.url = port, f"http://127.0.0.1:{port}"

    def __enter__(self):
        command = [BIN / "oidc-provider-mock", "-p", str(self.port), "-n", "true"]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        eventually(lambda: answers(f"{self.url}/.well-known/openid-configuration"))
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()

    def account(self, **claims):
        subject = uuid.uuid4().hex
        requests.put(f"{self.url}/users/{subject}", json=claims, timeout=10).raise_for_status()
        return subject


class Serve:
    """`sidework serve`. It starts as a fork, unless `options` ask for the program, as an operator runs it."""

    def __init__(self, log, *arguments, environment=None, **options):
        self.log, command = log, ["serve", "--port", "0", *map(str, arguments)]
        with log.open("w") as output:
            if options:
                settings = os.environ | (environment or {})
                self.process = subprocess.Popen(
                    [BIN / "sidework", *command], stdout=output, stderr=output, env=settings, **options
                )
            else:
                self.process = forking.Command(command, environment or {}, log)

    def __enter__(self):
        try:
            self.url = self.printed(r"ready at (\S+)")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()

    def printed(self, pattern):
        def search():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return eventually(search)[1]


@contextmanager
def web(environment):
    """`sidework web` alone, as in a cluster. Yields its URL."""
    port = free_port()
    with subprocess.Popen(
        [BIN / "sidework", "web", "--port", str(port)], env=os.environ | environment
    ) as process:
        try:
            eventually(lambda: answers(f"http://127.0.0.1:{port}/readyz"))
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
