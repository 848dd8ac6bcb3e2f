import pytest
from werkzeug.datastructures import MultiDict

from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.world import NOTE, field, fresh

COOLER = field("cooler", "temperature", unit="F", **{"pass": {"max": 41}})


class Saved:
    """A field that the manager has saved from a form."""

    def __init__(self, world, *fields, **settings):
        self.builder, self.pages = (
            Builder(world.manager, world.draft(*fields, **settings)),
            world.manager.pages,
        )
        self.builder.post(f"fields/{fields[0]['key']}/keep")
        [self.id] = self.builder.saved_fields()
        self.url = f"{self.builder.form.url}/saved-fields/{self.id}"

    def post(self, changes, page=None, **options):
        [form] = html_of(page or self.pages.get(self.url)).xpath("//main//form")
        values = MultiDict(form.form_values())
        for name, value in changes.items():
            values[name] = value
        return self.pages.post(self.url, data=values, **options)

    def inserted(self):
        key = self.builder.add(saved=self.id)
        return {name: value for name, value in self.builder.fields[key].items() if name != "key"}


def test_an_edit_reaches_the_next_copy_and_no_form_that_has_one(world):
    saved = Saved(world, COOLER)
    assert saved.post({"label": "Walk-in", "unit": "C", "required": "on"}).status_code == 302
    expected = {"type": "temperature", "label": "Walk-in", "unit": "C", "required": True, "pass": {"max": 5}}
    assert (saved.inserted(), saved.builder.fields["cooler"]) == (expected, COOLER)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"pass.max": "cold"}, "Nothing was saved."),
        ({"pass.min": "50"}, "cannot be above the high end"),
        ({"label": " "}, "needs a label"),
    ],
)
def test_a_mistake_saves_nothing_and_keeps_what_was_typed(world, changes, why):
    saved = Saved(world, COOLER)
    refused = saved.post({"help": "Use the probe"} | changes)
    assert (refused.status_code, why in text_of(refused)) == (422, True)
    shown = dict(html_of(refused).xpath("//main//form")[0].form_values())
    assert [shown[name] for name in ("help", *changes)] == [
        "Use the probe",
        *map(str.strip, changes.values()),
    ]
    assert saved.inserted() | {"key": "cooler"} == COOLER


def test_a_button_redraws_the_inputs_and_stores_nothing(world):
    saved = Saved(world, fresh("radio"))
    redrawn = saved.post({"do": "add:options"}, headers={"HX-Request": "true"})
    assert len(html_of(redrawn).xpath("//*[@data-option]")) == 3
    assert len(saved.inserted()["options"]) == 2


def test_a_colleagues_edit_is_replaced_only_after_a_warning(world):
    saved = Saved(world, NOTE)
    opened = saved.pages.get(saved.url)
    saved.post({"label": "Theirs"})
    warned = saved.post({"label": "Mine"}, opened)
    assert "Someone changed this saved field" in text_of(warned)
    assert saved.inserted()["label"] == "Theirs"
    saved.post({}, warned)
    assert saved.inserted()["label"] == "Mine"


def test_rewording_sets_the_translation_aside_unless_it_is_changed_too(world):
    saved = Saved(world, NOTE | {"label": {"es": "Nota", "en": "Note"}}, language="es")
    saved.post({"label": "Motivo"})
    assert saved.inserted()["label"] == {"es": "Motivo"}
    saved.post({"translation:en:/fields/saved/label": "Reason"})
    assert saved.inserted()["label"] == {"es": "Motivo", "en": "Reason"}


def test_a_calculation_keeps_its_formula(world):
    saved = Saved(world, field("double", "calculated", formula="count * 2"), field("count", "number"))
    saved.post({"label": "Twice"})
    assert saved.inserted() == {"type": "calculated", "label": "Twice", "formula": "count * 2"}


def test_another_location_can_use_a_saved_field_but_not_edit_it(world):
    saved, elsewhere = Saved(world, NOTE), world.draft(place=world.airport)
    assert Builder(world.neighbor, elsewhere).saved_fields() == []
    assert world.neighbor.pages.get(f"{elsewhere.url}/saved-fields/{saved.id}").status_code == 404
    assert saved.post({"edited": "{"}).status_code == 400
