"""Each limit at its real size and one past it, and files that unpack to huge ones, all under caps."""

import json
import uuid

import pytest

from tenant_app.assistant.manual.file_to_markdown import as_markdown
from tenant_app.directory.columns import CONTACTS
from tenant_app.parsers.form_import.importer import convert
from tenant_app.parsers.spreadsheets import grids, row_reader
from tests.parsers.form_import.making import row, workbook
from tests.support import capped as caps
from tests.support import packed
from tests.support.manual import pdf_of, word_file
from tests.support.packed import MB
from tests.support.world import NOTE, definition, field, fresh

pytestmark = pytest.mark.xdist_group("limits")


@pytest.fixture(scope="module")
def capped(app):
    with caps.running(app.extensions["settings"].model_copy(update={"pdf_megabytes": 300})) as running:
        yield running


def nested(depth):
    return {"all": [nested(depth - 1)]} if depth else {"field": "note", "op": "not_empty"}


def texts(count, **settings):
    return [field(f"q{n}", **settings) for n in range(count)]


FIELDS = {
    "300 fields": texts,
    "50 filterable fields": lambda n: texts(n, filterable=True),
    "500 options": lambda n: [field("pick", "select", options=[f"Option {at}" for at in range(n)])],
    "8 levels of groups": lambda n: [NOTE, field("more", show_when=nested(n))],
    "8 levels of parentheses": lambda n: [field("total", "calculated", formula="(" * n + "1" + ")" * n)],
}


def publish(capped, world, *fields):
    """The reply to the first step that fails, or to the last, and the form's address."""
    forms = f"{world.downtown.api}/forms"
    status, text = capped.post(world.owner, forms, json={"definition": definition(*fields)})
    if status != 201:
        return status, text, None
    url = f"{forms}/{json.loads(text)['data']['id']}"
    return *capped.post(world.owner, f"{url}/publish", json={}), url


def submit(capped, world, url, **values):
    body = {"idempotency_key": uuid.uuid4().hex, "values": values, "submit": True}
    return capped.post(world.owner, f"{url}/submissions", json=body)


@pytest.mark.parametrize("limit", FIELDS)
def test_a_form_at_a_limit_is_published_and_filled_and_one_past_it_is_told_the_limit(capped, world, limit):
    most = int(limit.split()[0])
    status, text, url = publish(capped, world, *FIELDS[limit](most))
    assert status == 200, text
    assert submit(capped, world, url)[0] == 201
    status, text, _ = publish(capped, world, *FIELDS[limit](most + 1))
    assert status == 422
    assert f"at most {limit}" in text


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        (lambda: [0] * 600_000, "300 fields"),
        (lambda: [field("pick", "select", options=[0] * 600_000)], "500 options"),
        (lambda: [field("rows", "table", columns=[0] * 600_000)], "20 columns"),
        (lambda: [field("total", "calculated", formula="(" * 1_000_000)], "at most"),
    ],
    ids=["fields", "options", "columns", "brackets"],
)
def test_far_past_a_limit_the_refusal_is_as_short(capped, world, fields, said):
    status, text, _ = publish(capped, world, *fields())
    assert (status, len(text) < 1000) == (422, True)
    assert said in text


def test_the_longest_chain_of_calculations_cannot_run_away(capped, world):
    powers = [field(f"q{n + 1}", "calculated", formula="*".join([f"q{n}"] * 50)) for n in range(299)]
    status, text, url = publish(capped, world, field("q0", "number"), *powers)
    assert status == 200, text
    assert [submit(capped, world, url, q0=start)[0] for start in (1.01, 999_999_999)] == [201, 201]


@pytest.mark.parametrize(
    ("kind", "answer", "most"),
    [("table", lambda n: [{"item": "Limes"}] * n, 200), ("textarea", lambda n: "é" * n, 20_000)],
    ids=["rows", "characters"],
)
def test_an_answer_at_its_limit_is_kept_whole(capped, world, kind, answer, most):
    url = world.form(fresh(kind)).api
    status, text = submit(capped, world, url, **{kind: answer(most)})
    assert (status, json.loads(text)["data"]["values"]) == (201, {kind: answer(most)})
    status, text = submit(capped, world, url, **{kind: answer(most + 1)})
    assert status == 422
    assert str(most) in text.replace(",", "")


def test_a_json_request(capped, world):
    url, body = f"{world.form().api}/submissions", json.dumps({"idempotency_key": "a"})
    at, past = (
        capped.post(world.owner, url, data=body.ljust(size), content_type="application/json")
        for size in (2 * MB, 2 * MB + 1)
    )
    assert (at[0], past[0]) == (201, 413)
    assert "2 MB" in past[1]


@pytest.fixture
def upload(capped, world):
    draft = world.owner.made(f"{world.form(fresh('file')).api}/submissions", idempotency_key="a")
    url = f"{world.downtown.api}/submissions/{draft}/files/file"
    return lambda content: capped.post(world.owner, url, file=content)


def test_an_upload(upload):
    past, at = (upload(b"%PDF-1.4".ljust(size - 5) + b"%%EOF") for size in (20 * MB + 1, 20 * MB))
    assert (at[0], past[0]) == (201, 413)
    assert "20 MB" in past[1]


def test_an_image(upload):
    for content, said in (
        (packed.png(10_000, 10_001), "100 megapixels"),
        (packed.png(65_000, 65_000), "100 megapixels"),
        (packed.png(65_536, 1), "taller than 65535 pixels"),
        (packed.png(10, 10, note_megabytes=2000), "one of these types"),
    ):
        status, text = upload(content)
        assert (status, said in text) == (422, True), text
    assert upload(packed.png(10_000, 10_000))[0] == 201


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_import(capped, kind):
    def file(count):
        lines = ["name", *(f"Contact {n}" for n in range(count))]
        return "\n".join(lines).encode() if kind == "csv" else workbook(List=[[line] for line in lines])

    assert capped.refusal(row_reader.read, file(50_000), CONTACTS) is None
    assert "50,000 rows" in capped.refusal(row_reader.read, file(50_001), CONTACTS)


SHEET = "xl/worksheets/sheet1.xml"
ARCHIVES = {
    "xlsx": (grids.read, lambda: workbook(List=[["name"], ["Ana"]]), SHEET),
    "ods": (grids.read, lambda: packed.ods_block("Ana", 2, 2), "content.xml"),
    "xlsform": (convert, lambda: workbook(survey=[row("text", "note")]), SHEET),
    "docx": (as_markdown, word_file, "word/document.xml"),
}


@pytest.mark.parametrize("kind", ARCHIVES)
def test_an_archive_that_unpacks_to_gigabytes_or_to_thousands_of_parts_is_refused(capped, kind):
    read, make, part = ARCHIVES[kind]
    content = make()
    assert capped.refusal(read, content) is None
    too_large, too_many = ("too long",) * 2 if kind == "docx" else ("200 MB", "5,000 parts")
    assert too_large in capped.refusal(read, packed.swollen(content, part, 200))
    assert capped.refusal(read, packed.swollen(content, part, 3000, declared=5000))
    parts = packed.parts_of(content)
    at, past = (
        packed.zipped(parts | {f"extra/{n}": "" for n in range(count - len(parts))}) for count in (5000, 5001)
    )
    assert capped.refusal(read, at) is None
    assert too_many in capped.refusal(read, past)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: packed.ods_block("x", 1_000_000, 1000), "save it again"),
        (lambda: packed.ods_block("x", 5001, 1000), "too many rows or columns"),
        (lambda: packed.ods_block("x" * 30_000, 1000, 2), "too much text"),
        (lambda: workbook(List=[["x" * 30_000] * 2] * 1000), "too much text"),
    ],
    ids=["a billion cells", "repeated cells", "repeated text", "shared text"],
)
def test_a_workbook_that_repeats_itself_is_refused(capped, content, said):
    assert len(content := content()) < 50_000
    assert said in capped.refusal(grids.read, content)


def test_a_word_file_that_unpacks_to_endless_text_is_refused(capped):
    parts, paragraph = packed.parts_of(word_file()), b"<w:p><w:r><w:t>%s</w:t></w:r></w:p>" % (b"x" * MB)
    text = parts["word/document.xml"].replace(b"<w:body>", b"<w:body>" + paragraph * 21)
    assert "too long" in capped.refusal(as_markdown, packed.zipped(parts | {"word/document.xml": text}))


def test_a_pdf(capped, upload):
    assert capped.refusal(as_markdown, pdf_of(*["Wash hands"] * 300)) is None
    assert "too long" in capped.refusal(as_markdown, pdf_of(*["Wash hands"] * 301))
    assert "has no text" in capped.refusal(as_markdown, packed.pdf(1))
    assert "could not be read" in capped.refusal(as_markdown, packed.pdf(3000))
    assert upload(packed.pdf(3000))[0] == 201  # An answer's PDF is kept, and never opened.
