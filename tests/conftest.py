"""Starts the one PostgreSQL and the one Valkey that serve the whole run. The fixtures are in `support/`."""

import gc
import os
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import psycopg
import pytest

from tenant_app.core.embedded import servers, valkey
from tenant_app.core.embedded.data_folder import DataFolder


def pytest_configure(config):
    gc.set_threshold(50_000)  # At the default of 700, a run spends a tenth of its time in the collector.
    is_worker = hasattr(config, "workerinput")
    if not is_worker:
        start_servers(config)
    # The fixtures import the whole application, which takes seconds. A process that only hands out tests
    # to workers has no use for them.
    if is_worker or not config.getoption("numprocesses", None):
        config.pluginmanager.import_plugin("tests.support.fixtures")


def start_servers(config):
    for name in list(os.environ):
        if name.startswith("SIDEWORK_") or name in ("DATABASE_URL", "REDIS_URL"):
            del os.environ[name]
    stack = ExitStack()
    config.add_cleanup(stack.close)
    folder = DataFolder.create(Path(stack.enter_context(tempfile.TemporaryDirectory(dir=roomy_memory()))))
    # Each application under test has a queue database of its own, and there are more than the usual 16.
    with mock.patch.object(valkey, "_SERVER_OPTIONS", (*valkey._SERVER_OPTIONS, "--databases", "256")):
        facts = stack.enter_context(servers.provide(folder, None, None)).facts
    os.environ.update(TEST_POSTGRES=facts["database_url"], TEST_VALKEY=facts["redis_url"])
    os.environ["TEST_TEMPLATE_CACHE"] = str(folder.private("templates"))
    give_up_durability(facts["database_url"])


def roomy_memory():
    """A folder in memory for the servers' data, or None. A container's is often too small."""
    return "/dev/shm" if Path("/dev/shm").is_dir() and shutil.disk_usage("/dev/shm").free > 8 << 30 else None


def give_up_durability(url):
    """Stop the shared PostgreSQL from waiting for the disk. Tests of crashes start servers of their own."""
    with psycopg.connect(url, autocommit=True) as admin:
        for setting in ("fsync", "synchronous_commit", "full_page_writes", "jit"):
            admin.execute(f"ALTER SYSTEM SET {setting} = off")
        admin.execute("SELECT pg_reload_conf()")


def pytest_collection_finish():
    gc.freeze()  # The imported modules last for the whole run, so the collector need not look at them.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Browser tests go to two workers, so that few have to start Chromium and a server."""
    for item in items:
        if item.path.parent.name == "browser":
            half = "first" if item.path.name < "test_f" else "second"
            item.add_marker(pytest.mark.xdist_group(f"browser-{half}"))


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since a browser test spends part of its time waiting."""
    return (os.cpu_count() or 1) + 1
