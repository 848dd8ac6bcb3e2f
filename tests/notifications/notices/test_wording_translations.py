"""A mail wording's translation is not sent once the wording in the organization's language has changed."""

import pytest

from tests.support.clients import data_of
from tests.support.world import NOTE

ENGLISH = {"kind": "receipt", "language": "en", "subject": "Thanks", "body": "Call Ana."}
SPANISH = {"kind": "receipt", "language": "es", "subject": "Gracias", "body": "Llama a Ana."}


def put(world, wording, **changes):
    return data_of(world.owner.api.put(f"{world.downtown.api}/mail/wordings", json=wording | changes))


@pytest.fixture
def mailed(world, mailbox):
    """Return a function that submits as a Spanish-speaking cook, and gives the subject of her receipt."""
    form = world.form(NOTE)
    world.crew.pages.send("/account", {"name": "Crew", "language": "es"})
    put(world, SPANISH)
    put(world, ENGLISH)

    def subject():
        form.create(world.crew, {})
        world.run_jobs()
        return mailbox.to(world.crew.email)[-1]["Subject"]

    return subject


def test_it_is_not_sent_until_the_original_is_changed_back(world, mailed):
    assert mailed() == "Gracias"
    put(world, ENGLISH, body="Call Luis.")
    assert mailed() not in ("Gracias", "Thanks")
    assert "Translation out of date" in world.owner.pages.read(f"{world.head_office.url}/organization/mail")
    put(world, ENGLISH)
    assert mailed() == "Gracias"


def test_saving_it_on_its_page_confirms_it(world, mailed):
    url = f"{world.head_office.url}/organization/mail/receipt"
    world.owner.pages.send(f"{url}/en", {"subject": "Thanks", "body": "Call Luis."})
    assert "is out of date, so the usual words are sent" in world.owner.pages.read(f"{url}/en")
    page = world.owner.pages.read(f"{url}/es")
    assert ("Call Luis." in page, "It was made from “Thanks Call Ana.”" in page) == (True, True)
    world.owner.pages.send(f"{url}/es", {"subject": "Gracias", "body": "Llama a Ana."})
    assert mailed() == "Gracias"


def test_a_program_that_sends_it_back_unchanged_confirms_nothing_unless_it_says_so(world, mailed):
    put(world, ENGLISH, body="Call Luis.")
    assert put(world, put(world, SPANISH)) == SPANISH | {"out_of_date": True}
    assert put(world, SPANISH, confirm=True) == SPANISH
    put(world, ENGLISH, subject="", body="")
    assert put(world, SPANISH)["out_of_date"]
    assert "out_of_date" not in put(world, SPANISH, body="Llama a Luis.")
