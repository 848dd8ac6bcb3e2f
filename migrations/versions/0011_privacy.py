"""Legal holds, erasures, nightly sweeps, retried file deletions, consents and leaving."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0011"
down_revision = "0010"

RULES = """
CALL protect('deletions');
CALL protect('sweeps');
CALL protect('holds');
CALL protect('erasures', 'SELECT, INSERT');
CALL audit('holds', 'reason');
CALL audit('erasures');
CREATE POLICY stand_ins ON users FOR SELECT
USING (EXISTS (SELECT FROM erasures WHERE stand_in_id = users.id));
GRANT UPDATE (by_id, from_id) ON overrides TO sidework_app;

-- The one entry that the application may ask for. It names an answer of one of the tenant's own submissions.
CREATE FUNCTION log_erasure(erased jsonb, why text) RETURNS void LANGUAGE sql SECURITY DEFINER
SET search_path = public, pg_temp AS $$
    INSERT INTO change_log (tenant_id, at, actor_id, source, action, table_name, row_id, fields, workspace_id,
                            reason)
    SELECT tenant_id, clock_timestamp(), current_actor(),
           coalesce(nullif(current_setting('sidework.source', true), ''), 'system'),
           'erase', 'submissions', id, ARRAY[field], workspace_id, why
    FROM jsonb_to_recordset(erased) AS one (id uuid, field text) JOIN submissions USING (id)
    WHERE tenant_id = current_tenant()
$$;
"""


def upgrade() -> None:
    change_tables()
    op.get_bind().exec_driver_sql(RULES)


def change_tables() -> None:
    op.create_table(
        "deletions",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("deletions_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("tenant_id", "key", name=op.f("deletions_pk")),
    )
    op.create_table(
        "erasures",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=True),
        sa.Column("stand_in_id", sa.Uuid(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["stand_in_id"], ["users.id"], name=op.f("erasures_stand_in_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("erasures_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("erasures_pk")),
    )
    op.create_index(op.f("erasures_stand_in_id_ix"), "erasures", ["stand_in_id"], unique=False)
    op.create_table(
        "sweeps",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=True),
        sa.Column("chore", sa.Text(), nullable=True),
        sa.Column("after_id", sa.Uuid(), nullable=False),
        sa.Column("anonymized", sa.Integer(), nullable=False),
        sa.Column("deleted", sa.Integer(), nullable=False),
        sa.Column("held", sa.Integer(), nullable=False),
        sa.Column("is_finished", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("sweeps_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("sweeps_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("sweeps_pk")),
    )
    op.create_table(
        "holds",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=True),
        sa.Column("person_id", sa.Uuid(), nullable=True),
        sa.Column("user_id", sa.Uuid(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("by_id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.CheckConstraint(
            "num_nonnulls(submission_id, coalesce(person_id, user_id)) = 1", name=op.f("holds_is_on_one_ck")
        ),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("holds_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "person_id"],
            ["people.tenant_id", "people.id"],
            name=op.f("holds_tenant_id_person_id_fk"),
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("holds_tenant_id_submission_id_fk"),
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("holds_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("holds_user_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("holds_pk")),
        sa.UniqueConstraint("submission_id", name=op.f("holds_submission_id_uq")),
    )
    op.create_index(op.f("holds_person_id_ix"), "holds", ["person_id"], unique=False)
    op.create_index(op.f("holds_user_id_ix"), "holds", ["user_id"], unique=False)
    op.add_column("change_log", sa.Column("reason", sa.Text(), nullable=True))
    op.add_column("exports", sa.Column("bundle", sa.String(32), nullable=True))
    op.add_column(
        "forms", sa.Column("deletes", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column(
        "submissions",
        sa.Column("consents", postgresql.JSONB(astext_type=sa.Text()), server_default="{}", nullable=False),
    )
    op.add_column("tenants", sa.Column("delete_at", sa.DateTime(timezone=True), nullable=True))
    op.create_index(
        "submissions_anonymized", "submissions", ["form_id"], postgresql_where="anonymized_at IS NOT NULL"
    )
    op.create_index(
        "submissions_trashed",
        "submissions",
        ["tenant_id", "deleted_at"],
        postgresql_where="deleted_at IS NOT NULL",
    )
