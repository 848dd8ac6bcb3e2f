import psycopg
import pytest
import sqlalchemy as sa

from tenant_app.core.db.scope import SYSTEM_TENANT


def log_of(world, row_id):
    return world.sql(
        "SELECT action, source, actor_id, fields FROM change_log WHERE row_id = %s ORDER BY id", row_id
    )


def values_of(world, row_id):
    query = "SELECT field, old, new FROM change_values JOIN change_log ON id = change_id WHERE row_id = %s"
    return world.sql(query, row_id)


def test_a_change_on_a_page_records_who_which_fields_and_the_values_apart(world):
    world.owner.pages.send(f"{world.downtown.url}/members/{world.crew.membership_id}", {"role": "manager"})
    assert log_of(world, world.crew.membership_id)[-1] == ("update", "page", world.owner.id, ["role"])
    assert values_of(world, world.crew.membership_id) == [("role", "crew", "manager")]


def test_a_submit_through_the_api_names_the_answers_and_copies_none(world):
    submission = world.form().create(world.crew, {"note": "Private"})
    [(action, source, actor_id, fields)] = log_of(world, submission["id"])
    assert (action, source, actor_id) == ("insert", "api", world.crew.id)
    assert {"answers.note", "status", "submitted_at"} <= {*fields}
    assert values_of(world, submission["id"]) == []


def test_a_direct_write_is_logged_as_the_systems_and_one_that_changes_nothing_is_not(world):
    for _ in range(2):
        world.sql("UPDATE workspaces SET name = 'Uptown' WHERE id = %s", world.downtown.id)
    assert log_of(world, world.downtown.id)[1:] == [("update", "system", None, ["name"])]


def test_users_are_logged_under_the_system_tenant(world):
    assert world.sql("SELECT tenant_id FROM change_log WHERE row_id = %s", world.owner.id) == [
        (SYSTEM_TENANT,)
    ]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE change_log SET source = 'api'",
        "DELETE FROM change_log",
        "TRUNCATE change_log CASCADE",
        "INSERT INTO change_log DEFAULT VALUES",
    ],
)
def test_the_application_cannot_write_the_log(world, statement):
    with (
        pytest.raises(sa.exc.ProgrammingError, match="permission denied"),
        world.transaction(tenant_id=world.tenant_id) as session,
    ):
        session.execute(sa.text(statement))


@pytest.mark.parametrize(
    "statement",
    ["UPDATE change_log SET source = 'api'", "DELETE FROM change_log", "TRUNCATE change_log CASCADE"],
)
def test_not_even_the_databases_owner_can_rewrite_the_log(world, statement):
    with pytest.raises(psycopg.errors.RaiseException, match="append-only"):
        world.sql(statement)


def test_deleting_a_whole_tenant_takes_its_log_with_it(world):
    world.form().submit(world.crew, {"note": "Gone soon"})
    world.sql("DELETE FROM tenants WHERE id = %s", world.tenant_id)
    assert world.sql("SELECT FROM change_log WHERE tenant_id = %s", world.tenant_id) == []
