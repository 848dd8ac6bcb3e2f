from tests.support.clients import html_of
from tests.support.directory import Table
from tests.support.phones import Phone, submission_in
from tests.support.world import field


def switch(world, name):
    """Press the button beside a tag."""
    pages = world.owner.pages
    [form] = pages.html(Table(world, "person_tags").url).xpath(f"//li[contains(., '{name}')]//form")
    assert pages.send(form.action, dict(form.form_values())).status_code == 302


def test_a_tag_that_is_switched_off_is_offered_nowhere_in_that_organization(world):
    form, theirs = (one.form(field("held", "tags")) for one in (world, world.other))
    switch(world, "Alcohol service")
    for page in (form.fill, f"{world.downtown.url}/people/new", f"{world.airport.url}/people/new"):
        shown = world.owner.pages.read(page)
        assert ("First aid" in shown, "Alcohol service" in shown) == (True, False)
    assert "Alcohol service" in world.other.owner.pages.read(theirs.fill)
    switch(world, "Alcohol service")
    assert "Alcohol service" in world.owner.pages.read(form.fill)


def test_people_get_a_tag_back_though_their_other_tags_were_edited_meanwhile(world):
    people = Table(world, "people")
    ana = people.add(name="Ana", tags=["first_aid", "spanish"])
    switch(world, "First aid")
    assert people.values(ana)["tags"] == ["spanish"]
    people.change(ana, tags=["trainer"])
    switch(world, "First aid")
    assert people.values(ana)["tags"] == ["first_aid", "trainer"]


def test_a_form_that_was_open_before_the_switch_is_still_accepted(world):
    form = world.form(field("held", "tags"), purpose="profile")
    ana = world.person("Ana", world.crew)
    phone = Phone(world.crew, form).answer({"held": ["first_aid", "spanish"]})
    switch(world, "First aid")
    sent = submission_in(phone.submit())
    assert "First aid, Spanish" in world.manager.pages.read(f"{world.downtown.url}/submissions/{sent}")
    assert Table(world, "people").values(ana)["own_tags"] == ["spanish"]


def test_a_manager_sees_which_are_off_and_cannot_switch_them(world):
    switch(world, "Trainer")
    url = Table(world, "person_tags").url
    assert "Trainer Skill Switched off" in world.manager.pages.read(url)
    assert not html_of(world.manager.pages.get(url)).xpath("//*[@id='built-in']//form")
    assert world.manager.pages.send(f"{url}/built-in", {"tag": "english"}).status_code == 403
    assert world.owner.pages.send(f"{url}/built-in", {"tag": "nothing"}).status_code == 404
