"""The less obvious places where a person is, and what must outlast an erasure."""

import pytest
from werkzeug.datastructures import MultiDict

from tenant_app.core.authorization import Role
from tests.support.clients import Pages, data_of, page_values
from tests.support.directory import Table, decide, patches, starter
from tests.support.privacy import Bundle, age, erase, hold, rights_url
from tests.support.routines import Device, Routine
from tests.support.testimonials import Guest, collecting_form
from tests.support.world import NOTE, Person, Sent, field, new_address, section, send

WHO = field("who", "person", required=True, subject=True)


@pytest.fixture
def zelda(world):
    return world.member(Role.CREW, person=Person(world, "Zelda Quux", new_address()))


def merge(world, gone, kept):
    world.sql(
        "INSERT INTO lookalikes (id, tenant_id, workspace_id, person_id, like_id, status, created_at) "
        "VALUES (gen_random_uuid(), %s, %s, %s, %s, 'pending', now())",
        *(world.tenant_id, world.downtown.id, gone, kept),
    )
    [form] = world.manager.pages.html(f"{world.downtown.url}/directory/lookalikes").xpath("//main//form")
    assert (
        world.manager.pages.send(form.action, MultiDict([*form.form_values(), ("merge", "")])).status_code
        == 302
    )


def let_the_trash_age(world, table):
    old = "deleted_at = deleted_at - interval '91 days'"
    world.sql(f"UPDATE {table} SET {old} WHERE tenant_id = %s", world.tenant_id)
    world.let_a_night_pass()


def test_merged_duplicates_are_one_person_to_find_to_hold_and_to_erase(world):
    first, second, kept = sorted(
        Table(world, "people").add(name=f"{name} Ruizz") for name in ("Ana", "Anna", "Anita")
    )
    sent = world.form(WHO, field("what", pii=True)).send(world.manager, {"who": first, "what": "Late"})
    merge(world, first, second)
    merge(world, second, kept)
    let_the_trash_age(world, "people")
    found = world.owner.pages.html(f"{world.head_office.url}/privacy/people?q=ruizz").xpath(
        "//*[@id='matches']//a"
    )
    assert [one.get("href") for one in found] == [rights_url(world, kept)]
    world.owner.pages.send(f"{rights_url(world, first)}/hold", {"reason": "Suit"})
    assert sent.post(world.owner, "anonymize").status_code == 409
    world.owner.pages.send(f"{rights_url(world, kept)}/hold/release")
    erase(world, kept, found[0].text)
    assert world.tables_holding("Ruizz") == set()


def test_a_former_member_keeps_their_name_when_a_second_invitation_expires(world, zelda):
    sent = world.form(NOTE).send(zelda, {})
    world.owner.pages.send(f"{world.downtown.url}/members/{zelda.membership_id}/remove")
    world.owner.pages.send(f"{world.downtown.url}/members/invite", {"email": zelda.email, "role": "crew"})
    world.sql(
        "UPDATE memberships SET invited_until = now() - interval '31 days' WHERE id = %s", zelda.membership_id
    )
    world.let_a_night_pass()
    let_the_trash_age(world, "memberships")
    assert "By Zelda" in world.owner.pages.read(sent.url)


def test_no_export_has_anothers_draft_and_ones_own_has_nothing_from_the_trash(world, zelda):
    form, record = world.form(WHO, NOTE, purpose="write_up"), world.person("Zelda", zelda)
    form.send(world.manager, {"who": record, "note": "Unsent"}, submit=False)
    world.manager.api.delete(form.send(world.manager, {"who": record, "note": "Withdrawn"}).api)
    admins = Bundle(world, world.owner, f"{rights_url(world, world.manager.id)}/export")
    own = Bundle(world, zelda, f"{world.downtown.url}/privacy/exports")
    assert [one.has(text) for one in (admins, own) for text in ("Unsent", "Withdrawn")] == [
        False,
        True,
        False,
        False,
    ]


def test_a_name_goes_from_earlier_answers_and_a_table_keeps_its_rows(world, zelda):
    rows = [{"by": "Zelda Quux"}, {"by": "Bo"}]
    form = world.form(field("writer"), field("rows", "table", columns=[field("by")]))
    revised, tabled = form.send(zelda, {"writer": zelda.name}), form.send(zelda, {"rows": rows})
    data_of(revised.post(world.manager, "revisions", values={"writer": "Kitchen"}))
    erase(world, zelda.id, zelda.name)
    assert world.tables_holding("Quux") == {"submissions", "search_texts"}
    assert (revised.read(world.owner)["values"], tabled.read(world.owner)["values"]) == (
        {"writer": "Kitchen"},
        {"rows": rows},
    )


def test_a_name_goes_from_a_shared_checklist(world, zelda, clock):
    form = world.form(field("floors", "check"), field("who"))
    task = Routine(world.manager, form).tasks[0]
    clock("09:10")
    Device(zelda, form, task).answer(floors="pass", who=zelda.name).sync()
    clock("09:20")
    Device(world.crew, form, task).answer(who="Kitchen").submit()
    assert "marks" in world.tables_holding("Quux")
    erase(world, zelda.id, zelda.name)
    assert world.tables_holding("Quux") == set()


def test_calculations_drafts_and_refused_changes_about_them_go(world):
    people = Table(world, "people")
    record = people.add(name="Ana Zed", email="zed@example.com")
    born = field("born", "date", tie={"to": "person.born_on"})
    form = world.form(WHO, born, field("copy", "calculated", formula="born + 0"), NOTE)
    form.send(world.manager, {"who": record, "born": "1990-03-04"})
    form.send(world.manager, {"who": record, "note": "Is diabetic"}, submit=False)
    people.rule({"approval": True})
    people.post(world.manager, name="A. Zed", email="zed@example.com")
    decide(world.owner, world.downtown, patches(world.owner, world.downtown)[0]["id"], "rejected")
    erase(world, record, "Ana Zed")
    assert [world.tables_holding(one) for one in ("1990-03-04", "diabetic", "zed@")] == [set()] * 3


def test_a_draft_about_a_held_person_is_not_abandoned(world):
    form, held, other = world.form(WHO), world.person("Held"), world.person("Other")
    drafts = [form.send(world.manager, {"who": one}, submit=False) for one in (held, other)]
    world.owner.pages.send(f"{rights_url(world, held)}/hold", {"reason": "Suit"})
    for draft in drafts:
        age(world, draft.id, 91)
    world.let_a_night_pass()
    assert [world.manager.api.get(one.api).status_code for one in drafts] == [200, 404]


def test_someone_picked_in_a_held_submission_can_be_erased_long_afterwards(world):
    record = world.person("Wanda Zed")
    hold(world, sent := world.form(field("witness", "person")).send(world.manager, {"witness": record}))
    erase(world, record, "Wanda Zed")
    let_the_trash_age(world, "people")
    world.owner.api.delete(f"{sent.api}/hold")
    erase(world, record, "Wanda Zed")
    assert world.tables_holding("Wanda") == set()


def test_a_held_submission_keeps_its_log_its_comments_and_its_testimonial(app, world):
    form = world.form(field("mail", "email"), field("clean", "check", on_fail=["action"]))
    sent = form.send(world.crew, {"mail": world.manager.email, "clean": "fail"})
    data_of(sent.post(world.owner, "revisions", values={"mail": "d@example.org"}))
    [action] = data_of(world.owner.api.get(f"{world.downtown.api}/actions"))
    world.manager.made(f"{world.downtown.api}/actions/{action['id']}/steps", deed="commented", text="Done")
    Guest(app, world, quotes := collecting_form(world)).consent()
    for one in (sent, Sent(world.downtown, quotes.submissions(world.owner)[0]["id"])):
        hold(world, one)
    assert "1 kept under a legal hold" in world.owner.pages.read(
        f"{rights_url(world, world.manager.id)}/erase"
    )
    erase(world, world.manager.id, "Manager")
    world.sql("UPDATE testimonials SET deleted_at = now() WHERE tenant_id = %s", world.tenant_id)
    let_the_trash_age(world, "testimonials")
    assert "Comment by Manager" in world.owner.pages.read(f"{world.downtown.url}/actions/{action['id']}")
    assert "change_values" in world.tables_holding(world.manager.email)
    assert "testimonials" in world.tables_holding("It was lovely")


def test_an_anonymized_submission_takes_no_further_section(world, zelda):
    form = world.form(section("facts"), WHO, section("reply", filled_by="subject"), NOTE, purpose="write_up")
    sent = form.send(world.manager, {"who": world.person("Zelda", zelda)})
    data_of(sent.post(world.owner, "anonymize"))
    assert send(sent, zelda, "reply", note="Sick").status_code == 409


def test_anonymizing_takes_a_telling_score_and_a_registrations_person(app, world):
    scored = world.form(field("sober", "check", pii=True), scored=True).send(world.crew, {"sober": "fail"})
    form, guest = starter(world, "crew-registration"), Pages(app)
    url = f"/f/{form.share(world.manager)}"
    world.sql("UPDATE openings SET captcha = 'none' WHERE form_id = %s", form.id)
    guest.post(
        url,
        data=page_values(guest, url, first_name="Ana", last_name="Ruizz", agreed="true", email=new_address()),
    )
    registration = Sent(world.downtown, form.submissions(world.manager)[0]["id"])
    assert [data_of(one.post(world.owner, "anonymize"))["score"] for one in (scored, registration)] == [
        None
    ] * 2
    assert "Ruizz" not in world.owner.pages.read(registration.url)


def test_a_form_in_the_trash_keeps_its_missed_tasks(world, clock):
    Routine(world.owner, form := world.form(NOTE))
    clock("09:00", day=3)
    world.run_jobs()
    world.sql("UPDATE forms SET deleted_at = '2020-01-01' WHERE id = %s", form.id)
    world.let_a_night_pass()
    assert world.sql("SELECT FROM tasks WHERE form_id = %s", form.id)
