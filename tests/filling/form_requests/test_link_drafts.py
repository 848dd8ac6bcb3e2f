"""What is typed behind a personal link is there again, for as long as the link lasts."""

import pytest

from tests.support.clients import Pages
from tests.support.directory import personal_path, recipients
from tests.support.phones import Phone
from tests.support.services import text_in
from tests.support.world import NOTE, definition, field, new_address, section

TERMS = (section("terms"), NOTE, field("extra"), field("signed", "signature"))


@pytest.fixture
def ask(app, world, mailbox):
    def send(*fields, **settings):
        form, address = world.form(*fields, purpose="supplier_intake", **settings), new_address()
        to = {"to": "supplier:", "name": "Green", "email": address, "days": 90}
        world.manager.pages.send(f"{form.url}/recipients", to)
        world.run_jobs()
        url = personal_path(text_in(mailbox.to(address)[0]))
        return form, lambda path="": Phone(None, form, url=url + path, pages=Pages(app))

    return send


def test_another_browser_gets_the_answers_and_the_restaurant_none_until_they_are_sent(world, ask):
    form, open_link = ask(*TERMS)
    first = open_link().answer(note="Organic").sync()
    assert open_link().answer(extra="Tuesdays").sync().shows("note") == "Organic"
    assert (recipients(world, form), form.submissions(world.manager)) == ({"Green": "waiting"}, [])
    first.submit()
    assert form.submissions(world.manager)[0]["values"] == {"note": "Organic", "extra": "Tuesdays"}


def test_a_later_section_is_kept_too(ask):
    _, open_link = ask(section("one"), NOTE, section("two"), field("extra"))
    open_link().answer(note="Organic").submit()
    open_link("/sections/two").answer(extra="Tuesdays").sync()
    assert open_link("/sections/two").shows("extra") == "Tuesdays"


def test_a_draft_is_cleared_only_once_its_link_has_ended(world, ask):
    form, open_link = ask(*TERMS)
    open_link().answer(note="Organic").sync()
    world.sql("UPDATE submissions SET updated_at = now() - interval '100 days' WHERE form_id = %s", form.id)
    world.let_a_night_pass()
    assert open_link().shows("note") == "Organic"
    world.sql("UPDATE asks SET expires_at = now() WHERE form_id = %s", form.id)
    world.let_a_night_pass()
    assert world.tables_holding("Organic") == set()


def test_a_reworded_question_is_shown_with_both_wordings(world, ask):
    form, open_link = ask(section("terms"), field("note", label="Farm"))
    open_link().answer(note="Organic").sync()
    form.republish(
        world.manager, definition(section("terms"), field("note", label="Truck"), purpose="supplier_intake")
    )
    said = open_link().sheet.xpath("normalize-space(/)").replace(" ", "")
    assert "BeforeFarmNowTruckYouranswerOrganic" in said


def test_a_newer_version_takes_the_answers_and_not_the_signature(world, ask):
    form, open_link = ask(*TERMS)
    old_tab = open_link().answer(note="Organic", signed="Rosa").sync()
    form.republish(world.manager, definition(*TERMS, field("price"), purpose="supplier_intake"))
    page = open_link()
    assert (page.shows("note"), page.shows("signed"), "price" in page.fields) == ("Organic", None, True)
    assert "Reload the page" in old_tab.press().send().json["message"]
