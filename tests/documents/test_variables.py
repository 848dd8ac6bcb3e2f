import io
from importlib.metadata import EntryPoint
from unittest import mock

import pytest
import sqlalchemy as sa

from tenant_app.documents import system
from tenant_app.documents.models import Variable
from tests.support.clients import text_of
from tests.support.documents import Doc, change_variable, text, variable
from tests.support.pdfs import drawn
from tests.support.pictures import photo


def test_a_variable_has_a_key_a_description_a_default_and_a_format(world):
    variable(
        world,
        "Corkage fee",
        "currency",
        description="For each bottle",
        format="name",
        **{"usual.corkage_fee": "12"},
    )
    document = Doc.published(world, text("{corkage_fee}"))
    assert "Corkage fee For each bottle" in world.crew.pages.read(document.url)
    assert (document.words(), document.words(corkage_fee=5)) == ("12.00 US dollars", "5.00 US dollars")


def test_a_bad_key_a_taken_one_and_a_bad_default_are_refused(world):
    url, pages = f"{world.downtown.url}/variables", world.manager.pages
    variable_id = variable(world, "Fee", "number")
    assert "Another variable here has that key." in text_of(
        pages.send(f"{url}/new", {"label": "A", "kind": "text", "key": "fee"})
    )
    assert pages.send(f"{url}/new", {"label": "A", "kind": "text", "key": "{{ x }}"}).status_code == 422
    assert "Enter a number." in text_of(
        change_variable(pages, f"{url}/{variable_id}", **{"usual.fee": "lots"})
    )


def test_a_table_has_columns_and_an_image_a_stored_default(world):
    columns = {
        "column.key": ["", "", ""],
        "column.label": ["Dish", "Price", ""],
        "column.kind": ["text", "currency", "text"],
    }
    variable(world, "Menu", "table", **columns)
    variable(world, "Stamp", "image", **{"usual.stamp": (io.BytesIO(photo()), "stamp.jpg")})
    document = Doc.published(world, text("{menu.price.total}"), {"type": "image", "variable": "stamp"})
    menu = [{"dish": "Soup", "price": 4}, {"price": 5.5}]
    assert (document.words(menu=menu), len(list(drawn(document.pdf(menu=menu), "FPDF_PAGEOBJ_IMAGE")))) == (
        "$9.50",
        1,
    )


def test_a_workspaces_own_overrides_a_global_one_there_alone(world):
    [(shared,)] = world.sql(
        "SELECT id FROM variables WHERE key = 'job_title' AND workspace_id = %s", world.library.id
    )
    own = world.manager.pages.send(f"{world.downtown.url}/variables/{shared}/override").location
    change_variable(world.manager.pages, own, label="Station", **{"usual.job_title": "Grill"})
    assert "Overridden" in world.manager.pages.read(f"{world.downtown.url}/variables")
    here, there = (
        Doc.published(world, text("{job_title}"), place=place) for place in (world.downtown, world.airport)
    )
    assert (here.words(), "Station" in world.owner.pages.read(here.url)) == ("Grill", True)
    assert (there.ask().status_code, "Position" in world.owner.pages.read(there.url)) == (422, True)
    assert world.manager.pages.send(f"{world.downtown.url}/variables/{shared}/delete").status_code == 404
    with world.transaction(tenant_id=world.tenant_id) as session:
        assert session.execute(sa.update(Variable).filter_by(id=shared).values(active=False)).rowcount == 0


@pytest.mark.parametrize("how", ["off", "deleted"])
def test_switching_one_off_or_deleting_it_frees_its_key_and_breaks_no_version(world, how):
    variable_id = variable(world, "Fee", "currency", **{"usual.fee": "3"})
    url, document = f"{world.downtown.url}/variables/{variable_id}", Doc.published(world, text("{fee}"))
    _ = (
        change_variable(world.owner.pages, url, active=None)
        if how == "off"
        else world.owner.pages.send(f"{url}/delete")
    )
    variable(world, "Fee", "date")
    assert world.sql(
        "SELECT count(*) FROM variables WHERE tenant_id = %s AND key = 'fee'", world.tenant_id
    ) == [(2,)]
    assert (document.words(), document.words(fee=4)) == ("$3.00", "$4.00")
    if how == "deleted":
        world.restore("variables", variable_id)
    assert world.sql("SELECT active, deleted_at FROM variables WHERE id = %s", variable_id) == [(False, None)]


def test_a_version_lists_its_variables_as_required_or_with_its_own_default(world):
    document = Doc.published(world, text("{employee_name} {deposit}"))
    page = world.owner.pages.html(f"{document.url}/variables")
    assert page.xpath("//input[@name='required'][@checked]/@value") == ["employee_name", "deposit"]
    settings = {"listed": ["employee_name", "deposit"], "required": "employee_name", "format.deposit": "code"}
    assert document.send("variables", settings | {"default.deposit": "some"}).status_code == 422
    document.send("variables", settings | {"default.deposit": "20"})
    assert list(document.ask(employee_name="Ana").json["errors"]) == ["values.deposit"]
    document.publish()
    assert document.words(employee_name="Ana") == "Ana 20.00 USD"


def test_system_variables_are_those_of_the_place_and_the_user(world, clock):
    world.sql("UPDATE workspaces SET address = '1 Main St' WHERE id = %s", world.downtown.id)
    document = Doc.published(world, text("{@today}|{@time}|{@organization}|{@location}|{@address}|{@user}"))
    clock("23:30")
    assert document.words(world.crew) == "June 1, 2026|11:30 PM|Juniper|Downtown|1 Main St|Crew"


@pytest.fixture
def weather(world, tmp_path, monkeypatch):
    """A plugin's variable, whose switches concern no other test."""
    key = f"weather_{world.tenant_id.hex}"
    (tmp_path / f"{key}.py").write_text(
        "from tenant_app.definition.messages import Message\n"
        "from tenant_app.documents.system import system_variable\n"
        f"system_variable('{key}', 'text', Message('Weather'))(lambda occasion: 'Sunny')\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(system, "entry_points", lambda group: [EntryPoint(key, key, group)])
    with mock.patch.dict(system.VARIABLES):
        system.load_plugins()
        yield key


def test_the_narrowest_switch_wins_and_the_master_beats_them_all(world, weather):
    admin, console = world.staff("admin"), f"{world.library.url}/console"
    documents = [
        Doc.published(one, text(f"It is {{@{weather}}}"), place=place)
        for one, place in (
            (world, world.downtown),
            (world, world.airport),
            (world.other, world.other.downtown),
        )
    ]

    def after(path, **states):
        admin.pages.send(console + path, {f"{level}.{weather}": state for level, state in states.items()})
        return ["Sunny" in one.words() for one in documents]

    ours = f"/organizations/{world.tenant_id}/variables"
    assert after("/variables") == [True, True, True]
    assert after("/variables", all="off") == [False, False, False]
    assert after(ours, tenant="on") == [True, True, False]
    assert after(f"{ours}?place={world.downtown.id}", tenant="on", workspace="off") == [False, True, False]
    assert "Weather" not in world.owner.pages.get(f"{documents[0].url}/edit").text
    assert after("/variables", all="on", master="off") == [False, False, False]
    assert after("/variables", all="off", master="on") == [True, True, True]
    assert "Weather" in admin.pages.read(f"{world.library.url}/changes")


def test_a_document_from_the_head_office_prints_each_locations_own_default(world):
    for place, number in ((world.head_office, "100"), (world.downtown, "200")):
        variable(world, "Phone", place=place, **{"usual.phone": number})
    document = Doc.published(world, text("{phone}"), place=world.head_office)
    assert [document.seen_from(one).words() for one in (world.downtown, world.airport)] == ["200", "100"]


def test_the_logo_is_in_the_letterhead_and_is_a_variable(world):
    documents = (
        Doc.published(world, text("A"), letterhead=True),
        Doc.published(world, {"type": "image", "variable": "@logo"}),
    )

    def images():
        return [len(list(drawn(one.pdf(), "FPDF_PAGEOBJ_IMAGE"))) for one in documents]

    assert images() == [0, 0]
    brand = {"name": "Juniper", "color": "#7a1f5c", "language": "en", "logo": (io.BytesIO(photo()), "a.jpg")}
    world.owner.pages.send(f"{world.head_office.url}/organization", brand)
    assert images() == [1, 1]
