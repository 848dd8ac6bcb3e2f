"""The architecture page is true: the files that it names exist, and its examples work."""

import importlib
import re
import sys
from unittest import mock

from jinja2 import ChoiceLoader, FileSystemLoader

from tenant_app import operations
from tenant_app.core.events import LISTENERS
from tests.support import services
from tests.support.services import ROOT
from tests.support.world import World

ARCHITECTURE = (ROOT / "docs/architecture.md").read_text()


def test_the_table_of_packages_has_each_package_and_each_subpackage():
    rows = re.findall(r"^\| `(\w+)/` \|.*\|(.*)\|$", ARCHITECTURE, re.MULTILINE)
    listed = {package: set(re.findall(r"`(\w+)/`", inside)) for package, inside in rows}
    assert listed == {
        package.parent.name: {inner.parent.name for inner in package.parent.glob("*/__init__.py")}
        for package in (ROOT / "tenant_app").glob("*/__init__.py")
    }


def test_each_path_in_the_pages_for_engineers_exists():
    text = "".join(
        (ROOT / f"docs/{page}.md").read_text() for page in ("architecture", "design", "contributing")
    )
    paths = {path for path in re.findall(r"`(\w+/[\w/]+(?:\.\w+|/))`", text) if "handover" not in path}
    assert len(paths) > 40
    assert [
        path for path in paths if not (ROOT / path).exists() and not (ROOT / "tenant_app" / path).exists()
    ] == []


def test_the_example_of_a_page_and_a_job_works(environment, mailbox, tmp_path, monkeypatch):
    for name, content in re.findall(r"`([\w./]+)`:\n\n```\w+\n(.*?)```", ARCHITECTURE, re.DOTALL):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(operations, "__path__", [*operations.__path__, str(tmp_path)])
    app = services.build(environment | services.new_storage(tmp_path / "data"))
    app.jinja_env.loader = ChoiceLoader([app.jinja_env.loader, FileSystemLoader(tmp_path / "templates")])
    with mock.patch.dict(LISTENERS):
        importlib.import_module("tenant_app.operations.handover.wiring").register(app)
        for name in [name for name in sys.modules if ".handover" in name]:
            del sys.modules[name]
        world = World(app)
        world.form(title="Closing checklist")
        world.run_jobs()

    assert "Closing checklist" in world.crew.pages.read(f"{world.downtown.url}/handover")
    assert world.other.owner.pages.get(f"{world.downtown.url}/handover").status_code == 404
    assert {mail["Subject"] for mail in mailbox.to(world.owner.email)} == {
        "Downtown is ready",
        "Airport is ready",
    }
