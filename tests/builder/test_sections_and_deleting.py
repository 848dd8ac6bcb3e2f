import pytest

from tests.support.builder import Builder
from tests.support.clients import html_of, text_of
from tests.support.world import field, section

KEYS = ["loose", "bar", "b1", "b2", "line", "l1", "l2", "dish", "d1"]


@pytest.fixture
def builder(world):
    fields = (section(key) if key in ("bar", "line", "dish") else field(key) for key in KEYS)
    return Builder(world.manager, world.draft(*fields))


@pytest.mark.parametrize(
    ("moved", "before", "expected"),
    [
        ("line", "b2", "loose line l1 l2 bar b1 b2 dish d1"),
        ("bar", "l1", "loose line l1 l2 bar b1 b2 dish d1"),
        ("line", "d1", "loose bar b1 b2 dish d1 line l1 l2"),
        ("bar", "dish", "loose line l1 l2 bar b1 b2 dish d1"),
        ("bar", "", "loose line l1 l2 dish d1 bar b1 b2"),
        ("dish", "loose", "loose dish d1 bar b1 b2 line l1 l2"),
        ("line", "line", " ".join(KEYS)),
    ],
)
def test_a_folded_section_passes_whole_sections_and_takes_no_question_from_them(
    builder, moved, before, expected
):
    builder.post(f"fields/{moved}/fold")
    builder.post(f"fields/{moved}/move", {"before": before})
    assert list(builder.fields) == expected.split()


def test_a_folded_section_says_why_it_stays_below_questions_that_have_no_section(builder):
    builder.post("fields/bar/fold")
    assert "are in no section" in text_of(builder.post("fields/bar/move", {"before": "loose"}))
    assert list(builder.fields) == KEYS


@pytest.mark.parametrize(
    ("deleted", "selected"), [("l2", "card-l1"), ("d1", "card-dish"), ("loose", "form-title")]
)
def test_deleting_a_field_selects_what_is_above_it(builder, deleted, selected):
    builder.post(f"select?key={deleted}")
    assert html_of(builder.post(f"fields/{deleted}/delete")).xpath("//@data-about") == [selected]


def folded(reply):
    return html_of(reply).xpath("//@data-collapsed")[0].split()


def press(builder, dialog, label):
    [form] = html_of(dialog).xpath("//dialog//form[button[normalize-space() = $label]]", label=label)
    return builder.post(form.action.partition("/edit/")[2], dict(form.form_values()))


def test_deleting_a_folded_section_asks_and_takes_its_fields_in_one_step(builder):
    for key in ("bar", "line"):
        builder.post(f"fields/{key}/fold")
    dialog = builder.post("fields/line/delete")
    assert "It holds 2 fields: L1 L2" in text_of(dialog)
    assert list(builder.fields) == KEYS
    reply = press(builder, dialog, "Delete it all")
    assert list(builder.fields) == ["loose", "bar", "b1", "b2", "dish", "d1"]
    assert "bar" in folded(reply)
    builder.post("undo")
    assert list(builder.fields) == KEYS


def test_only_the_heading_of_a_folded_section_can_be_deleted(builder):
    builder.post("fields/line/fold")
    press(builder, builder.post("fields/line/delete"), "Delete only the heading")
    assert list(builder.fields) == [key for key in KEYS if key != "line"]


def test_deleting_a_folded_section_says_what_depends_on_its_fields(world):
    why = field("why", show_when={"all": [{"field": "b1", "op": "not_empty"}]})
    form = world.form(section("bar"), field("b1"), section("line"), why)
    form.submit(world.crew, {"b1": "Wet"})
    builder = Builder(world.manager, form)
    builder.post("fields/bar/fold")
    dialog = builder.post("fields/bar/delete")
    assert "1 submission has answers in this section." in text_of(dialog)
    assert "will no longer depend on it: Why" in text_of(dialog)
    press(builder, dialog, "Delete it all")
    assert builder.fields["why"] == field("why")


@pytest.mark.parametrize(
    ("moved", "before", "expected"),
    [
        ("dish", "line", "loose bar b1 b2 dish d1 line l1 l2"),
        ("dish", "b2", "loose dish d1 bar b1 b2 line l1 l2"),
        ("bar", "dish", "loose line l1 l2 bar b1 b2 dish d1"),
        ("bar", "", "loose line l1 l2 dish d1 bar b1 b2"),
        ("bar", "b2", "loose b1 bar b2 line l1 l2 dish d1"),
    ],
)
def test_an_open_section_takes_its_fields_past_a_folded_one(builder, moved, before, expected):
    builder.post("fields/line/fold")
    builder.post(f"fields/{moved}/move", {"before": before})
    assert list(builder.fields) == expected.split()


def test_a_folded_section_opens_when_it_gains_a_field(builder):
    builder.post("fields/bar/fold")
    assert folded(builder.post("fields/line/move", {"before": "l2"})) == []
