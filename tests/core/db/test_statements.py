"""The statements that nearly every request runs are few and prepared, and fail as any other does."""

import uuid

import pytest
import sqlalchemy as sa

from tenant_app.core.db import scope
from tenant_app.core.db.database import db, prepared
from tenant_app.organizations.tenants import access
from tests.support.world import NOTE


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


def test_a_prepared_statement_is_kept_by_the_server_and_no_other_is(world):
    kept = sa.text("SELECT statement FROM pg_prepared_statements WHERE statement LIKE 'SELECT ''walk-in%'")
    with world.transaction(tenant_id=world.tenant_id) as session:
        for _ in range(10):
            session.execute(prepared(sa.text("SELECT 'walk-in cooler'")))
            session.execute(sa.text("SELECT 'walk-in freezer'"))
        assert session.scalars(kept).all() == ["SELECT 'walk-in cooler'"]


def test_its_errors_are_the_sessions_and_quote_no_value(world):
    divide = prepared(sa.text("SELECT 1 / length(:nothing), CAST(:secret AS text)"))
    with pytest.raises(sa.exc.DataError) as caught, world.transaction(tenant_id=world.tenant_id):
        db.session.execute(divide, {"nothing": "", "secret": "Marisol"})
    assert "Marisol" not in str(caught.value)


def cut_off(world, backend):
    assert world.sql("SELECT pg_terminate_backend(%s, 5000)", backend) == [(True,)]


def test_a_connection_that_dies_in_use_is_an_outage_and_one_that_died_at_rest_is_replaced(world):
    backend = prepared(sa.text("SELECT pg_backend_pid()"))
    with world.app.app_context():
        cut_off(world, db.session.scalar(backend))
        with pytest.raises(sa.exc.OperationalError):
            db.session.scalar(backend)
    with world.app.app_context():
        db.engine.dispose()
        first = db.session.scalar(backend)
    cut_off(world, first)
    with world.app.app_context():
        assert db.session.scalar(backend) != first


def test_a_submit_through_the_api_enters_with_one_statement_and_sends_its_derived_rows_in_one(world):
    form = world.form(NOTE | {"filterable": True})
    form.create(world.crew, {"note": "Fine"})
    with world.counting_queries() as heard:
        form.create(world.crew, {"note": "Leak"})
    assert [one for one in heard if "set_config" in one] == heard[:1]
    assert "api_tokens" in heard[0]
    [derived] = [one for one in heard if "INTO answer_index" in one or "INTO search_texts" in one]
    assert all(f"INTO {table}" in derived for table in ("answer_index", "search_texts", "outbox"))
