"""Each location has its own public link to a form that the head office has rolled out."""

import pytest

from tests.support.clients import Pages, data_of, page_values, text_of

TERMS = {"closes_at": "", "most": "", "per_hour": 30, "captcha": "none"}


def roll_out(world, form, *places):
    chosen = {"which": "chosen", "locations": [str(place.id) for place in places], "may_copy": "y"}
    assert world.owner.pages.send(f"{form.url}/rollout", chosen).status_code == 302


@pytest.fixture
def form(world):
    form = world.form(place=world.head_office)
    roll_out(world, form, world.downtown, world.airport)
    return form


@pytest.fixture
def paths(world, form):
    """The links of the head office, downtown and the airport."""
    places = (world.head_office, world.downtown, world.airport)
    return [f"/f/{form.seen_from(place).share(world.owner)}" for place in places]


def answer(app, path, note="Hello"):
    guest = Pages(app)
    return guest.post(path, data=page_values(guest, path, note=note))


def statuses(app, paths):
    return [Pages(app).get(path).status_code for path in paths]


def test_a_manager_shares_a_head_office_form_and_the_answers_are_their_locations(app, world, form):
    pages, here = world.manager.pages, form.seen_from(world.downtown)
    [share] = pages.html(f"{world.downtown.url}/forms").xpath("//a[normalize-space()='Share']/@href")
    pages.send(f"{share}/link")
    page = pages.html(share)
    assert {pages.get(url, follow_redirects=True).status_code for url in page.xpath("//main//a/@href")} == {
        200
    }
    assert "Juniper · Downtown" in pages.read(f"{share}/poster")
    path = page.get_element_by_id("url").value.removeprefix("http://localhost:8000")
    assert "Juniper · Downtown" in Pages(app).read(path)
    answer(app, path, "Cold soup")
    assert [one["workspace_id"] for one in here.submissions(world.manager)] == [str(world.downtown.id)]
    assert form.seen_from(world.airport).submissions(world.neighbor) == []
    overview = world.owner.pages.read(f"{form.url}/share")
    assert ("Downtown Has a link" in overview, "Airport No link" in overview) == (True, True)


def test_each_location_has_its_own_limits_and_switch(app, world, form, paths):
    here = form.seen_from(world.downtown)
    world.manager.pages.send(f"{here.url}/share/terms", TERMS | {"most": 1})
    answer(app, paths[2])
    assert statuses(app, paths) == [200, 200, 200]
    answer(app, paths[1])
    assert statuses(app, paths) == [200, 410, 200]
    world.manager.pages.send(f"{here.url}/share/terms", TERMS)
    world.neighbor.api.delete(f"{form.seen_from(world.airport).api}/link")
    assert statuses(app, paths) == [200, 200, 410]


def test_a_link_closes_while_the_form_is_taken_away_from_its_location(app, world, form, paths):
    roll_out(world, form, world.airport)
    assert "This form has closed." in text_of(Pages(app).get(paths[1]))
    assert world.manager.api.post(f"{form.seen_from(world.downtown).api}/link", json={}).status_code == 404
    roll_out(world, form, world.downtown, world.airport)
    world.set_status(world.airport, "archived")
    assert statuses(app, paths) == [200, 200, 410]


def test_a_locations_posters_lead_to_the_copy_that_it_takes(app, world, form, paths):
    taken = world.manager.pages.send(f"{form.seen_from(world.downtown).url}/own-copy")
    copy_api = f"{world.downtown.api}/forms/{taken.location.split('/')[4]}"
    answer(app, paths[1])
    assert len(data_of(world.manager.api.get(f"{copy_api}/submissions"))) == 1
    assert f"/f/{data_of(world.manager.api.post(f'{copy_api}/link', json={}))['token']}" == paths[1]


def test_a_locations_count_carries_over_to_its_copy(app, world, form, paths):
    pages, here = world.manager.pages, form.seen_from(world.downtown)
    pages.send(f"{here.url}/share/terms", TERMS | {"most": 2})
    for path in (*paths, paths[1]):
        answer(app, path)
    share = pages.send(f"{here.url}/own-copy").location.removesuffix("/edit") + "/share"
    assert statuses(app, paths) == [200, 410, 200]
    shown = pages.read(share)
    assert ("2 submissions have come in" in shown, "This form is full" in shown) == (True, True)

    # If the head office's form returns, what comes in by its new link is not the copy's.
    roll_out(world, form, world.downtown)
    answer(app, f"/f/{here.share(world.manager)}")
    pages.send(f"{share}/terms", TERMS | {"most": 3})
    assert statuses(app, paths[1:2]) == [200]
    answer(app, paths[1])
    assert statuses(app, paths[1:2]) == [410]


def test_a_draft_is_not_finished_through_another_locations_link(app, paths):
    _, downtown, airport = (f"/api/v1/public/forms/{path[3:]}/submissions" for path in paths)
    draft = data_of(Pages(app).post(downtown, json={"idempotency_key": "k" * 20, "values": {}}), 201)
    assert Pages(app).post(f"{airport}/{draft['id']}/submit").status_code == 404
