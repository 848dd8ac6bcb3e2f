"""Packages add themselves in `wiring.register`, all that they define, and never by being imported."""

import importlib
import json
import pkgutil
import subprocess
import sys

from flask import Blueprint

import tenant_app
from tenant_app.core.events import LISTENERS, Subscriptions
from tenant_app.definition.registry import Hooks, Registry
from tests.support import services

# Each of these lists things as they are defined, as SQLAlchemy lists tables.
CATALOGS = {"FIELD_TYPES", "PERMISSIONS", "TABLES", "TARGETS", "VALIDATORS", "VARIABLES"}


def defined(*kinds):
    """Import the whole project, and map names to its module-level objects of these kinds."""
    found = {}
    for entry in pkgutil.walk_packages(tenant_app.__path__, "tenant_app."):
        if not entry.name.startswith(("tenant_app.compat", "tenant_app.__main__")):
            for name, thing in vars(importlib.import_module(entry.name)).items():
                if issubclass(type(thing), kinds):
                    found[f"{entry.name}:{name}"] = thing
    return found


def sizes():
    return {name: len(container) for name, container in defined(Registry, Hooks).items()}


def test_importing_everything_installs_nothing():
    program = "import json; from tests.test_wiring import sizes; print(json.dumps(sizes()))"
    imported = json.loads(subprocess.check_output([sys.executable, "-c", program], cwd=services.ROOT))
    assert len(imported) > 30
    assert {name.partition(":")[2] for name, size in imported.items() if size} == CATALOGS


def test_a_second_application_adds_nothing_again_and_no_blueprint_or_listener_is_left_out(app):
    before = sizes()
    settings = app.extensions["settings"].model_dump(include={"database_url", "redis_url", "data_dir"})
    second = services.build({}, **settings, secret_key="no secret " * 4, demo=True)
    assert sizes() == before

    blueprints, groups = defined(Blueprint), defined(Subscriptions)
    assert len(blueprints) > 80
    assert len(groups) > 20
    assert [name for name, blueprint in blueprints.items() if blueprint not in second.iter_blueprints()] == []
    listening = set(LISTENERS)
    for group in groups.values():
        group.register()
    assert set(LISTENERS) == listening
