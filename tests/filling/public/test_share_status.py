"""Share says when guests are turned away, and why."""

import pytest

from tests.support.clients import Pages, page_values


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({"closes_at": "2020-03-01T10:00"}, "This form closed on Mar 1, 2020"),
        ({"most": "1"}, "This form is full"),
    ],
)
def test_share_says_that_a_form_is_closed_or_full_until_it_opens_again(app, world, terms, said):
    form, guest = world.form(), Pages(app)
    url, share = f"/f/{form.share(world.manager)}", f"{form.url}/share"
    assert guest.post(url, data=page_values(guest, url, note="Hello")).status_code == 303

    def with_terms(**limits):
        world.manager.pages.send(f"{share}/terms", {"per_hour": "30", "captcha": "none", **limits})
        page = world.manager.pages.read(share)
        return guest.get(url).status_code, said in page, "Anyone with the link" in page

    assert with_terms(**terms) == (410, True, False)
    assert with_terms(closes_at="2999-01-01T10:00", most="2") == (200, False, True)
