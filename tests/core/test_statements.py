import uuid

import pytest
import sqlalchemy as sa

from tenant_app.core import scope, statements
from tenant_app.core.database import db
from tenant_app.core.statements import Statement
from tenant_app.tenants import access
from tenant_app.tenants.models import CustomRole, Workspace, WorkspaceKind

PLACE = Statement(
    sa.select(Workspace, Workspace.kind, CustomRole)
    .outerjoin(CustomRole, sa.false())
    .where(Workspace.id == sa.bindparam("place"))
)


def columns(row):
    return {one.key: getattr(row, one.key) for one in sa.inspect(type(row)).column_attrs}


def test_it_loads_what_the_session_would(world):
    with world.transaction(tenant_id=world.tenant_id) as session:
        usual = columns(session.get_one(Workspace, world.downtown.id))
    with world.transaction(tenant_id=world.tenant_id) as session:
        [(place, kind, role)] = PLACE.run(place=world.downtown.id)
        assert (columns(place), role) == (usual, None)
        assert kind is place.kind is WorkspaceKind.LOCATION
        assert place is session.get(Workspace, place.id) is statements.at_hand(Workspace, place.id)
        assert place.tenant.id == world.tenant_id
        assert not session.dirty


def test_what_it_loaded_can_be_changed_and_is_not_loaded_twice(world):
    with world.transaction(tenant_id=world.tenant_id) as session:
        [(place, *_)] = PLACE.run(place=world.downtown.id)
        place.name = "Uptown"
        assert PLACE.run(place=place.id)[0][0] is place
        session.commit()
        place.name = "Midtown"
        session.rollback()
        PLACE.run(place=world.downtown.id)
        assert vars(place)["name"] == "Uptown"
    assert world.sql("SELECT name FROM workspaces WHERE id = %s", world.downtown.id) == [("Uptown",)]


def test_it_runs_in_the_scope(world):
    with world.transaction(tenant_id=world.other.tenant_id):
        assert PLACE.run(place=world.downtown.id) == []


def test_entering_a_workspace_sets_the_scope_only_for_as_long_as_it_is_meant(world):
    seen = sa.select(sa.func.current_user(), sa.func.current_tenant(), sa.func.current_actor())
    token = world.crew.token
    with world.app.app_context():
        assert access.enter_by_token(token, uuid.uuid4()) is None
        assert tuple(db.session.execute(seen).one()) == (scope.APP_ROLE, None, None)
        assert access.enter_by_token(token, world.downtown.id)
        assert tuple(db.session.execute(seen).one()) == (scope.APP_ROLE, world.tenant_id, world.crew.id)
    world.sql("UPDATE tenants SET suspension = 'Unpaid' WHERE id = %s", world.tenant_id)
    with world.app.app_context():
        assert access.enter_by_token(token, world.downtown.id) is None
        assert tuple(db.session.execute(seen).one()) == (scope.APP_ROLE, None, None)


def test_its_errors_are_the_sessions_and_quote_no_value(world):
    divide = Statement(sa.text("SELECT 1 / length(:nothing), CAST(:secret AS text)"))
    with pytest.raises(sa.exc.DataError) as caught, world.transaction(tenant_id=world.tenant_id):
        divide.run(nothing="", secret="Marisol")
    assert "Marisol" not in str(caught.value)


def cut_off(world, backend):
    assert world.sql("SELECT pg_terminate_backend(%s, 5000)", backend) == [(True,)]


def test_a_connection_that_dies_in_use_is_an_outage_and_one_that_died_at_rest_is_replaced(world):
    backend = Statement(sa.text("SELECT pg_backend_pid()"))
    with world.app.app_context():
        cut_off(world, backend.run()[0][0])
        with pytest.raises(sa.exc.OperationalError):
            backend.run()
    with world.app.app_context():
        db.engine.dispose()
        [(first,)] = backend.run()
    cut_off(world, first)
    with world.app.app_context():
        assert backend.run() != [(first,)]


def test_a_whole_submit_through_the_api_takes_four_statements(world, monkeypatch):
    form, sent, send = world.form(), [], Statement.send
    form.submit(world.crew, {})
    monkeypatch.setattr(Statement, "send", lambda *given: sent.append(given) or send(*given))
    with world.counting_queries() as heard:
        form.submit(world.crew, {})
    assert len(sent) == 4
    assert len([one for one in heard if one != "INSERT later"]) == 3
