import pytest

from tests.support.clients import data_of, html_of
from tests.support.world import NOTE, definition, fresh

FIELDS = [fresh(name) | {"filterable": True} for name in ("number", "date", "checkboxes", "boolean", "text")]
ROWS = {
    "a": {
        "number": 0,
        "date": "2026-01-31",
        "checkboxes": ["option_1", "option_2"],
        "boolean": False,
        "text": "Cámara 100%",
    },
    "b": {"number": 41.5, "date": "2026-02-01", "checkboxes": ["option_2"], "boolean": True},
    "c": {},
}


def found(world, form, *filters):
    listed = data_of(world.manager.api.get(f"{form.api}/submissions", query_string={"filter": filters}))
    return "".join(sorted(one["values"]["note"] for one in listed))


@pytest.fixture
def form(world):
    form = world.form(*FIELDS, NOTE)
    for name, values in ROWS.items():
        form.submit(world.crew, values | {"note": name})
    return form


def test_each_type_is_compared_in_its_own_way(world, form):
    expected = {
        "number:equals:0": "a",
        "number:greater_than:9": "b",
        "number:in:0,41.5": "ab",
        "number:not_equals:0": "bc",
        "number:empty": "c",
        "date:at_most:2026-01-31": "a",
        "checkboxes:contains:option_2": "ab",
        "checkboxes:not_contains:option_1": "bc",
        "boolean:equals:false": "a",
        "text:contains:CÁM": "a",
        "text:contains:_": "",
    }
    assert {written: found(world, form, written) for written in expected} == expected
    assert found(world, form, "number:at_least:0", "boolean:equals:true") == "b"


def test_a_filter_that_cannot_be_applied_is_refused(world, form):
    for written in ("note:equals:a", "number:near:1", "number:equals:warm", "date:contains:1", "", "number"):
        assert world.manager.api.get(f"{form.api}/submissions?filter={written}").status_code == 422, written


def test_the_list_page_filters_too(world, form):
    page = html_of(
        world.manager.pages.get(
            f"{form.url}/submissions?number:at_least=1&date:at_most=", follow_redirects=True
        )
    )
    assert len(page.xpath("//tbody/tr")) == 1
    assert page.xpath("//input[@name='number:at_least']/@value") == ["1"]


def test_making_a_field_filterable_indexes_its_old_answers(world, form):
    form.republish(world.manager, definition(NOTE | {"filterable": True}))
    world.run_jobs()
    assert found(world, form, "note:in:a,c") == "ac"
