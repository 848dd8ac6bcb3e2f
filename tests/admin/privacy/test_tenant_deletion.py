from tenant_app.admin.privacy import listeners
from tenant_app.core.authorization import Role
from tenant_app.core.db import scope
from tests.support.clients import data_of
from tests.support.exports import csv_rows
from tests.support.privacy import INK, Bundle, erase, hold, places_holding, with_photo
from tests.support.world import (
    NOTE,
    Person,
    field,
    fresh,
)


def leaving(world):
    return f"{world.head_office.url}/privacy/leaving"


def let_days_pass(world, days):
    world.sql(
        "UPDATE tenants SET delete_at = delete_at - make_interval(days => %s) WHERE id = %s",
        days,
        world.tenant_id,
    )
    with world.transaction(tenant_id=scope.SYSTEM_TENANT):
        listeners.find_leavers()
        listeners.delete_unconfirmed_users()
    world.run_jobs()


def exists(world):
    return bool(world.sql("SELECT FROM tenants WHERE id = %s", world.tenant_id))


def test_an_owner_exports_the_whole_organization_in_open_formats(world, real_ids):
    form = world.form(field("name", pii=True), fresh("image"), title="Injury", place=world.airport)
    sent = with_photo(form, world.neighbor, {"name": "=Zelda"})
    token = form.share(world.owner)
    world.other.form(NOTE, title="Not ours").send(world.other.owner, {"note": "Not ours"})
    bundle = Bundle(world, world.owner, f"{leaving(world)}/export")
    stored = {one["id"]: one["answers"] for one in bundle.json("tables/submissions.json")}
    assert (stored[sent.id]["name"], len(stored)) == ("=Zelda", 2)
    assert [row["Name"] for row in csv_rows(bundle["forms/airport/injury/submissions.csv"])] == ["'=Zelda"]
    assert data_of(
        world.other.owner.api.post(
            f"{world.other.downtown.api}/forms",
            json={"definition": bundle.json("forms/airport/injury/definition.json")},
        ),
        201,
    )
    assert bundle[f"files/{stored[sent.id]['image'][0]['id']}/a.jpg"].startswith(b"\xff\xd8")
    assert world.crew.email in {one["email"] for one in bundle.json("tables/users.json")}
    for table in ("people", "documents", "articles", "testimonials", "tasks", "change_log", "tenants"):
        assert bundle.json(f"tables/{table}.json")
    assert len(bundle.json("tables/form_versions.json")) == len(
        world.sql("SELECT FROM form_versions WHERE tenant_id = %s", world.tenant_id)
    )
    assert not any(map(bundle.has, ("Not ours", token, "sealed_secret")))
    world.sql("UPDATE memberships SET role = 'admin' WHERE user_id = %s", world.owner.id)
    assert world.owner.pages.get(f"{bundle.url}/file").status_code == 403
    assert world.owner.pages.get(f"{bundle.url.replace('/privacy', '')}/file").status_code == 410


def test_deleting_takes_the_name_and_30_days_and_then_leaves_nothing(world, real_ids, mailbox):
    sent = with_photo(world.form(fresh("image"), fresh("signature")), world.crew, {"signature": {"ink": INK}})
    erase(world, world.viewer.id, "Viewer")
    world.other.member(Role.CREW, person=world.manager)
    theirs = with_photo(world.other.form(fresh("image")), world.manager, {})
    assert world.owner.pages.send(leaving(world), {"typed_name": "Junip"}).status_code == 422
    world.owner.pages.send(leaving(world), {"typed_name": "Juniper"})
    let_days_pass(world, 29)
    assert "Juniper will be deleted" in [one["Subject"] for one in mailbox.to(world.owner.email)]
    assert "Juniper will be deleted after" in world.crew.pages.read(sent.url)

    let_days_pass(world, 1)

    assert places_holding(world, str(world.tenant_id)) - {"queue"} == set()
    assert world.files() == []
    assert [places_holding(world, one.email) for one in (world.owner, world.crew)] == [set(), set()]
    assert theirs.read(world.manager)["values"]["image"]
    assert len(world.other.files()) == 2


def test_it_can_be_called_off(world, mailbox):
    world.owner.pages.send(leaving(world), {"typed_name": "Juniper"})
    world.run_jobs()
    world.owner.pages.send(f"{leaving(world)}/call-off")
    let_days_pass(world, 31)
    assert exists(world)
    assert mailbox.to(world.owner.email)[-1]["Subject"] == "Juniper will not be deleted"


def test_a_hold_refuses_it_or_puts_it_off(world):
    sent = world.form(NOTE).send(world.crew, {})
    hold(world, sent)
    assert world.owner.pages.send(leaving(world), {"typed_name": "Juniper"}).status_code == 409
    world.owner.api.delete(f"{sent.api}/hold")
    world.owner.pages.send(leaving(world), {"typed_name": "Juniper"})
    hold(world, sent)
    let_days_pass(world, 31)
    assert exists(world)
    world.owner.api.delete(f"{sent.api}/hold")
    let_days_pass(world, 1)
    assert not exists(world)


def test_an_address_that_never_signed_in_goes_after_30_days(world):
    stale, recent, invited = Person(world, "stale"), Person(world, "recent"), world.crew
    for person, days in ((stale, 31), (recent, 29), (invited, 31)):
        world.sql(
            "UPDATE users SET created_at = now() - make_interval(days => %s) WHERE id = %s", days, person.id
        )
    let_days_pass(world, 0)
    assert [bool(places_holding(world, one.email)) for one in (stale, recent, invited)] == [False, True, True]
