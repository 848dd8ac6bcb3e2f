import psycopg
import pytest
import sqlalchemy as sa

from tenant_app.core.authorization import Role
from tenant_app.core.embedded.errors import CannotStart
from tenant_app.organizations.plans import listeners
from tenant_app.organizations.plans.plans import CHANGE_PLAN
from tests.support.clients import Api, Pages, page_values, text_of
from tests.support.world import at_once, definition, new_address

PLACE = {"name": "Marina", "time_zone": "UTC", "day_cutoff": "04:00"}


def used(world):
    return dict(world.sql("SELECT resource, used FROM usage WHERE tenant_id = %s", world.tenant_id))


def add_form(world, api=None):
    return (api or world.owner.api).post(f"{world.downtown.api}/forms", json={"definition": definition()})


def invite(world, role, email=None, place=None):
    url = f"{(place or world.downtown).url}/members/invite"
    return world.owner.pages.send(url, {"email": email or new_address(), "role": role})


def test_four_plans_are_shipped_and_a_new_organization_is_unlimited(world):
    page = world.owner.pages.read(f"{world.head_office.url}/organization/plan")
    assert "Your plan: Unlimited" in page
    for words in ("Free $0 a month", "Pro $49 a month $490 a year", "Team $199 a month"):
        assert words in page


def test_the_operator_chooses_the_default_plan_and_is_told_of_a_wrong_one(app, world, configure):
    configure(default_plan="team")
    assert "Your plan: Team" in world.other.owner.pages.read(
        f"{world.other.head_office.url}/organization/plan"
    )
    configure(default_plan="gold")
    with app.app_context(), pytest.raises(CannotStart, match=r"must be one of: free, .*pro"):
        listeners.check_default()


def test_the_database_keeps_the_counts_and_the_application_cannot(world):
    form = world.form()
    for role in Role:
        world.member(role)
    world.member(Role.MANAGER, world.airport, world.manager)
    assert used(world) == {"locations": 2, "forms": 1, "editors": 5}
    world.sql("UPDATE forms SET deleted_at = now() WHERE id = %s", form.id)
    world.sql("UPDATE workspaces SET status = 'archived' WHERE id = %s", world.airport.id)
    world.sql("DELETE FROM memberships WHERE tenant_id = %s AND role = 'admin'", world.tenant_id)
    assert used(world) == {"locations": 1, "forms": 0, "editors": 4}
    for statement in ("UPDATE usage SET used = 0", "DELETE FROM usage"):
        with (
            pytest.raises(sa.exc.ProgrammingError, match="permission denied"),
            world.transaction(tenant_id=world.tenant_id) as session,
        ):
            session.execute(sa.text(statement))
    with world.transaction(tenant_id=world.tenant_id) as session:
        assert session.execute(sa.text("UPDATE plans SET limits = '{}'")).rowcount == 0


def test_reaching_a_limit_explains_itself_and_keeps_what_was_typed(world):
    world.limit(locations=2, forms=1)
    refused = world.owner.pages.send(f"{world.head_office.url}/organization/locations/new", PLACE)
    assert "Locations: your plan, Tiny, allows 2. Archived locations do not count." in text_of(refused)
    assert 'value="Marina"' in refused.text
    assert add_form(world).status_code == 201
    assert (add_form(world).status_code, add_form(world).json["code"]) == (409, "PLAN_LIMIT")
    assert "Forms: your plan" in text_of(world.owner.pages.send(f"{world.downtown.url}/starters/opening"))
    assert "1 of 1" in world.owner.pages.read(f"{world.head_office.url}/organization/plan")


def test_a_limit_holds_under_a_race(app, world):
    world.limit(forms=3)
    token = world.owner.token
    responses = at_once(*[lambda: add_form(world, Api(app, token))] * 8)
    assert sorted(response.status_code for response in responses) == [201] * 3 + [409] * 5


def test_a_limit_holds_for_two_transactions_that_take_no_lock_of_their_own(world):
    managers = [world.member(Role.CREW), world.member(Role.CREW)]
    world.limit(editors=2)

    def promote(person):
        try:
            world.sql(
                "WITH done AS (UPDATE memberships SET role = 'manager' WHERE id = %s) SELECT pg_sleep(0.1)",
                person.membership_id,
            )
        except psycopg.Error as error:
            return error.sqlstate

    assert set(at_once(*(lambda one=one: promote(one) for one in managers))) == {None, "SW001"}
    assert used(world)["editors"] == 2


def test_crew_are_never_counted_and_an_editor_counts_once_from_their_invitation(world):
    world.limit(editors=2)
    address = new_address()
    assert [invite(world, role).status_code for role in ("crew", "viewer")] == [302, 302]
    assert [
        invite(world, "manager", address, place).status_code for place in (world.downtown, world.airport)
    ] == [302, 302]
    assert "Editing members: your plan" in text_of(invite(world, "admin"))
    promoted = world.owner.pages.send(
        f"{world.downtown.url}/members/{world.crew.membership_id}", {"role": "manager"}
    )
    assert "Editing members: your plan" in text_of(promoted)


def test_bringing_something_back_needs_room_for_it(world):
    form, member = world.form(), f"{world.downtown.url}/members/{world.manager.membership_id}"
    form.trash(world.owner)
    world.owner.pages.send(f"{member}/suspend")
    world.set_status(world.airport, "archived")
    world.form()
    world.limit(forms=1, locations=1, editors=1)
    for refused in (
        world.restore("forms", form.id),
        world.set_status(world.airport, "active"),
        world.owner.pages.send(f"{member}/restore"),
    ):
        assert "your plan, Tiny, allows 1" in text_of(refused)
    assert used(world) == {"forms": 1, "locations": 1, "editors": 1}


def test_a_smaller_plan_deletes_nothing_and_never_blocks_crew(world):
    forms, manager = [world.form() for _ in range(3)], world.manager
    world.limit(forms=1, locations=0, editors=1)
    for form in forms:
        form.submit(world.crew, {"note": "Still works"})
    assert forms[0].republish(manager, definition(title="Still editable")) == 2
    assert invite(world, "crew").status_code == 302
    assert forms[1].trash(manager).status_code == 302
    assert add_form(world).status_code == 409
    assert "2 of 1" in world.owner.pages.read(f"{world.head_office.url}/organization/plan")


def test_an_organization_moves_itself_only_to_a_plan_that_is_open_to_that(world):
    world.other.limit(forms=7)
    [(key,)] = world.sql("SELECT plan FROM tenants WHERE id = %s", world.other.tenant_id)
    bookkeeper = world.member(Role.VIEWER, world.head_office, custom=[world.role("Books", CHANGE_PLAN)])
    url = f"{world.head_office.url}/organization/plan"
    assert bookkeeper.pages.send(url, {"plan": key}).status_code == 403
    world.sql("UPDATE plans SET self_service = true WHERE key = %s", key)
    assert "Your plan: Tiny" in bookkeeper.pages.read(bookkeeper.pages.send(url, {"plan": key}).location)


@pytest.mark.parametrize(("plan", "marked"), [("free", True), ("pro", False)])
def test_the_plan_says_whether_public_pages_show_the_mark(app, world, plan, marked):
    form = world.form()
    token = form.share(world.owner)
    world.sql("UPDATE tenants SET plan = %s WHERE id = %s", plan, world.tenant_id)
    guest = Pages(app)
    thanks = guest.post(f"/f/{token}", data=page_values(guest, f"/f/{token}"), follow_redirects=True)
    assert "Thank you" in thanks.text
    for page in (guest.get(f"/f/{token}"), thanks, world.owner.pages.get(f"{form.url}/share/poster")):
        assert ("Made with Sidework" in text_of(page)) is marked
    assert ("mark.svg" in thanks.text) is marked
