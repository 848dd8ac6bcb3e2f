"""A program that uses the released `core.statements` still can."""

import importlib
import uuid

import pytest
import sqlalchemy as sa

from tenant_app.core.db.database import db
from tenant_app.organizations.tenants.models import CustomRole, Workspace, WorkspaceKind

pytestmark = pytest.mark.filterwarnings("ignore:tenant_app.* is deprecated")

PLACE = (
    sa.select(Workspace, Workspace.kind, CustomRole)
    .outerjoin(CustomRole, sa.false())
    .where(Workspace.id == sa.bindparam("place"))
)


@pytest.fixture
def statements():
    return importlib.import_module("tenant_app.core.statements")


def columns(row):
    return {one.key: getattr(row, one.key) for one in sa.inspect(type(row)).column_attrs}


def test_it_loads_what_the_session_would(world, statements):
    with world.transaction(tenant_id=world.tenant_id) as session:
        usual = columns(session.get_one(Workspace, world.downtown.id))
    with world.transaction(tenant_id=world.tenant_id) as session:
        [(place, kind, role)] = statements.Statement(PLACE).run(place=world.downtown.id)
        assert (columns(place), role) == (usual, None)
        assert kind is place.kind is WorkspaceKind.LOCATION
        assert place is session.get(Workspace, place.id) is statements.at_hand(Workspace, place.id)
        assert place.tenant.id == world.tenant_id
        assert not session.dirty


def test_what_it_loaded_can_be_changed_and_is_not_loaded_twice(world, statements):
    with world.transaction(tenant_id=world.tenant_id) as session:
        [(place, *_)] = statements.Statement(PLACE).run(place=world.downtown.id)
        place.name = "Uptown"
        assert statements.Statement(PLACE).run(place=place.id)[0][0] is place
        session.commit()
        place.name = "Midtown"
        session.rollback()
        statements.Statement(PLACE).run(place=world.downtown.id)
        assert vars(place)["name"] == "Uptown"
    assert world.sql("SELECT name FROM workspaces WHERE id = %s", world.downtown.id) == [("Uptown",)]


def test_it_runs_in_the_scope(world, statements):
    with world.transaction(tenant_id=world.other.tenant_id):
        assert statements.Statement(PLACE).run(place=world.downtown.id) == []


def test_a_row_that_it_inserted_can_be_adopted_without_another_statement(world, statements):
    table = Workspace.__table__
    with world.transaction(tenant_id=world.tenant_id) as session:
        values = columns(session.get_one(Workspace, world.downtown.id)) | {"id": uuid.uuid4(), "slug": "pier"}
        insert = sa.insert(table).values(
            {one.name: sa.bindparam(one.name, type_=one.type) for one in table.c}
        )
        place = statements.made(Workspace, values)
        place.name = "Pier"
        assert statements.Statement(insert.returning(table.c.name)).run(**vars(place)) == [("Pier",)]
        with world.counting_queries() as heard:
            assert statements.adopt(place) is session.get(Workspace, values["id"])
            session.flush()
        assert heard == []
        place.name = "Wharf"
    assert world.sql("SELECT name FROM workspaces WHERE id = %s", values["id"]) == [("Wharf",)]


def test_a_look_up_can_set_the_scope(world):
    scope = importlib.import_module("tenant_app.core.scope")
    query = sa.select(Workspace.slug).where(Workspace.id == sa.bindparam("place"))
    statement = scope.entering(query, Workspace.tenant_id, sa.literal(world.crew.id))
    with world.app.app_context():
        with scope.across_tenants("the look-up finds the tenant"):
            assert scope.run_entering(statement, "api", place=world.downtown.id) == [("downtown",)]
        scope.enter(tenant_id=world.tenant_id, actor_id=world.crew.id, source="api")
        with world.counting_queries() as heard:
            assert db.session.scalar(sa.select(sa.func.current_tenant())) == world.tenant_id
        assert len(heard) == 1
