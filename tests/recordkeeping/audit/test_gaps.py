import pytest

from tenant_app.core.db import scope
from tenant_app.core.events import LISTENERS
from tenant_app.core.scheduler import NIGHT_BEGAN
from tests.support.world import field

UNSEEN = "SET LOCAL session_replication_role = replica"


def gaps_of(world):
    return world.sql("SELECT table_name, row_id, missing FROM log_gaps WHERE tenant_id = %s", world.tenant_id)


def test_ordinary_work_leaves_no_gap(world, real_ids, mailbox):
    world.form(field("mood"), purpose="evaluation", anonymous=True).create(world.crew, {"mood": "Fine"})
    world.sql(
        "UPDATE forms SET field_policy = field_policy || '{\"x\": {}}' WHERE tenant_id = %s", world.tenant_id
    )
    world.let_a_night_pass()
    assert gaps_of(world) == []
    assert "missing" not in " ".join(one["Subject"] for one in mailbox.to(world.owner.email))


@pytest.mark.parametrize("way", [UNSEEN, "ALTER TABLE workspaces DISABLE TRIGGER log_change"])
def test_a_change_that_went_round_the_log_is_reported_once_even_after_later_ones(world, mailbox, way):
    rename = f"UPDATE workspaces SET name = name || '!' WHERE id = '{world.airport.id}'"
    world.sql(f"{way}; {rename}; ALTER TABLE workspaces ENABLE TRIGGER log_change")
    world.sql(rename)
    for _ in range(2):
        world.let_a_night_pass()
    assert gaps_of(world) == [("workspaces", world.airport.id, 1)]
    assert [one["Subject"] for one in mailbox.to(world.owner.email)] == [
        "Changes are missing from the change log"
    ]
    assert "Location or head office: Airport!! · 1 change" in world.owner.pages.read(
        f"{world.head_office.url}/changes"
    )


def test_a_gap_in_a_users_history_is_the_platforms_to_know(world):
    world.sql(f"{UNSEEN}; UPDATE users SET name = 'Unseen' WHERE id = '{world.owner.id}'")
    world.let_a_night_pass()
    assert gaps_of(world) == []
    with world.transaction(tenant_id=scope.SYSTEM_TENANT):
        LISTENERS[f"{NIGHT_BEGAN.name}:look_for_gaps"].handle()
    assert world.sql("SELECT tenant_id FROM log_gaps WHERE row_id = %s", world.owner.id) == [
        (scope.SYSTEM_TENANT,)
    ]
