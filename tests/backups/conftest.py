import os
from types import SimpleNamespace

import psycopg
import pytest

from tests.backups import sample
from tests.support.backups import Install
from tests.support.world import World


@pytest.fixture(scope="session")
def queue(app):
    """These tests run no jobs, so their installations can all name one."""
    return app.extensions["settings"].redis_url


@pytest.fixture
def install(tmp_path, queue):
    """Makes installations that were never started."""
    made = []

    def make(url=None, **settings):
        made.append(Install(tmp_path / f"data{len(made)}", queue, url, **settings))
        return made[-1]

    yield make
    # Their pools would otherwise use up the connections of the server that all tests share.
    names = [psycopg.conninfo.conninfo_to_dict(one.url)["dbname"] for one in made]
    with psycopg.connect(os.environ["TEST_POSTGRES"]) as admin:
        admin.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = ANY (%s)", [names]
        )


@pytest.fixture(scope="session")
def original(tmp_path_factory, queue):
    """An installation with the sample in it, and its backup. No test changes either."""
    folder = tmp_path_factory.mktemp("original")
    source = Install(folder / "data", queue)
    source.run("migrate")
    form, signed = sample.fill(world := World(source.app))
    cookie, token = world.crew.pages.get_cookie(source.app.config["SESSION_COOKIE_NAME"]), world.owner.token
    said = source.run("backup", tar := folder / "backup.tar")
    return SimpleNamespace(
        install=source, tar=tar, said=said, form=form, signed=signed, cookie=cookie, token=token
    )


@pytest.fixture
def copy(original, install):
    """The original's twin, for a test to change."""
    twin = install()
    twin.run("restore", original.tar)
    return twin
