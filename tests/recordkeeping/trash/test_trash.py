import pytest

from tests.support.builder import Builder
from tests.support.clients import data_of, html_of
from tests.support.routines import notices_of
from tests.support.world import fresh


def restore_all(world):
    for action in html_of(world.manager.pages.get(f"{world.downtown.url}/trash")).xpath(
        "//main//form/@action"
    ):
        assert (
            world.neighbor.pages.send(action.replace(world.downtown.url, world.airport.url)).status_code
            == 404
        )
        world.manager.pages.send(action)


def test_a_deleted_form_says_what_goes_with_it_disappears_everywhere_and_comes_back_whole(world):
    form = world.form()
    submission = form.submit(world.crew, {"note": "Kept"})
    form.submit(world.crew, {}, submit=False)
    assert (
        "Its 1 submission will go to the trash too. 1 draft cannot be finished"
        in world.manager.pages.read(f"{form.url}/versions")
    )
    form.trash(world.manager)

    for url in ("fill", "submissions"):
        assert "Line check" not in world.crew.pages.read(f"{world.downtown.url}/{url}")
    for url in (form.api, f"{world.downtown.api}/submissions/{submission['id']}"):
        assert world.owner.api.get(url).status_code == 404
    assert form.post(world.crew, {}).status_code == 404

    restore_all(world)
    assert form.submissions(world.manager) == [submission]
    assert (
        len(world.sql("SELECT FROM change_log WHERE row_id = %s AND fields = '{deleted_at}'", form.id)) == 2
    )


def test_people_and_saved_fields_use_the_same_trash(world):
    form = world.form(fresh("person"))
    builder = Builder(world.manager, form)
    [remove] = html_of(builder.post("fields/person/keep")).xpath("//*[@id='library']//@data-post")
    world.manager.pages.send(remove)
    world.manager.pages.send(f"{world.downtown.url}/people/{world.person('Ana Ruiz')}/delete")
    assert "Ana Ruiz" not in world.crew.pages.read(form.fill)
    assert "Used 0 times" not in world.manager.pages.read(builder.url)

    restore_all(world)
    assert "Ana Ruiz" in world.crew.pages.read(form.fill)
    assert "Used 0 times" in world.manager.pages.read(builder.url)


@pytest.mark.parametrize(
    ("table", "listed", "key"),
    [
        ("alerts", "forms/{form_id}/alerts", "alert_id"),
        ("webhooks", "forms/{form_id}/webhooks", "webhook_id"),
        ("saved_views", "views", "view_id"),
    ],
)
def test_alerts_webhooks_and_views_are_hidden_restored_and_logged(world, real_ids, table, listed, key):
    url, row_id = f"{world.downtown.api}/{listed.format(**real_ids)}", real_ids[key]
    assert world.owner.api.delete(f"{url}/{row_id}").status_code == 204
    assert data_of(world.owner.api.get(url)) == []
    assert world.owner.pages.html(f"{world.downtown.url}/trash").xpath(
        f"//form[contains(@action, '{row_id}')]"
    )
    world.restore(table, row_id)
    assert [one["id"] for one in data_of(world.owner.api.get(url))] == [row_id]
    assert (
        len(world.sql("SELECT FROM change_log WHERE row_id = %s AND 'deleted_at' = ANY (fields)", row_id))
        == 2
    )


def test_an_alert_or_a_webhook_in_the_trash_does_nothing(world, receiver):
    form = world.form()
    for kind, body in (("alerts", {"name": "All", "roles": ["owner"]}), ("webhooks", {"url": receiver.url})):
        made = world.owner.made(f"{form.api}/{kind}", **body)
        if kind == "webhooks":
            world.owner.api.post(f"{form.api}/webhooks/{made}/test")
        world.owner.api.delete(f"{form.api}/{kind}/{made}")
    form.submit(world.crew, {"note": "Quiet"})
    world.run_jobs()
    assert notices_of(world.owner, world.downtown) == []
    assert world.sql("SELECT status, attempts FROM webhook_calls WHERE tenant_id = %s", world.tenant_id) == [
        ("failed", [])
    ]
