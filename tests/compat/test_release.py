"""All that a release offered still works. To mend a failure here, add a row to `compat/table.py`."""

import ast
import json
from pathlib import Path

import pytest

import tenant_app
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


def test_every_listener_has_an_explicit_name_so_that_its_function_can_be_renamed():
    calls = {
        f"{path}:{node.lineno}": {keyword.arg for keyword in node.keywords}
        for path in Path(tenant_app.__file__).parent.rglob("*.py")
        if ".listener(" in (source := path.read_text())
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "listener"
    }
    assert len(calls) > 50
    assert [place for place, keywords in calls.items() if "name" not in keywords] == []
