"""Testimonials and widgets."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0010"
down_revision = "0009"

RULES = """
CALL protect('testimonials');
CALL protect('widgets');
CALL audit('testimonials', 'token, customer_name, company, content, words, photo_id, composing_until, '
                           'by_model, consent, reason');
CALL audit('widgets', 'token');
CALL meter('testimonials', 'testimonials', 'status, deleted_at',
           $$count(*) FILTER (WHERE status = 'approved' AND deleted_at IS NULL)$$);
CALL meter('widgets', 'widgets', 'deleted_at', 'count(*) FILTER (WHERE deleted_at IS NULL)');
"""


def upgrade() -> None:
    change_tables()
    op.get_bind().exec_driver_sql(RULES)


def change_tables() -> None:
    op.create_table(
        "widgets",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("type", sa.String(32), nullable=False),
        sa.Column("theme", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("show_ratings", sa.Boolean(), nullable=False),
        sa.Column("show_dates", sa.Boolean(), nullable=False),
        sa.Column("show_company", sa.Boolean(), nullable=False),
        sa.Column("show_photos", sa.Boolean(), nullable=False),
        sa.Column("max_count", sa.Integer(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("testimonial_ids", postgresql.ARRAY(sa.Uuid()), nullable=False),
        sa.Column("featured_ids", postgresql.ARRAY(sa.Uuid()), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("widgets_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("widgets_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("widgets_pk")),
        sa.UniqueConstraint("token", name=op.f("widgets_token_uq")),
    )
    op.create_index(op.f("widgets_workspace_id_ix"), "widgets", ["workspace_id"], unique=False)
    op.create_table(
        "testimonials",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=True),
        sa.Column("token", sa.Text(), nullable=True),
        sa.Column("customer_name", sa.Text(), nullable=False),
        sa.Column("company", sa.Text(), nullable=False),
        sa.Column("content", sa.Text(), nullable=False),
        sa.Column("words", sa.Text(), nullable=False),
        sa.Column("rating", sa.Integer(), nullable=True),
        sa.Column("photo_id", sa.Uuid(), nullable=True),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("insider", sa.Boolean(), nullable=False),
        sa.Column("composing_until", sa.DateTime(timezone=True), nullable=True),
        sa.Column("by_model", sa.Boolean(), nullable=False),
        sa.Column("consent", sa.Text(), nullable=True),
        sa.Column("consented_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("withdrawn_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("decided_by_id", sa.Uuid(), nullable=True),
        sa.Column("decided_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["decided_by_id"], ["users.id"], name=op.f("testimonials_decided_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("testimonials_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("testimonials_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("testimonials_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("testimonials_pk")),
        sa.UniqueConstraint("submission_id", name=op.f("testimonials_submission_id_uq")),
        sa.UniqueConstraint("token", name=op.f("testimonials_token_uq")),
    )
    op.create_index(
        op.f("testimonials_workspace_id_created_at_ix"),
        "testimonials",
        ["workspace_id", "created_at"],
        unique=False,
    )
