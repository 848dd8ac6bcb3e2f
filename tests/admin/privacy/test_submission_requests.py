import uuid

import pytest

from tenant_app.core import jobs
from tenant_app.core.authorization import Role
from tenant_app.core.files import TenantFiles, tenant_files
from tenant_app.submissions.erasure import answer_erasure
from tests.support.clients import data_of, text_of
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.privacy import INK, age, hold, places_holding, rights_url, with_photo
from tests.support.world import NOTE, Sent, definition, field, fresh

NAME = field("name", pii=True)
ANSWERS = {"name": "Zelda Quill", "note": "Slipped"}


@pytest.fixture
def form(world):
    return world.form(NAME, NOTE, fresh("image"), fresh("signature"), retention_days=30)


def take(world, step, sent, **typed):
    data = {"id": [one.id for one in sent], "back": sent[0].url, **typed}
    return world.owner.pages.send(f"{world.downtown.url}/submissions/{step}", data)


def test_anonymizing_takes_a_typed_confirmation_and_leaves_the_other_answers(world, form):
    sent = with_photo(form, world.crew, ANSWERS | {"signature": {"ink": INK}})
    assert "1 submission loses its personal answers" in text_of(take(world, "anonymize", [sent]))
    assert "The name does not match" in text_of(take(world, "anonymize", [sent], typed_name="Line"))
    assert sent.read(world.owner)["values"]["name"] == "Zelda Quill"
    assert take(world, "anonymize", [sent], typed_name="line check").location == sent.url
    after = sent.read(world.owner)
    assert (after["values"], after["erased"]) == ({"note": "Slipped"}, ["image", "name", "signature"])
    assert world.files() == []
    assert world.sql("SELECT signer, address FROM signatures WHERE submission_id = %s", sent.id) == [
        (None, None)
    ]
    assert "These are the answers that were signed" in text_of(world.owner.pages.send(f"{sent.url}/verify"))


def test_the_log_has_one_entry_for_each_field_with_the_reason_and_no_value(world, form):
    asked, old = (with_photo(form, world.crew, ANSWERS) for _ in range(2))
    age(world, old.id, 31)
    for _ in range(2):
        data_of(asked.post(world.owner, "anonymize"))
        world.let_a_night_pass()
    erasures = "FROM change_log WHERE row_id = %s AND action = 'erase' ORDER BY id"
    entries = f"SELECT fields, reason, actor_id, source {erasures}"
    fields = [["answers.image"], ["answers.name"]]
    assert world.sql(entries, asked.id) == [(one, "request", world.owner.id, "api") for one in fields]
    assert world.sql(entries, old.id) == [(one, "retention", None, "system") for one in fields]
    page = world.owner.pages.read(f"{world.downtown.url}/changes")
    assert "An admin anonymized it Erased Name" in page
    assert "The retention period had passed Erased Name" in page


def test_only_an_admin_who_may_read_it_erases_it_and_never_what_is_about_them(world):
    admin = world.member(Role.ADMIN)
    form = world.form(field("who", "person", required=True), NAME, purpose="write_up")
    sent = form.send(world.manager, {"who": world.person("Ada", admin), "name": "Ada"})
    assert [sent.post(one, "anonymize").status_code for one in (world.manager, admin)] == [403, 403]
    assert admin.api.put(f"{sent.api}/hold", json={"reason": "Mine"}).status_code == 403
    assert Sent(world.airport, sent.id).post(world.neighbor, "anonymize").status_code == 404
    assert "Anonymize" not in admin.pages.read(sent.url)
    world.set_status(world.downtown, "archived")
    assert "name" not in data_of(sent.post(world.owner, "anonymize"))["values"]


def test_deleting_for_good_in_bulk_removes_files_and_values_and_spares_the_held(world, form):
    gone, trashed, held = sent = [
        with_photo(form, world.crew, {"name": name}) for name in ("Zelda", "Zelda", "Kept")
    ]
    assert world.manager.api.delete(trashed.api).status_code == 204
    hold(world, held)
    asking = text_of(take(world, "delete-for-good", sent))
    assert "1 kept under a legal hold 2 submissions are deleted with their files" in asking
    assert take(world, "delete-for-good", sent, typed_name="Line check").location.endswith(
        f"{world.downtown.url}/inbox"
    )
    assert [one["id"] for one in form.submissions(world.owner)] == [held.id]
    assert (world.tables_holding("Zelda"), len(world.files())) == (set(), 2)
    assert world.owner.api.get(gone.api).status_code == 404
    assert "Deleted" in world.owner.pages.read(f"{world.downtown.url}/changes")
    world.run_jobs()
    assert (
        world.sql("SELECT last_error FROM outbox WHERE tenant_id = %s AND failures > 0", world.tenant_id)
        == []
    )


@pytest.mark.parametrize("ids", [[], [str(uuid.uuid4()) for _ in range(201)]])
def test_too_few_or_too_many_are_refused(world, ids):
    response = world.owner.api.post(f"{world.downtown.api}/submissions/delete-for-good", json={"ids": ids})
    assert response.json["errors"] == {"ids": ["Choose from 1 to 200 submissions."]}


def test_a_hold_stops_an_admin_and_the_night_until_it_is_released(world, form):
    sent = form.send(world.crew, ANSWERS)
    age(world, sent.id, 31)
    assert world.owner.pages.send(f"{sent.url}/hold", {"reason": " "}).status_code == 422
    world.owner.pages.send(f"{sent.url}/hold", {"reason": "Claim 7"})
    assert sent.post(world.owner, "anonymize").json["code"] == "LEGAL_HOLD"
    world.let_a_night_pass()
    assert sent.read(world.owner)["values"] == ANSWERS
    assert "Claim 7 · Owner" in world.owner.pages.read(f"{world.downtown.url}/privacy/holds")
    assert "Claim 7" in world.owner.pages.read(sent.url)
    assert "hold" not in world.manager.pages.read(sent.url) + world.crew.pages.read(sent.url)
    world.owner.pages.send(f"{sent.url}/hold/release")
    world.let_a_night_pass()
    assert sent.read(world.owner)["values"] == {"note": "Slipped"}


def test_a_hold_on_a_person_covers_what_is_about_them_or_by_them_in_any_workspace(world):
    form = world.form(field("who", "person", subject=True), NAME, retention_days=1, after_retention="delete")
    record = world.person("Ana", world.crew)
    about, by, free = (
        form.send(author, values)
        for author, values in ((world.manager, {"who": record}), (world.crew, {}), (world.manager, {}))
    )
    world.owner.pages.send(f"{rights_url(world, record)}/hold", {"reason": "Suit"})
    for one in (about, by, free):
        age(world, one.id, 2)
    world.let_a_night_pass()
    assert {one["id"] for one in form.submissions(world.owner)} == {about.id, by.id}
    assert "is covered by a legal hold on a person" in world.owner.pages.read(by.url)
    assert "Crew Suit" in world.owner.pages.read(f"{world.head_office.url}/privacy/holds")
    world.owner.pages.send(f"{rights_url(world, world.crew.id)}/hold/release")
    world.let_a_night_pass()
    assert form.submissions(world.owner) == []


def test_a_file_that_cannot_be_deleted_is_tried_again(world, form, monkeypatch):
    sent = with_photo(form, world.crew, ANSWERS)
    with monkeypatch.context() as broken:
        broken.setattr(TenantFiles, "delete_now", lambda *_: 1 / 0)
        assert data_of(sent.post(world.owner, "anonymize"))["values"] == {"note": "Slipped"}
        world.run_jobs()
        assert len(world.files()) == 2
    world.let_time_pass("1 minute")
    assert (world.files(), world.tables_holding("attachments/")) == ([], set())


def test_a_file_outlasts_a_deletion_that_is_rolled_back_or_that_a_new_write_follows(world):
    with world.transaction(tenant_id=world.tenant_id):
        tenant_files().write("logo.png", b"first")
    with world.transaction(tenant_id=world.tenant_id) as session:
        tenant_files().delete("logo.png")
        session.rollback()
    with world.transaction(tenant_id=world.tenant_id):
        assert tenant_files().read("logo.png") == b"first"
        tenant_files().delete("logo.png")
    with world.transaction(tenant_id=world.tenant_id):
        tenant_files().write("logo.png", b"second")
    world.run_jobs()
    assert [one.read_bytes() for one in world.files()] == [b"second"]


def test_no_log_and_no_failed_job_quotes_an_answer(world, form, monkeypatch, caplog):
    marker = uuid.uuid4().hex
    sent = form.send(world.crew, {"name": marker})
    age(world, sent.id, 31)

    def fail(submissions, *_):
        raise ValueError(submissions[0].answers)

    monkeypatch.setattr(answer_erasure, "anonymize", fail)
    monkeypatch.setitem(world.app.config, "PROPAGATE_EXCEPTIONS", False)
    assert sent.post(world.owner, "anonymize").status_code == 500
    world.let_a_night_pass()
    monkeypatch.setattr(jobs, "_postpone", lambda _, error: fail([type("S", (), {"answers": marker})]))
    world.let_time_pass("1 minute")
    world.sql("DELETE FROM outbox WHERE tenant_id = %s", world.tenant_id)
    assert caplog.text.count("builtins.ValueError") >= 3
    assert marker not in caplog.text
    assert "queue" not in places_holding(world, marker)


def test_each_submission_keeps_the_consent_in_the_words_and_version_that_were_accepted(world):
    def agree(words):
        return field("agree", "consent", required=True, label={"en": words, "es": f"¡{words}!"})

    form = world.form(agree("I agree"), NOTE)
    headers = {"Accept-Language": "es"}
    body = {"idempotency_key": "k", "submit": True, "values": {"agree": True}}
    sent = Sent(
        world.downtown,
        data_of(world.crew.api.post(f"{form.api}/submissions", json=body, headers=headers), 201)["id"],
    )
    form.republish(world.manager, definition(agree("I agree to more"), NOTE))
    data_of(sent.post(world.manager, "revisions", values={"note": "Later"}))
    agreed = {"agree": {"wording": "¡I agree!", "version": 1}}
    assert world.sql("SELECT consents FROM submissions WHERE id = %s", sent.id) == [(agreed,)]
    assert "In the wording of version 1: “¡I agree!”" in world.manager.pages.read(sent.url)
    assert "“¡I agree!”" in pdf_text(pdf_of(world, world.manager, world.downtown, sent.id))
    world.sql("UPDATE submissions SET consents = '{}' WHERE id = %s", sent.id)
    assert sent.read(world.manager)["consents"] == agreed
