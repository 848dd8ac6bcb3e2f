"""Rules for every table and route, read from the catalog and the URL map so that new ones are covered."""

import re
import uuid

import pytest
from flask import Flask

from tenant_app.core import access
from tests.support.clients import Pages, data_of
from tests.support.routines import Routine
from tests.support.world import NOTE, field


def requests_to(app, keep, **known):
    """Each method of each route that `keep` picks, with made-up values for the parts not `known`."""
    found = [
        (method, re.sub(r"<(?:\w+:)?(\w+)>", lambda part: str(known.get(part[1], uuid.uuid4())), route.rule))
        for route in app.url_map.iter_rules()
        if keep(access.rule_of(app, route.endpoint))
        for method in route.methods - {"HEAD", "OPTIONS"}
    ]
    assert len(found) > 10
    return found


def in_workspace(rule):
    return isinstance(rule, access.Permission)


def status_for(person, method, url):
    if url.startswith("/api/"):
        return person.api.open(url, method=method, json={}).status_code
    return person.pages.open(url, method=method, headers={"X-CSRFToken": person.pages.csrf}).status_code


@pytest.fixture
def real_ids(world, receiver):
    form, made = world.form(NOTE, field("clean", "check", on_fail=["action"])), world.owner.made
    routine = Routine(world.owner, form)
    hook_id = made(f"{form.api}/webhooks", url=receiver.url)
    return {
        "webhook_id": hook_id,
        "call_id": made(f"{form.api}/webhooks/{hook_id}/test"),
        "alert_id": made(f"{form.api}/alerts", name="All", roles=["owner"]),
        "view_id": made(f"{world.downtown.api}/views", name="Ours", shared=True),
        "export_id": made(f"{world.downtown.api}/exports"),
        "form_id": form.id,
        "slug": form.slug,
        "key": "note",
        "user_id": world.crew.id,
        "person_id": world.person("Ana"),
        "submission_id": form.submit(world.crew, {"note": "Ours", "clean": "fail"})["id"],
        "action_id": data_of(world.owner.api.get(f"{world.downtown.api}/actions"))[0]["id"],
        "routine_id": routine.id,
        "task_id": routine.tasks[0]["id"],
        "membership_id": world.crew.membership_id,
    }


def test_every_table_has_row_level_security_and_every_tenant_table_its_policy(world):
    tables = world.sql("""
        SELECT relname, relrowsecurity,
               EXISTS (SELECT FROM pg_attribute WHERE attrelid = pg_class.oid AND attname = 'tenant_id'),
               ARRAY(SELECT qual FROM pg_policies WHERE tablename = relname AND cmd <> 'SELECT')
        FROM pg_class
        WHERE relkind IN ('r', 'p') AND relnamespace = 'public'::regnamespace AND relname <> 'alembic_version'
    """)
    assert len(tables) > 10
    assert [name for name, secured, _, _ in tables if not secured] == []
    isolated = ["(tenant_id = current_tenant())"]
    assert [name for name, _, tenanted, rules in tables if tenanted and rules != isolated] == []


def test_every_foreign_key_between_tenant_tables_includes_the_tenant(world):
    keys = world.sql("""
        SELECT conname, source.attnum = ANY (conkey) AND target.attnum = ANY (confkey) FROM pg_constraint
        JOIN pg_attribute source ON source.attrelid = conrelid AND source.attname = 'tenant_id'
        JOIN pg_attribute target ON target.attrelid = confrelid AND target.attname = 'tenant_id'
    """)
    assert len(keys) > 5
    assert [name for name, includes in keys if not includes] == []


def test_every_route_refuses_an_anonymous_visitor_unless_it_is_public(app, world, real_ids):
    visitor = Pages(app)
    closed = requests_to(
        app, lambda rule: rule is not access.Open.PUBLIC, workspace_id=world.downtown.id, **real_ids
    )
    for method, url in closed:
        response = visitor.open(url, method=method, headers={"X-CSRFToken": visitor.csrf})
        if url.startswith("/api/"):
            assert (response.status_code, response.json["code"]) == (401, "UNAUTHENTICATED"), url
        else:
            assert response.status_code == 302, url
            assert response.location.startswith("/sign-in"), url


def test_every_workspace_route_is_404_to_another_tenant_and_to_another_workspace(app, world, real_ids):
    outsiders = (world.other.owner, world.neighbor, world.member(access.Role.MANAGER, world.head_office))
    for method, url in requests_to(app, in_workspace, workspace_id=world.downtown.id, **real_ids):
        assert [status_for(person, method, url) for person in outsiders] == [404, 404, 404], (method, url)


def test_an_outsider_cannot_reach_our_records_through_a_workspace_of_their_own(app, world, real_ids):
    for person, place in ((world.other.owner, world.other.downtown), (world.neighbor, world.airport)):
        for method, url in requests_to(app, in_workspace, workspace_id=place.id, **real_ids):
            if any(f"/{value}" in url for value in real_ids.values()):
                # 422 is the empty body being refused, which happens before anything is looked up.
                assert status_for(person, method, url) in (404, 422), (method, url)


def test_every_route_refuses_the_roles_that_its_permission_leaves_out(app, world, real_ids):
    for role, person in ((access.Role.CREW, world.crew), (access.Role.VIEWER, world.viewer)):

        def closed(rule, role=role):
            return in_workspace(rule) and role not in rule.roles

        for method, url in requests_to(app, closed, workspace_id=world.downtown.id, **real_ids):
            assert status_for(person, method, url) == 403, (role, method, url)


def test_no_route_fails_on_an_empty_request(app, world, real_ids):
    for method, url in requests_to(app, in_workspace, workspace_id=world.downtown.id, **real_ids):
        assert status_for(world.owner, method, url) < 500, (method, url)


def test_a_route_with_no_rule_stops_the_application_from_starting():
    app = Flask(__name__, static_folder=None)
    app.add_url_rule("/open-by-accident", view_func=lambda: "")
    with pytest.raises(RuntimeError, match="/open-by-accident must be declared"):
        access.check_routes(app)


def test_a_workspace_route_with_no_permission_stops_the_application_from_starting():
    app = Flask(__name__, static_folder=None)
    app.add_url_rule("/w/<workspace_id>", view_func=access.signed_in(lambda workspace_id: ""))
    with pytest.raises(RuntimeError, match="permission"):
        access.check_routes(app)
