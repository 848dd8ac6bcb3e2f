"""Failures are rows, a table's rows have ids, and a shared checklist keeps every answer that it was given."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0014"
down_revision = "0013"

UNLOGGED = "updated_at, unread, business_day, prefilled, row_ids, writers"

RULES = f"""
CALL protect('failures');

CREATE OR REPLACE TRIGGER log_change AFTER UPDATE OR DELETE ON submissions
FOR EACH ROW EXECUTE FUNCTION log_change({UNLOGGED});
CREATE OR REPLACE TRIGGER log_creation AFTER INSERT ON submissions
FOR EACH ROW WHEN (NOT NEW.anonymous) EXECUTE FUNCTION log_creation({UNLOGGED});
CREATE OR REPLACE TRIGGER count_change BEFORE UPDATE ON submissions
FOR EACH ROW EXECUTE FUNCTION count_change({UNLOGGED});
ALTER TABLE submissions ENABLE ALWAYS TRIGGER count_change;
"""


def upgrade() -> None:
    add_failures()
    change_tables()
    op.get_bind().exec_driver_sql(RULES)


def add_failures() -> None:
    op.create_table(
        "failures",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("version_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("row_id", sa.Text(), nullable=False),
        sa.Column("column_key", sa.Text(), nullable=False),
        sa.Column("row", sa.Integer()),
        sa.Column("row_cells", postgresql.JSONB(), nullable=False),
        sa.Column("value", postgresql.JSONB(), nullable=False),
        sa.Column("limits", postgresql.JSONB(), nullable=False),
        sa.Column("by_id", sa.Uuid()),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("business_day", sa.Date(), nullable=False),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("photos", postgresql.JSONB(), nullable=False),
        sa.Column("corrected_at", sa.DateTime(timezone=True)),
        sa.Column("corrected_to", postgresql.JSONB()),
        sa.Column("corrected_by_id", sa.Uuid()),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("failures_by_id_fk")),
        sa.ForeignKeyConstraint(["corrected_by_id"], ["users.id"], name=op.f("failures_corrected_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("failures_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("failures_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("failures_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("failures_tenant_id_id_uq")),
    )
    for columns in (
        ["submission_id"],
        ["by_id"],
        ["workspace_id", "business_day"],
        ["tenant_id", "business_day"],
        ["workspace_id", "at", "id"],
        ["tenant_id", "at", "id"],
    ):
        op.create_index(op.f(f"failures_{'_'.join(columns)}_ix"), "failures", columns)


def change_tables() -> None:
    for name in ("row_ids", "writers"):
        op.add_column("submissions", sa.Column(name, postgresql.JSONB(), server_default="{}", nullable=False))
    op.add_column("history", sa.Column("done_at", sa.DateTime(timezone=True)))
    op.add_column("signatures", sa.Column("signed_at", sa.DateTime(timezone=True)))

    for table in ("marks", "actions"):
        for name in ("row_id", "column_key"):
            op.add_column(table, sa.Column(name, sa.Text(), server_default="", nullable=False))
    op.drop_constraint(op.f("actions_submission_id_key_uq"), "actions")
    op.create_unique_constraint(
        op.f("actions_submission_id_key_row_id_column_key_uq"),
        "actions",
        ["submission_id", "key", "row_id", "column_key"],
    )

    op.add_column("marks", sa.Column("writer", sa.Text(), server_default="", nullable=False))
    op.add_column(
        "marks", sa.Column("mark_id", sa.Uuid(), server_default=sa.func.gen_random_uuid(), nullable=False)
    )
    op.drop_constraint(op.f("marks_pk"), "marks")
    op.create_primary_key(op.f("marks_pk"), "marks", ["mark_id"])
    op.create_index(op.f("marks_submission_id_ix"), "marks", ["submission_id"])

    op.add_column("notices", sa.Column("failure_id", sa.Uuid()))
    op.create_foreign_key(
        op.f("notices_tenant_id_failure_id_fk"),
        "notices",
        "failures",
        ["tenant_id", "failure_id"],
        ["tenant_id", "id"],
        ondelete="CASCADE",
    )
    op.create_index(
        "notices_of_failure", "notices", ["failure_id"], postgresql_where="failure_id IS NOT NULL"
    )
