"""Pages for guests have no session, and so no repeat key. Each of their POSTs is safe to repeat by itself."""

import io

import pytest

from tests.support.clients import Pages, data_of, page_values
from tests.support.directory import Table, personal_path, send_to, slot
from tests.support.pictures import photo
from tests.support.services import text_in
from tests.support.testimonials import Guest, collecting_form, listed
from tests.support.world import NOTE, Sent, at_once, field, fresh, new_address, section

SIGNED = {"signature.name": "Ana"}
COUNTED = ("submissions", "attachments", "signatures", "history", "people", "testimonials", "outbox")


def rows(world):
    counts = (f"(SELECT count(*) FROM {table} WHERE tenant_id = %s)" for table in COUNTED)
    return world.sql(f"SELECT {', '.join(counts)}", *[world.tenant_id] * len(COUNTED))


@pytest.fixture(params=["one after the other", "both at once"])
def twice(request, app, world):
    """Post the same form twice, check that both end alike, and return where."""

    def send_twice(path, values, upload=None):
        def send():
            files = {f"upload.{upload}": (io.BytesIO(photo()), "a.jpg")} if upload else {}
            response = Pages(app).post(path, data=values | files)
            return response.status_code, response.location

        if request.param == "both at once":
            first, second = at_once(send, send)
        else:
            first, before = send(), rows(world)
            second = send()
            assert rows(world) == before
        assert (first[0] < 400, second) == (True, first)
        return first[1]

    return send_twice


def test_every_post_that_a_guest_can_send_is_tried_here(app):
    routes = (route for route in app.url_map.iter_rules() if "POST" in route.methods)
    assert {route.endpoint for route in routes if route.rule[:3] in ("/f/", "/p/", "/q/", "/e/")} == {
        "public.submit",
        "personal.begin",
        "personal.take",
        "personal.autosave",
        "personal.autosave_turn",
        "quote.show",
    }


def test_a_public_form_even_as_the_last_that_its_limits_allow(app, world, twice):
    form = world.form(NOTE | {"unique": True}, fresh("image"), fresh("signature"))
    path = f"/f/{form.share(world.manager)}"
    world.sql("UPDATE openings SET most = 1, per_hour = 1 WHERE form_id = %s", form.id)
    receipt = twice(path, page_values(Pages(app), path, note="Tacos", **SIGNED), "image")
    assert "Tacos" in Pages(app).read(receipt)
    assert [len(one["values"]["image"]) for one in form.submissions(world.manager)] == [1]


def test_a_crew_registration(app, world, twice):
    asked = {"first_name": "Lupe", "last_name": "Ruiz", "email": new_address()}
    tied = (
        field(key, "email" if key == "email" else "text", required=True, tie={"to": f"person.{key}"})
        for key in asked
    )
    form = world.form(*tied, field("shifts", "availability"), purpose="crew_registration")
    path = f"/f/{form.share(world.manager)}"
    world.sql("UPDATE openings SET captcha = 'none' WHERE form_id = %s", form.id)
    twice(path, page_values(Pages(app), path, **asked, shifts=slot(world)))
    assert Table(world, "people").names().count("Lupe Ruiz") == 1


def test_an_agreement_by_personal_link_its_draft_and_its_changes(app, world, mailbox, twice):
    signature = fresh("signature") | {"required": True}
    form = world.form(NOTE, fresh("image"), signature, purpose="signature_contract", review=True, lock=False)
    send_to(world, form, people=[Table(world, "people").add(name="Ana", email=(address := new_address()))])
    world.run_jobs()
    guest, path = Pages(app), personal_path(text_in(mailbox.to(address)[0]))
    twice(f"{path}/draft", page_values(guest, path, note="One"))
    assert twice(path, page_values(guest, path, **SIGNED), "image") == path
    [stored] = form.submissions(world.manager)
    sent = Sent(world.downtown, stored["id"])
    sent.review(world.manager, "changes_requested", note="Again")
    twice(f"{path}/answers/draft", page_values(guest, f"{path}/answers", note="Two"))
    assert twice(f"{path}/answers", page_values(guest, f"{path}/answers", **SIGNED), "image") == path
    assert sent.read(world.manager)["values"]["note"] == "Two"
    assert world.sql("SELECT count(*) FROM signatures WHERE submission_id = %s", sent.id)[0][0] <= 2


def test_each_section_by_personal_link(app, world, twice):
    photos = (field(key, "image", required=True) for key in ("permit", "truck"))
    form = world.form(
        section("one"),
        next(photos),
        section("two"),
        NOTE,
        next(photos),
        fresh("signature"),
        purpose="supplier_intake",
    )
    [ask] = send_to(world, form, suppliers=[Table(world, "suppliers").add(name="Green")])
    guest, path = Pages(app), personal_path(ask["url"])
    assert twice(path, page_values(guest, path), "permit") == path
    second = f"{path}/sections/two"
    twice(f"{second}/draft", page_values(guest, second, note="Kale"))
    assert twice(second, page_values(guest, second, **SIGNED), "truck") == path
    [stored] = form.submissions(world.manager)
    history = data_of(world.manager.api.get(f"{world.downtown.api}/submissions/{stored['id']}/history"))
    assert [entry["act"] for entry in history].count("sent") == 2


def test_a_testimonial_its_consent_and_its_withdrawal(app, world, mailbox, twice):
    form, address = collecting_form(world), new_address()
    guest, path = Guest(app, world, form), f"/f/{form.share(world.manager)}"
    guest.url = twice(path, page_values(guest.pages, path, went="Good.\r\nVery.", name="Bo", email=address))
    assert twice(guest.url, guest.shown | {"content": "Good.\r\nVery. ", "agreed": "on"}) == guest.url
    world.run_jobs()
    assert (len(listed(world)), len(mailbox.to(address))) == (1, 1)
    assert twice(guest.url, {"withdraw": ""}) == guest.url
    assert "You withdrew your testimonial" in guest.pages.read(guest.url)
