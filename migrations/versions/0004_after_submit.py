"""Review, sections, search, saved views, exports, notices and webhooks."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0004"
down_revision = "0003"

RULES = """
CALL protect('history');
CALL protect('stages');
CALL protect('respondents', 'SELECT, INSERT, UPDATE');
CALL protect('search_texts');
CALL protect('backfills');
CALL protect('saved_views');
CALL protect('looks');
CALL protect('exports', 'SELECT, INSERT, UPDATE');
CALL protect('notices');
CALL protect('mail_preferences');
CALL protect('senders');
CALL protect('wordings');
CALL protect('alerts');
CALL protect('webhooks');
CALL protect('webhook_calls');

CALL audit('stages');
CALL audit('saved_views', 'query');
CALL audit('exports', 'query, included');
CALL audit('senders');
CALL audit('wordings');
CALL audit('alerts');
CALL audit('webhooks', 'sealed_secret');

-- An entry would tell when an anonymous submission came in, and so would one for the form's first.
CALL audit('forms', 'revision, first_submitted_at');
CREATE OR REPLACE TRIGGER log_change AFTER UPDATE OR DELETE ON submissions
FOR EACH ROW EXECUTE FUNCTION log_change(updated_at, unread, business_day);
CREATE TRIGGER log_creation AFTER INSERT ON submissions
FOR EACH ROW WHEN (NOT NEW.anonymous) EXECUTE FUNCTION log_change(updated_at, unread, business_day);

-- Under a policy, an operator that is not leakproof cannot use an index. This applies the policy itself.
CREATE FUNCTION submissions_matching(query tsquery) RETURNS SETOF uuid LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = public, pg_temp
AS 'SELECT submission_id FROM search_texts WHERE tenant_id = current_tenant() AND lexemes @@ query';
REVOKE ALL ON FUNCTION submissions_matching FROM PUBLIC;
GRANT EXECUTE ON FUNCTION submissions_matching TO sidework_app;
"""

EARLIER_ROWS = """
UPDATE submissions SET business_day = (
    CASE WHEN device_time BETWEEN submitted_at - interval '30 days' AND submitted_at
    THEN device_time ELSE submitted_at END AT TIME ZONE time_zone - day_cutoff::interval
)::date
FROM workspaces WHERE workspaces.id = workspace_id AND submitted_at IS NOT NULL;

-- What these purposes now default to.
WITH latest AS (
    SELECT DISTINCT ON (form_id) form_id, definition ->> 'purpose' AS purpose,
           '{"any": ["owner", "admin", "manager"]}'::jsonb AS managers
    FROM form_versions WHERE number IS NOT NULL AND status <> 'scheduled' ORDER BY form_id, number DESC
)
UPDATE forms SET
    locks = purpose IN ('incident_report', 'signature_contract'),
    read_audience = CASE WHEN purpose IN ('incident_report', 'write_up') THEN managers END,
    fill_audience = CASE WHEN purpose = 'write_up' THEN managers END
FROM latest WHERE form_id = forms.id AND purpose IN ('incident_report', 'signature_contract', 'write_up');

-- Workers make the search text, in the place of any indexing that was under way.
DELETE FROM outbox WHERE listener = 'form.index_outdated:index_batch';
INSERT INTO backfills (tenant_id, form_id, after_id, done, total)
SELECT tenant_id, form_id, '00000000-0000-0000-0000-000000000000', 0, count(*)
FROM submissions WHERE submitted_at IS NOT NULL AND tested_as IS NULL GROUP BY tenant_id, form_id;
INSERT INTO outbox (tenant_id, listener, payload, available_at, failures)
SELECT tenant_id, 'form.index_outdated:index_batch', jsonb_build_object('form_id', form_id), now(), 0
FROM backfills;
UPDATE answer_index SET start = left(text, 100) WHERE text IS NOT NULL;
"""


def upgrade() -> None:
    change_tables()
    for script in (RULES, EARLIER_ROWS):
        op.get_bind().exec_driver_sql(script)


def change_tables() -> None:
    op.create_table(
        "mail_preferences",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=False),
        sa.Column("pace", sa.String(32), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("mail_preferences_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("mail_preferences_user_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("tenant_id", "user_id", name=op.f("mail_preferences_pk")),
    )
    op.create_table(
        "senders",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("reply_to", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("senders_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("senders_pk")),
        sa.UniqueConstraint("tenant_id", name=op.f("senders_tenant_id_uq")),
    )
    op.create_table(
        "wordings",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("wordings_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("wordings_pk")),
        sa.UniqueConstraint(
            "tenant_id", "kind", "language", name=op.f("wordings_tenant_id_kind_language_uq")
        ),
    )
    op.create_table(
        "saved_views",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("of", sa.Text(), nullable=False),
        sa.Column("owner_id", sa.Uuid(), nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("query", sa.Text(), nullable=False),
        sa.Column("is_default", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["owner_id"], ["users.id"], name=op.f("saved_views_owner_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("saved_views_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("saved_views_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("saved_views_pk")),
    )
    op.create_index(
        "one_default_view",
        "saved_views",
        ["workspace_id", "of", "owner_id"],
        unique=True,
        postgresql_nulls_not_distinct=True,
        postgresql_where="is_default",
    )
    op.create_index(op.f("saved_views_workspace_id_of_ix"), "saved_views", ["workspace_id", "of"])
    op.create_table(
        "alerts",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("condition", postgresql.JSONB(none_as_null=True), nullable=True),
        sa.Column("roles", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("addresses", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("reads_as", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("everywhere", sa.Boolean(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("alerts_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("alerts_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("alerts_pk")),
    )
    op.create_index(op.f("alerts_form_id_ix"), "alerts", ["form_id"])
    op.create_table(
        "backfills",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("after_id", sa.Uuid(), nullable=False),
        sa.Column("done", sa.Integer(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("backfills_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("backfills_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("form_id", name=op.f("backfills_pk")),
    )
    op.create_table(
        "exports",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=True),
        sa.Column("requested_by_id", sa.Uuid(), nullable=False),
        sa.Column("format", sa.String(32), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("query", sa.Text(), nullable=False),
        sa.Column("only_finished", sa.Boolean(), nullable=False),
        sa.Column("personal", sa.Boolean(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("rows", sa.Integer(), nullable=True),
        sa.Column("included", postgresql.JSONB(), nullable=False),
        sa.Column("everywhere", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["requested_by_id"], ["users.id"], name=op.f("exports_requested_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("exports_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("exports_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("exports_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("exports_pk")),
    )
    op.create_index(op.f("exports_workspace_id_created_at_ix"), "exports", ["workspace_id", "created_at"])
    op.create_table(
        "looks",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("token", sa.Uuid(), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("looks_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("looks_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("looks_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("form_id", "workspace_id", "day", "token", name=op.f("looks_pk")),
    )
    op.create_table(
        "respondents",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("user_ids", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("respondents_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("respondents_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("form_id", name=op.f("respondents_pk")),
    )
    op.create_table(
        "webhooks",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("sealed_url", sa.Text(), nullable=False),
        sa.Column("sealed_secret", sa.Text(), nullable=False),
        sa.Column("events", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("personal", sa.Boolean(), nullable=False),
        sa.Column("active", sa.Boolean(), nullable=False),
        sa.Column("reads_as", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("everywhere", sa.Boolean(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("webhooks_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("webhooks_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("webhooks_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("webhooks_tenant_id_id_uq")),
    )
    op.create_index(op.f("webhooks_form_id_ix"), "webhooks", ["form_id"])
    op.create_table(
        "history",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("act", sa.String(32), nullable=False),
        sa.Column("section", sa.Text(), nullable=True),
        sa.Column("by_id", sa.Uuid(), nullable=True),
        sa.Column("to_id", sa.Uuid(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("changes", postgresql.JSONB(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["by_id"], ["users.id"], name=op.f("history_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("history_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("history_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["to_id"], ["users.id"], name=op.f("history_to_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("history_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("history_tenant_id_id_uq")),
    )
    op.create_index(op.f("history_submission_id_ix"), "history", ["submission_id"])
    op.create_table(
        "search_texts",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("words", postgresql.JSONB(), nullable=False),
        sa.Column("lexemes", postgresql.TSVECTOR(), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("search_texts_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("search_texts_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("submission_id", name=op.f("search_texts_pk")),
    )
    op.create_index("search_texts_by_word", "search_texts", ["lexemes"], postgresql_using="gin")
    op.create_table(
        "stages",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("for_subject", sa.Boolean(), nullable=False),
        sa.Column("assignee_id", sa.Uuid(), nullable=True),
        sa.Column("witness_id", sa.Uuid(), nullable=True),
        sa.Column("sent_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("refused", sa.Boolean(), nullable=False),
        sa.Column("on_hold", sa.Boolean(), nullable=False),
        sa.Column("review", sa.String(32), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["assignee_id"], ["users.id"], name=op.f("stages_assignee_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("stages_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("stages_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["witness_id"], ["users.id"], name=op.f("stages_witness_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("stages_pk")),
        sa.UniqueConstraint("submission_id", "key", name=op.f("stages_submission_id_key_uq")),
    )
    op.create_index(op.f("stages_assignee_id_ix"), "stages", ["assignee_id"])
    op.create_index(op.f("stages_witness_id_ix"), "stages", ["witness_id"])
    op.create_table(
        "webhook_calls",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("webhook_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=True),
        sa.Column("event", sa.Text(), nullable=False),
        sa.Column("happened_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("facts", postgresql.JSONB(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("next_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("ticket", sa.Uuid(), nullable=False),
        sa.Column("attempts", postgresql.JSONB(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("webhook_calls_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "webhook_id"],
            ["webhooks.tenant_id", "webhooks.id"],
            name=op.f("webhook_calls_tenant_id_webhook_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("webhook_calls_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("webhook_calls_pk")),
    )
    op.create_index(op.f("webhook_calls_submission_id_ix"), "webhook_calls", ["submission_id"])
    op.create_index(
        op.f("webhook_calls_webhook_id_created_at_ix"), "webhook_calls", ["webhook_id", "created_at"]
    )
    op.create_table(
        "notices",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("entry_id", sa.Uuid(), nullable=True),
        sa.Column("user_id", sa.Uuid(), nullable=True),
        sa.Column("address", sa.Text(), nullable=True),
        sa.Column("alert_id", sa.Uuid(), nullable=True),
        sa.Column("alert_name", sa.Text(), nullable=False),
        sa.Column("read_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("for_digest", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "entry_id"],
            ["history.tenant_id", "history.id"],
            name=op.f("notices_tenant_id_entry_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("notices_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("notices_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("notices_user_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("notices_pk")),
    )
    op.create_index(op.f("notices_entry_id_ix"), "notices", ["entry_id"])
    op.create_index(op.f("notices_submission_id_ix"), "notices", ["submission_id"])
    op.create_index("notices_unread", "notices", ["user_id"], postgresql_where="read_at IS NULL")
    op.create_index(op.f("notices_user_id_created_at_ix"), "notices", ["user_id", "created_at"])
    op.add_column("answer_index", sa.Column("start", sa.Text(), nullable=True))
    op.create_index(
        "answers_by_day", "answer_index", ["tenant_id", "key", "day"], postgresql_where="day IS NOT NULL"
    )
    op.create_index(
        "answers_by_number",
        "answer_index",
        ["tenant_id", "key", "number"],
        postgresql_where="number IS NOT NULL",
    )
    op.create_index(
        "answers_by_text", "answer_index", ["tenant_id", "key", "start"], postgresql_where="start IS NOT NULL"
    )
    op.add_column("forms", sa.Column("locks", sa.Boolean(), server_default=sa.text("false"), nullable=False))
    op.add_column("forms", sa.Column("fill_audience", postgresql.JSONB(none_as_null=True), nullable=True))
    op.add_column("forms", sa.Column("read_audience", postgresql.JSONB(none_as_null=True), nullable=True))
    op.add_column("signatures", sa.Column("covers", postgresql.ARRAY(sa.Text()), nullable=True))
    op.add_column(
        "submissions", sa.Column("anonymous", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column("submissions", sa.Column("delegate_id", sa.Uuid(), nullable=True))
    op.add_column("submissions", sa.Column("business_day", sa.Date(), nullable=True))
    op.add_column("submissions", sa.Column("seconds_taken", sa.Integer(), nullable=True))
    op.add_column("submissions", sa.Column("language", sa.Text(), nullable=True))
    op.add_column("submissions", sa.Column("review", sa.String(32), nullable=True))
    op.add_column("submissions", sa.Column("archived_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("submissions", sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True))
    op.create_index(
        "submissions_delegated", "submissions", ["delegate_id"], postgresql_where="delegate_id IS NOT NULL"
    )
    op.create_index("submissions_of_tenant", "submissions", ["tenant_id", "submitted_at", "id"])
    op.create_index("submissions_of_workspace", "submissions", ["workspace_id", "submitted_at", "id"])
    op.create_foreign_key(op.f("submissions_delegate_id_fk"), "submissions", "users", ["delegate_id"], ["id"])
