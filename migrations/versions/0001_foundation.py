"""Tenants, users, forms and submissions, under row-level security and the change log.

Later migrations call the two procedures made here for each table they add: `protect` and `audit`.
"""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None

SYSTEM_TENANT = "00000000-0000-0000-0000-000000000001"

ISOLATION = """
DO $$ BEGIN
    IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = 'sidework_app') THEN
        CREATE ROLE sidework_app NOLOGIN;
    END IF;
EXCEPTION WHEN unique_violation OR duplicate_object THEN
    NULL;  -- Roles belong to the server, and another of its databases has just made this one.
END $$;

DO $$ BEGIN
    SET LOCAL ROLE sidework_app;
    SET LOCAL ROLE NONE;
EXCEPTION WHEN insufficient_privilege THEN
    GRANT sidework_app TO CURRENT_USER;
END $$;

CREATE FUNCTION current_tenant() RETURNS uuid LANGUAGE sql STABLE PARALLEL SAFE
RETURN nullif(current_setting('sidework.tenant', true), '')::uuid;

CREATE FUNCTION current_actor() RETURNS uuid LANGUAGE sql STABLE PARALLEL SAFE
RETURN nullif(current_setting('sidework.actor', true), '')::uuid;

CREATE PROCEDURE protect(
    subject regclass,
    rights text DEFAULT 'SELECT, INSERT, UPDATE, DELETE',
    rule text DEFAULT 'tenant_id = current_tenant()'
) LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY', subject);
    EXECUTE format('CREATE POLICY isolation ON %s USING (%s)', subject, rule);
    EXECUTE format('GRANT %s ON %s TO sidework_app', rights, subject);
END $$;

CALL protect('tenants', 'SELECT, INSERT, UPDATE', 'id = current_tenant()');
CALL protect('workspaces');
CALL protect('memberships');
CALL protect('forms');
CALL protect('form_versions');
CALL protect('submissions');
CALL protect('renders');
CALL protect('outbox');
CALL protect('change_log', 'SELECT');
CALL protect('change_values', 'SELECT, DELETE');
CALL protect('nights', 'SELECT', 'false');

CALL protect('users', 'SELECT, UPDATE', 'id = current_actor()');
CREATE POLICY fellow_members ON users FOR SELECT
USING (EXISTS (SELECT FROM memberships WHERE user_id = users.id));
CALL protect('identities', 'SELECT', 'user_id = current_actor()');
CALL protect('browser_sessions', rule => 'user_id = current_actor()');
CALL protect('sign_in_links', rule => 'user_id = current_actor()');
CALL protect('api_tokens', rule => 'user_id = current_actor()');
"""

CHANGE_LOG = f"""
-- A row as field and value. The members of a JSON object are fields of their own, such as answers.temp.
CREATE FUNCTION fields_of(document jsonb) RETURNS TABLE (field text, value jsonb) LANGUAGE sql IMMUTABLE
BEGIN ATOMIC
    SELECT concat_ws('.', whole.key, part.key), coalesce(part.value, whole.value)
    FROM jsonb_each(document) AS whole
    LEFT JOIN jsonb_each(CASE WHEN jsonb_typeof(whole.value) = 'object' THEN whole.value END) AS part ON true
    WHERE whole.value NOT IN ('null', '{{}}', '[]');
END;

-- The trigger's arguments name columns to leave out.
CREATE FUNCTION log_change() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = public, pg_temp AS $$
DECLARE
    whole jsonb := to_jsonb(coalesce(NEW, OLD));
    ignored text[] := TG_ARGV || ARRAY['id', 'tenant_id', 'created_at'];
    -- Rows outside any tenant, such as users, are logged under the system tenant.
    tenant uuid := coalesce(
        whole ->> CASE TG_TABLE_NAME WHEN 'tenants' THEN 'id' ELSE 'tenant_id' END, '{SYSTEM_TENANT}'
    );
BEGIN
    IF TG_OP = 'DELETE' AND NOT EXISTS (SELECT FROM tenants WHERE id = tenant) THEN
        RETURN NULL;  -- The whole tenant is going, and its log with it.
    END IF;
    WITH changed AS (
        SELECT field, was.value AS was, becomes.value AS becomes
        FROM fields_of(to_jsonb(OLD) - ignored) AS was
        FULL JOIN fields_of(to_jsonb(NEW) - ignored) AS becomes USING (field)
        WHERE was.value IS DISTINCT FROM becomes.value
    ), entry AS (
        INSERT INTO change_log (tenant_id, at, actor_id, source, action, table_name, row_id, fields)
        SELECT tenant, clock_timestamp(), current_actor(),
               coalesce(nullif(current_setting('sidework.source', true), ''), 'system'),
               lower(TG_OP), TG_TABLE_NAME, (whole ->> 'id')::uuid, array_agg(field ORDER BY field)
        FROM changed HAVING count(*) > 0
        RETURNING id
    )
    -- A new row holds its own values, and what a draft held on the way is nobody's business.
    INSERT INTO change_values (tenant_id, change_id, field, old, new)
    SELECT tenant, entry.id, field, was, becomes FROM entry, changed
    WHERE TG_OP <> 'INSERT' AND to_jsonb(OLD) ->> 'status' IS DISTINCT FROM 'draft';
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION log_change FROM PUBLIC;

CREATE PROCEDURE audit(subject regclass, ignored text DEFAULT '') LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE format(
        'CREATE OR REPLACE TRIGGER log_change AFTER INSERT OR UPDATE OR DELETE ON %s '
        'FOR EACH ROW EXECUTE FUNCTION log_change(%s)', subject, ignored
    );
END $$;

CREATE FUNCTION keep_log() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    IF TG_OP = 'DELETE' AND NOT EXISTS (SELECT FROM tenants WHERE id = OLD.tenant_id) THEN
        RETURN OLD;
    END IF;
    RAISE 'the change log is append-only';
END $$;
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON change_log FOR EACH ROW EXECUTE FUNCTION keep_log();
CREATE TRIGGER never_emptied BEFORE TRUNCATE ON change_log EXECUTE FUNCTION keep_log();

CALL audit('tenants');
CALL audit('workspaces');
CALL audit('memberships');
CALL audit('users');
CALL audit('identities');
CALL audit('api_tokens', 'digest');
CALL audit('forms');
CALL audit('form_versions', 'edited_at');
CALL audit('submissions', 'updated_at, unread');
"""

IMMUTABLE_VERSIONS = """
CREATE FUNCTION refuse_edit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE 'a published version cannot change';
END $$;
CREATE TRIGGER immutable BEFORE UPDATE ON form_versions FOR EACH ROW
WHEN (OLD.number IS NOT NULL AND (
    NEW.status = 'draft'
    OR (NEW.definition, NEW.number, NEW.form_id) IS DISTINCT FROM (OLD.definition, OLD.number, OLD.form_id)
))
EXECUTE FUNCTION refuse_edit();
"""

SYSTEM_ROWS = f"""
INSERT INTO tenants (id, name, color, language, created_at)
VALUES ('{SYSTEM_TENANT}', 'Sidework', '#11635f', 'en', now());
INSERT INTO workspaces (id, tenant_id, kind, slug, name, address, time_zone, day_cutoff, created_at)
VALUES (gen_random_uuid(), '{SYSTEM_TENANT}', 'head_office', 'head-office', 'Library', '', 'UTC', '04:00',
        now());
"""


def upgrade() -> None:
    create_tables()
    for script in (ISOLATION, CHANGE_LOG, IMMUTABLE_VERSIONS, SYSTEM_ROWS):
        op.get_bind().exec_driver_sql(script.replace("%", "%%"))


def create_tables() -> None:
    op.create_table(
        "nights",
        sa.Column("day", sa.Date(), nullable=False),
        sa.PrimaryKeyConstraint("day", name=op.f("nights_pk")),
    )
    op.create_table(
        "tenants",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("color", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("logo_digest", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("tenants_pk")),
    )
    op.create_table(
        "users",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("language", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("users_pk")),
        sa.UniqueConstraint("email", name=op.f("users_email_uq")),
    )
    op.create_table(
        "api_tokens",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("api_tokens_user_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("api_tokens_pk")),
        sa.UniqueConstraint("digest", name=op.f("api_tokens_digest_uq")),
    )
    op.create_index(op.f("api_tokens_user_id_ix"), "api_tokens", ["user_id"])
    op.create_table(
        "browser_sessions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("browser_sessions_user_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("browser_sessions_pk")),
    )
    op.create_index(op.f("browser_sessions_user_id_ix"), "browser_sessions", ["user_id"])
    op.create_table(
        "change_log",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("actor_id", sa.Uuid(), nullable=True),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("row_id", sa.Uuid(), nullable=False),
        sa.Column("fields", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("change_log_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("change_log_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("change_log_tenant_id_id_uq")),
    )
    op.create_index(op.f("change_log_row_id_ix"), "change_log", ["row_id"])
    op.create_table(
        "identities",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=False),
        sa.Column("issuer", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("identities_user_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("identities_pk")),
        sa.UniqueConstraint("issuer", "subject", name=op.f("identities_issuer_subject_uq")),
    )
    op.create_index(op.f("identities_user_id_ix"), "identities", ["user_id"])
    op.create_table(
        "outbox",
        sa.Column("id", sa.BigInteger(), sa.Identity(always=False), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("listener", sa.Text(), nullable=False),
        sa.Column("payload", postgresql.JSONB(), nullable=False),
        sa.Column("available_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("last_error", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("outbox_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("outbox_pk")),
    )
    op.create_index(op.f("outbox_available_at_ix"), "outbox", ["available_at"])
    op.create_table(
        "sign_in_links",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=False),
        sa.Column("leads_to", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("used_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("sign_in_links_user_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("sign_in_links_pk")),
    )
    op.create_index(op.f("sign_in_links_user_id_ix"), "sign_in_links", ["user_id"])
    op.create_table(
        "workspaces",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("kind", sa.String(32), nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("time_zone", sa.Text(), nullable=False),
        sa.Column("day_cutoff", sa.Time(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("workspaces_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("workspaces_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("workspaces_tenant_id_id_uq")),
        sa.UniqueConstraint("tenant_id", "slug", name=op.f("workspaces_tenant_id_slug_uq")),
    )
    op.create_index(
        "one_head_office", "workspaces", ["tenant_id"], unique=True, postgresql_where="kind = 'head_office'"
    )
    op.create_table(
        "change_values",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("change_id", sa.BigInteger(), nullable=False),
        sa.Column("field", sa.Text(), nullable=False),
        sa.Column("old", postgresql.JSONB(), nullable=True),
        sa.Column("new", postgresql.JSONB(), nullable=True),
        sa.ForeignKeyConstraint(
            ["tenant_id", "change_id"],
            ["change_log.tenant_id", "change_log.id"],
            name=op.f("change_values_tenant_id_change_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("change_values_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("change_id", "field", name=op.f("change_values_pk")),
    )
    op.create_table(
        "forms",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("slug", sa.Text(), nullable=False),
        sa.Column("title", postgresql.JSONB(), nullable=False),
        sa.Column("retention_days", sa.Integer(), nullable=True),
        sa.Column("field_policy", postgresql.JSONB(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("forms_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("forms_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("forms_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("forms_tenant_id_id_uq")),
        sa.UniqueConstraint("workspace_id", "slug", name=op.f("forms_workspace_id_slug_uq")),
    )
    op.create_table(
        "memberships",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Uuid(), nullable=False),
        sa.Column("role", sa.String(32), nullable=False),
        sa.Column("suspended", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("memberships_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("memberships_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("memberships_user_id_fk")),
        sa.PrimaryKeyConstraint("id", name=op.f("memberships_pk")),
        sa.UniqueConstraint("workspace_id", "user_id", name=op.f("memberships_workspace_id_user_id_uq")),
    )
    op.create_index(op.f("memberships_user_id_ix"), "memberships", ["user_id"])
    op.create_table(
        "form_versions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("number", sa.Integer(), nullable=True),
        sa.Column("definition", postgresql.JSONB(), nullable=False),
        sa.Column("edited_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("edited_by_id", sa.Uuid(), nullable=False),
        sa.Column("published_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("published_by_id", sa.Uuid(), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["edited_by_id"], ["users.id"], name=op.f("form_versions_edited_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["published_by_id"], ["users.id"], name=op.f("form_versions_published_by_id_fk")
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("form_versions_tenant_id_form_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("form_versions_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("form_versions_pk")),
        sa.UniqueConstraint("form_id", "number", name=op.f("form_versions_form_id_number_uq")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("form_versions_tenant_id_id_uq")),
    )
    op.create_index(
        "one_of_each_status",
        "form_versions",
        ["form_id", "status"],
        unique=True,
        postgresql_where="status <> 'archived'",
    )
    op.create_table(
        "submissions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("form_id", sa.Uuid(), nullable=False),
        sa.Column("version_id", sa.Uuid(), nullable=False),
        sa.Column("author_id", sa.Uuid(), nullable=False),
        sa.Column("idempotency_key", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("answers", postgresql.JSONB(), nullable=False),
        sa.Column("unread", postgresql.JSONB(), nullable=False),
        sa.Column("failed_keys", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("erased_keys", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("submitted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("anonymized_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["author_id"], ["users.id"], name=op.f("submissions_author_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "form_id"],
            ["forms.tenant_id", "forms.id"],
            name=op.f("submissions_tenant_id_form_id_fk"),
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "version_id"],
            ["form_versions.tenant_id", "form_versions.id"],
            name=op.f("submissions_tenant_id_version_id_fk"),
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("submissions_tenant_id_workspace_id_fk"),
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("submissions_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("submissions_pk")),
        sa.UniqueConstraint("author_id", "form_id", "workspace_id", "idempotency_key", name="submitted_once"),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("submissions_tenant_id_id_uq")),
    )
    op.create_index(
        "submissions_of_author",
        "submissions",
        ["author_id", "workspace_id", "updated_at", "id"],
    )
    op.create_index("submissions_of_form", "submissions", ["form_id", "submitted_at", "id"])
    op.create_table(
        "renders",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("requested_by_id", sa.Uuid(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("status", sa.String(32), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(["requested_by_id"], ["users.id"], name=op.f("renders_requested_by_id_fk")),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("renders_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("renders_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("renders_pk")),
    )
    op.create_index(op.f("renders_submission_id_ix"), "renders", ["submission_id"])
