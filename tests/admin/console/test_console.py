import uuid
from unittest import mock

import pytest
import sqlalchemy as sa

from tenant_app.core import events, jobs
from tenant_app.core.db import scope
from tenant_app.core.db.scope import SYSTEM_TENANT
from tenant_app.forms.models import Form
from tests.support.clients import Pages, data_of, text_of
from tests.support.world import FormAt, World, at_once, definition, new_address


@pytest.fixture
def console(world):
    return f"{world.library.url}/console"


@pytest.fixture
def admin(world):
    return world.staff("admin")


@pytest.fixture
def superadmin(world):
    return world.staff("superadmin")


def test_a_platform_admin_lands_in_the_console_and_finds_an_organization(world, admin, console):
    name = f"Zanzibar {uuid.uuid4().hex[:12]}"
    world.sql("UPDATE tenants SET name = %s WHERE id = %s", name, world.tenant_id)
    assert "Console" in admin.pages.read("/")
    assert "Locations: 2 · Forms: 0 · Editing members: 1" in admin.pages.read(
        f"{console}?q=zanzibra {name[-12:]}"
    )
    assert world.owner.email in admin.pages.read(f"{console}/organizations/{world.tenant_id}")
    assert admin.pages.get(f"{console}/organizations/{SYSTEM_TENANT}").status_code == 404
    assert world.owner.pages.get(console).status_code == 404


def test_changing_a_tenants_plan_and_suspending_it_show_in_its_own_log(world, admin, console):
    form, url = world.form(), f"{console}/organizations/{world.tenant_id}"
    admin.pages.send(url, {"name": "Juniper", "plan": "pro", "suspension": "Unpaid since May"})
    assert "Juniper is suspended: Unpaid since May" in text_of(world.owner.pages.get(world.head_office.url))
    assert form.post(world.crew, {}).status_code == 403
    admin.pages.send(url, {"name": "Juniper", "plan": "pro", "suspension": ""})
    log = world.owner.pages.read(f"{world.head_office.url}/changes")
    assert "Organization: Juniper The platform’s admins" in log
    assert "Your plan: Pro" in world.owner.pages.read(f"{world.head_office.url}/organization/plan")


def test_an_organization_made_in_the_console_waits_for_its_owner(app, world, admin, console, mailbox):
    address = new_address()
    page = {"name": "Harbor", "email": address, "time_zone": "UTC", "language": "en", "plan": "free"}
    assert admin.pages.send(f"{console}/organizations/new", page | {"email": "nobody"}).status_code == 422
    admin.pages.send(f"{console}/organizations/new", page)
    world.run_jobs()
    owner = Pages(app)
    assert "Set up your organization" in owner.read(owner.follow_link(mailbox.link_for(address)).location)
    theirs = World.adopt(app, address)
    assert "Your plan: Free" in owner.read(f"{theirs.head_office.url}/organization/plan")
    assert admin.pages.get(theirs.head_office.url).status_code == 404


def test_a_superadmin_makes_and_changes_a_plan(world, superadmin, console):
    name = f"Plan {uuid.uuid4().hex[:8]}"
    page = {"name": name, "monthly_price": "19.50", "currency": "EUR", "limit_forms": "1", "shows_mark": "y"}
    for wrong in (
        {"limit_forms": "0"},
        {"limit_locations": "-1"},
        {"monthly_price": "NaN"},
        {"yearly_price": "1e30"},
    ):
        assert superadmin.pages.send(f"{console}/plans/new", page | wrong).status_code == 422
    superadmin.pages.send(f"{console}/plans/new", page)
    assert f"{name} €19.50 a month Locations No limit Forms 1" in superadmin.pages.read(f"{console}/plans")
    [(plan_id, key)] = world.sql("SELECT id, key FROM plans WHERE name = %s", name)
    superadmin.pages.send(f"{console}/organizations/{world.tenant_id}", {"name": "Juniper", "plan": key})
    world.form()
    assert world.owner.api.post(f"{world.downtown.api}/starters/opening", json={}).status_code == 409
    superadmin.pages.send(f"{console}/plans/{plan_id}", page | {"limit_forms": ""})
    world.form()
    assert "Forms: 1" in superadmin.pages.read(f"{world.library.url}/changes/plans/{plan_id}")


def test_a_platform_role_and_membership_of_the_system_tenant_go_together(world, superadmin, console, mailbox):
    def held():
        query = (
            "SELECT id, role FROM memberships WHERE tenant_id = %s AND user_id = %s AND deleted_at IS NULL"
        )
        return world.sql(query, SYSTEM_TENANT, world.crew.id)

    for platform_role, role in (("admin", "admin"), ("superadmin", "owner")):
        superadmin.pages.send(f"{console}/staff", {"email": world.crew.email, "role": platform_role})
        assert [one for _, one in held()] == [role]
    world.run_jobs()
    assert len(mailbox.to(world.crew.email)) == 1
    assert world.crew.pages.get(console).status_code == 200
    superadmin.pages.send(f"{console}/staff/{held()[0][0]}/remove")
    assert (held(), world.crew.pages.get(console).status_code) == ([], 404)


def test_a_superadmin_always_remains(world, superadmin, console):
    assert (
        superadmin.pages.send(f"{console}/staff", {"email": superadmin.email, "role": "admin"}).status_code
        == 422
    )
    assert superadmin.pages.send(f"{console}/staff/{superadmin.membership_id}/remove").status_code == 403
    other = world.staff("superadmin")
    assert other.pages.is_signed_in
    at_once(
        lambda: superadmin.pages.send(f"{console}/staff/{other.membership_id}/remove"),
        lambda: other.pages.send(f"{console}/staff/{superadmin.membership_id}/remove"),
    )
    assert sorted(one.pages.get(console).status_code for one in (superadmin, other)) == [200, 404]


def test_the_global_library_is_edited_with_the_ordinary_builder(world, admin):
    def titles():
        return [
            one["definition"]["title"]
            for one in data_of(world.manager.api.get(f"{world.downtown.api}/starters"))
        ]

    form = FormAt(world.library, admin.made(f"{world.library.api}/forms", definition=definition()), "")
    try:
        form.republish(admin, definition(title="First"))
        assert "First" not in titles()
        admin.pages.send(f"{form.url}/starter", {"category": "day"})
        form.republish(admin, definition(title="Second"))
        assert "Second" in titles()
        for page in (
            "forms",
            "starters",
            "trash",
            "changes",
            *(f"forms/{form.id}/{tab}" for tab in ("edit", "preview", "versions")),
        ):
            assert admin.pages.read(f"{world.library.url}/{page}")
        admin.pages.send(f"{form.url}/versions/delete")
        assert "Second" not in titles()
    finally:
        with world.transaction(tenant_id=scope.SYSTEM_TENANT) as session:
            session.execute(sa.delete(Form).filter_by(id=form.id))


def test_queues_and_failed_jobs_are_shown_and_one_is_tried_again(app, world, admin, console):
    event, calls = events.Event(f"test.{uuid.uuid4().hex}"), []

    def flaky():
        calls.append(1)
        if len(calls) == 1:
            raise TimeoutError("A secret")

    with mock.patch.dict(events.LISTENERS), mock.patch.object(jobs, "MAX_FAILURES", 1):
        event.listener()(flaky)
        with world.transaction(tenant_id=world.tenant_id):
            event.emit()
        world.run_jobs()
        with app.app_context():
            waiting = jobs.queue("exports").enqueue(len, "")
        assert admin.pages.html(f"{console}/jobs").xpath("//tr[th='exports']/td[1]/text()") == ["1"]
        waiting.delete()
        [row] = admin.pages.html(f"{console}/jobs").xpath(f"//li[contains(., '{event.name}')]")
        assert "Juniper · TimeoutError · 1 try Given up" in " ".join(row.text_content().split())
        admin.pages.send(row.xpath(".//form/@action")[0])
        world.run_jobs()
    assert len(calls) == 2
    assert event.name not in admin.pages.read(f"{console}/jobs")


def test_the_platforms_log_names_the_users_that_it_is_about(world, admin):
    name = f"Renamed {uuid.uuid4().hex[:6]}"
    world.crew.pages.send("/account", {"name": name, "language": "en"})
    assert f"User: {name} {name}, in the app" in admin.pages.read(f"{world.library.url}/changes")
