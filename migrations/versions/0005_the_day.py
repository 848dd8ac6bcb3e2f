"""Routines, shared checklists, corrective actions, hints and the global library."""

import uuid

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0005"
down_revision = "0004"

SYSTEM_TENANT, LIBRARIAN = uuid.UUID(int=1), uuid.UUID(int=2)
IN_THE_LIBRARY = f"tenant_id = '{SYSTEM_TENANT}' AND current_tenant() IS NOT NULL"

RULES = f"""
CALL protect('marks');
CALL protect('opening_hours');
CALL protect('routines');
CALL protect('tasks');
CALL protect('actions');
CALL protect('action_steps');
CALL protect('hints');
CALL protect('starters');

CALL audit('opening_hours');
CALL audit('routines', 'planned_until');
CALL audit('actions', 'told_overdue');

CREATE POLICY library ON starters FOR SELECT USING ({IN_THE_LIBRARY});
CREATE POLICY library ON saved_fields FOR SELECT USING ({IN_THE_LIBRARY});
CREATE POLICY library ON form_versions FOR SELECT USING ({IN_THE_LIBRARY} AND status = 'published');

INSERT INTO users (id, name, status, created_at) VALUES ('{LIBRARIAN}', 'Sidework', 'suspended', now());
"""

EARLIER_ROWS = """
-- The note and the photo that follow a failing answer are as private as the answer.
WITH asked AS (
    SELECT DISTINCT form_id, field ->> 'key' AS key, kind
    FROM form_versions, jsonb_array_elements(definition -> 'fields') AS field,
         unnest(ARRAY['note', 'photo']) AS kind
    WHERE number IS NOT NULL AND field -> 'on_fail' ? kind
), added AS (
    SELECT form_id, jsonb_object_agg(
        key || '-' || kind,
        field_policy -> key || jsonb_build_object('inputs', ARRAY[key], 'filterable', false, 'unique', false)
    ) AS policy
    FROM asked JOIN forms ON id = form_id WHERE field_policy ? key GROUP BY form_id
)
UPDATE forms SET field_policy = field_policy || policy FROM added WHERE id = form_id;
"""


def upgrade() -> None:
    change_tables()
    for script in (RULES, EARLIER_ROWS):
        op.get_bind().exec_driver_sql(script)


def change_tables() -> None:
    op.create_table(
        "opening_hours",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("week", postgresql.JSONB(), nullable=False),
        sa.Column("closed_days", sa.ARRAY(sa.Date()), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("opening_hours_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("opening_hours_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("opening_hours_pk")),
        sa.UniqueConstraint("workspace_id", name=op.f("opening_hours_workspace_id_uq")),
    )
    op.create_table(
        "routines",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("rrule", sa.Text(), nullable=False),
        sa.Column("starts_on", sa.Date(), nullable=False),
        sa.Column("due", sa.Text(), nullable=False),
        sa.Column("shift_minutes", sa.Integer(), nullable=False),
        sa.Column("appear_minutes", sa.Integer(), nullable=False),
        sa.Column("expire_minutes", sa.Integer(), nullable=False),
        sa.Column("role", sa.String(32), nullable=True),
        sa.Column("user_id", sa.Uuid(), nullable=True),
        sa.Column("per_person", sa.Boolean(), nullable=False),
        sa.Column("paused", sa.Boolean(), nullable=False),
        sa.Column("planned_until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("routines_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("routines_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("routines_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("routines_user_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("routines_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("routines_tenant_id_id_uq")),
    )
    op.create_index(op.f("routines_form_id_ix"), "routines", ["form_id"])
    op.create_index(op.f("routines_workspace_id_ix"), "routines", ["workspace_id"])
    op.create_table(
        "starters",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("routine", postgresql.JSONB(none_as_null=True), nullable=True),
        sa.Column("occasion", postgresql.JSONB(none_as_null=True), nullable=True),
        sa.Column("shipped", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("starters_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("starters_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("starters_pk")),
        sa.UniqueConstraint("tenant_id", "slug", name=op.f("starters_tenant_id_slug_uq")),
    )
    op.create_table(
        "tasks",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("routine_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("business_day", sa.Date(), nullable=False),
        sa.Column("appears_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("role", sa.String(32), nullable=True),
        sa.Column("user_id", sa.Uuid(), nullable=True),
        sa.Column("submission_id", sa.Uuid(), nullable=True),
        sa.Column("done_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("done_by_id", sa.Uuid(), nullable=True),
        sa.Column("sent_later", sa.Boolean(), nullable=False),
        sa.Column("told", sa.String(32), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["done_by_id"], ["users.id"], name=op.f("tasks_done_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("tasks_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "routine_id"],
            ["routines.tenant_id", "routines.id"],
            name=op.f("tasks_tenant_id_routine_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("tasks_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("tasks_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("tasks_user_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("tasks_pk")),
    )
    op.create_index(op.f("tasks_routine_id_expires_at_ix"), "tasks", ["routine_id", "expires_at"])
    op.create_index(op.f("tasks_submission_id_ix"), "tasks", ["submission_id"])
    op.create_index(op.f("tasks_workspace_id_business_day_ix"), "tasks", ["workspace_id", "business_day"])
    op.create_index(op.f("tasks_workspace_id_expires_at_ix"), "tasks", ["workspace_id", "expires_at"])
    op.create_table(
        "actions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("assignee_id", sa.Uuid(), nullable=True),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("told_overdue", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["assignee_id"], ["users.id"], name=op.f("actions_assignee_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("actions_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("actions_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("actions_pk")),
        sa.UniqueConstraint("submission_id", "key", name=op.f("actions_submission_id_key_uq")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("actions_tenant_id_id_uq")),
    )
    op.create_index("actions_to_do", "actions", ["assignee_id"], postgresql_where="status = 'open'")
    op.create_index(op.f("actions_workspace_id_created_at_ix"), "actions", ["workspace_id", "created_at"])
    op.create_table(
        "hints",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("reason", sa.String(32), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.Column("items", sa.Integer(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("hints_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("hints_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("hints_pk")),
        sa.UniqueConstraint("submission_id", "reason", name=op.f("hints_submission_id_reason_uq")),
    )
    op.create_index(op.f("hints_tenant_id_created_at_ix"), "hints", ["tenant_id", "created_at"])
    op.create_table(
        "marks",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("by_id", sa.Uuid(), nullable=False),
        sa.Column("answer", postgresql.JSONB(none_as_null=True), nullable=True),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("device_time", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("marks_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("marks_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("marks_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("submission_id", "key", "by_id", name=op.f("marks_pk")),
    )
    op.create_index(op.f("marks_by_id_ix"), "marks", ["by_id"])
    op.create_table(
        "action_steps",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("action_id", sa.Uuid(), nullable=False),
        sa.Column("deed", sa.String(32), nullable=False),
        sa.Column("by_id", sa.Uuid(), nullable=False),
        sa.Column("to_id", sa.Uuid(), nullable=True),
        sa.Column("due_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("photo_id", sa.Uuid(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("action_steps_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "action_id"],
            ["actions.tenant_id", "actions.id"],
            name=op.f("action_steps_tenant_id_action_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("action_steps_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["to_id"], ["users.id"], name=op.f("action_steps_to_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("action_steps_pk")),
    )
    op.create_index(op.f("action_steps_action_id_ix"), "action_steps", ["action_id"])
    op.add_column("notices", sa.Column("form_id", sa.Uuid(), nullable=True))
    op.add_column("notices", sa.Column("path", sa.Text(), nullable=True))
    op.add_column("notices", sa.Column("due_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("notices", sa.Column("named_id", sa.Uuid(), nullable=True))
    op.alter_column("notices", "submission_id", existing_type=sa.UUID(), nullable=True)
    op.create_foreign_key(
        op.f("notices_tenant_id_form_id_fk"),
        "notices",
        "forms",
        ["tenant_id", "form_id"],
        ["tenant_id", "id"],
        ondelete="CASCADE",
    )
    op.create_foreign_key(op.f("notices_named_id_fk"), "notices", "users", ["named_id"], ["id"])
    op.add_column("submissions", sa.Column("clock_offset", sa.BigInteger(), nullable=True))
    op.add_column("submissions", sa.Column("score", sa.Double(), nullable=True))
    op.add_column("submissions", sa.Column("task_id", sa.Uuid(), nullable=True))
    op.add_column(
        "submissions", sa.Column("shared", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column(
        "submissions", sa.Column("sample", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.create_index("submissions_of_day", "submissions", ["workspace_id", "business_day"])
    op.create_index("submissions_shared", "submissions", ["task_id"], postgresql_where="shared")
