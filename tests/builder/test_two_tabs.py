"""One manager has the builder open twice, or has Build open beside Translate."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tenant_app.definition import schema
from tenant_app.definition.changes import merging
from tests.support.builder import Builder, Tab
from tests.support.clients import html_of, text_of
from tests.support.world import definition, field

RADIO = field("unit", "radio", options=["Walk-in", "Bar"])


@pytest.fixture
def builder(world):
    return Builder(world.manager, world.draft(field("a"), field("b"), RADIO))


def test_build_and_translate_accept_each_others_changes(builder):
    tab = Tab(builder, "a")
    assert builder.translate("/fields/b/label", "Be", revision=0).status_code == 200
    assert tab.save({"label": "First"}).status_code == 200
    assert builder.translate("/fields/unit/label", "Unidad", revision=1).status_code == 200
    labels = [question["label"] for question in builder.fields.values()]
    assert labels == ["First", {"en": "B", "es": "Be"}, {"en": "Unit", "es": "Unidad"}]


def test_a_panel_does_not_put_back_what_another_tab_changed_in_its_question(builder):
    tab = Tab(builder, "unit")
    builder.translate("/fields/unit/label", "Unidad")
    builder.change("unit", {"help": "Pick one", "options.label": ["Walk-in", "Bar fridge"]})
    reply = tab.save({"required": "on", "options.label": ["Cooler", "Bar"]})
    unit = builder.fields["unit"]
    assert (unit["label"]["es"], unit["help"], unit["required"]) == ("Unidad", "Pick one", True)
    assert html_of(reply).xpath("//input[@name='options.label']/@value") == ["Cooler", "Bar fridge"]


def test_nor_does_it_when_typing_goes_on_and_the_panel_is_not_redrawn(builder):
    tab = Tab(builder, "a")
    builder.change("a", {"help": "Theirs"})
    for typed in ("Ab", "Abc", "A"):
        assert tab.save({"label": typed}, redraw=False).status_code == 200
        assert (builder.fields["a"]["label"], builder.fields["a"]["help"]) == (typed, "Theirs")


def test_the_forms_own_settings_are_merged_too(builder):
    tab = Tab(builder, None)
    builder.change(None, {"title": "Closing"})
    builder.post("fields/b/delete")
    tab.save({"retention_days": "30"})
    assert (builder.definition["title"], builder.definition["retention_days"]) == ("Closing", 30)
    assert list(builder.fields) == ["a", "unit"]


@pytest.mark.parametrize(("keep", "label"), [("mine", "Mine"), ("saved", "Theirs")])
def test_a_clash_shows_both_changes_and_the_choice_settles_only_that(builder, keep, label):
    tab = Tab(builder, "a")
    builder.change("a", {"label": "Theirs"})
    clash = tab.save({"label": "Mine", "required": "on"})
    assert clash.status_code == 409
    assert "The other change Question: A → Theirs Your change Question: A → Mine" in text_of(clash)
    assert builder.fields["a"] == field("a", label="Theirs")
    tab.save({"keep": keep})
    assert builder.fields["a"] == field("a", label=label, required=True)


@pytest.mark.parametrize(("keep", "keys"), [("mine", ["a", "b", "unit"]), ("saved", ["a", "unit"])])
def test_typing_in_a_question_that_was_deleted_can_bring_it_back(builder, keep, keys):
    tab = Tab(builder, "b")
    builder.post("fields/b/delete")
    assert "B: Removed" in text_of(tab.save({"label": "Mine"}))
    assert tab.save({"keep": keep}).status_code == 200
    assert list(builder.fields) == keys


def test_a_translation_that_was_changed_elsewhere_is_a_clash(builder):
    builder.translate("/fields/a/label", "Uno")
    clash = builder.translate("/fields/a/label", "Otro", was="")
    assert clash.status_code == 409
    assert "The other change A: Uno Your change A: Otro" in text_of(clash)
    builder.translate("/fields/a/label", "Otro", was="", keep="saved")
    assert builder.fields["a"]["label"]["es"] == "Uno"
    builder.translate("/fields/a/label", "Otro", was="", keep="mine")
    assert builder.fields["a"]["label"]["es"] == "Otro"


def test_the_translation_of_a_deleted_question_is_shown_and_not_called_saved(builder):
    builder.post("fields/a/delete")
    reply = builder.translate("/fields/a/label", "Uno", was="", source="A")
    assert reply.status_code == 409
    assert "A: Removed Your change A: Uno" in text_of(reply)
    assert "Keep my change" not in text_of(reply)


def test_rewording_in_one_tab_leaves_the_other_tabs_translation_out_of_date(builder):
    tab = Tab(builder, "a")
    builder.translate("/fields/a/label", "Uno")
    assert tab.save({"label": "Changed"}).status_code == 200
    assert builder.fields["a"]["label"] == {"en": "Changed"}
    assert builder.fields["a"]["translations"]["label"]["es"]["text"] == "Uno"


def test_a_page_is_sent_the_cards_that_it_missed(world, builder):
    def cards(reply):
        return html_of(reply).xpath("//li[@data-key]/@data-key")

    builder.change("b", {"label": "Changed"})
    assert cards(builder.post("catch-up", {"key": "a"}, revision=0)) == ["b"]
    world.sql("DELETE FROM snapshots WHERE form_id = %s", builder.form.id)
    assert cards(builder.post("catch-up", {"key": "a"}, revision=0)) == ["a", "b", "unit"]


def test_publishing_is_refused_only_for_someone_elses_change_that_was_not_shown(world, builder):
    world.owner.api.put(f"{builder.form.api}/draft", json={"definition": definition(field("a"))})
    assert "B: Removed" in text_of(builder.post("publish", revision=0))
    builder.translate("/fields/a/label", "Uno")
    assert "Version 1 is live" in text_of(builder.post("publish", revision=1))


def test_a_base_that_is_not_the_questions_is_refused(builder):
    for base in ("{", "[]", '{"key": "b"}', '{"key": "a", "type": "nonsense"}'):
        assert builder.post("fields/a", {"base": base, "label": "X"}).status_code in (400, 422)
    assert builder.fields["a"] == field("a")


@given(st.permutations("abcd"), st.sets(st.sampled_from("abcd")), st.integers(0, 4))
def test_one_sides_order_is_merged_with_the_others_additions_and_removals(order, removed, place):
    def form(keys):
        return schema.parse(definition(fields=[field(key) for key in keys]))

    theirs = [key for key in "abcd" if key not in removed]
    theirs.insert(place, "new")
    merged = merging.merge(form("abcd"), form(order), form(theirs))
    keys = list(merged.definition.by_key)
    assert not merged.has_clash
    assert sorted(keys) == sorted(theirs)
    assert [key for key in keys if key != "new"] == [key for key in order if key not in removed]
