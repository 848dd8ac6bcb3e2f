import base64
import datetime as dt
import io
import json

import pytest
from werkzeug.datastructures import MultiDict

from tenant_app.definition import schema
from tenant_app.definition.fields import FIELD_TYPES, Question
from tests.support.clients import html_of, text_of
from tests.support.directory import Table, slot
from tests.support.world import field, fresh

NOW = dt.datetime(2026, 3, 31, 14, 30, tzinfo=dt.UTC)
QUESTIONS = [name for name, kind in FIELD_TYPES.items() if issubclass(kind, Question)]


def submit_samples(world, form, look=""):
    """Press the link, and submit the page as its script would."""
    pages = world.manager.pages
    [link] = pages.html(f"{form.url}/preview{look}").xpath("//a[contains(., 'sample answers')]/@href")
    page = pages.html(url := f"{form.url}/preview{link}")
    data = MultiDict(page.get_element_by_id("sheet").form_values())
    for key, file in json.loads(page.get_element_by_id("sample-files").text).items():
        data[f"upload.{key}"] = (io.BytesIO(base64.b64decode(file["content"])), file["name"], file["type"])
    return pages.post(url, data=data)


@pytest.mark.parametrize("look", ["", "?language=es&role=manager"])
def test_every_type_of_question_gets_a_sample_that_can_be_submitted(world, look):
    world.person("Ana")
    slot(world)
    Table(world, "suppliers").add(name="Green Valley")
    Table(world, "contacts").add(name="Clinic", phone="911")
    formats = [field(name, "file", types=[name]) for name in ("png", "webp", "pdf")]
    form = world.draft(*(asked | {"required": True} for asked in [*map(fresh, QUESTIONS), *formats]))
    assert submit_samples(world, form, look).status_code == 303
    [(answers, failed)] = world.sql(
        "SELECT answers, failed_keys FROM submissions WHERE form_id = %s", form.id
    )
    assert (answers.keys(), failed) == ({*QUESTIONS, "png", "webp", "pdf"}, [])
    assert answers["text"] == ("Respuesta de ejemplo" if look else "Sample answer")


@pytest.mark.parametrize(
    ("type_name", "settings", "expected"),
    [
        ("temperature", {"unit": "C"}, 3),
        ("temperature", {"pass": {"min": 135}}, 135),
        ("number", {"pass": {"min": 200, "max": 400}}, 300),
        ("number", {"max": 0.5}, 0.5),
        ("number", {"pass": {"max": 1}, "min": 5}, 12),
        ("text", {"max_length": 6}, "Sample"),
        ("text", {"min_length": 16, "max_length": 16}, "Sample answer Sa"),
        ("text", {"validator": "zip_code"}, "94105"),
        ("text", {"validator": "barcode"}, "012345678905"),
        ("text", {"pattern": "[A-Z]-[0-9]+", "placeholder": "B-12"}, "B-12"),
        ("date", {"min": "2027-01-01"}, "2027-01-01"),
        ("time", {"max": "09:00"}, "09:00"),
        ("checkboxes", {"options": list("abcd"), "min": 3}, ["a", "b", "c"]),
        ("ranking", {"options": list("abcd"), "max": 1}, ["a"]),
        ("table", {"columns": [field("ok", "check")], "min": 3}, [{"ok": "pass"}] * 3),
    ],
)
def test_a_sample_keeps_to_the_questions_limits(type_name, settings, expected):
    assert schema.parse_field(field("asked", type_name, **settings)).sample(NOW) == expected


def test_the_page_names_the_questions_that_it_could_not_answer_and_keeps_starting_answers(world):
    hidden = field("why", "supplier", show_when={"field": "station", "op": "empty"})
    form = world.draft(
        field("lot", pattern="L-[0-9]+"), field("driver", "supplier"), field("station", default="Bar"), hidden
    )
    page = world.manager.pages.get(f"{form.url}/preview?samples=1")
    assert "There is no sample answer for: Lot, Driver." in text_of(page)
    assert html_of(page).xpath("//*[@name='answer.station']/@value") == ["Bar"]
    assert all("samples=1" in link for link in html_of(page).xpath("//*[@class='pills']/a/@href"))
