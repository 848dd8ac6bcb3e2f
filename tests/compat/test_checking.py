"""The comparison with a release notices each way to break one, and lets additions pass."""

import click
import pytest
from flask import Flask

from tests.compat import checking, surface

COOLERS = """
import dataclasses
from os import sep as sep

LIMIT, SCALE = 41, "F"

def read(unit, at=None): ...

class Unit:
    kind = "cooler"
    def __init__(self, name):
        self.name = name
    def check(self, value): ...
    @property
    def is_cold(self): ...

class Freezer(Unit): ...

@dataclasses.dataclass
class Reading:
    value: int
    note: str = ""
"""


@pytest.mark.parametrize(
    ("was", "now", "is_kept"),
    [
        ("(a, b=...)", "(a, b=..., c=..., *, d=...)", True),
        ("(a, b)", "(a, b=...)", True),
        ("(a, /)", "(renamed)", True),
        ("(*, a, b)", "(b, a)", True),
        ("(a, *, b)", "(*more, **named)", True),
        ("(a)", "(renamed)", False),
        ("(a, b)", "(b, a)", False),
        ("(a, b=...)", "(a)", False),
        ("(a, b=...)", "(a, b)", False),
        ("(a, b=...)", "(a, c=..., b=...)", False),
        ("(a)", "(a, *, b)", False),
        ("(a, b)", "(a, *, b)", False),
        ("(a)", "(a, /)", False),
        ("(*more)", "()", False),
        ("(*more)", "(first=..., *more)", False),
        ("(**named)", "(a=...)", False),
    ],
)
def test_a_signature_must_take_every_call_that_it_took(was, now, is_kept):
    assert checking.accepts_all_calls(was, now) is is_kept


@pytest.mark.parametrize(
    ("old", "new", "faults"),
    [
        ("at=None", "at=None, by=None", []),
        ("at=None", "at", ["read took (unit, at=...), and takes (unit, at)"]),
        ("def read(unit, at=None): ...", "read = 1", ["read cannot be called"]),
        ("SCALE", "UNIT", ["SCALE is gone"]),
        ("from os import sep as sep", "", ["sep is gone"]),
        ("class Reading", "class Measure", ["Reading is gone"]),
        ("self.name", "self.label", ["Unit.name is gone", "Freezer.name is gone"]),
        ("is_cold", "is_cool", ["Unit.is_cold is gone", "Freezer.is_cold is gone"]),
        ("kind", "sort", ["Unit.kind is gone", "Freezer.kind is gone"]),
        ("(Unit): ...", "(Unit):\n    def check(self): ...", ["Freezer.check took (value), and takes ()"]),
        ('note: str = ""', "", ["Reading took (value, note=...), and takes (value)", "Reading.note is gone"]),
    ],
)
def test_a_changed_name_is_noticed(write_package, old, new, faults):
    released = surface.names(write_package({"coolers.py": COOLERS}))
    write_package({"coolers.py": COOLERS.replace(old, new)})
    assert checking.broken_names(released) == [f"kitchen.coolers:{fault}" for fault in faults]


def test_a_module_that_is_gone_is_noticed(write_package):
    released = surface.names(write_package({"coolers.py": COOLERS}))
    write_package({})
    assert checking.broken_names(released) == ["kitchen.coolers is gone"]


def test_a_changed_route_is_noticed():
    def routes(rule, endpoint, *methods):
        app = Flask("kitchen", static_folder=None)
        app.add_url_rule(rule, endpoint, methods=methods)
        return surface.routes(app)

    released = routes("/log", "log", "GET")
    assert checking.broken_routes(released, routes("/log", "log", "GET", "POST")) == []
    for present in (routes("/logs", "log", "GET"), routes("/log", "log", "POST"), routes("/log", "a", "GET")):
        assert len(checking.broken_routes(released, present)) == 1


def test_a_changed_command_is_noticed():
    def faults(*parameters, name="log"):
        return checking.broken_commands(
            released, surface.commands(click.Command(name, params=parameters), name)
        )

    unit, scale = click.Argument(["unit"]), click.Option(["--scale"], type=click.Choice(["F", "C"]))
    released = surface.commands(click.Command("log", params=[unit, scale]), "log")
    assert faults(unit, click.Option(["--scale", "-s"]), click.Option(["--note"])) == []
    assert faults(unit, scale, name="record") == ["log is gone"]
    assert faults() == ["log has lost argument 1", "log has lost --scale"]
    assert faults(unit, scale, click.Argument(["value"])) == ["log requires argument 2"]
    for narrower in ({"type": click.Choice(["F"])}, {"is_flag": True}):
        assert faults(unit, click.Option(["--scale"], **narrower)) == ["log takes other values for --scale"]


def test_a_changed_listener_is_noticed():
    released = {"sent:tell": "(form_id, user_id)"}
    assert checking.broken_listeners(released, {"sent:tell": "(user_id, form_id, task_id=...)"}) == []
    assert checking.broken_listeners(released, {"sent:notify": "(form_id, user_id)"}) == ["sent:tell is gone"]
    assert len(checking.broken_listeners(released, {"sent:tell": "(form_id, author_id)"})) == 1
