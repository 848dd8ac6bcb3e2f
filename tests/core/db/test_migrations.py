import functools
from types import SimpleNamespace

import pytest
from alembic import command

from tenant_app.core.db import migrator
from tests.support import services
from tests.support.clients import data_of
from tests.support.routines import notices_of
from tests.support.world import FormAt, World

FIRST_GROUP = """
WITH tenant AS (
    INSERT INTO tenants VALUES (gen_random_uuid(), 'Juniper', '#11635f', 'en', NULL, now()) RETURNING id
), places AS (
    INSERT INTO workspaces
    SELECT gen_random_uuid(), id, kind, slug, slug, '', 'America/Los_Angeles', '04:00', now()
    FROM tenant, (VALUES ('head_office', 'head-office'), ('location', 'downtown')) AS place (kind, slug)
    RETURNING *
), owner AS (
    INSERT INTO users VALUES (gen_random_uuid(), 'old@example.com', 'Old', 'invited', NULL, now())
    RETURNING id
)
INSERT INTO memberships SELECT gen_random_uuid(), tenant_id, places.id, owner.id, 'owner', false, now()
FROM places, owner WHERE kind = 'head_office'
RETURNING tenant_id, user_id, workspace_id, (SELECT id FROM places WHERE kind = 'location')
"""

FIFTH_SHAPE = """
WITH alert AS (
    INSERT INTO alerts (id, tenant_id, form_id, name, roles, addresses, reads_as, everywhere, created_at)
    SELECT gen_random_uuid(), tenant_id, id, 'Every one', '{owner}', '{}', '{owner}', true, now() FROM forms
)
INSERT INTO routines (id, tenant_id, workspace_id, form_id, rrule, starts_on, due, shift_minutes,
                      appear_minutes, expire_minutes, per_person, paused, created_at)
SELECT gen_random_uuid(), tenant_id, workspace_id, id, 'FREQ=DAILY', '2026-01-01', '10:00', 0, 60, 60, false,
       false, now() FROM forms
"""

FIRST_SHAPE = """
WITH form AS (
    INSERT INTO forms (id, tenant_id, workspace_id, slug, title, field_policy, created_at)
    VALUES (gen_random_uuid(), %s, %s, 'old', '"Old"',
            '{"n": {"pii": true, "filterable": true}}', now()) RETURNING *
), version AS (
    INSERT INTO form_versions (id, tenant_id, form_id, status, number, definition, edited_at, edited_by_id,
                               published_at, created_at)
    SELECT gen_random_uuid(), tenant_id, id, 'published', 1,
           '{"format": 1, "title": "Old", "purpose": "incident_report",
             "fields": [{"key": "n", "type": "number", "label": "N", "filterable": true, "pii": true,
                         "pass": {"max": 9}, "on_fail": ["note"]}]}',
           now(), %s, now(), now() FROM form RETURNING *
)
INSERT INTO submissions (id, tenant_id, workspace_id, form_id, version_id, author_id, idempotency_key, status,
                         answers, unread, failed_keys, erased_keys, updated_at, submitted_at, created_at)
SELECT gen_random_uuid(), form.tenant_id, workspace_id, form.id, version.id, edited_by_id, 'k', 'submitted',
       '{"n": 7}', '{}', '{}', '{}', now(), '2026-01-10T09:00Z', now() FROM form, version RETURNING form_id
"""


@pytest.fixture
def first(environment, tmp_path):
    """A database at the first migration, with a group in it."""
    app = services.build(environment | services.new_storage(tmp_path, empty=True))

    def upgrade(revision=None):
        with app.app_context():
            config = app.extensions["migrate"].migrate.get_config()
            command.upgrade(config, revision) if revision else migrator.upgrade()

    upgrade("0001")
    sql = functools.partial(World.sql, SimpleNamespace(app=app))
    [(tenant_id, owner_id, head_office, downtown)] = sql(FIRST_GROUP)

    def add_form(place):
        return sql(FIRST_SHAPE, tenant_id, place, owner_id)[0][0]

    return SimpleNamespace(
        app=app, upgrade=upgrade, sql=sql, add_form=add_form, head_office=head_office, downtown=downtown
    )


def test_rows_of_the_first_migration_open_and_are_indexed_after_the_rest(first):
    form_id = first.add_form(first.downtown)
    first.upgrade()
    world = World.adopt(first.app, "old@example.com")
    world.run_jobs()
    form = FormAt(world.downtown, form_id, "old")
    [old] = form.submissions(world.manager, "filter=n:equals:7&q=old")
    assert (old["values"], old["business_day"]) == ({"n": 7}, "2026-01-09")
    assert form.submissions(world.viewer) == []
    assert "Old" in world.crew.pages.read(form.fill)
    form.submit(world.crew, {"n": 10, "n-note": "As personal as its answer"})
    assert world.sql("SELECT field_policy -> 'n-note' -> 'pii' FROM forms WHERE id = %s", form_id) == [
        (True,)
    ]


def test_a_group_from_before_plans_and_rollout_carries_on_as_it_was(first):
    form_id = first.add_form(first.head_office)
    first.upgrade("0005")
    first.sql(FIFTH_SHAPE)
    first.upgrade()
    world = World.adopt(first.app, "old@example.com")
    form = FormAt(world.downtown, form_id, "old")
    form.submit(world.crew, {"n": 1})
    world.let_a_night_pass()
    assert "Every one" in " ".join(notices_of(world.owner, world.head_office))
    tasks = data_of(world.owner.api.get(f"{world.head_office.api}/tasks?from=2000-01-01"))
    assert {task["workspace_id"] for task in tasks} == {str(world.head_office.id)}
    assert world.sql("SELECT plan, time_zone FROM tenants WHERE id = %s", world.tenant_id) == [
        ("unlimited", "America/Los_Angeles")
    ]
    assert dict(world.sql("SELECT resource, used FROM usage")) == {"locations": 1, "forms": 1, "editors": 1}
    assert "Location or head office: downtown" in world.owner.pages.read(f"{world.head_office.url}/changes")
    assert world.sql("SELECT FROM log_gaps") == []
