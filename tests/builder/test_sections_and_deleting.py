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
