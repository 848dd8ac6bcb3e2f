"""All that a release offered still works. To mend a failure here, add a row to `compat/table.py`."""

import json
from pathlib import Path

import pytest

from tests.compat import checking, surface

RELEASES = sorted(Path(__file__).with_name("releases").iterdir())


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text())


@pytest.fixture(scope="module")
def whole_app(tmp_path_factory):
    return surface.application(tmp_path_factory.mktemp("data"))


def test_each_route_leads_where_it_did(release, whole_app):
    assert len(release["routes"]) > 400
    assert checking.broken_routes(release["routes"], surface.routes(whole_app)) == []


def test_each_command_takes_what_it_did(release):
    assert "--port" in release["commands"]["sidework serve"]
    assert checking.broken_commands(release["commands"], surface.commands()) == []


def test_each_waiting_outbox_row_finds_its_listener(release, whole_app):
    assert len(release["listeners"]) > 50
    assert checking.broken_listeners(release["listeners"], surface.listeners()) == []


def test_each_public_name_is_there_and_takes_the_calls_that_it_did(release):
    assert len(release["names"]) > 400
    assert checking.broken_names(release["names"]) == []
