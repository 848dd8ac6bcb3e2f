"""Documents, their variables, and forms' print layouts."""

import uuid

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0007"
down_revision = "0006"

SYSTEM_TENANT = uuid.UUID(int=1)
IN_THE_LIBRARY = f"tenant_id = '{SYSTEM_TENANT}' AND current_tenant() IS NOT NULL"

RULES = f"""
CALL protect('documents');
CALL protect('document_versions');
CALL protect('variables');
CALL protect('print_layouts');
CALL protect('prints');
CALL protect('variable_switches', rule => $$current_tenant() = '{SYSTEM_TENANT}'$$);
CREATE POLICY concerned ON variable_switches FOR SELECT USING (
    current_tenant() IS NOT NULL
    AND (target_id IS NULL OR target_id = current_tenant() OR target_id IN (SELECT id FROM workspaces))
);

CALL audit('documents', 'revision');
CALL audit('document_versions', 'edited_at');
CALL audit('variables');
CALL audit('print_layouts');
CALL audit('variable_switches');

CREATE TRIGGER immutable BEFORE UPDATE ON document_versions FOR EACH ROW
WHEN (OLD.number IS NOT NULL AND (
    NEW.status = 'draft' OR (NEW.definition, NEW.number, NEW.document_id)
    IS DISTINCT FROM (OLD.definition, OLD.number, OLD.document_id)
))
EXECUTE FUNCTION refuse_edit();

CREATE OR REPLACE FUNCTION whole_of(part jsonb) RETURNS uuid LANGUAGE sql IMMUTABLE
RETURN coalesce(
    part ->> 'submission_id', part ->> 'form_id', part ->> 'item_id', part ->> 'document_id'
)::uuid;

CREATE OR REPLACE FUNCTION place_of(whole uuid) RETURNS uuid LANGUAGE sql STABLE
RETURN coalesce((SELECT workspace_id FROM forms WHERE id = whole),
                (SELECT workspace_id FROM submissions WHERE id = whole),
                (SELECT workspace_id FROM documents WHERE id = whole));

CREATE FUNCTION is_a_library_document(document uuid) RETURNS boolean LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = public, pg_temp
RETURN EXISTS (
    SELECT FROM documents WHERE id = document AND tenant_id = '{SYSTEM_TENANT}' AND deleted_at IS NULL
);
CREATE POLICY library_of_documents ON starters FOR SELECT
USING ({IN_THE_LIBRARY} AND deleted_at IS NULL AND is_a_library_document(document_id));
CREATE POLICY library ON document_versions FOR SELECT USING ({IN_THE_LIBRARY} AND status = 'published');
CREATE POLICY library ON variables FOR SELECT USING ({IN_THE_LIBRARY} AND active AND deleted_at IS NULL);
"""


def upgrade() -> None:
    change_tables()
    op.get_bind().exec_driver_sql(RULES)


def change_tables() -> None:
    op.create_table(
        "variable_switches",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("target_id", sa.Uuid(), nullable=True),
        sa.Column("is_master", sa.Boolean(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("variable_switches_pk")),
        sa.UniqueConstraint(
            "key",
            "target_id",
            "is_master",
            name=op.f("variable_switches_key_target_id_is_master_uq"),
            postgresql_nulls_not_distinct=True,
        ),
    )
    op.create_table(
        "documents",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("title", postgresql.JSONB(), nullable=False),
        sa.Column("revision", sa.Integer(), server_default="0", nullable=False),
        sa.Column("first_published_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("archive_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("archive_by_id", sa.Uuid(), nullable=True),
        sa.Column("to_future", sa.Boolean(), server_default=sa.text("true"), nullable=False),
        sa.Column("withdrawn_from", postgresql.ARRAY(sa.Uuid()), server_default="{}", nullable=False),
        sa.Column("may_copy", sa.Boolean(), server_default=sa.text("false"), nullable=False),
        sa.Column("copy_of_id", sa.Uuid(), nullable=True),
        sa.Column("exceptions", postgresql.ARRAY(sa.Uuid()), server_default="{}", nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["archive_by_id"], ["users.id"], name=op.f("documents_archive_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("documents_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("documents_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("documents_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("documents_tenant_id_id_uq")),
    )
    op.create_index(op.f("documents_workspace_id_ix"), "documents", ["workspace_id"], unique=False)
    op.create_table(
        "prints",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", postgresql.JSONB(), nullable=False),
        sa.Column("values", postgresql.JSONB(), nullable=False),
        sa.Column("pages", sa.Integer(), nullable=True),
        sa.Column("requested_by_id", sa.Uuid(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["requested_by_id"], ["users.id"], name=op.f("prints_requested_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("prints_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("prints_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("prints_pk")),
    )
    op.create_index(op.f("prints_requested_by_id_ix"), "prints", ["requested_by_id"], unique=False)
    op.create_table(
        "variables",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("label", postgresql.JSONB(), nullable=False),
        sa.Column("description", postgresql.JSONB(none_as_null=True), nullable=True),
        sa.Column("format", sa.Text(), nullable=False),
        sa.Column("columns", postgresql.JSONB(), nullable=False),
        sa.Column("usual", postgresql.JSONB(none_as_null=True), nullable=True),
        sa.Column("sample", postgresql.JSONB(none_as_null=True), nullable=True),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("variables_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("variables_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("variables_pk")),
    )
    op.create_index(
        "one_variable_of_a_key",
        "variables",
        ["workspace_id", "key"],
        unique=True,
        postgresql_where="active AND deleted_at IS NULL",
    )
    op.create_table(
        "document_versions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("document_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("number", sa.Integer(), nullable=True),
        sa.Column("definition", postgresql.JSONB(), nullable=False),
        sa.Column("edited_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("edited_by_id", sa.Uuid(), nullable=False),
        sa.Column("published_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("published_by_id", sa.Uuid(), nullable=True),
        sa.Column("archived_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("archived_by_id", sa.Uuid(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["archived_by_id"], ["users.id"], name=op.f("document_versions_archived_by_id_fk")
        ),
        sa.ForeignKeyConstraint(
            ["edited_by_id"], ["users.id"], name=op.f("document_versions_edited_by_id_fk")
        ),
        sa.ForeignKeyConstraint(
            ["published_by_id"], ["users.id"], name=op.f("document_versions_published_by_id_fk")
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "document_id"],
            ["documents.tenant_id", "documents.id"],
            name=op.f("document_versions_tenant_id_document_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("document_versions_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("document_versions_pk")),
        sa.UniqueConstraint("document_id", "number", name=op.f("document_versions_document_id_number_uq")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("document_versions_tenant_id_id_uq")),
    )
    op.create_index(
        "one_current_of_each_document",
        "document_versions",
        ["document_id", "status"],
        unique=True,
        postgresql_where="status IN ('draft', 'scheduled', 'published')",
    )
    op.create_table(
        "print_layouts",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("document_id", sa.Uuid(), nullable=True),
        sa.Column("attached", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "document_id"],
            ["documents.tenant_id", "documents.id"],
            name=op.f("print_layouts_tenant_id_document_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("print_layouts_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("print_layouts_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("print_layouts_pk")),
        sa.UniqueConstraint("form_id", name=op.f("print_layouts_form_id_uq")),
    )
    op.add_column("form_versions", sa.Column("archived_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("form_versions", sa.Column("archived_by_id", sa.Uuid(), nullable=True))
    op.create_foreign_key(
        op.f("form_versions_archived_by_id_fk"), "form_versions", "users", ["archived_by_id"], ["id"]
    )
    op.add_column("forms", sa.Column("archive_by_id", sa.Uuid(), nullable=True))
    op.create_foreign_key(op.f("forms_archive_by_id_fk"), "forms", "users", ["archive_by_id"], ["id"])
    op.add_column(
        "renders", sa.Column("standard", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column("starters", sa.Column("document_id", sa.Uuid(), nullable=True))
    op.alter_column("starters", "form_id", existing_type=sa.UUID(), nullable=True)
    op.create_foreign_key(
        op.f("starters_tenant_id_document_id_fk"),
        "starters",
        "documents",
        ["tenant_id", "document_id"],
        ["tenant_id", "id"],
        ondelete="CASCADE",
    )
