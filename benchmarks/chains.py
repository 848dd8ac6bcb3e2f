"""A chain of 500 locations with a year of history, written straight to the tables."""

import uuid

import rig
import sqlalchemy as sa

from tenant_app.core.authorization import Role
from tenant_app.core.db import scope
from tenant_app.core.db.database import db, store
from tenant_app.definition.publish_checks import checks
from tenant_app.forms import drafts, publishing
from tenant_app.organizations.accounts import users
from tenant_app.organizations.tenants.models import Membership, Workspace

LOCATIONS = 500
FORMS = 5
RARE = 60
"""How many submissions have the rare unit and the rare word, whatever the chain's size."""

FIELDS = [
    {
        "key": "unit",
        "type": "radio",
        "label": "Unit",
        "options": ["a", "b", "c", "d", "spare"],
        "filterable": True,
    },
    {"key": "temp", "type": "temperature", "label": "Reading", "pass": {"max": 41}, "filterable": True},
    {"key": "note", "type": "text", "label": "Note"},
    *({"key": f"c{n}", "type": "check", "label": f"Check {n}"} for n in range(7)),
]

_ROUTINES = """
INSERT INTO routines (id, tenant_id, workspace_id, form_id, rrule, starts_on, due, shift_minutes,
                      appear_minutes, expire_minutes, per_person, paused, created_at)
SELECT md5(concat(place, form))::uuid, :tenant, place, form, 'FREQ=DAILY', current_date - 365, '10:00',
       0, 60, 60, false, false, now()
FROM unnest(:places) AS place, unnest(:forms) AS form
"""
# One in twenty fails, one in five mentions the compressor, and each completes a task.
_SUBMISSIONS = """
INSERT INTO submissions (id, tenant_id, workspace_id, form_id, version_id, author_id, idempotency_key, status,
                         answers, unread, failed_keys, erased_keys, created_at, updated_at, submitted_at,
                         business_day, score)
SELECT gen_random_uuid(), :tenant, (:places)[place], (:forms)[form], (:versions)[form], (:crew)[place],
       n, 'submitted',
       '{"c0": "pass", "c1": "pass", "c2": "pass", "c3": "pass", "c4": "pass", "c5": "pass", "c6": "na"}'
       || jsonb_build_object(
           'unit', CASE WHEN is_rare THEN 'spare' ELSE chr(97 + n / 7 % 4) END,
           'temp', CASE WHEN has_failed THEN 45 ELSE 33 + n % 8 END,
           'note', CASE WHEN is_rare THEN 'gasket torn' WHEN n / 11 % 5 = 0 THEN 'compressor loud'
                   ELSE 'lot ' || n % 5000 END),
       '{}', CASE WHEN has_failed THEN '{temp}' ELSE '{}' END::text[], '{}', at, at, at,
       (at AT TIME ZONE 'UTC' - interval '4 hours')::date, CASE WHEN has_failed THEN 85 ELSE 100 END
FROM generate_series(:count - 1, 0, -1) AS n, LATERAL (
    SELECT now() - n * interval '365 days' / :count AS at, n % (:count / :rare) = 0 AS is_rare,
           n % 21 = 0 AS has_failed, 1 + n % cardinality(:places) AS place,
           CASE WHEN n % (:count / :rare) = 0 THEN 1 ELSE 1 + n / 3 % cardinality(:forms) END AS form
) AS facts
"""
_THE_REST = (
    """
    INSERT INTO answer_index (tenant_id, submission_id, key, position, text, start, number)
    SELECT tenant_id, id, key, 0, text, text, number FROM submissions,
    LATERAL (VALUES ('unit', answers ->> 'unit', NULL), ('temp', NULL, (answers -> 'temp')::float8))
    AS cells (key, text, number) WHERE tenant_id = :tenant
    """,
    """
    INSERT INTO search_texts (tenant_id, submission_id, words, lexemes)
    SELECT tenant_id, id, jsonb_build_object('note', ' ' || (answers ->> 'note'), '', ' crew cooler log'),
           concat(answers ->> 'note', ' crew cooler log')::tsvector
    FROM submissions WHERE tenant_id = :tenant
    """,
    """
    INSERT INTO tasks (id, tenant_id, routine_id, workspace_id, form_id, business_day, appears_at, due_at,
                       expires_at, submission_id, done_at, done_by_id, sent_later, created_at)
    SELECT id, tenant_id, md5(concat(workspace_id, form_id))::uuid, workspace_id, form_id, business_day,
           submitted_at - interval '1 hour', submitted_at + interval '10 minutes',
           submitted_at + interval '1 hour', id, submitted_at, author_id, false, created_at
    FROM submissions WHERE tenant_id = :tenant
    """,
    """
    INSERT INTO failures (id, tenant_id, submission_id, workspace_id, version_id, key, row_id, column_key,
                          row_cells, value, limits, by_id, at, business_day, note, photos, created_at)
    SELECT id, tenant_id, id, workspace_id, version_id, 'temp', '', '', '{}', answers -> 'temp',
           '{"min": null, "max": 41, "unit": "°F"}', author_id, submitted_at, business_day, '', '[]',
           created_at
    FROM submissions WHERE tenant_id = :tenant AND failed_keys <> '{}'
    """,
    """
    INSERT INTO actions (id, tenant_id, workspace_id, submission_id, key, status, assignee_id, due_at,
                         told_overdue, created_at)
    SELECT id, tenant_id, workspace_id, id, 'temp',
           CASE WHEN submitted_at < now() - interval '2 days' THEN 'verified' ELSE 'open' END, author_id,
           submitted_at + interval '1 day', true, created_at
    FROM submissions WHERE tenant_id = :tenant AND failed_keys <> '{}'
    """,
    """
    INSERT INTO change_log (tenant_id, at, actor_id, source, action, table_name, row_id, fields, row_version,
                            workspace_id)
    SELECT tenant_id, created_at, author_id, 'page', 'insert', 'submissions', id, '{submitted_at}', 1,
           workspace_id
    FROM submissions WHERE tenant_id = :tenant
    """,
)


def build(name: str, count: int) -> None:
    """Its owner is `NAME@example.com`, and the crew of its first location `NAME.0@example.com`."""
    access, forms = rig.new_owner(name), []
    for number in range(FORMS):
        definition = {"format": 1, "title": f"Cooler log {number}", "purpose": "checklist", "fields": FIELDS}
        forms.append(form := drafts.create(access, checks.check(definition | {"scored": True})))
        publishing.publish(access, form)
    places = [
        Workspace(id=uuid.uuid4(), slug=f"store-{n}", name=f"Store {n:03}", time_zone="UTC")
        for n in range(LOCATIONS)
    ]
    store(*places)
    crew = [users.find_or_invite(f"{name}.{n}@example.com", f"Crew {n}").id for n in range(LOCATIONS)]
    store(
        *(
            Membership(workspace_id=one.id, user_id=user_id, role=Role.CREW)
            for one, user_id in zip(places, crew, strict=True)
        )
    )
    known = {
        "tenant": access.tenant.id,
        "places": [one.id for one in places],
        "crew": crew,
        "forms": [one.id for one in forms],
        "versions": [one.published.id for one in forms if one.published],
        "count": count,
        "rare": RARE,
    }
    db.session.commit()
    with scope.across_tenants("history is written with triggers off, which takes a fraction of the time"):
        db.session.execute(
            sa.text("SET LOCAL session_replication_role = replica; SET LOCAL work_mem = '256MB'")
        )
        for statement in (_ROUTINES, _SUBMISSIONS, *_THE_REST):
            db.session.execute(sa.text(statement), known)
        db.session.commit()
