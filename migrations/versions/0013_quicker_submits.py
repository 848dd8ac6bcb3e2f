"""A new submission is logged without being compared with an old row, and a job knows its request."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"

TRIGGERS = """
CREATE FUNCTION count_creation() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
    NEW.row_version := 1;
    RETURN NEW;
END $$;

-- It writes the entry that log_change would, and takes the same arguments.
CREATE FUNCTION log_creation() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
SET search_path = public, pg_temp AS $$
DECLARE
    given jsonb := to_jsonb(NEW) - (TG_ARGV || ARRAY['id', 'tenant_id', 'created_at', 'row_version']);
BEGIN
    INSERT INTO change_log (tenant_id, at, actor_id, source, action, table_name, row_id, fields,
                            row_version, workspace_id)
    VALUES (NEW.tenant_id, clock_timestamp(), current_actor(),
            coalesce(nullif(current_setting('sidework.source', true), ''), 'system'),
            'insert', TG_TABLE_NAME, NEW.id, ARRAY(SELECT field FROM fields_of(given) ORDER BY field),
            NEW.row_version, NEW.workspace_id);
    RETURN NULL;
END $$;
REVOKE ALL ON FUNCTION log_creation FROM PUBLIC;

CREATE OR REPLACE TRIGGER count_creation BEFORE INSERT ON submissions
FOR EACH ROW WHEN (NOT NEW.anonymous) EXECUTE FUNCTION count_creation();
ALTER TABLE submissions ENABLE ALWAYS TRIGGER count_creation;
CREATE OR REPLACE TRIGGER log_creation AFTER INSERT ON submissions
FOR EACH ROW WHEN (NOT NEW.anonymous)
EXECUTE FUNCTION log_creation(updated_at, unread, business_day, prefilled);
"""


def upgrade() -> None:
    op.get_bind().exec_driver_sql(TRIGGERS)
    op.add_column("outbox", sa.Column("request_id", sa.Text()))
