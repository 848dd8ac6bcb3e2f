from unittest import mock

from alembic import command

from tenant_app.core import events, migrating
from tests.support import services
from tests.support.world import FormAt, World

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


def test_rows_of_the_first_migration_open_and_are_indexed_after_the_rest(environment, tmp_path):
    def first_only():
        command.upgrade(migrating.current_app.extensions["migrate"].migrate.get_config(), "0001")

    with mock.patch.object(migrating, "upgrade", first_only), mock.patch.dict(events.LISTENERS, clear=True):
        world = World(services.application(environment | services.new_storage(tmp_path)))
    [(form_id,)] = world.sql(FIRST_SHAPE, world.tenant_id, world.downtown.id, world.owner.id)
    with world.app.app_context():
        migrating.upgrade()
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
