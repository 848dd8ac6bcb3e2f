"""Promises that every type in the registry keeps."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tenant_app.definition import schema
from tenant_app.definition.fields import FIELD_TYPES, Question, register
from tenant_app.definition.publish_checks import checks
from tests.support.cases import or_none
from tests.support.world import definition, fresh

QUESTIONS = [name for name, kind in FIELD_TYPES.items() if issubclass(kind, Question)]
PLAUSIBLE = [
    "-4,5",
    "2026-02-28",
    "7:05",
    "(415) 555-0134",
    "pass",
    "true",
    "option_1",
    "3",
    "Ana@Example.com",
    "example.com/menu",
    "2026-02-28 7:05",
    "0" * 32,
    [{"item": "Limes", "quantity": "2,5"}],
    ["option_2", "option_1"],
]

anything = st.recursive(
    st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text(min_size=1),
    lambda inner: st.lists(inner, min_size=1, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=5,
)


@pytest.mark.parametrize("name", FIELD_TYPES)
def test_a_new_field_can_be_published_and_its_normal_form_is_stable(name):
    normal = checks.check(definition(fresh(name))).to_json()
    assert checks.check(normal).to_json() == normal


@pytest.mark.parametrize("name", QUESTIONS)
@settings(max_examples=30)
@given(raw=anything)
def test_any_json_is_either_read_or_refused_with_a_reason(name, raw):
    question = schema.parse_field(fresh(name))
    answer = or_none(question.parse, raw, ("en",))
    assert json.loads(json.dumps(answer, allow_nan=False)) == answer


@pytest.mark.parametrize("name", QUESTIONS)
@pytest.mark.parametrize("language", ["en", "es"])
def test_an_answer_survives_being_shown_in_its_input(name, language):
    question, languages = schema.parse_field(fresh(name)), (language,)
    answers = [one for raw in PLAUSIBLE if (one := or_none(question.parse, raw, languages)) is not None]
    assert answers
    for answer in answers:
        assert question.parse(question.typed(answer, languages), languages) == answer
        assert question.display(answer, languages)


@pytest.mark.parametrize(
    ("name", "raw"),
    [
        ("date", "2026-02-30"),
        ("date", "2/3/2026"),
        ("time", "24:00"),
        ("number", True),
        ("boolean", 1),
        ("check", "ok"),
        ("radio", "Option 1"),
        ("checkboxes", ["option_1", "other"]),
        ("text", 5),
        ("phone", "555-0134"),
        ("email", "ana@"),
        ("url", "javascript:alert(1)"),
        ("url", "two words.com"),
        ("rating", 6),
        ("rating", 2.5),
        ("rating", True),
        ("datetime", "2026-03-31T14:30Z"),
        ("ranking", ["option_1", "option_1"]),
        ("person", "Ana"),
        ("table", [{"colour": "red"}]),
        ("table", ["Limes"]),
    ],
)
def test_what_is_no_answer_is_refused(name, raw):
    assert or_none(schema.parse_field(fresh(name)).parse, raw, ("en",)) is None


def test_two_types_cannot_share_a_name():
    with pytest.raises(RuntimeError, match="'text'"):

        @register
        class Another(Question):
            type: str = "text"
