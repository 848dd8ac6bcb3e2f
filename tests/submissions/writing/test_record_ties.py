import uuid

import pytest

from tenant_app.definition.faults import Faulty
from tenant_app.definition.publish_checks import checks
from tests.support.builder import Builder
from tests.support.clients import Pages, data_of, page_values, text_of
from tests.support.directory import (
    Table,
    patches,
)
from tests.support.world import NOTE, Sent, definition, field, fresh

WHO = field("who", "person", subject=True)


def tied(key, to, type_name="text", **tie):
    return field(key, type_name, tie={"to": to, **tie})


def starts_with(person, url):
    return {
        name[7:]: one
        for name, one in page_values(person.pages, url).items()
        if name.startswith("answer.") and one
    }


@pytest.fixture
def people(world):
    return Table(world, "people")


@pytest.fixture
def ana(world, people):
    return people.add(name="Ana", job="Cook", address="1 Old St", user_id=str(world.crew.id))


def test_a_field_is_the_forms_own_or_on_the_record_or_mirrored(world, people, ana):
    form = world.form(
        WHO,
        NOTE,
        tied("job", "person.job"),
        tied("home", "person.address", keep="record") | {"required": True},
    )
    values = {"who": ana, "note": "Own", "job": "Chef", "home": "9 Zanzibar Way"}
    sent = form.submit(world.crew, values, submit=False)
    for _ in range(2):
        done = data_of(Sent(world.downtown, sent["id"]).post(world.crew, "submit", values=values))
    assert (done["values"].keys(), done["tied"]) == (
        {"who", "note", "job"},
        {"job": "written", "home": "moved"},
    )
    assert people.values(ana).items() >= {"job": "Chef", "address": "9 Zanzibar Way"}.items()
    assert world.tables_holding("Zanzibar") == {"people", "change_values"}
    url = f"{world.downtown.url}/submissions/{sent['id']}"
    assert "Home Kept on the record" in world.manager.pages.read(url)

    assert starts_with(world.manager, f"{url}/correct")["home"] == "9 Zanzibar Way"
    corrected = page_values(world.manager.pages, f"{url}/correct", home="3 New St")
    assert world.manager.pages.send(f"{url}/correct", corrected).status_code == 303
    assert people.values(ana)["address"] == "3 New St"
    assert "history" not in world.tables_holding("3 New St")


def test_only_if_empty_leaves_what_the_record_has_and_keeps_the_answer(world, people, ana):
    form = world.form(
        WHO,
        tied("job", "person.job", write="if_empty", keep="record"),
        tied("cell", "person.phone", "phone", write="if_empty"),
    )
    sent = form.submit(world.manager, {"who": ana, "job": "Chef", "cell": "415 555 0134"})
    assert (sent["values"]["job"], sent["tied"]) == ("Chef", {"job": "left", "cell": "written"})
    assert people.values(ana).items() >= {"job": "Cook", "phone": "+14155550134"}.items()


def test_an_empty_answer_empties_nothing_and_a_missing_record_keeps_the_answer(world, people, ana):
    form = world.form(WHO, tied("job", "person.job", keep="record"))
    form.submit(world.manager, {"who": ana, "job": None})
    assert form.submit(world.manager, {"job": "Chef"})["values"] == {"job": "Chef"}
    assert people.values(ana)["job"] == "Cook"


def test_tied_fields_start_with_the_record_for_those_who_may_read_it(world, people, ana):
    form, ben = world.form(WHO, tied("job", "person.job")), people.add(name="Ben", job="Host")
    assert starts_with(world.manager, form.fill) == {}
    assert starts_with(world.manager, f"{form.fill}?about={ben}") == {"who": ben, "job": "Host"}
    assert world.manager.pages.html(f"{form.fill}?about={ben}").xpath("//select/option/text()") == ["Ben"]
    assert [world.crew.pages.get(f"{form.fill}/known?about={one}").json["values"] for one in (ana, ben)] == [
        {"job": "Cook"},
        {},
    ]
    assert form.submit(world.crew, {"who": ben}, submit=False)["values"].keys() == {"who"}

    own = world.form(tied("job", "person.job"), purpose="evaluation")
    assert [starts_with(world.crew, own.fill + query) for query in ("", "?copy=1")] == [{"job": "Cook"}, {}]


def test_a_form_gives_nobody_a_right_over_anothers_record(world, people, ana):
    ben = people.add(name="Ben", job="Host")
    sent = world.form(WHO, tied("job", "person.job")).send(world.crew, {"who": ben, "job": "Fired"})
    assert sent.read(world.manager)["tied"] == {"job": "queued"}
    assert people.values(ben)["job"] == "Host"
    assert [one["changes"] for one in patches(world.owner, world.downtown)] == [{"job": ["Host", "Fired"]}]


def test_a_locations_form_asks_the_head_office_about_a_record_of_the_whole_tenant(world):
    produce = Table(world, "suppliers", world.head_office).add(name="Produce", everywhere=True)
    form = world.form(field("from", "supplier", subject=True), tied("rep", "supplier.contact_name"))
    assert form.submit(world.manager, {"from": produce, "rep": "Rosa"})["tied"] == {"rep": "queued"}
    assert patches(world.owner, world.head_office)[0]["record_id"] == produce


def test_the_data_rules_hold_for_tied_fields_and_never_cost_the_submission(world, people, ana):
    people.rule({"job.approval": True, "address.read_only": True, "emergency_name.max_length": 3})
    form = world.form(
        WHO,
        tied("job", "person.job"),
        tied("home", "person.address", keep="record"),
        tied("kin", "person.emergency_name"),
    )
    sent = form.submit(world.crew, {"who": ana, "job": "Chef", "home": "New", "kin": "Too long"})
    assert (sent["tied"], len(sent["values"])) == ({"job": "queued", "home": "left", "kin": "left"}, 4)
    assert "not saved to the directory: Home, Kin" in world.crew.pages.read(
        f"{world.downtown.url}/submissions/{sent['id']}"
    )


def test_under_review_an_answer_is_written_on_approval_and_only_once(world, people, ana):
    sent = world.form(WHO, tied("job", "person.job"), review=True).send(
        world.crew, {"who": ana, "job": "Chef"}
    )
    sent.review(world.manager, "rejected")
    assert people.values(ana)["job"] == "Cook"
    sent.review(world.manager, "approved")
    assert people.values(ana)["job"] == "Chef"
    people.change(ana, job="Sous chef")
    sent.review(world.manager, "approved", note="Again")
    assert people.values(ana)["job"] == "Sous chef"


def test_a_user_writes_their_own_account_and_only_an_admin_the_organization(world):
    form = world.form(
        tied("me", "user.name"), tied("speaks", "user.language"), tied("group", "organization.name")
    )
    assert starts_with(world.crew, form.fill) == {"me": "Crew", "group": "Juniper"}
    values = {"me": "Carla", "speaks": "klingon", "group": "Ours"}
    assert form.submit(world.crew, values)["tied"] == {"me": "written", "speaks": "left", "group": "left"}
    form.submit(world.owner, {"group": "Juniper Group"})
    assert starts_with(world.crew, form.fill) == {"me": "Carla", "group": "Juniper Group"}


def test_a_visitor_neither_reads_nor_overwrites_a_record_by_typing_its_address(app, world, people):
    ben = people.add(name="Ben", email="ben@example.com", job="Host")
    form = world.form(WHO, tied("mail", "person.email", "email"), tied("job", "person.job"))
    public = f"/api/v1/public/forms/{form.share(world.manager)}/submissions"

    def post(**values):
        return Pages(app).post(
            public, json={"idempotency_key": uuid.uuid4().hex, "values": values, "submit": True}
        )

    assert data_of(post(mail="ben@example.com"), 201)["values"] == {}
    assert [post(mail="ben@example.com", job="Fired").status_code, post(who=ben).status_code] == [201, 422]
    assert people.values(ben)["job"] == "Host"


def test_a_test_submission_writes_nothing(world, people, ana):
    url = f"{world.draft(WHO, tied('job', 'person.job')).url}/preview"
    assert (
        world.manager.pages.send(url, page_values(world.manager.pages, url, who=ana, job="Chef")).status_code
        == 303
    )
    assert people.values(ana)["job"] == "Cook"


def test_changing_a_tie_after_submissions_shows_the_consequences_and_is_logged(world, people, ana):
    form = world.form(WHO, field("job"))
    form.submit(world.crew, {"who": ana, "job": "Chef"})
    builder = Builder(world.manager, form)
    builder.change("job", {"tie.to": "person.job"})
    builder.change("job", {"tie.write": "if_empty"})
    assert builder.fields["job"]["tie"] == {"to": "person.job", "write": "if_empty"}

    warning = text_of(builder.post("publish"))
    assert (
        "1 submission has an answer to this question. Earlier answers are not copied to records." in warning
    )
    assert form.read(world.manager)["version"] == 1
    builder.post("publish", {"retie": "1"})
    assert (
        "Manager changed what “Job” is tied to Not tied → The person: Job title"
        in world.manager.pages.read(f"{form.url}/versions")
    )
    assert "Override" in world.owner.pages.read(f"{world.downtown.url}/changes")
    assert people.values(ana)["job"] == "Cook"


@pytest.mark.parametrize(
    ("fields", "settings", "fault"),
    [
        ([tied("a", "person.job")], {}, "which person or supplier"),
        ([WHO, tied("a", "supplier.name")], {}, "which person or supplier"),
        ([WHO, tied("a", "person.salary")], {}, "Use one of"),
        ([WHO, tied("a", "person.born_on")], {}, "cannot be tied"),
        ([WHO, tied("a", "person.job"), tied("b", "person.job")], {}, "Another question is tied"),
        (
            [WHO, tied("a", "person.job", keep="record"), fresh("signature")],
            {},
            "Choose “On the record and in the submission”",
        ),
        ([tied("a", "person.job")], {"purpose": "evaluation", "anonymous": True}, "anonymous"),
        ([tied("a", "person.first_name")], {"purpose": "crew_registration"}, "“Last name”"),
        ([NOTE], {"purpose": "absence_report"}, "“Availability”"),
        ([fresh("signature")], {"purpose": "profile"}, "can be updated at any time"),
    ],
)
def test_a_tie_that_cannot_work_is_not_published(fields, settings, fault):
    with pytest.raises(Faulty, match=fault):
        checks.check(definition(*fields, **settings))


@pytest.mark.parametrize("as_draft", [False, True])
def test_an_answer_that_is_left_as_it_started_does_not_undo_a_newer_value(world, people, ana, as_draft):
    form = world.form(
        tied("job", "person.job"), tied("home", "person.address"), purpose="evaluation", review=True
    )
    pages = world.crew.pages
    if as_draft:
        pages.send(f"{form.fill}/draft", page_values(pages, form.fill))
    sent = Sent(
        world.downtown,
        pages.send(form.fill, page_values(pages, form.fill, home="2 New St")).location.split("/")[-1][:36],
    )
    people.change(ana, job="Chef")
    sent.review(world.manager, "approved")
    assert (people.values(ana)["job"], people.values(ana)["address"]) == ("Chef", "2 New St")


def test_no_tags_is_an_answer_only_on_a_page_that_showed_some(world, people, ana):
    people.change(ana, own_tags=["spanish"])
    form, pages = world.form(WHO, tied("tags", "person.own_tags", "tags")), world.manager.pages
    pages.send(form.fill, page_values(pages, form.fill, who=ana))
    form.submit(world.manager, {"who": ana})
    assert people.values(ana)["own_tags"] == ["spanish"]
    pages.send(form.fill, page_values(pages, f"{form.fill}?about={ana}", tags=[]))
    assert "own_tags" not in people.values(ana)


def test_a_reviewers_own_account_stays_out_of_a_correction(world):
    sent = world.form(NOTE, tied("me", "user.name", keep="record")).send(
        world.crew, {"note": "a", "me": "Ana Ruiz"}
    )
    assert "me" not in starts_with(world.manager, f"{sent.url}/correct")


def test_an_outcome_does_not_confirm_a_guess_at_what_one_may_not_read(world, people):
    ben = people.add(name="Ben", born_on="1990-01-02")
    form = world.form(WHO, tied("born", "person.born_on", "date", write="if_empty"))
    sent = form.send(world.crew, {"who": ben, "born": "1990-01-01"})
    assert (sent.read(world.crew)["tied"], sent.read(world.manager)["tied"]) == ({}, {"born": "left"})
    assert [
        "not saved to the directory" in one.pages.read(sent.url) for one in (world.crew, world.manager)
    ] == [False, True]


def test_retention_takes_a_personal_answer_out_of_the_approval_queue(world, people):
    form = world.form(WHO, tied("home", "person.address") | {"pii": True}, retention_days=30)
    sent = form.send(world.crew, {"who": people.add(name="Ben"), "home": "9 Zanzibar"})
    assert "patches" in world.tables_holding("Zanzibar")
    aged = ", ".join(
        f"{one} = {one} - interval '100 days'" for one in ("submitted_at", "created_at", "updated_at")
    )
    world.sql(f"UPDATE submissions SET {aged} WHERE id = %s", sent.id)
    world.let_a_night_pass()
    assert not world.tables_holding("Zanzibar")
    assert patches(world.owner, world.downtown) == []


def test_a_correction_keeps_a_record_that_has_gone_to_the_trash(world):
    contacts = Table(world, "contacts")
    clinic = contacts.add(name="Clinic", phone="911")
    sent = world.form(field("to", "contact"), NOTE).send(world.crew, {"to": clinic, "note": "a"})
    contacts.discard(clinic)
    url, pages = f"{sent.url}/correct", world.manager.pages
    pages.send(url, page_values(pages, url, note="b"))
    values = sent.read(world.owner)["values"]
    assert (values["to"]["name"], values["note"]) == ("Clinic", "b")
