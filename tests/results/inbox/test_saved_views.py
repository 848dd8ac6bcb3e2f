import pytest

from tenant_app.results.inbox import saved_view_store
from tests.support.clients import data_of, html_of
from tests.support.world import NOTE, field


@pytest.fixture
def form(world):
    return world.form(NOTE, field("wage", filterable=True, read={"any": ["manager"]}))


def save(person, form, name, query, **ticked):
    data = {"form_id": form.id, "name": name, "query": query, **ticked}
    return person.pages.send(f"{form.place.url}/views", data)


def chips(person, form):
    return html_of(person.pages.get(f"{form.url}/submissions?all")).xpath("//nav[@class='chips']/a/text()")[
        2:
    ]


def opens_at(person, form):
    return (person.pages.get(f"{form.url}/submissions").location or "").partition("?")[2]


def test_a_view_is_private_unless_a_manager_shares_it(world, form):
    save(world.manager, form, "Mine", "q=ice")
    save(world.manager, form, "<b>Ours</b>", "status=pending", shared="on")
    assert save(world.viewer, form, "Theirs", "", shared="on").status_code == 403
    assert chips(world.manager, form) == ["Mine", "<b>Ours</b>"]
    assert chips(world.viewer, form) == ["<b>Ours</b>"]
    assert chips(world.manager, world.form()) == []


def test_ones_own_default_comes_before_the_teams_and_a_new_one_replaces_the_old(world, form):
    assert opens_at(world.viewer, form) == ""
    save(world.manager, form, "Team", "status=pending", shared="on", is_default="on")
    assert opens_at(world.viewer, form) == "status=pending"
    save(world.viewer, form, "First", "q=a", is_default="on")
    save(world.viewer, form, "Second", "q=b&sort=by&column=answer.note", is_default="on")
    assert opens_at(world.viewer, form) == "q=b&sort=by&column=answer.note"
    assert opens_at(world.manager, form) == "status=pending"


def test_a_shared_view_does_not_give_away_a_restricted_value(world, form):
    save(world.manager, form, "High", "wage:contains=7319", shared="on", is_default="on")
    assert (chips(world.viewer, form), opens_at(world.viewer, form)) == ([], "")
    assert save(world.viewer, form, "Guess", "wage:contains=7").status_code == 422


def test_views_are_saved_replaced_and_deleted_through_the_api(world, form):
    url, api = f"{world.downtown.api}/views", world.manager.api
    first = data_of(api.post(url, json={"name": "Late", "query": "q=a", "shared": True}), 201)
    again = data_of(api.post(url, json={"name": "late", "query": "q=b", "shared": True}), 201)
    assert (again["id"], again["query"]) == (first["id"], "q=b")
    assert data_of(api.put(f"{url}/{first['id']}", json={"is_default": True}))["is_default"]
    assert api.post(url, json={"name": " "}).status_code == 422
    assert world.viewer.api.delete(f"{url}/{first['id']}").status_code == 403
    assert api.delete(f"{url}/{first['id']}").status_code == 204
    assert data_of(api.get(url)) == []


def test_nobody_changes_anothers_view(world, form):
    mine = data_of(world.viewer.api.post(f"{world.downtown.api}/views", json={"name": "Mine"}), 201)
    url = f"{world.downtown.url}/views/{mine['id']}"
    assert world.owner.pages.send(url, {"delete": ""}).status_code == 404
    world.viewer.pages.send(url, {"delete": ""})
    assert data_of(world.viewer.api.get(f"{world.downtown.api}/views")) == []


def test_a_shared_view_of_the_trash_is_not_for_those_who_may_not_look_there(world, form):
    save(world.owner, form, "Deleted", "shelf=trash", shared="on", is_default="on")
    assert opens_at(world.owner, form) == "shelf=trash"
    assert world.viewer.pages.get(f"{form.url}/submissions", follow_redirects=True).status_code == 200
    assert chips(world.viewer, form) == []


def test_a_view_is_not_restored_beside_another_of_its_name(world):
    url, api = f"{world.downtown.api}/views", world.manager.api
    first = world.manager.made(url, name="Late", shared=True)
    api.delete(f"{url}/{first}")
    second = world.manager.made(url, name="late", shared=True)
    world.restore("saved_views", first)
    assert [one["id"] for one in data_of(api.get(url))] == [second]
    api.delete(f"{url}/{second}")
    world.restore("saved_views", first)
    assert [one["id"] for one in data_of(api.get(url))] == [first]


def test_nor_past_the_limit(world, monkeypatch):
    monkeypatch.setattr(saved_view_store, "MAX_VIEWS", 1)
    url, api = f"{world.downtown.api}/views", world.manager.api
    first = world.manager.made(url, name="Late", shared=True)
    api.delete(f"{url}/{first}")
    second = world.manager.made(url, name="Early", shared=True)
    world.restore("saved_views", first)
    assert [one["id"] for one in data_of(api.get(url))] == [second]
