"""Whatever is taken from under a rule, a formula or a filter, pages speak of labels and not of keys."""

import re

import pytest

from tenant_app.definition import schema
from tenant_app.definition.changes.answer_carryover import carry_typed
from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.documents import Doc, text
from tests.support.world import NOTE, definition, field, fresh

TABLE = fresh("table") | {"key": "table_8303a7", "label": "Deliveries"}
COUNT = {"key": "number_77aa01", "type": "number", "label": "Cases"}
RADIO = fresh("radio") | {
    "key": "radio_51c0de",
    "label": "Station",
    "default": "option_2",
    "filterable": True,
}
TOTAL = field("total", "calculated", formula="sum(table_8303a7.quantity) + number_77aa01")
WHEN = {"field": "radio_51c0de", "op": "equals", "value": "option_2"}
FIELDS = (TABLE, COUNT, RADIO, TOTAL, NOTE | {"show_when": WHEN})
KEY = re.compile(r"\w+_(?:[0-9a-f]{6}|\d)\b")

EDITS = {
    "column removed": lambda builder: builder.change(TABLE["key"], {"do": "remove:columns.quantity"}),
    "column retyped": lambda builder: builder.change(TABLE["key"], {"columns.quantity.type": "text"}),
    "table retyped": lambda builder: builder.post(f"fields/{TABLE['key']}/type", {"type": "text"}),
    "number retyped": lambda builder: builder.post(f"fields/{COUNT['key']}/type", {"type": "text"}),
    "option removed": lambda builder: builder.change(RADIO["key"], {"do": "remove:options.1"}),
    "options to text": lambda builder: builder.post(f"fields/{RADIO['key']}/type", {"type": "text"}),
    "options to number": lambda builder: builder.post(f"fields/{RADIO['key']}/type", {"type": "number"}),
    "gone by the API": lambda builder: builder.person.api.put(
        f"{builder.form.api}/draft", json={"definition": definition(*FIELDS[3:])}
    ),
}


def shown(response):
    """The text of a page, with what its text boxes hold."""
    wanted = "//text()[not(parent::script)] | //input[not(@type) or @type='text']/@value"
    return " ".join(html_of(response).xpath(wanted))


@pytest.mark.parametrize("edit", EDITS)
def test_no_page_of_the_builder_shows_a_key(world, edit):
    form = world.form(*FIELDS)
    builder = Builder(world.manager, form)
    assert EDITS[edit](builder).status_code == 200
    responses = [
        world.manager.pages.get(f"{form.url}/{tab}") for tab in ("edit", "preview", "versions/compare")
    ]
    responses += [builder.post(path) for path in ("select?key=total", "select?key=note", "publish")]
    assert [KEY.findall(shown(response)) for response in responses] == [[]] * 6


def test_a_formula_names_the_column_that_was_removed(world):
    builder = Builder(world.manager, world.draft(*FIELDS))
    EDITS["column removed"](builder)
    assert "has a mistake at “[Deliveries: Quantity]”" in text_of(builder.post("publish"))


def test_a_formula_keeps_a_question_that_cannot_be_used_for_the_moment(world):
    builder = Builder(world.manager, world.draft(*FIELDS))
    EDITS["number retyped"](builder)
    builder.change("total", {"label": "Sum"})
    builder.post(f"fields/{COUNT['key']}/type", {"type": "number"})
    assert builder.fields["total"]["formula"] == TOTAL["formula"]


def test_a_word_typed_in_a_formula_is_found_as_a_label_or_kept_as_typed(world):
    builder = Builder(world.manager, world.draft(*FIELDS))
    assert "has a mistake at “[price]”" in text_of(builder.change("total", {"formula": "cases * price"}))
    assert builder.fields["total"]["formula"] == "number_77aa01 * [price]"


def test_a_rule_on_options_that_become_text_compares_with_the_label(world):
    builder = Builder(world.manager, world.draft(*FIELDS))
    EDITS["options to text"](builder)
    assert builder.fields["note"]["show_when"]["value"] == "Option 2"


def test_a_columns_refused_setting_is_named_by_labels(world):
    builder = Builder(world.manager, world.draft(*FIELDS))
    refused = builder.change(TABLE["key"], {"columns.quantity.unit": "x" * 30})
    assert "Quantity, Unit: Use at most 20 characters." in text_of(refused)


def test_an_alert_and_a_filter_outlive_their_question_without_showing_its_key(world):
    form, pages = world.form(RADIO), world.manager.pages
    form.submit(world.crew, {})
    world.manager.made(f"{form.api}/alerts", name="Bar", roles=["owner"], condition=WHEN)
    for left in (RADIO | {"options": RADIO["options"][:1], "default": None, "filterable": False}, NOTE):
        form.republish(world.manager, definition(left))
        for page in ("alerts", "submissions?filter=radio_51c0de:equals:option_2"):
            response = pages.get(f"{form.url}/{page}")
            assert response.status_code in (200, 422)
            assert KEY.findall(shown(response)) == []


def test_a_document_does_not_show_the_key_of_a_variable_that_has_gone(world):
    document = Doc.draft(world, text("{table_8303a7.quantity}"))
    page = world.manager.pages.read(f"{document.url}/publish")
    assert "This uses a variable that does not exist." in page
    assert KEY.findall(page) == []
    refusal = world.manager.api.post(f"{document.api}/publish", json={}).json
    assert refusal["message"] == "This uses a variable that does not exist: table_8303a7.quantity."


def test_the_api_still_names_the_key(world):
    form = world.draft(NOTE | {"show_when": WHEN})
    assert world.manager.api.post(f"{form.api}/publish", json={}).json["errors"] == {
        "definition.fields.note.show_when": [
            "The condition uses a question that is not on the form: radio_51c0de."
        ]
    }


def test_a_choice_that_a_draft_leaves_behind_is_named_by_its_label():
    carried = carry_typed(schema.parse_field(RADIO), None, "option_2", ["en"])
    assert carried.left_behind == [("Station", "Option 2")]
