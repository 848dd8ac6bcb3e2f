"""Nothing is lost, stuck or shown too early when a submission takes an unusual way."""

from tenant_app.core.authorization import Role
from tests.support.clients import data_of, html_of
from tests.support.services import text_in
from tests.support.world import NOTE, Sent, field, fresh, section, send

MANAGERS = {"any": ["manager"]}
WHO = fresh("person") | {"required": True}


def when(key):
    return {"field": key, "op": "equals", "value": True}


def test_a_delegate_sends_the_restricted_answers_that_the_subject_saved(world):
    form = world.form(
        section("facts"),
        WHO,
        section("reply", filled_by="subject"),
        NOTE,
        field("private", read=MANAGERS),
        purpose="write_up",
    )
    sent, helper = (
        form.send(world.manager, {"person": world.person("Ana", world.crew)}),
        world.member(Role.CREW),
    )
    data_of(world.crew.api.put(sent.api, json={"values": {"private": "For the manager"}}))
    data_of(sent.post(world.crew, "sections/reply/assign", user_id=str(helper.id)))
    assert "private" not in data_of(send(sent, helper, "reply", note="Typed for her"))["values"]
    assert sent.read(world.manager)["values"]["private"] == "For the manager"


def test_a_section_that_is_locked_again_keeps_what_was_saved_in_it(world):
    form = world.form(section("plan"), NOTE, section("work", after="plan"), field("report"))
    sent = form.send(world.crew, {"note": "Shelf"})
    sent.review(world.manager, "approved", section="plan")
    data_of(world.crew.api.put(sent.api, json={"values": {"report": "Half written"}}))
    sent.review(world.manager, "changes_requested", section="plan", note="Which?")
    assert sent.sections(world.crew)["work"] == "locked"
    data_of(send(sent, world.crew, "plan", note="Top shelf"))
    sent.review(world.manager, "approved", section="plan")
    assert sent.read(world.crew)["unsent"] == {"report": "Half written"}
    assert [one["section"] for one in sent.history(world.crew) if one["act"] == "opened"] == ["work", "work"]


def test_a_form_that_locks_is_not_published_with_an_optional_section(world):
    draft = world.draft(section("facts"), NOTE, section("more", optional=True), field("more_text"), lock=True)
    assert list(world.owner.api.post(f"{draft.api}/publish", json={}).json["errors"]) == [
        "definition.fields.more.optional"
    ]


def test_a_manager_does_not_read_a_write_up_about_them_before_it_comes_to_them(world):
    reply = section("reply", filled_by="subject", after="facts")
    form = world.form(section("facts"), WHO, reply, NOTE, purpose="write_up")
    sent = form.send(world.member(Role.MANAGER), {"person": world.person("Marcus", world.manager)})
    assert world.manager.api.get(sent.api).status_code == 404
    assert form.submissions(world.manager, "status=pending") == []
    sent.review(world.owner, "approved", section="facts")
    assert sent.sections(world.manager)["reply"] == "open"


def test_the_section_of_a_subject_whom_nobody_named_is_skipped(world):
    hurt = fresh("person") | {"subject": True}
    form = world.form(section("facts"), NOTE, hurt, section("reply", filled_by="subject"), field("statement"))
    sent = form.send(world.manager, {"note": "Nobody was hurt"})
    assert (sent.read(world.manager)["status"], sent.sections(world.manager)["reply"]) == (
        "submitted",
        "skipped",
    )


def test_an_author_takes_back_an_optional_section_after_their_delegate_has_sent_the_rest(world):
    form = world.form(section("main"), NOTE, section("extra", optional=True), field("remark"))
    draft = form.send(world.manager, {}, submit=False)
    data_of(draft.post(world.manager, "delegate", user_id=str(world.crew.id)))
    data_of(send(draft, world.crew, "main", note="Done"))
    data_of(draft.post(world.manager, "delegate", user_id=None))
    assert data_of(send(draft, world.manager, "extra", remark="Mine"))["values"]["remark"] == "Mine"


def test_a_correction_cannot_remove_a_section_that_another_has_sent(world):
    witness = section("seen", filled_by="chosen", show_when=when("hurt"))
    sent = world.form(section("facts"), field("hurt", "boolean"), witness, NOTE).send(
        world.owner, {"hurt": True}
    )
    data_of(sent.post(world.owner, "sections/seen/assign", user_id=str(world.crew.id)))
    data_of(send(sent, world.crew, "seen", note="I saw it"))
    assert sent.post(world.manager, "revisions", values={"hurt": False}).status_code == 422
    assert sent.read(world.manager)["values"] == {"hurt": True, "note": "I saw it"}


def test_open_optional_sections_do_not_crowd_out_a_request_for_changes(world):
    asked = world.form().send(world.crew, {"note": "Typo"})
    asked.review(world.manager, "changes_requested", note="Fix it")
    form = world.form(
        section("main"), NOTE, section("extra", filled_by="chosen", optional=True), field("more")
    )
    for _ in range(50):
        form.submit(world.crew, {"note": "Fine"})
    assert len(data_of(world.crew.api.get(f"{world.downtown.api}/waiting"))) == 1


def test_a_viewer_cannot_list_or_export_the_trash(world):
    form = world.form()
    assert world.manager.api.delete(form.send(world.crew, {"note": "Gone"}).api).status_code == 204
    assert len(form.submissions(world.manager, "shelf=trash")) == 1
    for address in ("submissions", "export.csv"):
        assert list(world.viewer.api.get(f"{form.api}/{address}?shelf=trash").json["errors"]) == ["shelf"]


def test_an_alert_fires_as_soon_as_one_section_meets_it(world, mailbox):
    form = world.form(
        section("a"), field("x", "boolean"), section("b"), field("y", "boolean"), by_section=True
    )
    world.owner.made(
        f"{form.api}/alerts", name="Fire", roles=["manager"], condition={"any": [when("x"), when("y")]}
    )
    assert world.manager
    form.send(world.crew, {"x": True})
    world.run_jobs()
    assert [one["Subject"][:4] for one in mailbox.to(world.manager.email)] == ["Fire"]


def test_a_question_that_a_restricted_answer_showed_can_still_be_changed(world):
    form = world.form(field("hurt", "boolean", read=MANAGERS), field("note", show_when=when("hurt")))
    sent = form.send(world.crew, {"hurt": True, "note": "Hand"})
    sent.review(world.manager, "changes_requested", note="Which hand?")
    page = html_of(world.crew.pages.get(f"{sent.url}/answers"))
    assert [one.get("data-field") for one in page.xpath("//*[@data-field][not(@hidden)]")] == ["note"]
    assert "hurt" not in page.xpath("//script[@data-logic]")[0].text


def test_the_note_on_a_private_form_stays_out_of_mail(world, mailbox):
    sent = world.form(purpose="incident_report", receipt=False).send(world.crew, {"note": "Burn"})
    sent.review(world.manager, "rejected", note="See the clinic's letter")
    world.run_jobs()
    [outcome] = mailbox.to(world.crew.email)
    assert "clinic" not in text_in(outcome)


def test_a_correction_that_answers_a_question_for_review_sends_it_there(world):
    sent = world.form(NOTE, field("refund", review=True)).send(world.crew, {"note": "Cold soup"})
    assert data_of(sent.post(world.manager, "revisions", values={"refund": "12"}))["review"] == "pending"


def test_nothing_at_an_archived_location_is_taken_back_from_the_head_office(world):
    form = world.form(
        section("facts"),
        NOTE,
        section("check", filled_by="chosen"),
        field("seen"),
        section("extra", optional=True),
        field("remark"),
    )
    there = Sent(world.head_office, form.send(world.owner, {"note": "Kept"}).id)
    steps = ("delegate", "sections/check/assign")
    for step in steps:
        data_of(there.post(world.owner, step, user_id=str(world.manager.id)))
    world.set_status(world.downtown, "archived")
    assert [there.post(world.owner, step, user_id=None).status_code for step in steps] == [403, 403]
    world.set_status(world.downtown, "active")
    assert [there.post(world.owner, step, user_id=None).status_code for step in steps] == [200, 200]


def test_nor_is_anything_sent_there(world):
    sent = world.form(NOTE, review=True).send(world.owner, {"note": "Kept"})
    data_of(sent.post(world.manager, "review", review="changes_requested", note="More"))
    there = Sent(world.head_office, sent.id)
    world.set_status(world.downtown, "archived")
    assert there.post(world.owner, "submit", values={"note": "New"}).json["code"] == "WORKSPACE_ARCHIVED"
    world.set_status(world.downtown, "active")
    assert data_of(there.post(world.owner, "submit", values={"note": "New"}))["values"] == {"note": "New"}
