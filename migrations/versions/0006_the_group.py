"""Plans, custom roles, invitations, rollout, folders and tags, and a version for each audited row.

Later migrations call `meter` for each thing that a plan limits, and give each audited table a `row_version`.
"""

import uuid

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0006"
down_revision = "0005"

SYSTEM_TENANT = uuid.UUID(int=1)

EARLIER_ROWS = f"""
INSERT INTO plans (id, key, name, limits, monthly_price, yearly_price, currency, shows_mark, self_service,
                   created_at)
SELECT gen_random_uuid(), key, initcap(key), limits::jsonb, price, price * 10, 'USD', key = 'free', false,
       now()
FROM (VALUES
    ('free', '{{"locations": 1, "forms": 5, "editors": 2, "testimonials": 10, "widgets": 1}}', 0),
    ('pro', '{{"locations": 3, "forms": 50, "editors": 10, "testimonials": 200, "widgets": 5}}', 49),
    ('team', '{{"locations": 25, "forms": 500, "editors": 100, "testimonials": 2000, "widgets": 25}}', 199),
    ('unlimited', '{{}}', NULL)
) AS shipped (key, limits, price);
ALTER TABLE tenants ADD CONSTRAINT tenants_plan_fk FOREIGN KEY (plan) REFERENCES plans (key);

UPDATE tenants SET
    code = CASE id WHEN '{SYSTEM_TENANT}' THEN 'sidework' ELSE left(md5(id::text), 12) END,
    time_zone = coalesce(
        (SELECT time_zone FROM workspaces WHERE tenant_id = tenants.id AND kind = 'head_office'), 'UTC'
    );
ALTER TABLE tenants ALTER code SET NOT NULL;
""" + "".join(
    f"""
UPDATE {table} SET workspace_id = forms.workspace_id FROM forms WHERE forms.id = form_id;
ALTER TABLE {table} ALTER workspace_id SET NOT NULL;
"""
    for table in ("alerts", "webhooks", "starters")
)

VERSIONS = f"""
-- It takes the same arguments as log_change.
CREATE FUNCTION count_change() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    ignored text[] := TG_ARGV || ARRAY['row_version', 'created_at'];
BEGIN
    NEW.row_version := coalesce(OLD.row_version, 0)
        + (to_jsonb(OLD) - ignored IS DISTINCT FROM to_jsonb(NEW) - ignored)::int;
    RETURN NEW;
END $$;

CREATE FUNCTION whole_of(part jsonb) RETURNS uuid LANGUAGE sql IMMUTABLE
RETURN coalesce(part ->> 'submission_id', part ->> 'form_id', part ->> 'item_id')::uuid;

CREATE FUNCTION place_of(whole uuid) RETURNS uuid LANGUAGE sql STABLE
RETURN coalesce((SELECT workspace_id FROM forms WHERE id = whole),
                (SELECT workspace_id FROM submissions WHERE id = whole));

CREATE OR REPLACE FUNCTION log_change() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = public, pg_temp AS $$
DECLARE
    whole jsonb := to_jsonb(coalesce(NEW, OLD));
    ignored text[] := TG_ARGV || ARRAY['id', 'tenant_id', 'created_at', 'row_version'];
    -- Rows outside any tenant, such as users, are logged under the system tenant.
    tenant uuid := coalesce(
        whole ->> CASE TG_TABLE_NAME WHEN 'tenants' THEN 'id' ELSE 'tenant_id' END, '{SYSTEM_TENANT}'
    );
    place uuid := whole ->> CASE TG_TABLE_NAME WHEN 'workspaces' THEN 'id' ELSE 'workspace_id' END;
    part_of uuid := CASE WHEN TG_TABLE_NAME NOT IN ('submissions', 'exports', 'routines')
        THEN whole_of(whole) END;
BEGIN
    IF TG_OP = 'UPDATE' AND NEW.row_version = OLD.row_version THEN
        RETURN NULL;
    ELSIF TG_OP = 'DELETE' AND NOT EXISTS (SELECT FROM tenants WHERE id = tenant) THEN
        RETURN NULL;  -- The whole tenant is going, and its log with it.
    ELSIF place IS NULL AND part_of IS NOT NULL THEN
        place := place_of(part_of);
    END IF;
    WITH changed AS (
        SELECT field, was.value AS was, becomes.value AS becomes
        FROM fields_of(to_jsonb(OLD) - ignored) AS was
        FULL JOIN fields_of(to_jsonb(NEW) - ignored) AS becomes USING (field)
        WHERE was.value IS DISTINCT FROM becomes.value
    ), entry AS (
        INSERT INTO change_log (tenant_id, at, actor_id, source, action, table_name, row_id, fields,
                                row_version, workspace_id, part_of_id)
        SELECT tenant, clock_timestamp(), current_actor(),
               coalesce(nullif(current_setting('sidework.source', true), ''), 'system'),
               lower(TG_OP), TG_TABLE_NAME, (whole ->> 'id')::uuid,
               coalesce(array_agg(field ORDER BY field), '{{}}'), NEW.row_version, place, part_of
        FROM changed
        RETURNING id
    )
    -- A new row holds its own values, and what a draft held on the way is nobody's business.
    INSERT INTO change_values (tenant_id, change_id, field, old, new)
    SELECT tenant, entry.id, field, was, becomes FROM entry, changed
    WHERE TG_OP <> 'INSERT' AND to_jsonb(OLD) ->> 'status' IS DISTINCT FROM 'draft';
    RETURN NULL;
END $$;

-- ALWAYS: a session that switches triggers off still counts, and so leaves a gap that can be found.
CREATE PROCEDURE count_changes(subject regclass, ignored text) LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE format(
        'CREATE OR REPLACE TRIGGER count_change BEFORE INSERT OR UPDATE ON %s '
        'FOR EACH ROW EXECUTE FUNCTION count_change(%s)', subject, ignored
    );
    EXECUTE format('ALTER TABLE %s ENABLE ALWAYS TRIGGER count_change', subject);
END $$;

CREATE OR REPLACE PROCEDURE audit(subject regclass, ignored text DEFAULT '') LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE format(
        'CREATE OR REPLACE TRIGGER log_change AFTER INSERT OR UPDATE OR DELETE ON %s '
        'FOR EACH ROW EXECUTE FUNCTION log_change(%s)', subject, ignored
    );
    CALL count_changes(subject, ignored);
END $$;

DO $$ DECLARE audited record; BEGIN
    FOR audited IN
        SELECT tgrelid, encode(tgargs, 'escape') AS names FROM pg_trigger WHERE tgname = 'log_change'
    LOOP
        CALL count_changes(audited.tgrelid, rtrim(replace(audited.names, chr(92) || '000', ','), ','));
    END LOOP;
END $$;

-- An anonymous submission has no entry for its creation, and so stays at version 0.
CREATE OR REPLACE TRIGGER count_change BEFORE UPDATE ON submissions
FOR EACH ROW EXECUTE FUNCTION count_change(updated_at, unread, business_day);
CREATE TRIGGER count_creation BEFORE INSERT ON submissions
FOR EACH ROW WHEN (NOT NEW.anonymous) EXECUTE FUNCTION count_change();
ALTER TABLE submissions ENABLE ALWAYS TRIGGER count_change, ENABLE ALWAYS TRIGGER count_creation;
"""

RULES = f"""
CALL protect('custom_roles');
CALL protect('folders');
CALL protect('tags');
CALL protect('filings');
CALL protect('onboarding_outcomes');
CALL protect('log_gaps', 'SELECT, INSERT');
CALL protect('usage', 'SELECT');
CALL protect('plans', rule => $$current_tenant() = '{SYSTEM_TENANT}'$$);
CREATE POLICY everyone ON plans FOR SELECT USING (current_tenant() IS NOT NULL);
GRANT DELETE ON identities TO sidework_app;

CALL audit('plans');
CALL audit('custom_roles');
CALL audit('folders', 'folded');
CALL audit('tags', 'folded');
CALL audit('filings');
CALL audit('starters', 'position, shipped');
CALL audit('users', 'theme, default_workspace_id, recent_workspace_ids');

-- Tenants cannot read the library's forms, and so could not tell that one is in the trash.
CREATE FUNCTION is_in_the_library(form uuid) RETURNS boolean LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = public, pg_temp
RETURN EXISTS (SELECT FROM forms WHERE id = form AND tenant_id = '{SYSTEM_TENANT}' AND deleted_at IS NULL);
ALTER POLICY library ON starters
USING (current_tenant() IS NOT NULL AND deleted_at IS NULL AND is_in_the_library(form_id));
"""

STRUCTURE = f"""
CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    RAISE check_violation USING MESSAGE = TG_ARGV[0];
END $$;
CREATE TRIGGER system_stays BEFORE DELETE ON tenants FOR EACH ROW WHEN (OLD.id = '{SYSTEM_TENANT}')
EXECUTE FUNCTION refuse('the system tenant cannot be deleted');
CREATE TRIGGER system_keeps_its_name BEFORE UPDATE ON tenants FOR EACH ROW
WHEN (OLD.id = '{SYSTEM_TENANT}' AND (NEW.id, NEW.name, NEW.code) <> (OLD.id, OLD.name, OLD.code))
EXECUTE FUNCTION refuse('the system tenant cannot be renamed');
ALTER TABLE workspaces
    ADD CONSTRAINT workspaces_head_office_is_active_ck CHECK (kind = 'location' OR status = 'active');
CREATE TRIGGER system_has_no_locations BEFORE INSERT OR UPDATE ON workspaces FOR EACH ROW
WHEN (NEW.tenant_id = '{SYSTEM_TENANT}' AND NEW.kind <> 'head_office')
EXECUTE FUNCTION refuse('the system tenant has only its one workspace');

-- An index refuses a second head office. This refuses, at commit, a tenant with none.
CREATE FUNCTION need_head_office() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = public, pg_temp AS $$
DECLARE
    tenant uuid := to_jsonb(coalesce(OLD, NEW)) ->> TG_ARGV[0];
BEGIN
    IF EXISTS (SELECT FROM tenants WHERE id = tenant)
       AND NOT EXISTS (SELECT FROM workspaces WHERE tenant_id = tenant AND kind = 'head_office') THEN
        RAISE check_violation USING MESSAGE = 'a tenant must have a head office';
    END IF;
    RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER has_head_office AFTER INSERT ON tenants
INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION need_head_office(id);
CREATE CONSTRAINT TRIGGER has_head_office AFTER DELETE OR UPDATE OF kind, tenant_id ON workspaces
INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION need_head_office(tenant_id);

-- The lock makes two moves take turns, each of which would be harmless alone.
CREATE FUNCTION refuse_cycle() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    PERFORM FROM tenants WHERE id = NEW.tenant_id FOR NO KEY UPDATE;
    IF NEW.id IN (
        WITH RECURSIVE above (id) AS (
            SELECT NEW.parent_id UNION SELECT parent_id FROM folders JOIN above USING (id)
        ) SELECT id FROM above
    ) THEN
        RAISE check_violation USING MESSAGE = 'a folder cannot be inside itself';
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER no_cycles BEFORE INSERT OR UPDATE OF parent_id ON folders
FOR EACH ROW EXECUTE FUNCTION refuse_cycle();
"""

METERS = f"""
-- Its arguments are a resource, and the aggregate that counts it. Whoever changes the count holds its row
-- until they commit, and counts only once they have it. Only growth is refused.
CREATE FUNCTION recount() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = public, pg_temp AS $$
DECLARE
    tenant uuid := coalesce(NEW.tenant_id, OLD.tenant_id);
    was int;
    becomes int;
    plan plans;
BEGIN
    IF tenant = '{SYSTEM_TENANT}' OR NOT EXISTS (SELECT FROM tenants WHERE id = tenant) THEN
        RETURN NULL;
    END IF;
    INSERT INTO usage (tenant_id, resource, used) VALUES (tenant, TG_ARGV[0], 0)
    ON CONFLICT (tenant_id, resource) DO UPDATE SET used = usage.used RETURNING used INTO was;
    EXECUTE format('SELECT %s FROM %I WHERE tenant_id = $1', TG_ARGV[1], TG_TABLE_NAME)
    INTO becomes USING tenant;
    SELECT plans.* INTO plan FROM plans JOIN tenants ON tenants.plan = plans.key WHERE tenants.id = tenant;
    IF becomes > was AND becomes > (plan.limits ->> TG_ARGV[0])::int THEN
        RAISE SQLSTATE 'SW001' USING MESSAGE = 'the plan allows no more ' || TG_ARGV[0], DETAIL =
            jsonb_build_object('resource', TG_ARGV[0], 'plan', plan.name, 'limit', plan.limits -> TG_ARGV[0]);
    END IF;
    UPDATE usage SET used = becomes WHERE tenant_id = tenant AND resource = TG_ARGV[0];
    RETURN NULL;
END $$;

CREATE PROCEDURE meter(resource text, subject regclass, depends_on text, counted text)
LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE format(
        'CREATE TRIGGER %I AFTER INSERT OR DELETE OR UPDATE OF %s ON %s FOR EACH ROW '
        'EXECUTE FUNCTION recount(%L, %L)', 'meter_' || resource, depends_on, subject, resource, counted
    );
    EXECUTE format(
        'INSERT INTO usage (tenant_id, resource, used) SELECT tenant_id, %L, %s FROM %s '
        'WHERE tenant_id <> %L GROUP BY tenant_id', resource, counted, subject, '{SYSTEM_TENANT}'
    );
END $$;

CALL meter('locations', 'workspaces', 'kind, status',
           $$count(*) FILTER (WHERE kind = 'location' AND status <> 'archived')$$);
CALL meter('forms', 'forms', 'deleted_at', 'count(*) FILTER (WHERE deleted_at IS NULL)');
CALL meter('editors', 'memberships', 'role, suspended, deleted_at', $$count(DISTINCT user_id)
           FILTER (WHERE role IN ('owner', 'admin', 'manager') AND NOT suspended AND deleted_at IS NULL)$$);
"""

AUDITED = """
    actions alerts api_tokens exports form_versions forms identities links memberships opening_hours
    openings overrides people pins routines saved_fields saved_views senders signatures stages starters
    submissions tablets tenants users webhooks wordings workspaces
"""


def upgrade() -> None:
    change_tables()
    for script in (EARLIER_ROWS, VERSIONS, RULES, STRUCTURE, METERS):
        op.get_bind().exec_driver_sql(script.replace("%", "%%"))


def change_tables() -> None:
    for table in AUDITED.split():
        op.add_column(table, sa.Column("row_version", sa.Integer(), server_default="0", nullable=False))
    op.create_table(
        "plans",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("limits", postgresql.JSONB(), nullable=False),
        sa.Column("monthly_price", sa.Numeric(precision=12, scale=2), nullable=True),
        sa.Column("yearly_price", sa.Numeric(precision=12, scale=2), nullable=True),
        sa.Column("currency", sa.Text(), nullable=False),
        sa.Column("shows_mark", sa.Boolean(), nullable=False),
        sa.Column("self_service", sa.Boolean(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("plans_pk")),
        sa.UniqueConstraint("key", name=op.f("plans_key_uq")),
    )
    op.create_table(
        "log_gaps",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("row_id", sa.Uuid(), nullable=False),
        sa.Column("missing", sa.Integer(), nullable=False),
        sa.Column("found_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("log_gaps_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("table_name", "row_id", "missing", name=op.f("log_gaps_pk")),
    )
    op.create_table(
        "usage",
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("resource", sa.Text(), nullable=False),
        sa.Column("used", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("usage_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("tenant_id", "resource", name=op.f("usage_pk")),
    )
    op.create_table(
        "custom_roles",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("grants", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("withheld", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("custom_roles_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("custom_roles_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("custom_roles_pk")),
        sa.UniqueConstraint("tenant_id", "key", name=op.f("custom_roles_tenant_id_key_uq")),
    )
    op.create_table(
        "folders",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("parent_id", sa.Uuid(), nullable=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("folded", sa.Text(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "parent_id"],
            ["folders.tenant_id", "folders.id"],
            name=op.f("folders_tenant_id_parent_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("folders_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("folders_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("folders_pk")),
        sa.UniqueConstraint("tenant_id", "id", name=op.f("folders_tenant_id_id_uq")),
    )
    op.create_index(
        "one_folder_of_a_name",
        "folders",
        ["workspace_id", "parent_id", "folded"],
        unique=True,
        postgresql_nulls_not_distinct=True,
        postgresql_where="deleted_at IS NULL",
    )
    op.create_table(
        "tags",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("color", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("folded", sa.Text(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("tags_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("tags_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("tags_pk")),
    )
    op.create_index(
        "one_tag_of_a_name",
        "tags",
        ["workspace_id", "folded"],
        unique=True,
        postgresql_nulls_not_distinct=True,
        postgresql_where="deleted_at IS NULL",
    )
    op.create_table(
        "filings",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("workspace_id", sa.Uuid(), nullable=False),
        sa.Column("item_id", sa.Uuid(), nullable=False),
        sa.Column("folder_id", sa.Uuid(), nullable=True),
        sa.Column("tag_ids", postgresql.ARRAY(sa.Uuid()), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("row_version", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "folder_id"],
            ["folders.tenant_id", "folders.id"],
            name=op.f("filings_tenant_id_folder_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id", "workspace_id"],
            ["workspaces.tenant_id", "workspaces.id"],
            name=op.f("filings_tenant_id_workspace_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("filings_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("filings_pk")),
        sa.UniqueConstraint("workspace_id", "item_id", name=op.f("filings_workspace_id_item_id_uq")),
    )
    op.create_table(
        "onboarding_outcomes",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("tenant_id", sa.Uuid(), nullable=False),
        sa.Column("submission_id", sa.Uuid(), nullable=False),
        sa.Column("leads_to", sa.Text(), nullable=False),
        sa.Column("problems", postgresql.ARRAY(sa.Text()), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.ForeignKeyConstraint(
            ["tenant_id", "submission_id"],
            ["submissions.tenant_id", "submissions.id"],
            name=op.f("onboarding_outcomes_tenant_id_submission_id_fk"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["tenant_id"], ["tenants.id"], name=op.f("onboarding_outcomes_tenant_id_fk"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("onboarding_outcomes_pk")),
        sa.UniqueConstraint("submission_id", name=op.f("onboarding_outcomes_submission_id_uq")),
    )
    op.add_column("alerts", sa.Column("workspace_id", sa.Uuid()))
    op.add_column("alerts", sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("browser_sessions", sa.Column("user_agent", sa.Text(), server_default="", nullable=False))
    op.add_column("browser_sessions", sa.Column("seen_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("change_log", sa.Column("row_version", sa.Integer(), nullable=True))
    op.add_column("change_log", sa.Column("workspace_id", sa.Uuid(), nullable=True))
    op.add_column("change_log", sa.Column("part_of_id", sa.Uuid(), nullable=True))
    op.create_index(
        op.f("change_log_part_of_id_ix"),
        "change_log",
        ["part_of_id"],
        postgresql_where="part_of_id IS NOT NULL",
    )
    op.create_index(op.f("change_log_workspace_id_id_ix"), "change_log", ["workspace_id", "id"])
    op.add_column(
        "forms", sa.Column("to_future", sa.Boolean(), server_default=sa.text("true"), nullable=False)
    )
    op.add_column(
        "forms", sa.Column("withdrawn_from", postgresql.ARRAY(sa.Uuid()), server_default="{}", nullable=False)
    )
    op.add_column(
        "forms", sa.Column("may_copy", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column("forms", sa.Column("copy_of_id", sa.Uuid(), nullable=True))
    op.add_column(
        "forms", sa.Column("exceptions", postgresql.ARRAY(sa.Uuid()), server_default="{}", nullable=False)
    )
    op.add_column(
        "memberships",
        sa.Column("custom_role_ids", postgresql.ARRAY(sa.Uuid()), server_default="{}", nullable=False),
    )
    op.add_column("memberships", sa.Column("invited_until", sa.DateTime(timezone=True), nullable=True))
    op.add_column("memberships", sa.Column("invited_as", sa.Text(), server_default="", nullable=False))
    op.add_column("memberships", sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column(
        "routines", sa.Column("to_future", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column(
        "routines", sa.Column("runs_here", sa.Boolean(), server_default=sa.text("true"), nullable=False)
    )
    op.add_column(
        "routines", sa.Column("may_adjust", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column("routines", sa.Column("source_id", sa.Uuid(), nullable=True))
    op.add_column(
        "routines", sa.Column("adjusted", sa.Boolean(), server_default=sa.text("false"), nullable=False)
    )
    op.add_column(
        "routines", sa.Column("exceptions", postgresql.ARRAY(sa.Uuid()), server_default="{}", nullable=False)
    )
    op.create_unique_constraint(
        op.f("routines_source_id_workspace_id_uq"), "routines", ["source_id", "workspace_id"]
    )
    op.create_foreign_key(
        op.f("routines_tenant_id_source_id_fk"),
        "routines",
        "routines",
        ["tenant_id", "source_id"],
        ["tenant_id", "id"],
        ondelete="CASCADE",
    )
    op.add_column("saved_views", sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("starters", sa.Column("workspace_id", sa.Uuid()))
    op.add_column("starters", sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True))
    op.create_foreign_key(
        op.f("starters_tenant_id_workspace_id_fk"),
        "starters",
        "workspaces",
        ["tenant_id", "workspace_id"],
        ["tenant_id", "id"],
        ondelete="CASCADE",
    )
    op.add_column("tenants", sa.Column("code", sa.Text()))
    op.add_column("tenants", sa.Column("currency", sa.Text(), server_default="USD", nullable=False))
    op.add_column("tenants", sa.Column("time_zone", sa.Text(), server_default="UTC", nullable=False))
    op.add_column("tenants", sa.Column("temperature_unit", sa.Text(), server_default="F", nullable=False))
    op.add_column("tenants", sa.Column("plan", sa.Text(), server_default="unlimited", nullable=False))
    op.add_column("tenants", sa.Column("suspension", sa.Text(), nullable=True))
    op.add_column(
        "tenants",
        sa.Column("hidden_starters", postgresql.ARRAY(sa.Text()), server_default="{}", nullable=False),
    )
    op.create_unique_constraint(op.f("tenants_code_uq"), "tenants", ["code"])
    op.add_column("users", sa.Column("time_zone", sa.Text(), nullable=True))
    op.add_column("users", sa.Column("theme", sa.Text(), nullable=True))
    op.add_column("users", sa.Column("default_workspace_id", sa.Uuid(), nullable=True))
    op.add_column(
        "users",
        sa.Column("recent_workspace_ids", postgresql.ARRAY(sa.Uuid()), server_default="{}", nullable=False),
    )
    op.add_column("webhooks", sa.Column("workspace_id", sa.Uuid()))
    op.add_column("webhooks", sa.Column("deleted_at", sa.DateTime(timezone=True), nullable=True))
    op.add_column("workspaces", sa.Column("status", sa.String(32), server_default="active", nullable=False))
    op.add_column("workspaces", sa.Column("suspension", sa.Text(), nullable=True))
