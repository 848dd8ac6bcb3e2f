from tests.support.builder import Builder
from tests.support.clients import html_of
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
    assert "Its 1 submission goes with it. 1 draft cannot be finished" in world.manager.pages.read(
        f"{form.url}/versions"
    )
    world.manager.pages.send(f"{form.url}/versions/delete")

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
