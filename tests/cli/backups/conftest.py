import functools
import shutil
from types import SimpleNamespace

import pytest

from tests.cli.backups import sample
from tests.support.backups import Install, database_name, disconnect, new_database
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
    disconnect(*(one.url for one in made))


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


@pytest.fixture(scope="session")
def template_after(tmp_path_factory, queue):
    """Runs a command on a new installation, once, and keeps the result to be cloned."""

    @functools.cache
    def prepare(*command):
        template = Install(tmp_path_factory.mktemp("template") / "data", queue)
        template.run(*command)
        disconnect(template.url)  # PostgreSQL copies only a database that nobody is using.
        return template

    return prepare


@pytest.fixture
def install_after(install, template_after):
    """Makes installations as a command leaves them. Cloning one is much quicker than migrating."""

    def clone(*command):
        template = template_after(*command)
        made = install(new_database(template=database_name(template.url)))
        shutil.copytree(template.path, made.path)
        return made

    return clone


@pytest.fixture
def copy(original, install_after):
    """The original's twin, for a test to change."""
    return install_after("restore", original.tar)
