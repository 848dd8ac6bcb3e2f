import pytest
import sqlalchemy as sa

from tenant_app.core.db import scope
from tenant_app.core.db.database import store
from tenant_app.forms.models import Form
from tenant_app.organizations.accounts.models import ApiToken, User
from tenant_app.organizations.tenants.models import Workspace

COUNT_WORKSPACES = sa.text("SELECT count(*) FROM workspaces")


def test_with_no_tenant_set_there_are_no_rows(world):
    with world.transaction() as session:
        assert session.scalar(COUNT_WORKSPACES) == 0
        assert session.scalars(sa.select(User)).all() == []


def test_a_query_with_no_filter_sees_one_tenant(world):
    assert world.other.tenant_id != world.tenant_id
    with world.transaction(tenant_id=world.tenant_id) as session:
        assert set(session.scalars(sa.select(Workspace.tenant_id))) == {world.tenant_id}
        assert session.scalars(sa.select(User.id)).all() == [world.owner.id]


def test_the_application_role_owns_nothing_and_bypasses_nothing(world):
    with world.transaction() as session:
        role = session.execute(
            sa.text("""
                SELECT rolname, rolsuper, rolbypassrls, (SELECT count(*) FROM pg_class WHERE relowner = r.oid)
                FROM pg_roles r WHERE rolname = current_user
            """)
        ).one()
    assert tuple(role) == ("sidework_app", False, False, 0)


def test_a_row_cannot_be_written_into_another_tenant(world):
    theirs = Workspace(tenant_id=world.other.tenant_id, slug="x", name="X", time_zone="UTC")
    with (
        pytest.raises(sa.exc.ProgrammingError, match="row-level"),
        world.transaction(tenant_id=world.tenant_id),
    ):
        store(theirs)


def test_a_row_cannot_point_into_another_tenant(world):
    form = Form(workspace_id=world.other.downtown.id, slug="x", title="X")
    with (
        pytest.raises(sa.exc.IntegrityError, match="foreign key"),
        world.transaction(tenant_id=world.tenant_id),
    ):
        store(form)


def test_colleagues_see_each_other_but_not_each_others_credentials(world):
    assert world.crew.token
    with world.transaction(tenant_id=world.tenant_id, actor_id=world.owner.id) as session:
        assert session.get(User, world.crew.id)
        assert session.scalars(sa.select(ApiToken)).all() == []
        assert session.execute(sa.update(User).where(User.id == world.crew.id).values(name="X")).rowcount == 0


def test_the_scope_holds_after_a_commit_a_savepoint_and_the_door(world):
    assert world.other
    with world.transaction(tenant_id=world.tenant_id) as session:
        with scope.across_tenants("a test"):
            assert session.scalar(COUNT_WORKSPACES) > 3
            savepoint = session.begin_nested()
            session.scalar(COUNT_WORKSPACES)
        assert session.scalar(COUNT_WORKSPACES) == 3
        savepoint.rollback()  # This puts the database's own settings back to those inside the door.
        assert session.scalar(COUNT_WORKSPACES) == 3
        session.commit()
        assert session.scalar(COUNT_WORKSPACES) == 3


def test_the_scope_does_not_outlive_its_transaction(world):
    with world.transaction(tenant_id=world.tenant_id) as session:
        session.scalar(COUNT_WORKSPACES)
        connection = session.connection().connection.dbapi_connection
        session.commit()
        assert connection.execute("SELECT current_tenant()").fetchone() == (None,)
        connection.rollback()
