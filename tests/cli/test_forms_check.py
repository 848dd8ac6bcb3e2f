import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from tenant_app.cli import main
from tests.parsers.form_import.making import workbook
from tests.support.services import ROOT
from tests.support.world import NOTE, definition


@pytest.fixture
def check(tmp_path):
    def run(content, name="form.json"):
        file = tmp_path / name
        file.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return CliRunner().invoke(main, ["forms", "check", str(file)], catch_exceptions=False)

    return run


def depending(key, on, op="not_empty", **rule):
    return {"key": key, "type": "text", "label": key, "show_when": {"field": on, "op": op, **rule}}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_it_prints_the_normal_form_whatever_the_encoding(check, encoding):
    unit = {"key": "unit", "type": "radio", "label": "Unit", "required": False, "options": [" Cámara  fría"]}
    result = check(json.dumps(definition(unit), ensure_ascii=False).encode(encoding))
    options = [{"value": "Cámara fría", "label": "Cámara fría"}]
    assert json.loads(result.stdout)["fields"] == [
        {"key": "unit", "type": "radio", "label": "Unit", "options": options}
    ]


def test_it_names_every_fault_at_once(check):
    result = check(
        definition(
            {"key": "dial", "type": "dial", "label": "x"},
            {"key": "Bad Key", "type": "text", "label": "x"},
            {"key": "extra", "type": "text", "label": "x", "colour": "red"},
            {"key": "empty", "type": "select", "label": "x"},
            NOTE,
            NOTE,
            depending("lost", "nowhere"),
            depending("selfish", "selfish"),
            depending("hen", "egg"),
            depending("egg", "hen"),
            depending("odd", "note", "greater_than", value=3),
        )
    )
    assert (result.exit_code, result.stdout) == (1, "")
    named = {line.split(":")[0].split(".")[1] for line in result.stderr.splitlines()}
    assert named == {"dial", "Bad Key", "extra", "empty", "note", "lost", "selfish", "hen", "egg", "odd"}


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "not JSON"),
        (b'{"format": 1,\n"title" 1}', "line 2"),
        ('{"title": "Cámara"}'.encode("cp1252"), "UTF-8"),
        (b" " * 2_000_001, "2 MB"),
        ([], "object"),
        (definition(format=2), "format"),
        (definition(*[NOTE | {"key": f"k{n}"} for n in range(301)]), "at most 300 fields"),
        (
            definition({"key": "a", "type": "radio", "label": "A", "options": [str(n) for n in range(501)]}),
            "500",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_it_says_why_a_file_is_no_definition(check, content, said):
    result = check(content)
    assert result.exit_code == 1
    assert said in result.stderr


def test_the_example_in_the_manual_passes(check):
    example = (ROOT / "docs/definitions.md").read_text().split("```json")[1].split("```")[0]
    assert check(example.encode()).exit_code == 0


def test_a_definition_without_its_format_is_not_taken_for_another_kind(check):
    result = check({"title": "Closing", "fields": [NOTE]})
    assert (result.exit_code, result.stderr) == (1, "format: This is required.\n")


SURVEY = [["type", "name", "label"], ["text", "mop", "Mop"], ["geopoint", "place", "Where"]]


@pytest.mark.parametrize(
    ("name", "content", "lost"),
    [
        (
            "close.xlsx",
            workbook(survey=SURVEY),
            "Where: The whole question: Sidework has no “geopoint” type.",
        ),
        (
            "close.json",
            {"elements": [{"type": "text", "name": "mop", "readOnly": True}]},
            "mop: The setting “readOnly”: true",
        ),
        ("close.csv", b"Task,Who\nMop,Ana\n", "the form: The column “Who”."),
        ("close.txt", b"[x] Mop\n", "the form: The check marks. Every item starts unanswered."),
    ],
    ids=["xlsform", "surveyjs", "csv", "text"],
)
def test_it_reads_other_formats_and_lists_what_is_lost(check, name, content, lost):
    result = check(content, name)
    assert (result.exit_code, result.stderr) == (0, f"Not carried over: {lost}\n")
    printed = json.loads(result.stdout)
    assert (printed["title"], [field["key"] for field in printed["fields"]]) == ("close", ["mop"])
    assert check(printed).stdout == result.stdout


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (workbook(survey=[["type", "name"], ["dial", "a"]]), "“dial”"),
        (workbook(survey=SURVEY)[:-30], "damaged"),
        (b"PK\x03\x04" + bytes(3_000_000), "damaged"),
        (b"PK\x03\x04" + bytes(20_000_000), "20 MB"),
    ],
    ids=["type", "cut", "larger than JSON may be", "too large"],
)
def test_it_says_why_a_workbook_cannot_be_read(check, content, said):
    result = check(content, "form.xlsx")
    assert (result.exit_code, result.stdout) == (1, "")
    assert said in result.stderr


def test_checking_json_does_not_load_pyxform():
    code = "import sys, tenant_app.cli.form_commands; sys.exit('pyxform' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
