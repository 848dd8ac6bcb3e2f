"""Decisions that are made on a page that someone else's decision has put out of date."""

import datetime as dt

import pytest

from tenant_app.core.authorization import Role
from tenant_app.directory import duplicate_people
from tenant_app.directory.models import Person
from tests.support.clients import OpenPage, data_of
from tests.support.directory import Table, approve, claim, claims, decide, slot
from tests.support.services import link_in, text_in
from tests.support.world import NOTE, at_once, field, section, send


@pytest.fixture
def form(world):
    return world.form(NOTE, review=True)


@pytest.fixture
def sent(world, form):
    return form.send(world.crew, {"note": "Ice"})


def now():
    return dt.datetime.now(dt.UTC).isoformat()


def test_the_second_reviewer_sees_the_first_decision_before_theirs_counts(world, clock, sent):
    stale = OpenPage(world.owner, sent.url)
    clock("08:10")
    OpenPage(world.manager, sent.url).press("Reject", note="Unsafe: 100% <b>raw</b>")
    second = stale.press("Approve", note="Looks fine")
    assert sent.read(world.owner)["review"] == "rejected"
    assert "Rejected by Manager Jun 1, 2026, 8:10 AM Unsafe: 100% <b>raw</b>" in second.text
    assert (second.status, second.value("note")) == (409, "Looks fine")
    assert second.html.xpath("//a[.='Leave it as it is']/@href") == [sent.url]

    sent.review(world.manager, "changes_requested", note="Redo it")
    third = second.press("Approve anyway")
    assert ("Redo it" in third.text, "Unsafe" in third.text) == (True, False)
    assert third.press("Approve anyway").url == sent.url
    assert [sent.history(world.owner)[-1][name] for name in ("act", "note")] == ["approved", "Looks fine"]


def test_of_two_decisions_at_once_only_one_counts(world, sent):
    first, second = (OpenPage(person, sent.url) for person in (world.manager, world.owner))
    pages = at_once(lambda: first.press("Reject"), lambda: second.press("Approve"))
    assert sorted(page.status for page in pages) == [200, 409]


def test_the_same_decision_again_says_so_and_loses_no_note(world, sent):
    first, second, third = (
        OpenPage(person, sent.url) for person in (world.manager, world.owner, world.owner)
    )
    first.press("Approve")
    page = second.press("Approve")
    assert (page.url, "This had already been done. Approved by Manager" in page.text) == (sent.url, True)
    assert "Well done" in third.press("Approve", note="Well done").press("Add your note").text


def test_answers_that_changed_are_shown_with_the_note_kept(world, sent):
    stale = OpenPage(world.manager, sent.url)
    data_of(sent.post(world.owner, "revisions", values={"note": "Steam"}))
    page = stale.press("Approve", note="Checked it")
    assert (page.html.xpath("//del/text() | //ins/text()"), page.value("note")) == (
        ["Ice", "Steam"],
        "Checked it",
    )
    page.press("Approve anyway")
    assert sent.read(world.owner)["review"] == "approved"


def test_a_change_to_an_answer_that_the_reviewer_may_not_read_is_not_shown(world):
    form = world.form(NOTE, field("pay", read={"any": ["owner"]}), review=True)
    sent = form.send(world.owner, {"pay": "Before"})
    stale = OpenPage(world.manager, sent.url)
    data_of(sent.post(world.owner, "revisions", values={"pay": "Afterwards"}))
    page = stale.press("Approve", note="Checked it")
    assert ("Afterwards" in page.text, page.value("note")) == (False, "Checked it")


def test_a_section_is_overtaken_only_by_a_decision_on_that_section(world):
    form = world.form(
        section("plan", review=True), field("idea"), section("work", review=True), field("cost")
    )
    sent = form.send(world.crew, {"idea": "Shelf"})
    data_of(send(sent, world.crew, "work", cost="Five"))
    stale = OpenPage(world.owner, sent.url)
    sent.review(world.manager, "rejected", section="plan", note="No room")
    assert stale.press("Approve", 1).status == 200
    page = stale.press("Approve", 0)
    assert "Rejected by Manager Plan" in page.text
    assert sent.sections(world.owner) == {"plan": "rejected", "work": "approved"}
    page.press("Approve anyway")
    assert sent.sections(world.owner) == {"plan": "approved", "work": "approved"}


def test_a_bulk_review_goes_ahead_only_where_nothing_has_happened(world, form):
    sents = [form.send(world.crew, {"note": note}) for note in "abcd"]
    stale = OpenPage(world.owner, f"{world.downtown.url}/inbox")
    for sent in sents[1:3]:
        sent.review(world.manager, "rejected", note="Not safe")
    world.manager.api.delete(sents[3].api)
    page = stale.press("Approve", id=[sent.id for sent in sents], note="All good")
    assert [sent.read(world.owner)["review"] for sent in sents[:3]] == ["approved", "rejected", "rejected"]
    assert (page.text.count("Not safe"), page.value("note")) == (2, "All good")
    assert ("Done for 1 submission." in page.text, "Moved to the trash by Manager" in page.text) == (
        True,
        True,
    )
    assert set(page.html.xpath("//input[@name='id']/@value")) == {sents[1].id, sents[2].id}
    assert "/inbox" in page.press("Approve anyway", id=sents[1].id).url
    assert [sent.read(world.owner)["review"] for sent in sents[:3]] == ["approved", "approved", "rejected"]


def test_a_review_of_something_in_the_trash_or_of_nothing_keeps_the_note(world, sent):
    stale, inbox = OpenPage(world.owner, sent.url), OpenPage(world.owner, f"{world.downtown.url}/inbox")
    OpenPage(world.manager, sent.url).press("Move to the trash")
    page = stale.press("Reject", note="Wrong")
    assert ("Moved to the trash by Manager" in page.text, page.value("note")) == (True, "Wrong")
    assert "anyway" not in page.text
    assert (
        "This had already been done. Moved to the trash by Manager" in stale.press("Move to the trash").text
    )
    assert inbox.press("Reject", note="Wrong").value("note") == "Wrong"


def test_restoring_from_the_inbox_twice_does_not_claim_it_twice(world, sent):
    world.manager.api.delete(sent.api)
    first, second = (
        OpenPage(one, f"{world.downtown.url}/inbox?shelf=trash") for one in (world.manager, world.owner)
    )
    assert "Done for 1" in first.press("Restore", id=sent.id).text
    page = second.press("Restore", id=sent.id)
    assert ("Done for" in page.text, "already been done. Restored by Manager" in page.text) == (False, True)


def test_the_api_checks_only_when_it_is_asked_to(world, sent):
    read_at = now()
    sent.review(world.manager, "rejected", note="Unsafe", seen_until=read_at)
    refusal = sent.post(world.owner, "review", review="approved", seen_until=read_at)
    assert (refusal.status_code, refusal.json["code"]) == (409, "STALE_REVIEW")
    [line] = refusal.json["errors"]["seen_until"]
    assert ("Rejected by Manager" in line, line.endswith(": Unsafe")) == (True, True)
    several = {"ids": [sent.id], "step": "approved", "seen_until": read_at}
    assert data_of(world.owner.api.post(f"{world.downtown.api}/submissions/bulk", json=several))["done"] == []
    assert (
        sent.post(world.owner, "review", review="approved", seen_until="2026-01-01T10:00").status_code == 422
    )
    assert sent.review(world.owner, "approved")["review"] == "approved"
    assert sent.review(world.manager, "rejected", seen_until=sent.history(world.manager)[-1]["at"])


def test_a_shift_claim_that_was_decided_meanwhile(world):
    claim_id = data_of(claim(world, world.crew, slot(world)))["id"]
    stale, read_at = OpenPage(world.owner, f"{world.downtown.url}/shifts"), now()
    data_of(approve(world, claim_id))
    assert "This had already been done. Approved by Manager" in stale.press("Approve").text
    page = stale.press("Decline")
    body = {"approve": False, "seen_until": read_at}
    assert (
        world.owner.api.post(f"{world.downtown.api}/shifts/claims/{claim_id}", json=body).status_code == 409
    )
    assert ("Approved by Manager" in page.text, claims(world)[0]["status"]) == (True, "approved")
    page.press("Decline anyway")
    assert claims(world)[0]["status"] == "rejected"


def test_a_change_to_the_directory_that_was_decided_meanwhile(world):
    products = Table(world, "products")
    taco = products.add(name="Taco", price=3)
    products.rule({"price.approval": True})
    patch_id = data_of(products.change(taco, world.manager, price=4))["patch_id"]
    stale = OpenPage(world.owner, f"{world.downtown.url}/directory/approvals")
    data_of(decide(world.member(Role.ADMIN), world.downtown, patch_id, "rejected", note="Too dear"))
    page = stale.press("Approve", note="Fair price")
    assert ("Product: Taco Rejected by Admin" in page.text, "Too dear" in page.text) == (True, True)
    assert (page.value("note"), products.values(taco)["price"]) == ("Fair price", 3)
    assert "This had already been done. Rejected by Admin" in stale.press("Reject").text


def test_a_testimonial_that_was_decided_meanwhile(world):
    api = f"{world.downtown.api}/testimonials"
    api += "/" + world.owner.made(api, customer_name="Ana", content="Lovely soup")
    stale, read_at = OpenPage(world.owner, f"{world.downtown.url}/testimonials"), now()
    data_of(world.manager.api.post(f"{api}/approve", json={"reason": "She is a regular"}))
    page = stale.press("Reject", reason="Sounds fake")
    assert ("She is a regular" in page.text, page.value("reason")) == (True, "Sounds fake")
    assert world.owner.api.post(f"{api}/reject", json={"seen_until": read_at}).status_code == 409
    assert data_of(world.owner.api.get(api))["status"] == "approved"
    page.press("Reject anyway")
    assert data_of(world.owner.api.get(api))["status"] == "rejected"


def test_a_pair_of_people_that_was_settled_meanwhile(world):
    people = Table(world, "people")
    _, newer = (people.add(name="Ana Ruiz") for _ in range(2))
    with world.transaction(tenant_id=world.tenant_id) as session:
        duplicate_people.propose(session.get_one(Person, newer))
    [action] = world.owner.pages.html(f"{world.downtown.url}/directory/lookalikes").xpath(
        "//main//form[contains(@action, 'lookalikes/')]/@action"
    )
    world.manager.pages.send(action)
    page = OpenPage(
        world.owner, response=world.owner.pages.send(action, {"merge": ""}, follow_redirects=True)
    )
    assert "Manager already kept these as two different people" in page.text


def overrulings(world, person):
    world.run_jobs()
    notices = data_of(person.api.get(f"{world.downtown.api}/notices"))
    return [notice["subject"] for notice in notices if notice["kind"] == "overruled"]


def test_each_reviewer_whose_decision_is_changed_is_told_by_whom_and_to_what(world, mailbox, sent):
    admin, stale = world.member(Role.ADMIN), OpenPage(world.owner, sent.url)
    for person, note in ((world.manager, "Unsafe"), (admin, "I agree"), (world.manager, "Very unsafe")):
        sent.review(person, "rejected", note=note)
    stale.press("Approve", note="Looks fine").press("Approve anyway")
    subject = "Owner changed your decision on “Line check” to: Approved"
    assert [overrulings(world, one) for one in (world.manager, admin, world.owner)] == [
        [subject],
        [subject],
        [],
    ]
    [mail] = [message for message in mailbox.to(world.manager.email) if message["Subject"] == subject]
    assert ("Looks fine" in text_in(mail), link_in(mail).endswith(sent.url)) == (True, True)
    assert subject in world.manager.pages.read(f"{world.downtown.url}/notices")


def test_changing_ones_own_mind_or_reviewing_what_was_sent_again_overrules_nobody(world, sent):
    sent.review(world.manager, "rejected")
    sent.review(world.manager, "changes_requested", note="Redo it")
    data_of(sent.post(world.crew, "submit", values={"note": "Steam"}))
    assert sent.read(world.owner)["review"] == "pending"
    sent.review(world.owner, "approved")
    assert overrulings(world, world.manager) == []


def test_the_notice_of_a_changed_decision_names_the_section(world):
    form = world.form(
        section("plan", review=True), field("idea"), section("work", review=True), field("cost")
    )
    sent = form.send(world.crew, {"idea": "Shelf"})
    data_of(send(sent, world.crew, "work", cost="Five"))
    sent.review(world.manager, "rejected", section="plan")
    for key in ("work", "plan"):
        sent.review(world.owner, "approved", section=key)
    assert overrulings(world, world.manager) == [
        "Owner changed your decision on “Line check · Plan” to: Approved"
    ]
