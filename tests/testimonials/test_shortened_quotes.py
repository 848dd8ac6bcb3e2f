"""A quote keeps a guest's criticism, and says so wherever it is shorter than what they wrote."""

import pytest

from tests.support.assistant import completion
from tests.support.testimonials import Guest, Widget, collecting_form, listed, moderate

PRAISE = "The room was bright and the bread was warm. "
COMPLAINT = "But we waited an hour, and the fish was raw."


@pytest.fixture
def form(world):
    return collecting_form(world)


def test_an_answer_that_fits_in_a_quote_is_kept_whole(app, world, form):
    guest = Guest(app, world, form, went=PRAISE * 12 + COMPLAINT, rating="2")
    assert guest.shown["content"].strip() == PRAISE * 12 + COMPLAINT
    guest.consent()
    assert ("shorter" in guest.pages.read(guest.url), listed(world)[0]["shortened"]) == (False, False)


@pytest.mark.parametrize("praise", [PRAISE * 40, "so good and " * 200], ids=["sentences", "one sentence"])
def test_a_longer_one_keeps_its_end_and_everyone_is_told(app, world, form, praise):
    guest = Guest(app, world, form, went=praise + COMPLAINT, rating="2")
    quote = guest.shown["content"].strip()
    assert (quote.endswith(COMPLAINT), "[…]" in quote) == (True, True)
    page = guest.pages.read(guest.url)
    assert ("shorter than what you wrote" in page, praise + COMPLAINT in page) == (True, True)
    guest.consent()
    [one] = listed(world)
    moderate(world, one["id"])
    widget = Widget(app, world, [one["id"]])
    assert (one["shortened"], widget.feed[0]["shortened"]) == (True, True)
    assert "Shortened" in widget.reader.read(widget.path)
    assert "Shortened" in world.manager.pages.read(f"{world.downtown.url}/testimonials")


def test_what_a_guest_took_out_is_not_on_the_page_that_is_mailed(app, world, form):
    guest = Guest(app, world, form, went=PRAISE + COMPLAINT)
    guest.consent(content=PRAISE)
    assert ("fish" in guest.pages.read(guest.url), listed(world)[0]["shortened"]) == (False, True)


def test_a_model_does_not_reword_a_low_rating_and_cannot_shorten_in_silence(app, world, model, form):
    model.will(completion({"quote": "The bread was warm."}))
    unhappy, happy = (Guest(app, world, form, went=PRAISE + COMPLAINT, rating=stars) for stars in "24")
    world.run_jobs()
    assert unhappy.shown["content"].strip() == PRAISE + COMPLAINT
    assert happy.shown["content"].strip() == "The bread was warm."
    assert "shorter than what you wrote" in happy.pages.read(happy.url)
