import pytest

from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.world import NOTE, definition, fresh

COUNT = {"key": "count", "type": "number", "label": "Count"}
DOUBLE = {"key": "double", "type": "calculated", "label": "Double", "formula": "count * 2"}
WHY = NOTE | {"show_when": {"all": [{"field": "count", "op": "greater_than", "value": 3}]}}


@pytest.fixture
def builder(world):
    return Builder(world.manager, world.draft(fresh("radio"), fresh("section"), COUNT, DOUBLE, WHY))


def test_undo_and_redo_walk_the_changes_and_a_new_change_ends_redo(builder):
    states = [builder.definition]
    for step in (lambda: builder.add(type="date"), lambda: builder.post("fields/radio/delete")):
        step()
        states.append(builder.definition)
    for direction, expected in (("undo", 1), ("undo", 0), ("undo", 0), ("redo", 1), ("redo", 2), ("undo", 1)):
        builder.post(direction)
        assert builder.definition == states[expected]
    builder.change("count", {"required": "on"})
    builder.post("redo")
    assert "radio" in builder.fields


def test_typing_a_label_is_one_step_to_undo(builder):
    for typed in ("C", "Ca", "Cases"):
        builder.post("fields/count", {"label": typed, "width": "full"})
    builder.post("undo")
    assert builder.fields["count"]["label"] == "Count"


def test_undo_never_drops_a_change_that_came_another_way(world, builder):
    builder.add(type="date")
    world.manager.api.put(f"{builder.form.api}/draft", json={"definition": definition()})
    builder.post("undo")
    assert builder.definition == definition()


def test_selection_and_collapsed_sections_are_saved_until_publishing(builder):
    def state():
        return builder.page().xpath("//@data-about | //@data-collapsed | //*[@id='undo']/@aria-disabled")

    builder.change("radio", {"label": "Pick"})
    builder.post("fields/section/fold")
    assert state() == ["section", "false", "card-radio"]
    builder.post("publish")
    assert state() == ["", "true", "form-title"]


def test_a_collapsed_section_moves_with_its_fields(builder):
    first = builder.add(type="section", before="radio")
    builder.post("fields/section/fold")
    builder.post("fields/section/move", {"before": first})
    assert list(builder.fields) == ["section", "count", "double", "note", first, "radio"]


def test_a_duplicated_sections_rules_and_formulas_point_at_the_copies(builder):
    builder.post("fields/section/duplicate")
    _, count, double, note = list(builder.fields.values())[5:]
    assert (double["formula"], note["show_when"]["all"][0]["field"]) == (f"{count['key']} * 2", count["key"])
    assert builder.fields["note"] == WHY


def test_a_pasted_list_becomes_tidy_options_in_place_of_the_examples(builder):
    builder.change(
        "radio",
        {"options.paste": "- Walk-in \r\n\r\n2.  Línea\tfría\rwalk-in\n1.5 oz", "do": "paste:options"},
    )
    assert [option["label"] for option in builder.fields["radio"]["options"]] == [
        "Walk-in",
        "Línea fría",
        "1.5 oz",
    ]


def test_a_formula_is_written_with_labels_and_survives_their_renaming(builder):
    builder.change("double", {"formula": "[count] × 3"})
    renamed = builder.change("count", {"label": "Cases"})
    assert builder.fields["double"]["formula"] == "count * 3"
    assert "[Cases] * 3" in text_of(renamed)
    assert "has a mistake at “[Cases]”" in text_of(builder.post("fields/count/delete", {"confirmed": ""}))


def test_nested_groups_are_built_in_the_editor_and_may_point_at_later_fields(builder):
    builder.change("radio", {"do": "add_rule:show_when"})
    builder.change(
        "radio", {"show_when.0.op": "in", "show_when.0.value": "1\n2,5", "do": "add_group:show_when"}
    )
    builder.change("radio", {"show_when.1.0.field": "note"})
    response = builder.change("radio", {"show_when.1.0.op": "not_empty"})
    assert builder.fields["radio"]["show_when"] == {
        "all": [
            {"field": "count", "op": "in", "value": [1, 2.5]},
            {"any": [{"field": "note", "op": "not_empty"}]},
        ]
    }
    assert "Shown when “Count” is one of 1, 2.5 and (“Note” is answered)" in text_of(response)


def test_defaults_limits_and_audiences_are_set_in_the_panel(builder):
    builder.change(
        "count", {"default": "1,5", "max": "9", "unique": "on", "width": "half", "read.mode": "none"}
    )
    builder.change("count", {"read.roles": ["viewer"]})
    settings = {"default": 1.5, "max": 9, "unique": True, "width": "half", "read": {"none": ["viewer"]}}
    assert builder.fields["count"] == COUNT | settings
    day = builder.add(type="date")
    builder.change(day, {"default.live": "on", "min": "2026-01-01"})
    assert (builder.fields[day]["default"], builder.fields[day]["min"]) == ("now", "2026-01-01")


def test_a_tables_columns_are_typed_added_and_removed(builder):
    table = builder.add(type="table")
    builder.change(table, {"columns.item.type": "select", "columns.quantity.unit": "lb", "do": "add:columns"})
    builder.change(table, {"columns.item.options": "Limes\nLemons", "do": "remove:columns.quantity"})
    item, added = builder.fields[table]["columns"]
    assert ([option["label"] for option in item["options"]], added["type"]) == (["Limes", "Lemons"], "text")


def test_choosing_a_purpose_brings_its_defaults_unless_one_was_set(builder):
    builder.change(None, {"purpose": "evaluation"})
    assert (builder.definition["retention_days"], builder.definition["freeze"]) == (730, True)
    builder.change(None, {"retention_days": "10"})
    builder.change(None, {"purpose": "checklist"})
    assert (builder.definition["retention_days"], "freeze" in builder.definition) == (10, False)


def test_deleting_or_retyping_an_answered_field_first_says_how_many_have_answered(world):
    form = world.form(fresh("radio") | {"required": True}, NOTE)
    submission = form.submit(world.crew, {"radio": "option_1"})
    builder = Builder(world.manager, form)
    for step in ("delete", "type"):
        assert "1 submission has an answer to this field" in text_of(builder.post(f"fields/radio/{step}"))
    builder.post("fields/radio/type", {"type": "checkboxes"})
    builder.post("publish")
    assert builder.fields["radio"]["options"] == fresh("radio")["options"]
    assert "Choose one Option 1" in world.manager.pages.read(
        f"{world.downtown.url}/submissions/{submission['id']}"
    )


def test_a_saved_field_is_inserted_as_a_copy_anywhere_in_the_tenant_and_counted(world, builder):
    builder.post("fields/note/keep")
    elsewhere = Builder(world.neighbor, world.draft(COUNT, place=world.airport))
    [saved] = set(elsewhere.page().xpath("//*[@id='library']//*[contains(., 'Used 0')]/@data-saved"))
    keys = [elsewhere.add(saved=saved) for _ in range(2)]
    elsewhere.change(keys[0], {"label": "Changed"})
    assert elsewhere.fields[keys[1]] == NOTE | {"key": keys[1]}
    assert "Note Used 2 times" in world.manager.pages.read(builder.url)
    assert (
        Builder(world.other.manager, world.other.draft()).post("fields", {"saved": saved}).status_code == 404
    )


def test_an_edit_to_a_form_of_300_fields_sends_back_only_what_changed(world):
    builder = Builder(world.manager, world.draft(*[NOTE | {"key": f"k{n}"} for n in range(300)]))
    edits = {
        "k150": lambda: builder.change("k150", {"label": "Changed"}),
        "k299": lambda: builder.post("fields/k299/move", {"before": "k0"}),
        "k7": lambda: builder.post("fields/k7/delete"),
    }
    whole = len(world.manager.pages.get(builder.url).data)
    for key, edit in edits.items():
        response = edit()
        assert set(html_of(response).xpath("//li[starts-with(@id, 'card-')]/@id")) == {f"card-{key}"}
        assert len(response.data) < whole / 40


def test_a_save_made_before_the_role_boxes_were_drawn_keeps_the_restriction(builder):
    for _ in range(2):
        builder.post("fields/count", {"label": "Count", "width": "full", "read.mode": "none"})
    assert builder.fields["count"]["read"] == {"none": ["crew", "viewer"]}


def test_retyping_keeps_protection_and_drops_what_the_new_type_cannot_show(world):
    kept = {"read": {"any": ["manager"]}, "pii": True}
    builder = Builder(world.manager, world.draft(NOTE | kept | {"unique": True}))
    assert builder.post("fields/note/type", {"type": "heading"}).status_code == 422
    builder.post("fields/note/type", {"type": "consent"})
    assert builder.fields["note"] == NOTE | kept | {"type": "consent", "required": True}


def test_correcting_an_option_of_a_column_keeps_its_value_and_translation(world):
    options = [{"value": "beef", "label": {"en": "Beeef", "es": "Res"}}]
    column = {"key": "meat", "type": "select", "label": "Meat", "options": options}
    builder = Builder(world.manager, world.draft(fresh("table") | {"columns": [column]}))
    builder.change("table", {"columns.meat.options": "Beef"})
    assert builder.fields["table"]["columns"][0]["options"] == [
        {
            "value": "beef",
            "label": {"en": "Beef"},
            "translations": {"label": {"es": {"text": "Res", "source": "Beeef"}}},
        }
    ]


def test_a_manager_who_reads_spanish_edits_the_originals_of_an_english_form(world):
    builder = Builder(
        world.manager,
        world.draft(NOTE | {"label": {"en": "Note", "es": "Nota"}, "help": {"en": "A", "es": "B"}}),
    )
    world.manager.pages.send("/account", {"name": "Manager", "language": "es"})
    assert "Pregunta" in text_of(builder.change("note", {"help": ""}))
    day = builder.add(type="date")
    assert builder.fields["note"] == NOTE | {
        "label": {"en": "Note", "es": "Nota"},
        "translations": {"help": {"es": {"text": "B", "source": "A"}}},
    }
    assert builder.fields[day]["label"] == "Date"
