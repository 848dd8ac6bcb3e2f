from tests.support.clients import data_of, page_values
from tests.support.directory import Table, decide, patches, starter
from tests.support.world import NOTE, Sent, at_once, definition, field


def test_the_crew_profile_is_filled_once_then_updated_in_place_and_shown_on_the_record(world):
    form, people, pages = starter(world, "crew-profile"), Table(world, "people"), world.crew.pages
    me = people.add(name="Ana", phone="415 555 0100", tags=["trainer"], user_id=str(world.crew.id))
    first = page_values(pages, form.fill, shirt="m", emergency_name="Mamá", tags=["first_aid", "spanish"])
    assert first["answer.phone"] == "+14155550100"
    receipt = pages.send(form.fill, first).location
    people.change(me, phone="415 555 0199")

    second = page_values(pages, form.fill)
    assert [second[f"answer.{key}"] for key in ("shirt", "emergency_name", "phone")] == [
        "m",
        "Mamá",
        "+14155550199",
    ]
    second |= {"answer.shirt": "l", "answer.tags": "spanish"}
    assert [pages.send(form.fill, second).location for _ in range(2)] == [receipt] * 2
    [profile] = form.submissions(world.manager)
    assert (profile["values"]["shirt"], "emergency_name" in profile["values"]) == ("l", False)
    assert [one["act"] for one in Sent(world.downtown, profile["id"]).history(world.manager)] == ["revised"]
    assert (
        people.values(me).items()
        >= {"tags": ["trainer"], "own_tags": ["spanish"], "emergency_name": "Mamá"}.items()
    )

    assert pages.send(form.fill, second | {"answer.shirt": "s"}).status_code == 409
    assert "Shirt size Large" in world.manager.pages.read(f"{people.url}/{me}")
    assert people.names(f"filter={form.id}.shirt:equals:l") == ["Ana"]


def test_a_blank_copy_from_the_device_adds_to_the_profile_and_empties_nothing(world):
    form = world.form(NOTE, field("more"), purpose="profile")
    form.submit(world.crew, {"note": "Kept"})
    world.crew.pages.send(form.fill, page_values(world.crew.pages, f"{form.fill}?copy=1", more="Added"))
    assert [one["values"] for one in form.submissions(world.manager)] == [{"note": "Kept", "more": "Added"}]


def test_a_suppliers_profile_is_kept_by_managers_and_follows_new_versions(world):
    suppliers = Table(world, "suppliers")
    produce, fish = suppliers.add(name="Produce"), suppliers.add(name="Fish")
    about = field("of", "supplier", subject=True, required=True)
    form = world.form(about, NOTE, field("terms", "radio", options=["Net 30", "Cash"]), purpose="profile")
    made = form.submit(
        world.manager, {"of": produce, "note": "Early", "terms": "Cash"}, idempotency_key="first"
    )
    form.submit(world.manager, {"of": fish})
    assert form.post(world.crew, {"of": produce, "note": "Mine"}).status_code == 403
    data_of(form.post(world.owner, {"of": produce, "terms": "Net 30"}))
    assert (
        data_of(form.post(world.manager, {"of": produce, "terms": "Cash"}, idempotency_key="first"))[
            "values"
        ]["terms"]
        == "Net 30"
    )

    form.republish(
        world.owner,
        definition(about, NOTE, field("terms", "radio", options=["Card"]), field("dock"), purpose="profile"),
    )
    updated = data_of(form.post(world.manager, {"of": produce, "dock": "B"}))
    assert (updated["id"], updated["version"], updated["values"].keys()) == (
        made["id"],
        2,
        {"of", "note", "dock"},
    )
    assert "Cash Net 30" in world.owner.pages.read(f"{world.downtown.url}/changes/submissions/{made['id']}")
    assert "Dock B" in world.manager.pages.read(f"{suppliers.url}/{produce}")
    assert "Cash" in world.manager.pages.read(f"{world.downtown.url}/submissions/{made['id']}")
    assert page_values(world.manager.pages, f"{form.fill}?about={produce}")["answer.dock"] == "B"


def test_crew_neither_make_nor_read_nor_change_a_colleagues_profile(world):
    form, ben = world.form(field("who", "person", subject=True), NOTE, purpose="profile"), world.person("Ben")
    assert form.post(world.crew, {"who": ben}).status_code == 403
    form.submit(world.manager, {"who": ben, "note": "Private"})
    assert world.crew.pages.get(f"{form.fill}?about={ben}").status_code == 403
    assert form.post(world.crew, {"who": ben, "note": "Mine"}).status_code == 403


def test_two_first_fillings_at_once_make_one_profile(world):
    form, crew = world.form(NOTE, purpose="profile"), world.crew
    assert crew.token
    at_once(*(lambda one=one: form.post(crew, {"note": one}) for one in "ab"))
    assert len(form.submissions(world.manager)) == 1


def test_a_profile_never_puts_back_what_the_record_has_moved_on_from(world):
    form, people, pages = starter(world, "crew-profile"), Table(world, "people"), world.crew.pages
    me = people.add(name="Ana", user_id=str(world.crew.id))
    people.rule({"phone.approval": True})
    pages.send(form.fill, page_values(pages, form.fill, phone="415 555 0100"))
    assert page_values(pages, form.fill)["answer.phone"] == "+14155550100"
    decide(world.owner, world.downtown, patches(world.owner, world.downtown)[0]["id"])
    people.rule({"phone.approval": False})
    people.change(me, phone="415 555 0155")
    opened = page_values(pages, form.fill, shirt="m")
    assert opened["answer.phone"] == "+14155550155"
    people.change(me, phone="415 555 0199")
    assert pages.send(form.fill, opened).status_code == 303
    assert people.values(me)["phone"] == "+14155550199"


def test_an_approved_profile_that_is_sent_unchanged_stays_approved(world):
    contact = field("call", tie={"to": "person.emergency_name", "keep": "record"})
    form, pages = world.form(NOTE, contact, purpose="profile", review=True), world.crew.pages
    pages.send(form.fill, page_values(pages, form.fill, note="a", call="Mamá"))
    sent = Sent(world.downtown, form.submissions(world.manager)[0]["id"])
    sent.review(world.manager, "approved")
    pages.send(form.fill, page_values(pages, form.fill))
    assert (sent.read(world.manager)["review"], sent.read(world.manager)["values"]) == (
        "approved",
        {"note": "a"},
    )


def test_what_was_sent_before_a_form_became_a_profile_is_not_rewritten(world):
    ana, who = (
        Table(world, "people").add(name="Ana", user_id=str(world.crew.id)),
        field("who", "person", subject=True),
    )
    form = world.form(who | {"required": True}, NOTE, purpose="write_up")
    write_up = form.send(world.manager, {"who": ana, "note": "Late"})
    form.republish(world.owner, definition(who, NOTE, purpose="profile"))
    assert form.submit(world.crew, {"who": ana, "note": "Great"})["id"] != write_up.id
    assert write_up.read(world.owner)["values"]["note"] == "Late"


def test_a_record_of_the_whole_tenant_has_a_profile_in_each_workspace(world):
    farm = Table(world, "suppliers", world.head_office).add(name="Farm", everywhere=True)
    form = world.form(
        field("of", "supplier", subject=True, required=True), NOTE, purpose="profile", place=world.head_office
    )
    places = ((world.downtown, world.manager), (world.airport, world.neighbor))
    assert len({form.seen_from(place).submit(by, {"of": farm})["id"] for place, by in places}) == 2
