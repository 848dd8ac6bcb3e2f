import psycopg
import pytest
import sqlalchemy as sa

from tenant_app.admin.privacy.permissions import MANAGE_SUBMISSION_PRIVACY
from tenant_app.core.authorization import Role
from tenant_app.core.db.scope import SYSTEM_TENANT
from tenant_app.organizations.tenants import tenancy
from tests.support.clients import Pages, data_of, text_of
from tests.support.routes import in_workspace, requests_to, status_for
from tests.support.routines import Routine
from tests.support.world import NOTE, Place, field


@pytest.mark.parametrize(
    ("statement", "why"),
    [
        ("UPDATE tenants SET name = 'Mine' WHERE id = '{system}'", "cannot be renamed"),
        ("DELETE FROM tenants WHERE id = '{system}'", "cannot be deleted"),
        ("UPDATE workspaces SET tenant_id = '{system}' WHERE id = '{airport}'", "only its one workspace"),
        ("UPDATE workspaces SET kind = 'location' WHERE tenant_id = '{system}'", "only its one workspace"),
        ("UPDATE workspaces SET kind = 'head_office' WHERE id = '{airport}'", "one_head_office"),
        ("UPDATE workspaces SET kind = 'location' WHERE id = '{office}'", "must have a head office"),
        ("DELETE FROM workspaces WHERE id = '{office}'", "must have a head office"),
        ("UPDATE workspaces SET status = 'archived' WHERE id = '{office}'", "head_office_is_active"),
        (
            "INSERT INTO tenants (id, name, code, color, language, created_at) "
            "VALUES (gen_random_uuid(), 'Bare', 'bare', '#000000', 'en', now())",
            "must have a head office",
        ),
    ],
)
def test_the_database_holds_the_shape_of_tenants(world, statement, why):
    # A deferred constraint fails at the commit, where SQLAlchemy wraps the driver's error.
    with pytest.raises((psycopg.errors.IntegrityError, sa.exc.IntegrityError), match=why):
        world.sql(
            statement.format(system=SYSTEM_TENANT, airport=world.airport.id, office=world.head_office.id)
        )


def test_a_suspended_location_lets_nobody_in_and_says_why(app, world):
    form = world.form()
    token = form.share(world.owner)
    assert "Enter a reason" in text_of(world.set_status(world.downtown, "suspended"))
    world.set_status(world.downtown, "suspended", "Closed by <the> city")
    for person in (world.crew, world.owner):
        response = person.pages.get(form.fill)
        assert response.status_code == 403
        assert "Downtown is suspended: Closed by <the> city" in text_of(response)
    assert form.post(world.crew, {}).json["code"] == "WORKSPACE_SUSPENDED"
    assert "Closed by <the> city Suspended" in world.crew.pages.read("/")
    assert Pages(app).get(f"/f/{token}").status_code == 410
    world.set_status(world.downtown, "active")
    form.submit(world.crew, {})


def test_the_head_office_cannot_be_suspended_and_a_locations_owner_cannot_lift_a_suspension(world):
    assert world.set_status(world.head_office, "suspended", "No").status_code == 404
    url = f"{world.airport.url}/organization/locations/{world.airport.id}"
    assert world.neighbor.pages.send(url, {"status": "archived"}).status_code == 403


def test_an_archived_location_can_be_read_and_no_route_changes_it(app, world, real_ids):
    world.set_status(world.downtown, "archived")
    page = world.viewer.pages.read(f"{world.downtown.url}/submissions/{real_ids['submission_id']}")
    assert "This location is archived" in page
    assert "Ours" in page
    assert "Ours" in world.crew.pages.read(f"{world.downtown.url}/submissions/{real_ids['submission_id']}")
    assert world.crew.pages.get("/", follow_redirects=True).status_code == 200
    [(before,)] = world.sql("SELECT max(id) FROM change_log")
    for method, url in requests_to(
        app,
        lambda rule: (
            in_workspace(rule) and not rule.tenant_wide and rule is not MANAGE_SUBMISSION_PRIVACY
        ),  # Erasure goes on.
        workspace_id=world.downtown.id,
        **real_ids,
    ):
        assert status_for(world.owner, method, url) < 500, (method, url)
    changed = world.sql(
        "SELECT DISTINCT table_name FROM change_log WHERE id > %s AND tenant_id = %s", before, world.tenant_id
    )
    assert {name for [name] in changed} <= {"exports", "saved_views"}, "those are ways of reading"
    refused = world.crew.api.post(f"{world.downtown.api}/forms/{real_ids['form_id']}/submissions", json={})
    assert (refused.status_code, refused.json["code"]) == (409, "WORKSPACE_ARCHIVED")


def test_the_head_office_reads_an_archived_locations_results_and_cannot_change_them(world):
    form = world.form(NOTE, field("clean", "check", on_fail=["action"]))
    sent = form.send(world.crew, {"note": "Kept", "clean": "fail"})
    world.set_status(world.downtown, "archived")
    there = f"{world.head_office.api}/submissions/{sent.id}"
    assert data_of(world.owner.api.get(there))["values"]["note"] == "Kept"
    [action] = data_of(world.owner.api.get(f"{world.head_office.api}/actions"))
    attempts = (
        world.owner.api.post(f"{there}/review", json={"review": "approved"}),
        world.owner.api.delete(there),
        world.owner.pages.send(
            f"{world.head_office.url}/actions/{action['id']}", {"deed": "commented", "text": "Hm"}
        ),
    )
    assert [response.status_code for response in attempts] == [403, 403, 403]


@pytest.mark.parametrize("status", ["suspended", "archived"])
def test_routines_stop_while_a_location_is_not_open(world, clock, status):
    routine = Routine(world.owner, world.form())
    planned = routine.due
    world.set_status(world.downtown, status, "Refit")
    world.run_jobs()
    assert world.sql("SELECT FROM tasks WHERE tenant_id = %s", world.tenant_id) == []
    world.set_status(world.downtown, "active")
    world.run_jobs()
    assert routine.due == planned != []


def names_in(person, url):
    return person.pages.html(url).xpath("//*[@id='places']//a[@class='row-title']/text()")


@pytest.mark.parametrize("typed", ["downtown", "dwontown", "DOWN", "dowtown juniper", "dówn town"])
def test_the_switcher_forgives_typos(world, typed):
    assert names_in(world.owner, f"/workspaces?q={typed}") == ["Downtown"]


def test_the_switcher_finds_nothing_of_others(world):
    assert names_in(world.crew, "/workspaces?q=airport") == []


def test_the_switcher_lists_the_ten_latest_workspaces_and_the_latest_tenants(world):
    with world.transaction(tenant_id=world.tenant_id):
        stores = [Place(tenancy.add_location(f"Store {n}", "UTC")) for n in range(11)]
    world.other.member(Role.CREW, person=world.owner)
    for place in (world.other.downtown, *stores, stores[3]):
        world.owner.pages.get(place.url)
    page = world.owner.pages.html("/workspaces")
    recent = page.xpath("//h2[.='Recent']/following-sibling::ul[1]//a/text()")
    assert recent == [f"Store {n}" for n in (3, 10, 9, 8, 7, 6, 5, 4, 2, 1)]
    assert page.xpath("//nav[@aria-label='Recent organizations']/a/@href") == [
        stores[3].url,
        world.other.downtown.url,
    ]
    assert names_in(world.owner, "/workspaces?q=store+10") == ["Store 10"]


def test_a_new_sign_in_opens_the_default_else_the_latest(app, world):
    def opened():
        pages = Pages(app)
        pages.follow_link(world.owner.link())
        return pages.get("/").location

    world.owner.pages.get(world.downtown.url)
    assert opened() == world.downtown.url
    assert (
        world.owner.pages.send("/workspaces/default", {"workspace": world.other.airport.id}).status_code
        == 404
    )
    world.owner.pages.send("/workspaces/default", {"workspace": world.airport.id})
    assert opened() == world.airport.url
    world.set_status(world.airport, "suspended", "Refit")
    assert opened() == world.downtown.url
