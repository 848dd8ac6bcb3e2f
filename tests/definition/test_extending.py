"""Follows docs/extending.md to the letter, in a process of its own."""

import os
import re
import tomllib

import lxml.html
import requests

from tenant_app.definition.fields import FIELD_TYPES
from tests.support import services
from tests.support.world import World, definition


def install_the_example(site):
    """Lay its files out as pip would."""
    blocks = re.findall(
        r"`([\w./]+)`:\n\n```\w+\n(.*?)```", (services.ROOT / "docs/extending.md").read_text(), re.DOTALL
    )
    for name, content in blocks:
        (site / name).parent.mkdir(parents=True, exist_ok=True)
        (site / name).write_text(content)
    groups = tomllib.loads((site / "pyproject.toml").read_text())["project"]["entry-points"]
    (info := site / "example-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: example\nVersion: 1\n")
    lines = [
        line
        for group, entries in groups.items()
        for line in (f"[{group}]", *map(" = ".join, entries.items()))
    ]
    (info / "entry_points.txt").write_text("\n".join(lines))


def test_a_package_adds_a_field_type_and_a_validator(environment, tmp_path):
    install_the_example(tmp_path / "site")
    settings = environment | services.new_storage(tmp_path)
    world = World(services.build(settings))
    full = {"key": "full", "type": "percent", "label": "Full"}
    fields = (
        {"key": "waste", "type": "percent", "label": "Waste", "step": 10},
        {"key": "lot", "type": "text", "label": "Lot", "validator": "lot_code"},
        {"key": "bins", "type": "table", "label": "Bins", "columns": [full]},
    )
    assert "percent" not in FIELD_TYPES
    with services.web(settings | {"PYTHONPATH": f"{tmp_path}/site{os.pathsep}{services.ROOT}"}) as address:
        client = requests.Session()
        client.headers["Authorization"] = f"Bearer {world.owner.token}"
        client.cookies["sidework"] = world.owner.pages.get_cookie("sidework").value
        forms = f"{address}{world.downtown.api}/forms"
        form = client.post(forms, json={"definition": definition(*fields)}).json()["data"]
        client.post(f"{forms}/{form['id']}/publish").raise_for_status()

        def submit(**values):
            body = {"idempotency_key": "k", "values": values, "submit": True}
            return client.post(f"{forms}/{form['id']}/submissions", json=body).json()

        assert submit(waste=101, lot="x")["errors"].keys() == {"values.waste", "values.lot"}
        submission = submit(waste="40", lot="L-7", bins=[{"full": 75}])["data"]
        pages = f"{address}{world.downtown.url}"
        transcript = client.get(f"{pages}/submissions/{submission['id']}").text
        assert "40%" in transcript
        assert "75%" in transcript
        assert lxml.html.fromstring(client.get(form["fill_url"]).text).xpath(
            "//input[@name='answer.waste']/@step"
        ) == ["10"]
        assert 'data-type="percent"' in client.get(f"{pages}/forms/{form['id']}/edit").text
