"""Properties of generated definitions, formulas and typed numbers."""

import copy
import json
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tenant_app.definition.answer_validation import Questionnaire
from tenant_app.definition.expressions import arithmetic
from tenant_app.definition.expressions.conditions import OPERATOR_NAMES
from tenant_app.definition.faults import Faulty
from tenant_app.definition.fields import FIELD_TYPES
from tenant_app.definition.publish_checks import checks
from tenant_app.definition.quantities import numbers
from tests.support.cases import calculation, or_none
from tests.support.services import ROOT

STARTERS = [
    json.loads(path.read_bytes())
    for path in sorted((ROOT / "tenant_app/library/starters/forms").glob("*.json"))
]
SETTINGS = sorted(
    {one.alias or name for kind in FIELD_TYPES.values() for name, one in kind.model_fields.items()}
)
WORDS = [*FIELD_TYPES, *OPERATOR_NAMES, "", " ", "en", "all", "max", "pass", "now", "2026-02-30", "(", "\n"]

values = st.recursive(
    st.sampled_from([None, True, False, 0, -1, 3, 0.5, 10**30, 1e308]) | st.sampled_from(WORDS),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=2),
    max_leaves=3,
)


def places(node):
    """Each container inside it, with each of its keys."""
    for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


@st.composite
def altered_starters(draw):
    document = copy.deepcopy(draw(st.sampled_from(STARTERS)))
    spots = list(places(document))
    (holder, key), (source, other) = draw(st.sampled_from(spots)), draw(st.sampled_from(spots))
    value = draw(values | st.just(copy.deepcopy(source[other])))
    match draw(st.sampled_from(["replace", "remove", "add"])):
        case "replace":
            holder[key] = value
        case "remove":
            del holder[key]
        case "add":
            draw(st.sampled_from(document["fields"]))[draw(st.sampled_from(SETTINGS))] = value
    return document


@settings(max_examples=400)
@given(altered_starters(), values)
def test_an_altered_definition_is_refused_with_reasons_or_is_stable_and_can_be_filled(document, answer):
    try:
        checked = checks.check(document)
    except Faulty as faulty:
        reasons = [str(fault.message) for fault in faulty.faults]
    else:
        normal = json.loads(json.dumps(checked.to_json(), allow_nan=False))
        assert checks.check(normal).to_json() == normal
        form = Questionnaire.of(checked)
        reading = form.finish(form.read(dict.fromkeys(form.definition.questions, answer), ("en",)))
        json.dumps(reading.answers, allow_nan=False)
        reasons = list(map(str, reading.errors.values()))
    assert all(reasons)


@st.composite
def sums(draw, depth=2):
    """A formula with only the brackets that it needs, and its exact value."""
    text, total = "", Fraction()
    for sign in ["", *draw(st.lists(st.sampled_from("+-"), max_size=2))]:
        product = Fraction(-1 if sign == "-" else 1)
        for operator in ["", *draw(st.lists(st.sampled_from("*/"), max_size=2))]:
            if depth and draw(st.integers(0, 4)) == 4:
                inner, value = draw(sums(depth - 1))
                part = f"({inner})"
            else:
                value = Fraction(part := draw(st.sampled_from(["1", "3", "0.1", "0.07", "2.5"])))
            assume(value or operator != "/")
            product = product / value if operator == "/" else product * value
            text += f" {operator or sign} {part}"
        total += product
    return text, total


@given(sums())
def test_a_formula_gives_what_exact_arithmetic_does_to_the_nearest_cent(case):
    formula, exact = case
    assume(abs(exact) < 10**13)
    result = arithmetic.calculate(calculation(formula, decimals=2), {})
    assert abs(Fraction(repr(result)) - exact) <= Fraction(1, 200)


@pytest.mark.parametrize("language", ["en", "es"])
@given(st.text() | st.text("0123456789.,+-− eE°CF\n٣²", max_size=20))
def test_any_typing_is_refused_or_is_a_number_that_reads_back(language, typed):
    for number in (
        or_none(numbers.read_number, typed, language),
        or_none(numbers.read_temperature, typed, "F", language),
    ):
        if number is not None:
            assert numbers.read_number(numbers.write_number(number, language), language) == number


@given(
    st.decimals(-(10**12), 10**12, places=2),
    st.sampled_from([",.", ".,", " ,", " .", "\u202f,"]),
    st.sampled_from(["en", "es"]),
)
def test_a_number_with_cents_is_read_alike_however_it_is_grouped(amount, marks, language):
    typed = f"{amount:,f}".translate(str.maketrans(",.", marks))
    assert Decimal(repr(numbers.read_number(typed, language))) == amount
