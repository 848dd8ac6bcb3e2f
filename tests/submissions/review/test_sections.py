"""Forms that are sent section by section, by one person or several."""

import pytest

from tenant_app.core.authorization import Role
from tests.support.clients import data_of, html_of, page_values
from tests.support.pdfs import pdf_of, pdf_text
from tests.support.world import Sent, at_once, field, fresh, section, send

INTACT = "These are the answers that were signed."


@pytest.fixture
def project(world):
    return world.form(
        section("plan"),
        field("idea", required=True),
        section("work", after="plan"),
        field("cost", "number", required=True),
        section("extra", optional=True),
        field("remark"),
    )


@pytest.fixture
def write_up(world):
    form = world.form(
        section("facts"),
        fresh("person") | {"required": True},
        field("story", required=True),
        section("reply", filled_by="subject"),
        field("statement"),
        fresh("signature") | {"required": True},
        purpose="write_up",
    )
    return form.send(world.manager, {"person": world.person("Carmen", world.crew), "story": "Late twice"})


def test_a_section_is_locked_until_another_is_approved_and_the_required_ones_finish_it(world, project):
    sent = project.send(world.crew, {"idea": "New shelf"})
    assert sent.sections(world.manager) == {"plan": "pending", "work": "locked", "extra": "open"}
    assert send(sent, world.crew, "work", cost=5).json["code"] == "SECTION_LOCKED"
    assert (
        project.submissions(world.manager),
        len(project.submissions(world.manager, "status=pending")),
    ) == ([], 1)
    sent.review(world.manager, "rejected", section="plan")
    assert sent.sections(world.crew)["work"] == "locked"
    sent.review(world.manager, "approved", section="plan")
    assert send(sent, world.crew, "work").json["errors"].keys() == {"values.cost"}
    done = data_of(send(sent, world.crew, "work", cost=5))
    assert (done["status"], done["values"]) == ("submitted", {"idea": "New shelf", "cost": 5})
    assert data_of(send(sent, world.crew, "extra", remark="Later"))["values"]["remark"] == "Later"


def test_answers_to_a_locked_section_are_refused_and_nothing_is_stored(world, project):
    refused = project.post(world.crew, {"idea": "Shelf", "cost": 5})
    assert refused.json["errors"].keys() == {"values.cost"}
    assert world.tables_holding("Shelf") == set()


def test_a_section_sent_twice_at_once_is_recorded_once(world, project):
    sent = project.send(world.crew, {"idea": "Shelf"})
    assert world.crew.token
    calls = [lambda: send(sent, world.crew, "extra", remark="Oak").status_code] * 2
    assert at_once(*calls) == [200, 200]
    assert [one["section"] for one in sent.history(world.crew) if one["act"] == "sent"] == ["plan", "extra"]
    assert send(sent, world.crew, "extra", remark="Pine").status_code == 409


def test_changes_are_asked_of_one_section(world, project):
    sent = Sent(project.place, project.create(world.crew, {"idea": "Shelf", "remark": "Oak"})["id"])
    sent.review(world.manager, "changes_requested", section="plan", note="Which one?")
    assert "Which one?" in world.crew.pages.read(f"{sent.url}/sections/plan")
    assert send(sent, world.crew, "plan", idea="Top shelf", remark="Pine").status_code == 422
    data_of(send(sent, world.crew, "plan", idea="Top shelf"))
    assert sent.sections(world.crew) == {"plan": "pending", "work": "locked", "extra": "sent"}


def test_a_section_that_its_condition_hides_is_skipped(world):
    shown = {"all": [{"field": "hurt", "op": "equals", "value": True}]}
    form = world.form(
        section("first"),
        field("hurt", "boolean"),
        section("care", show_when=shown),
        field("where", required=True),
        by_section=True,
    )
    assert form.submit(world.crew, {"hurt": False})["status"] == "submitted"
    assert form.send(world.crew, {"hurt": True}).sections(world.crew) == {"first": "sent", "care": "open"}


def test_the_pages_take_one_section_at_a_time(world, project):
    pages = world.crew.pages
    assert html_of(pages.get(project.fill)).xpath("//form[@id='sheet']//input[@name='answer.cost']") == []
    receipt = pages.post(project.fill, data=page_values(pages, project.fill, idea="Shelf")).location
    sent = Sent(world.downtown, receipt.partition("?")[0].rpartition("/")[2])
    assert "Waiting for “Plan”" in pages.read(receipt)
    world.manager.pages.send(f"{sent.url}/review", {"step": "approved", "section": "plan"})
    url = f"{sent.url}/sections/work"
    assert url in pages.get(f"{world.downtown.url}/fill").text
    pages.post(f"{url}/draft", data=page_values(pages, url, cost="12") | {"changed": "cost"})
    assert "cost" not in sent.read(world.manager)["values"]
    pages.post(url, data=page_values(pages, url))
    assert sent.read(world.manager)["values"] == {"idea": "Shelf", "cost": 12}


def test_the_employee_adds_a_statement_and_signs(world, write_up):
    assert [one["id"] for one in data_of(world.crew.api.get(f"{world.downtown.api}/waiting"))] == [
        write_up.id
    ]
    assert "Late twice" in world.crew.pages.read(f"{write_up.url}/sections/reply")
    assert send(write_up, world.manager, "reply", signature={"name": "Carmen"}).status_code == 403
    assert send(write_up, world.crew, "reply", story="On time", signature={"name": "C"}).status_code == 422
    done = data_of(send(write_up, world.crew, "reply", statement="The bus", signature={"name": "Carmen"}))
    assert done["status"] == "submitted"
    assert INTACT in world.manager.pages.send(f"{write_up.url}/verify").text
    text = pdf_text(pdf_of(world, world.manager, world.downtown, write_up.id))
    assert ("The bus" in text, "Signed by Crew" in text) == (True, True)
    assert write_up.post(world.manager, "revisions", values={"story": "Worse"}).status_code == 409


def test_changing_what_the_employee_signed_under_asks_them_to_sign_again(world, write_up):
    send(write_up, world.crew, "reply", statement="The bus", signature={"name": "Carmen"})
    write_up.review(world.owner, "changes_requested", section="facts")
    data_of(send(write_up, world.manager, "facts", story="Late three times"))
    assert "signature" not in write_up.read(world.manager)["values"]
    assert write_up.sections(world.crew)["reply"] == "changes_requested"
    data_of(send(write_up, world.crew, "reply", signature={"name": "Carmen"}))
    assert INTACT in world.manager.pages.send(f"{write_up.url}/verify").text


def test_a_witness_records_a_refusal_without_reading_the_answers(world, write_up):
    witness, url = world.member(Role.CREW), f"{write_up.url}/sections/reply/refusal"
    assert witness.pages.get(url).status_code == 404
    assert write_up.post(world.manager, "sections/reply/refusal").status_code == 403
    assert (
        write_up.post(world.manager, "sections/reply/witness", user_id=str(world.crew.id)).status_code == 422
    )
    world.manager.pages.send(f"{write_up.url}/sections/reply/witness", {"user_id": witness.id})
    assert url in witness.pages.get(f"{world.downtown.url}/submissions").text
    assert "Late twice" not in witness.pages.read(url)
    assert witness.api.get(write_up.api).status_code == 404
    assert witness.pages.head(url).status_code == 200
    witness.pages.send(url, {"note": "Walked out"})
    assert write_up.read(world.manager)["status"] == "submitted"
    assert write_up.sections(world.crew) == {"facts": "sent", "reply": "refused"}
    assert "Walked out" in world.crew.pages.read(write_up.url)
    assert "Refused, as witnessed by Crew" in pdf_text(
        pdf_of(world, world.manager, world.downtown, write_up.id)
    )


def test_the_subject_delegates_their_section_and_takes_it_back(world, write_up):
    helper = world.member(Role.CREW)
    assert write_up.post(world.manager, "sections/reply/assign", user_id=str(helper.id)).status_code == 403
    data_of(write_up.post(world.crew, "sections/reply/assign", user_id=str(helper.id)))
    data_of(helper.api.put(write_up.api, json={"values": {"statement": "Her bus was late"}}))
    assert send(write_up, helper, "reply", signature={"name": "Carmen"}).status_code == 422
    assert send(write_up, world.crew, "reply").json["code"] == "SUBMISSION_DELEGATED"
    world.crew.pages.send(f"{write_up.url}/sections/reply/assign", {"take_back": ""})
    assert helper.api.get(write_up.api).status_code == 404
    done = data_of(send(write_up, world.crew, "reply", signature={"name": "Carmen"}))
    assert done["values"]["statement"] == "Her bus was late"


def test_a_section_goes_to_a_chosen_colleague(world):
    form = world.form(
        section("count"), field("till", "number"), section("check", filled_by="chosen"), field("again")
    )
    sent, second = form.send(world.crew, {"till": 200}), world.member(Role.CREW)
    people = (world.neighbor, second)
    offered = {one["id"] for one in data_of(world.crew.api.get(f"{world.downtown.api}/colleagues"))}
    assert [str(one.id) in offered for one in people] == [False, True]
    for stranger in (world.neighbor, world.crew):
        assert sent.post(world.crew, "sections/check/assign", user_id=str(stranger.id)).status_code == 422
    data_of(sent.post(world.crew, "sections/check/assign", user_id=str(second.id)))
    assert data_of(send(sent, second, "check", again="200"))["status"] == "submitted"


def test_a_draft_is_handed_to_a_colleague_taken_back_and_handed_on_again(world):
    form, colleague = world.form(field("a"), field("b")), world.member(Role.CREW)
    draft = form.send(world.crew, {"a": "Mine"}, submit=False)
    world.crew.pages.send(f"{draft.url}/delegate", {"user_id": colleague.id})
    assert "A draft from Crew" in colleague.pages.read(f"{world.downtown.url}/fill")
    assert world.crew.api.put(draft.api, json={"values": {"a": "x"}}).json["code"] == "SUBMISSION_DELEGATED"
    assert draft.post(colleague, "delegate", user_id=str(world.manager.id)).status_code == 403
    data_of(draft.post(world.crew, "delegate", user_id=None))
    assert colleague.api.get(draft.api).status_code == 404
    data_of(draft.post(world.crew, "delegate", user_id=str(colleague.id)))
    colleague.pages.post(
        f"{draft.url}/answers", data=page_values(colleague.pages, f"{draft.url}/answers", b="Theirs")
    )
    done = draft.read(world.manager)
    assert (done["values"], done["author_id"]) == ({"a": "Mine", "b": "Theirs"}, str(world.crew.id))
    assert draft.history(world.manager)[-1]["by_id"] == str(colleague.id)
    assert draft.post(world.crew, "delegate", user_id=None).status_code == 409


@pytest.mark.parametrize(
    ("sections", "fault"),
    [
        ([section("a"), section("b", after="c"), section("c", after="b")], "are waiting for each other"),
        ([section("a"), section("b", after="b")], "waits for itself"),
        ([section("a"), section("b", after="gone")], "not on the form"),
        ([section("a", filled_by="chosen"), section("b")], "The first section starts the form"),
        ([section("a"), section("b", filled_by="subject")], "who the submission is about"),
    ],
)
def test_an_impossible_order_cannot_be_published(world, sections, fault):
    fields = [one for head in sections for one in (head, field(f"{head['key']}_note"))]
    refused = world.manager.api.post(f"{world.draft(*fields).api}/publish", json={})
    assert (refused.status_code, fault in refused.text) == (422, True)
