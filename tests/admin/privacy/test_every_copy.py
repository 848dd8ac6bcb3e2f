"""A marker is planted in every kind of personal answer, spread as far as it goes, and then looked for."""

import uuid

import pytest

from tenant_app.core import jobs
from tests.support.assistant import answering, assist
from tests.support.clients import data_of
from tests.support.directory import Table
from tests.support.exports import exported
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.privacy import INK, Bundle, age, places_holding, with_photo
from tests.support.testimonials import Guest, collecting_form
from tests.support.webhooks import Hook
from tests.support.world import NOTE, field, fresh, new_address

SPREAD = {
    "submissions",
    "answer_index",
    "search_texts",
    "history",
    "change_values",
    "webhook_calls",
    "errands",
    "attachments",
    "action_steps",
    "patches",
    "renders/",
    "exports/",
}

DEFINITIONS = {"form_versions", "snapshots"}


def personal_fields():
    personal = {"pii": True, "filterable": True}
    return [
        *(field(name, name, **personal) for name in ("text", "email", "url")),
        field("story", "textarea", pii=True),
        field("one", "radio", options=["left_hand", "Other"], **personal),
        field("several", "checkboxes", options=["left_foot", "Other"], **personal),
        field("witness", "person", **personal),
        field("rows", "table", columns=[field("who")], pii=True),
        field("once", unique=True, pii=True),
        field("job", pii=True, tie={"to": "person.job", "write": "overwrite"}),
        field("phone", "phone", **personal),
        field("born", "date", **personal),
        field("pay", "number", **personal),
        field("double", "calculated", formula="pay * 2", filterable=True),
        field("hurt", "check", on_fail=["note", "action"], pii=True),
    ]


@pytest.mark.parametrize("way", ["admin", "night", "deletion"])
def test_a_marker_is_everywhere_and_then_nowhere(world, receiver, model, mailbox, caplog, way):
    marker = f"zq{uuid.uuid4().hex[:10]}"
    pay = 10**9 + uuid.uuid4().int % 10**9
    markers = [marker, str(pay), str(pay * 2), "1871-03-09", "2025550147", INK]
    form = world.form(
        field("about", "person", subject=True),
        *personal_fields(),
        NOTE,
        fresh("image"),
        field("clean", "check", on_fail=["action"]),
        fresh("signature"),
        assistant=True,
        review=True,
        retention_days=30,
    )
    Table(world, "people").rule({"job.approval": True})
    Hook(world.owner, form, receiver.url, personal=True)
    world.owner.made(f"{form.api}/alerts", name="All", roles=["owner"], addresses=[new_address()])
    receiver.respond = lambda handler: handler.reply(200, f"Stored {marker}")
    model.will(answering(f"Noted {marker}", text=(marker, marker)))
    assist(world, form, f"It was {marker}")
    values = {
        **{key: f"{marker} {key}" for key in ("text", "story", "once", "job")},
        **{"email": f"{marker}@example.com", "url": f"https://example.com/{marker}"},
        **{"one": "left_hand", "several": ["left_foot"], "rows": [{"who": marker}]},
        **{"phone": "+12025550147", "born": "1871-03-09", "pay": pay, "hurt": "fail", "hurt-note": marker},
        **{"about": world.person("Ana"), "witness": world.person("Bo"), "note": "Slipped", "clean": "fail"},
    }
    sent = with_photo(form, world.crew, values | {"signature": {"name": marker}}, f"{marker}.jpg")
    world.run_jobs()
    sent.review(world.manager, "changes_requested", note=f"Is {marker} right?")
    data_of(sent.post(world.crew, "submit", values={"text": f"{marker} again", "signature": {"ink": INK}}))
    sent.review(world.manager, "approved", note=f"Spoke to {marker}")
    for action in data_of(world.manager.api.get(f"{world.downtown.api}/actions")):
        world.manager.made(
            f"{world.downtown.api}/actions/{action['id']}/steps", deed="commented", text=marker
        )
    assert [one["id"] for one in form.submissions(world.manager, f"q={marker}")] == [sent.id]
    for file_format in ("csv", "xlsx"):
        exported(world, world.manager, world.downtown, form, format=file_format, personal=True)
    assert Bundle(world, world.owner, f"{world.head_office.url}/privacy/leaving/export").has(marker)
    assert marker in pdf_text(pdf_of(world, world.manager, world.downtown, sent.id))
    assert marker in model.heard
    assert marker in str([one.json for one in receiver.requests])
    assert mailbox.to(world.crew.email)
    assert places_holding(world, marker) >= SPREAD
    assert all(places_holding(world, one) for one in markers)

    if way == "admin":
        data_of(sent.post(world.owner, "anonymize"))
    elif way == "night":
        age(world, sent.id, 31)
        world.sql(
            "UPDATE errands SET created_at = created_at - interval '31 days' WHERE form_id = %s", form.id
        )
        world.let_a_night_pass()
    else:
        data_of(
            world.owner.api.post(f"{world.downtown.api}/submissions/delete-for-good", json={"ids": [sent.id]})
        )

    assert [places_holding(world, one) for one in markers[:3]] == [set()] * 3
    assert [world.tables_holding(one) for one in markers[3:]] == [set()] * 3
    assert world.tables_holding("left_hand") | world.tables_holding("left_foot") <= DEFINITIONS
    assert world.files() == []
    world.run_jobs()
    assert places_holding(world, marker) == set()
    assert marker not in caplog.text
    if way != "deletion":
        assert sent.read(world.manager)["values"].keys() == {"about", "note", "clean"}


def test_the_search_for_a_marker_reaches_the_queue_server(world):
    marker = uuid.uuid4().hex
    with world.app.app_context():
        job = jobs.queue("nobody listens").enqueue(print, marker)
        assert places_holding(world, marker) == {"queue"}
        job.delete()


def test_a_testimonial_goes_with_its_submission_even_with_no_personal_field(app, world):
    form = collecting_form(world)
    document = form.read(world.manager)["definition"]
    form = world.form(*({**one, "pii": False} for one in document["fields"]), purpose="testimonial")
    Guest(app, world, form).consent()
    [sent] = form.submissions(world.manager)
    assert "testimonials" in world.tables_holding("It was lovely")
    age(world, sent["id"], 4 * 365)
    world.let_a_night_pass()
    assert "testimonials" not in world.tables_holding("It was lovely")
