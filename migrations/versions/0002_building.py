"""People, edit locks, scheduled versions, unique and filterable answers, saved fields and the trash."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0002"
down_revision = "0001"

RULES = """
CALL protect('people');
CALL protect('editors');
CALL protect('snapshots');
CALL protect('saved_fields');
CALL protect('claims');
CALL protect('answer_index');
CALL protect('overrides', 'SELECT, INSERT');

CALL audit('people');
CALL audit('overrides');
CALL audit('saved_fields', 'uses');
CALL audit('forms', 'revision');

UPDATE forms SET
    first_published_at = (SELECT min(published_at) FROM form_versions WHERE form_id = forms.id),
    first_submitted_at = (SELECT min(submitted_at) FROM submissions WHERE form_id = forms.id);

-- A worker indexes the answers that were given before there was an index.
INSERT INTO outbox (tenant_id, listener, payload, available_at, failures)
SELECT tenant_id, 'form.index_outdated:index_batch',
       jsonb_build_object('form_id', id, 'after_id', '00000000-0000-0000-0000-000000000000'), now(), 0
FROM forms WHERE first_submitted_at IS NOT NULL;
"""


def upgrade() -> None:
    change_tables()
    op.get_bind().exec_driver_sql(RULES)


def change_tables() -> None:
    op.create_table(
        "people",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=True),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("people_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("people_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("people_user_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("people_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("people_tenant_id_id_uq")),
        sa.UniqueConstraint("workspace_id", "user_id", name=op.f("people_workspace_id_user_id_uq")),
    )
    op.create_index(op.f("people_user_id_ix"), "people", ["user_id"])
    op.create_table(
        "saved_fields",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("definition", postgresql.JSONB(), nullable=False),
        sa.Column("uses", sa.Integer(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("saved_fields_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("saved_fields_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("saved_fields_pk")),
    )
    op.create_table(
        "editors",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("holder_id", sa.Uuid(), nullable=False),
        sa.Column("held_until", sa.DateTime(timezone=True), nullable=False),
        sa.Column("selected", sa.Text(), nullable=True),
        sa.Column("collapsed", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("history", postgresql.JSONB(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["holder_id"], ["users.id"], name=op.f("editors_holder_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("editors_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("editors_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("editors_pk")),
        sa.UniqueConstraint("form_id", name=op.f("editors_form_id_uq")),
    )
    op.create_table(
        "overrides",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column(
            "kind",
            sa.String(32),
            nullable=False,
        ),
        sa.Column("by_id", sa.Uuid(), nullable=False),
        sa.Column("from_id", sa.Uuid(), nullable=True),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("overrides_by_id_fk")),
        sa.ForeignKeyConstraint(["from_id"], ["users.id"], name=op.f("overrides_from_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("overrides_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("overrides_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("overrides_pk")),
    )
    op.create_index(op.f("overrides_form_id_ix"), "overrides", ["form_id"])
    op.create_table(
        "snapshots",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("definition", postgresql.JSONB(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("snapshots_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("snapshots_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("snapshots_pk")),
        sa.UniqueConstraint("form_id", "revision", name=op.f("snapshots_form_id_revision_uq")),
    )
    op.create_table(
        "answer_index",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=True),
        sa.Column("number", sa.Double(), nullable=True),
        sa.Column("day", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("answer_index_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("answer_index_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("submission_id", "key", "position", name=op.f("answer_index_pk")),
    )
    op.create_table(
        "claims",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("claims_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("claims_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("form_id", "key", "digest", name=op.f("claims_pk")),
    )
    op.create_index(op.f("claims_submission_id_ix"), "claims", ["submission_id"])
    op.drop_index(
        op.f("one_of_each_status"),
        table_name="form_versions",
        postgresql_where="((status)::text <> 'archived'::text)",
    )
    op.create_index(
        "one_current_of_each",
        "form_versions",
        ["form_id", "status"],
        unique=True,
        postgresql_where="status IN ('draft', 'scheduled', 'published')",
    )
    op.add_column("forms", sa.Column("revision", sa.Integer(), server_default="0", nullable=False))
    op.add_column(
        "forms", sa.Column("freezes", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column("forms", sa.Column("first_published_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("forms", sa.Column("first_submitted_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("forms", sa.Column("archive_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("forms", sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column(
        "renders",
        sa.Column("withheld_keys", postgresql.ARRAY(sa.Text()), server_default="{}", nullable=False),
    )
    op.add_column("submissions", sa.Column("subject_id", sa.Uuid(), nullable=True))
    op.add_column("submissions", sa.Column("tested_as", sa.Text(), nullable=True))
    op.create_index(op.f("submissions_subject_id_ix"), "submissions", ["subject_id"])
    op.create_foreign_key(
        op.f("submissions_tenant_id_subject_id_fk"),
        "submissions",
        "people",
        ["tenant_id", "subject_id"],
        ["tenant_id", "id"],
    )
