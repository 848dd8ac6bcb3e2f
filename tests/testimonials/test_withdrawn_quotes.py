"""A quote that its guest withdrew is not said to have been rejected."""

from tests.support.testimonials import Guest, collecting_form, listed, moderate


def test_history_and_the_inbox_say_who_withdrew_or_rejected_a_quote(app, world):
    form = collecting_form(world)
    guest, pages = Guest(app, world, form), world.manager.pages
    guest.consent()
    guest.withdraw()
    url = f"{world.downtown.url}/submissions/{form.submissions(world.manager)[0]['id']}"
    page = pages.read(url)
    assert ("Withdrawn by the guest" in page, "Rejected" in page, "by —" in page) == (True, False, False)
    inbox = pages.html(f"{form.url}/submissions").xpath("//span[contains(@class, 'badge')]/text()")
    assert ("Withdrawn" in inbox, "Rejected" in inbox) == (True, False)

    guest.consent()
    moderate(world, listed(world)[0]["id"], "reject")
    assert "Rejected by Manager" in pages.read(url)
    assert "Withdrawn" not in pages.html(url).xpath("//span[contains(@class, 'badge')]/text()")
