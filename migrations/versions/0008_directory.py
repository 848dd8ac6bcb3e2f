"""The directory: its tables, rules and approvals, shift claims, forms sent to people, and imports."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0008"
down_revision = "0007"

RULES = """
CALL protect('contacts');
CALL protect('suppliers');
CALL protect('products');
CALL protect('time_slots');
CALL protect('person_tags');
CALL protect('data_rules');
CALL protect('lookalikes');
CALL protect('shift_claims');
CALL protect('patches');
CALL protect('asks');
CALL protect('uploads');

CALL audit('contacts');
CALL audit('suppliers');
CALL audit('products');
CALL audit('time_slots');
CALL audit('person_tags');
CALL audit('data_rules');
CALL audit('lookalikes');
CALL audit('shift_claims');
CALL audit('patches', 'changes, digest, note');
CALL audit('asks', 'token_digest, sealed_token');

-- Not by `audit`, which would log the creation of anonymous submissions.
CREATE OR REPLACE TRIGGER log_change AFTER UPDATE OR DELETE ON submissions
FOR EACH ROW EXECUTE FUNCTION log_change(updated_at, unread, business_day, prefilled);
CREATE OR REPLACE TRIGGER log_creation AFTER INSERT ON submissions
FOR EACH ROW WHEN (NOT NEW.anonymous)
EXECUTE FUNCTION log_change(updated_at, unread, business_day, prefilled);
CREATE OR REPLACE TRIGGER count_change BEFORE UPDATE ON submissions
FOR EACH ROW EXECUTE FUNCTION count_change(updated_at, unread, business_day, prefilled);
ALTER TABLE submissions ENABLE ALWAYS TRIGGER count_change;
"""


def upgrade() -> None:
    change_tables()
    op.get_bind().exec_driver_sql(RULES)


def change_tables() -> None:
    op.create_table(
        "data_rules",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("rules", postgresql.JSONB(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("data_rules_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("data_rules_pk")),
        sa.UniqueConstraint("tenant_id", "table_name", name=op.f("data_rules_tenant_id_table_name_uq")),
    )
    op.create_table(
        "contacts",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("category", sa.Text(), server_default="", nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), server_default="", nullable=False),
        sa.Column("notes", sa.Text(), server_default="", nullable=False),
        sa.Column("everywhere", sa.Boolean(), server_default=sa.text("false"), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("contacts_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("contacts_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("contacts_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("contacts_tenant_id_id_uq")),
    )
    op.create_index(op.f("contacts_workspace_id_ix"), "contacts", ["workspace_id"], unique=False)
    op.create_table(
        "patches",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("step", sa.String(32), nullable=False),
        sa.Column("record_id", sa.Uuid(), nullable=True),
        sa.Column("submission_id", sa.Uuid(), nullable=True),
        sa.Column("changes", postgresql.JSONB(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("by_id", sa.Uuid(), nullable=True),
        sa.Column("note", sa.Text(), server_default="", nullable=False),
        sa.Column("self_approved", sa.Boolean(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("decided_by_id", sa.Uuid(), nullable=True),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("patches_by_id_fk")),
        sa.ForeignKeyConstraint(["decided_by_id"], ["users.id"], name=op.f("patches_decided_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("patches_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("patches_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("patches_pk")),
    )
    op.create_index(op.f("patches_submission_id_ix"), "patches", ["submission_id"], unique=False)
    op.create_index(op.f("patches_digest_ix"), "patches", ["digest"], unique=False)
    op.create_index(op.f("patches_record_id_ix"), "patches", ["record_id"], unique=False)
    op.create_index(
        op.f("patches_workspace_id_status_created_at_ix"),
        "patches",
        ["workspace_id", "status", "created_at"],
        unique=False,
    )
    op.create_table(
        "person_tags",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("spanish", sa.Text(), server_default="", nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("everywhere", sa.Boolean(), server_default=sa.text("false"), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("person_tags_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("person_tags_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("person_tags_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("person_tags_tenant_id_id_uq")),
    )
    op.create_index(op.f("person_tags_workspace_id_ix"), "person_tags", ["workspace_id"], unique=False)
    op.create_table(
        "products",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), server_default="", nullable=False),
        sa.Column("category", sa.Text(), server_default="", nullable=False),
        sa.Column("code", sa.Text(), server_default="", nullable=False),
        sa.Column("price", sa.Double(), nullable=True),
        sa.Column("cost", sa.Double(), nullable=True),
        sa.Column("allergens", postgresql.ARRAY(sa.Text()), server_default="{}", nullable=False),
        sa.Column("description", sa.Text(), server_default="", nullable=False),
        sa.Column("recipe", sa.Text(), server_default="", nullable=False),
        sa.Column("everywhere", sa.Boolean(), server_default=sa.text("false"), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("products_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("products_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("products_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("products_tenant_id_id_uq")),
    )
    op.create_index(op.f("products_workspace_id_ix"), "products", ["workspace_id"], unique=False)
    op.create_table(
        "suppliers",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("category", sa.Text(), server_default="", nullable=False),
        sa.Column("contact_name", sa.Text(), server_default="", nullable=False),
        sa.Column("website", sa.Text(), server_default="", nullable=False),
        sa.Column("account", sa.Text(), server_default="", nullable=False),
        sa.Column("insured_until", sa.Date(), nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("phone", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), server_default="", nullable=False),
        sa.Column("notes", sa.Text(), server_default="", nullable=False),
        sa.Column("everywhere", sa.Boolean(), server_default=sa.text("false"), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("suppliers_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("suppliers_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("suppliers_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("suppliers_tenant_id_id_uq")),
    )
    op.create_index(op.f("suppliers_workspace_id_ix"), "suppliers", ["workspace_id"], unique=False)
    op.create_table(
        "time_slots",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("starts", sa.Time(), nullable=False),
        sa.Column("ends", sa.Time(), nullable=False),
        sa.Column("station", sa.Text(), nullable=False),
        sa.Column("places", sa.Integer(), nullable=False),
        sa.Column("notes", sa.Text(), server_default="", nullable=False),
        sa.Column("everywhere", sa.Boolean(), server_default=sa.text("false"), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("time_slots_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("time_slots_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("time_slots_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("time_slots_tenant_id_id_uq")),
    )
    op.create_index(op.f("time_slots_workspace_id_ix"), "time_slots", ["workspace_id"], unique=False)
    op.create_table(
        "uploads",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("by_id", sa.Uuid(), nullable=False),
        sa.Column("target", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("choices", postgresql.JSONB(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("result", postgresql.JSONB(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("uploads_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("uploads_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("uploads_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("uploads_pk")),
    )
    op.create_table(
        "asks",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("subject_id", sa.Uuid(), nullable=True),
        sa.Column("supplier_id", sa.Uuid(), nullable=True),
        sa.Column("by_id", sa.Uuid(), nullable=False),
        sa.Column("required", sa.Boolean(), nullable=False),
        sa.Column("language", sa.Text(), nullable=True),
        sa.Column("sent_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("token_digest", sa.Text(), nullable=True),
        sa.Column("sealed_token", sa.Text(), nullable=True),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.CheckConstraint("(subject_id IS NULL) <> (supplier_id IS NULL)", name=op.f("asks_is_for_one_ck")),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("asks_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("asks_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "subject_id"],
            ["people.tenant_id", "people.id"],
            name=op.f("asks_tenant_id_subject_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "supplier_id"],
            ["suppliers.tenant_id", "suppliers.id"],
            name=op.f("asks_tenant_id_supplier_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("asks_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("asks_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("asks_pk")),
        sa.UniqueConstraint("token_digest", name=op.f("asks_token_digest_uq")),
    )
    op.create_index(op.f("asks_form_id_workspace_id_ix"), "asks", ["form_id", "workspace_id"], unique=False)
    op.create_index(op.f("asks_subject_id_ix"), "asks", ["subject_id"], unique=False)
    op.create_table(
        "lookalikes",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("person_id", sa.Uuid(), nullable=False),
        sa.Column("like_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("decided_by_id", sa.Uuid(), nullable=True),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["decided_by_id"], ["users.id"], name=op.f("lookalikes_decided_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "like_id"],
            ["people.tenant_id", "people.id"],
            name=op.f("lookalikes_tenant_id_like_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "person_id"],
            ["people.tenant_id", "people.id"],
            name=op.f("lookalikes_tenant_id_person_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("lookalikes_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("lookalikes_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("lookalikes_pk")),
        sa.UniqueConstraint("person_id", "like_id", name=op.f("lookalikes_person_id_like_id_uq")),
    )
    op.create_index(
        op.f("lookalikes_workspace_id_status_ix"), "lookalikes", ["workspace_id", "status"], unique=False
    )
    op.create_table(
        "shift_claims",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("slot_id", sa.Uuid(), nullable=False),
        sa.Column("person_id", sa.Uuid(), nullable=False),
        sa.Column("rank", sa.Integer(), nullable=True),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("decided_by_id", sa.Uuid(), nullable=True),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["decided_by_id"], ["users.id"], name=op.f("shift_claims_decided_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "person_id"],
            ["people.tenant_id", "people.id"],
            name=op.f("shift_claims_tenant_id_person_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "slot_id"],
            ["time_slots.tenant_id", "time_slots.id"],
            name=op.f("shift_claims_tenant_id_slot_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("shift_claims_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("shift_claims_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("shift_claims_pk")),
        sa.UniqueConstraint("slot_id", "person_id", name=op.f("shift_claims_slot_id_person_id_uq")),
    )
    op.create_index(op.f("shift_claims_person_id_ix"), "shift_claims", ["person_id"], unique=False)
    op.create_index(
        op.f("shift_claims_workspace_id_status_ix"), "shift_claims", ["workspace_id", "status"], unique=False
    )
    op.add_column("overrides", sa.Column("detail", postgresql.JSONB(), server_default="{}", nullable=False))
    op.add_column("people", sa.Column("first_name", sa.Text(), server_default="", nullable=False))
    op.add_column("people", sa.Column("last_name", sa.Text(), server_default="", nullable=False))
    op.add_column("people", sa.Column("job", sa.Text(), server_default="", nullable=False))
    op.add_column("people", sa.Column("hired_on", sa.Date(), nullable=True))
    op.add_column("people", sa.Column("born_on", sa.Date(), nullable=True))
    op.add_column("people", sa.Column("emergency_name", sa.Text(), server_default="", nullable=False))
    op.add_column("people", sa.Column("emergency_phone", sa.Text(), server_default="", nullable=False))
    op.add_column(
        "people", sa.Column("tags", postgresql.ARRAY(sa.Text()), server_default="{}", nullable=False)
    )
    op.add_column(
        "people", sa.Column("own_tags", postgresql.ARRAY(sa.Text()), server_default="{}", nullable=False)
    )
    op.add_column("people", sa.Column("address", sa.Text(), server_default="", nullable=False))
    op.add_column("people", sa.Column("notes", sa.Text(), server_default="", nullable=False))
    op.add_column(
        "people", sa.Column("everywhere", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column("submissions", sa.Column("supplier_id", sa.Uuid(), nullable=True))
    op.add_column(
        "submissions", sa.Column("by_link", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column(
        "submissions", sa.Column("prefilled", postgresql.JSONB(), server_default="{}", nullable=False)
    )
    op.add_column("submissions", sa.Column("tied", postgresql.JSONB(), server_default="{}", nullable=False))
    op.create_index(
        "submissions_of_supplier",
        "submissions",
        ["supplier_id"],
        unique=False,
        postgresql_where="supplier_id IS NOT NULL",
    )
    op.create_foreign_key(
        op.f("submissions_tenant_id_supplier_id_fk"),
        "submissions",
        "suppliers",
        ["tenant_id", "supplier_id"],
        ["tenant_id", "id"],
    )
