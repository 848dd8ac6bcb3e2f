from tests.support.builder import Builder
from tests.support.clients import text_of
from tests.support.world import field


def test_the_panel_sets_who_fills_and_reads_a_form_and_what_follows_a_submit(world):
    builder = Builder(world.manager, world.draft(purpose="evaluation"))
    switches = dict.fromkeys(("anonymous", "review", "lock", "by_section"), "on")
    builder.change(None, {**switches, "receipt": None, "fill.mode": "none", "read.mode": "any"})
    builder.change(None, {"read.roles": ["owner"]})
    wanted = dict.fromkeys(switches, True) | {"receipt": False}
    wanted |= {"fill": {"none": ["crew", "viewer"]}, "read": {"any": ["owner"]}}
    assert {name: builder.definition[name] for name in wanted} == wanted


def test_the_panel_hands_a_section_off_and_the_canvas_says_so(world):
    fields = [field("first", "section"), field("note"), field("second", "section"), field("reply")]
    builder = Builder(world.manager, world.draft(*fields))
    changed = builder.change("second", {"filled_by": "chosen", "after": "first", "optional": "on"})
    builder.change("reply", {"review": "on"})
    assert builder.fields["second"] == fields[2] | {"filled_by": "chosen", "after": "first", "optional": True}
    assert builder.fields["reply"]["review"] is True
    assert "Submitted separately" in text_of(changed)


def test_the_canvas_names_a_cycle_among_sections(world):
    fields = [field(key, "section") for key in ("first", "second", "third")]
    builder = Builder(world.manager, world.draft(*fields))
    builder.change("second", {"after": "third"})
    assert "This section and “Third” are waiting for each other." in text_of(
        builder.change("third", {"after": "second"})
    )
