"""Rules for every table and route, read from the catalog and the URL map so that new ones are covered."""

import pytest
from flask import Flask

from tenant_app.core import authorization
from tests.support.clients import Pages
from tests.support.routes import NO_RECORDS, in_workspace, requests_to, status_for
from tests.support.world import definition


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
        app,
        lambda rule: rule is not authorization.OpenAccess.PUBLIC,
        workspace_id=world.downtown.id,
        **real_ids,
    )
    for method, url in closed:
        response = visitor.open(url, method=method, headers={"X-CSRFToken": visitor.csrf})
        if url.startswith("/api/"):
            assert (response.status_code, response.json["code"]) == (401, "UNAUTHENTICATED"), url
        else:
            assert response.status_code == 302, url
            assert response.location.startswith("/sign-in"), url


def test_every_workspace_route_is_404_to_another_tenant_and_to_another_workspace(app, world, real_ids):
    outsiders = (
        world.other.owner,
        world.neighbor,
        world.member(authorization.Role.MANAGER, world.head_office),
    )
    for method, url in requests_to(app, in_workspace, workspace_id=world.downtown.id, **real_ids):
        assert [status_for(person, method, url) for person in outsiders] == [404, 404, 404], (method, url)


def required_inputs(person, receiver):
    """A valid value for each input that some operation of the API requires, by its name."""
    return {
        "approve": True,
        "assignee_id": str(person.id),
        "content": {},
        "deed": "done",
        "definition": definition(),
        "due": "10:00",
        "from": "2031-01-01",
        "idempotency_key": "theirs",
        "ids": [],
        "insider": True,
        "is_default": True,
        "locations": "all",
        "name": "Theirs",
        "reason": "A claim",
        "review": "approved",
        "rrule": "FREQ=DAILY",
        "text": "All is well",
        "to": "2031-01-02",
        "url": receiver.url,
        "user_id": str(person.id),
        "values": {"name": "Theirs"},
        "version": 1,
    }


def status_of_valid_request(person, method, url, inputs):
    """The API checks its inputs before it looks anything up, so send again with those that it asks for."""
    if not url.startswith("/api/"):
        return status_for(person, method, url)
    response = person.api.open(url, method=method, json={})
    if response.status_code == 422:
        part = "query_string" if method in ("GET", "DELETE") else "json"
        asked_for = {name: inputs[name] for name in response.json["errors"]}
        response = person.api.open(url, method=method, **{part: asked_for})
    return response.status_code


def test_an_outsider_cannot_reach_our_records_through_a_workspace_of_their_own(
    app, world, real_ids, receiver
):
    reached = []
    for person, place in ((world.other.owner, world.other.downtown), (world.neighbor, world.airport)):

        def held(rule, person=person):
            is_local = in_workspace(rule) and authorization.Realm.TENANTS in rule.realm
            return is_local and (person is world.other.owner or not rule.tenant_wide)

        for method, url in requests_to(app, held, workspace_id=place.id, **real_ids):
            if any(f"/{value}" in url for value in real_ids.values() if value not in NO_RECORDS):
                status = status_of_valid_request(person, method, url, required_inputs(person, receiver))
                if status != 404:
                    reached.append((status, method, url))
    assert reached == []


def test_no_route_fails_on_an_empty_request(app, world, real_ids):
    for method, url in requests_to(app, in_workspace, workspace_id=world.downtown.id, **real_ids):
        assert status_for(world.owner, method, url) < 500, (method, url)


def test_a_route_with_no_rule_stops_the_application_from_starting():
    app = Flask(__name__, static_folder=None)
    app.add_url_rule("/open-by-accident", view_func=lambda: "")
    with pytest.raises(RuntimeError, match="/open-by-accident must be declared"):
        authorization.check_routes(app)


def test_a_workspace_route_with_no_permission_stops_the_application_from_starting():
    app = Flask(__name__, static_folder=None)
    app.add_url_rule("/w/<workspace_id>", view_func=authorization.signed_in(lambda workspace_id: ""))
    with pytest.raises(RuntimeError, match="permission"):
        authorization.check_routes(app)
