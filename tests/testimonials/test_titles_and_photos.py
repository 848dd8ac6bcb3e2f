"""A testimonial's job title, and the photo of one that did not come from a form."""

import io

from tests.support.clients import data_of, text_of
from tests.support.directory import run_import
from tests.support.pictures import photo
from tests.support.testimonials import Guest, Widget, added, collecting_form, listed, moderate


def picture(content=None):
    return io.BytesIO(content or photo()), "ana.jpg"


def test_one_added_by_hand_shows_its_job_title_and_photo_until_it_is_deleted(app, world):
    url = f"{world.downtown.url}/testimonials"
    typed = {"customer_name": "Ana", "content": "Lovely.", "job_title": "Zookeeper", "company": "Acme"}
    refused = world.manager.pages.send(f"{url}/new", typed | {"photo": picture(b"no picture")})
    assert (refused.status_code, "Lovely." in text_of(refused), listed(world)) == (422, True, [])
    world.manager.pages.send(f"{url}/new", typed | {"photo": picture()})
    [one] = listed(world, "q=zookeeper")
    moderate(world, one["id"])
    widget = Widget(app, world, [one["id"]])
    assert "Zookeeper · Acme" in widget.reader.read(widget.path)
    assert "Zookeeper · Acme" in world.manager.pages.read(url)
    assert widget.reader.get(public := widget.feed[0]["photo_url"]).mimetype == "image/jpeg"
    [plain] = Widget(app, world, [one["id"]], show_company=False, show_photos=False).feed
    assert (plain["job_title"], plain["photo_url"]) == (None, None)

    world.manager.api.delete(f"{world.downtown.api}/testimonials/{one['id']}")
    assert widget.reader.get(public).status_code == 404
    world.sql("UPDATE testimonials SET deleted_at = now() - interval '91 days' WHERE id = %s", one["id"])
    world.let_a_night_pass()
    assert (world.files(), world.tables_holding("Zookeeper")) == ([], set())


def test_an_imported_one_has_a_job_title_and_is_given_a_photo_afterwards(world):
    url, pages = f"{world.downtown.url}/testimonials", world.manager.pages
    added(world, "Bo", "Fine.")
    run_import(world, world.manager, f"{url}/import", "Name,Quote,Job title\nAna,Lovely.,Chef\nBo,Fine.,Cook")
    assert [(one["customer_name"], one["job_title"]) for one in listed(world)] == [
        ("Ana", "Chef"),
        ("Bo", ""),
    ]
    change = pages.html(url).xpath("//a[normalize-space()='Add a photo']/@href")[0]
    assert pages.send(change).status_code == 422
    pages.send(change, {"photo": picture()})
    assert [one["has_photo"] for one in listed(world)] == [True, False]
    pages.send(change, {"remove": ""})
    assert (listed(world)[0]["has_photo"], world.files()) == (False, [])


def test_the_api_sets_replaces_reads_and_removes_a_photo(world):
    api, url = world.manager.api, f"{world.downtown.api}/testimonials/{added(world, job_title='Chef')}/photo"
    for _ in range(2):
        one = data_of(api.post(url, data={"file": picture()}))
    assert (one["job_title"], one["has_photo"], len(world.files())) == ("Chef", True, 1)
    assert api.post(url, data={"file": picture(b"%PDF-")}).status_code == 422
    assert api.get(url).mimetype == "image/jpeg"
    assert (api.delete(url).status_code, api.get(url).status_code) == (204, 404)


def test_a_guest_gives_their_own_job_title_and_nobody_else_chooses_their_photo(app, world):
    guest = Guest(app, world, collecting_form(world, job_title="optional"), job_title="Chef")
    assert guest.shown["job_title"] == "Chef"
    guest.consent()
    moderate(world, listed(world)[0]["id"])
    guest.consent(job_title="Head chef")
    [one] = listed(world)
    assert (one["job_title"], one["status"]) == ("Head chef", "pending")
    url = f"{world.downtown.api}/testimonials/{one['id']}/photo"
    assert world.manager.api.post(url, data={"file": picture()}).status_code == 409
