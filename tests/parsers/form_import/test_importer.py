import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import tenant_app
from tenant_app.definition.faults import Faulty, Unreadable
from tenant_app.definition.publish_checks import checks
from tenant_app.parsers.form_import.definition_assembly import assemble
from tenant_app.parsers.form_import.importer import convert
from tenant_app.parsers.form_import.text_sheets import TextSheet
from tenant_app.parsers.form_import.xlsform import reader
from tests.parsers.form_import.making import converted

STARTERS = sorted(Path(tenant_app.__file__).parent.glob("library/starters/forms/*.json"))


@pytest.mark.parametrize("file", STARTERS, ids=lambda file: file.stem)
def test_a_starter_survives_export_and_import(file):
    original = checks.check(json.loads(file.read_bytes()))
    result = convert(json.dumps(original.to_json()).encode(), file.name, "es")
    assert (result.source, result.losses) == ("sidework", [])
    assert result.definition.model_dump() == original.model_dump()


def test_an_unfinished_draft_can_be_imported():
    assert convert(b'{"format": 1, "title": "", "fields": []}').definition.fields == []


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b" \n",
        b'{"format": 1,',
        b'[{"key": "a"',
        b'// mine\n{"format": 1}',
        b"%PDF-1.7",
        b"<h:html>",
        b"PK\x03\x04x",
    ],
)
def test_a_broken_or_foreign_file_is_not_taken_for_a_checklist(content):
    with pytest.raises(Unreadable):
        convert(content)


@pytest.mark.parametrize("document", [[], [1], 7, "Mop", None, {}, {"title": "A", "fields": [], "pages": []}])
def test_other_json_is_a_faulty_definition(document):
    with pytest.raises(Faulty):
        convert(json.dumps(document).encode())


quick = settings(
    max_examples=150, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)


def share_converted(inputs, check, refusals=Unreadable):
    """Run `check` on generated inputs, and return the share of them that was not refused."""
    outcomes = []

    @quick
    @given(inputs)
    def attempt(generated):
        try:
            check(generated)
        except refusals:
            outcomes.append(False)
        else:
            outcomes.append(True)

    attempt()
    return sum(outcomes) / len(outcomes)


NAMES = st.sampled_from(["a", "b", "c", "A", "1", "sum", "é"])


def expressions(reference, *pieces):
    atoms = st.one_of(NAMES.map(reference.format), st.sampled_from(["1", "0.5", "'a'", "''", "-2", "."]))
    joins = st.sampled_from(["{} = {}", "{} > {}", "{} and {}", "({} or {})", "{} + {}", "{} * {}", *pieces])
    return st.recursive(atoms, lambda part: st.builds(str.format, joins, part, part), max_leaves=4)


JUNK = st.recursive(
    st.one_of(st.none(), st.booleans(), st.integers(-2, 12), st.floats(-9, 1e20), st.text(max_size=4), NAMES),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["value", "text", "type", "es", "name"]), inner)
    ),
    max_leaves=5,
)
KINDS = (
    "text comment radiogroup checkbox dropdown ranking rating boolean file expression html panel "
    "paneldynamic matrix matrixdynamic matrixdropdown multipletext slider"
)
PROPERTIES = (
    "title choices rows columns items min max defaultValue validators inputType rateMin rateMax rateCount "
    "rateValues hasOther isRequired visible html precision maxFiles maxSize cellType choicesMax valueTrue"
)


def elements(inner):
    logic = expressions("{{{}}}", "{} contains {}", "!({} anyof [{}])", "sumInArray({}, {})")
    optional = {"visibleIf": logic, "expression": logic, "elements": inner, "templateElements": inner}
    known = st.fixed_dictionaries({"type": st.sampled_from(KINDS.split()), "name": NAMES}, optional=optional)
    junk = st.dictionaries(st.sampled_from(PROPERTIES.split()), JUNK, max_size=4)
    return st.lists(st.builds(lambda one, more: one | more, known, junk), min_size=1, max_size=4)


def test_any_survey_gives_a_form_fit_to_publish_or_a_refusal():
    assert share_converted(elements(elements(JUNK)), lambda members: converted({"elements": members})) > 0.5


XPATH = st.just("") | expressions(
    "${{{}}}", "selected({}, {})", "not({} != {})", "sum({}) div {}", "regex({}, {})"
)
TYPES = st.sampled_from(
    ["text", "integer", "date", "range", "note", "calculate", "select_multiple l", "acknowledge"]
)


@st.composite
def survey_sheets(draw):
    row = st.tuples(TYPES, XPATH, XPATH, XPATH, st.text(max_size=3))
    rows = draw(st.lists(row, min_size=6, max_size=6))
    names = ["a", "b", "c", "sum", "é", "d"]
    body = [
        [kind, name, *[one.replace("${1}", "1").replace("${A}", "${d}") for one in rest]]
        for name, (kind, *rest) in zip(names, rows, strict=True)
    ]
    kind, start = draw(st.sampled_from(["group", "repeat"])), draw(st.integers(0, 5))
    body[start : start + 2] = [[f"begin {kind}", "g", body[0][2]], *body[start : start + 2], [f"end {kind}"]]
    return TextSheet("survey", [["type", "name", "relevant", "calculation", "constraint", "default"], *body])


def test_any_xlsform_gives_a_form_fit_to_publish_or_a_refusal():
    choices = TextSheet("choices", [["list_name", "name"], ["l", "a"], ["l", "1"]])

    def check(survey):
        checks.check(assemble(reader.read([survey, choices], survey, "en"), "").definition.to_json())

    assert share_converted(survey_sheets(), check) > 0.3


def test_any_text_gives_a_form_fit_to_publish_or_a_refusal():
    pieces = st.sampled_from([*'-#:,;\t\n\n"[] 1☐=*', "Mop", "Task", "Area", "Notes"])

    def check(content):
        result = convert(content.encode() if isinstance(content, str) else content)
        assert not list(checks.publish_faults(result.definition))

    texts = st.binary(max_size=40) | st.lists(pieces).map("".join)
    assert share_converted(texts, check, (Unreadable, Faulty)) > 0.3
