"""What a guest is shown and mailed after a submit, and how staff find it by its reference."""

import re

import pytest

from tests.support.clients import Pages, data_of, page_values, text_of
from tests.support.directory import starter
from tests.support.services import text_in
from tests.support.world import NOTE, Sent, field, new_address

REFERENCE = re.compile(r"Reference\s+([0-9A-F]{4}-[0-9A-F]{4})")


@pytest.fixture
def form(world):
    return world.form(
        NOTE,
        field("guests", "number"),
        field("home", pii=True),
        field("secret", read={"any": ["owner"]}),
        field("verdict", write={"any": ["manager"]}),
        field("email", "email"),
    )


def receipt_path(app, world, form, **answers):
    guest, path = Pages(app), f"/f/{form.share(world.manager)}"
    return guest.post(path, data=page_values(guest, path, **answers)).location


def test_staff_find_a_submission_by_the_reference_on_its_receipt(app, world, form):
    receipt_path(app, world, form, note="Another")
    receipt = Pages(app).read(receipt_path(app, world, form, note="Tacos for all", guests="40"))
    assert "Note Tacos for all Guests 40" in receipt
    reference = REFERENCE.search(receipt)[1]
    for typed in (reference, f" {reference.lower().replace('-', '')}", reference.replace("0", "O")):
        [found] = form.submissions(world.manager, f"q={typed}")
        assert (found["values"]["note"], found["reference"]) == ("Tacos for all", reference)
    assert f"Reference {reference}" in world.manager.pages.read(Sent(world.downtown, found["id"]).url)
    assert data_of(world.neighbor.api.get(f"{world.airport.api}/submissions?q={reference}")) == []


def test_whoever_opens_a_receipt_later_learns_nothing_personal(app, world, form):
    answers = {"note": "Tacos", "home": "1 Elm St", "secret": "Zanzibar", "email": "ana@example.com"}
    path = receipt_path(app, world, form, **answers)
    [stored] = form.submissions(world.manager)
    data_of(Sent(world.downtown, stored["id"]).post(world.manager, "revisions", values={"verdict": "Rude"}))
    page = Pages(app).get(path).text
    assert [word for word in ("Tacos", "Elm", "Zanzibar", "ana@", "Rude") if word in page] == ["Tacos"]
    assert stored["id"].replace("-", "") not in (path + page).replace("-", "")

    world.sql(
        "UPDATE submissions SET submitted_at = now() - interval '61 minutes' WHERE id = %s", stored["id"]
    )
    world.manager.api.delete(f"{form.api}/link")
    later = Pages(app).read(path)
    assert (stored["reference"] in later, "Tacos" in later) == (True, False)


def test_a_reference_alone_opens_no_receipt(app, world, form):
    path = receipt_path(app, world, form, note="Tacos")
    _, _, token, code, _ = path.split("/")
    other = world.form().share(world.manager)
    for wrong in (code[:8], code[:8] + "0" * 16, "ñ" * 24):
        assert Pages(app).get(path.replace(code, wrong)).status_code == 404
    assert Pages(app).get(path.replace(token, other)).status_code == 404
    assert "Tacos" not in Pages(app).read(f"/f/{token}/thanks")


def test_the_mailed_receipt_has_the_reference_and_none_of_the_guests_own_words(app, world, form, mailbox):
    path = receipt_path(app, world, form, note="Buy pills", guests="40", email=(address := new_address()))
    world.run_jobs()
    text = text_in(mailbox.to(address)[0])
    assert REFERENCE.search(text)[1] == REFERENCE.search(Pages(app).read(path))[1]
    assert (bool(re.search(r"Guests\s+40", text)), "pills" in text, "/f/" in text) == (True, False, False)


def test_an_anonymous_answer_has_no_reference_to_be_traced_by(world):
    form = world.form(purpose="evaluation", anonymous=True)
    pages = world.crew.pages
    thanks = pages.send(form.fill, page_values(pages, form.fill, note="Hi"), follow_redirects=True)
    [stored] = form.submissions(world.manager)
    assert (stored["reference"], "Reference" in text_of(thanks)) == (None, False)


def test_a_catering_request_asks_for_an_address_only_if_the_food_leaves(app, world):
    form = starter(world, "catering-request")
    guest, path = Pages(app), f"/f/{form.share(world.manager)}"
    world.sql("UPDATE openings SET captcha = 'none' WHERE form_id = %s", form.id)
    asked = {"occasion": "work", "day": "2031-05-01", "serve_at": "12:30", "guests": "40", "food": "Tacos"}
    asked |= {"has_allergies": "false", "name": "Ana", "email": "ana@example.com", "phone": "415 555 0134"}
    assert guest.post(path, data=page_values(guest, path, service="delivery", **asked)).status_code == 422
    sent = guest.post(path, data=page_values(guest, path, service="pickup", **asked), follow_redirects=True)
    assert "How many guests? 40" in text_of(sent)
    assert form.submissions(world.manager)[0]["review"] == "pending"


def test_a_catering_request_takes_only_whole_guests_and_no_past_date(app, world, clock):
    form = starter(world, "catering-request")
    guest, path = Pages(app), f"/f/{form.share(world.manager)}"
    world.sql("UPDATE openings SET captcha = 'none' WHERE form_id = %s", form.id)
    asked = {"occasion": "work", "serve_at": "23:30", "food": "Tacos", "service": "pickup"}
    asked |= {"has_allergies": "false", "name": "Ana", "email": "ana@example.com", "phone": "415 555 0134"}
    clock("22:00")  # It is still 1 June at the restaurant.
    refused = guest.post(path, data=page_values(guest, path, day="2026-05-31", guests="12.5", **asked))
    assert refused.status_code == 422
    assert "Enter a whole number." in text_of(refused)
    assert "Enter today’s date or a later one." in text_of(refused)
    guest.post(path, data=page_values(guest, path, day="2026-06-01", guests="12", **asked))
    [sent] = form.submissions(world.manager)
    assert (sent["values"]["day"], sent["values"]["guests"]) == ("2026-06-01", 12)
