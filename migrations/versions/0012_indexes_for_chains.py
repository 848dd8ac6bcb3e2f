"""Indexes for large tenants and their neighbors, and a search that can stop early."""

from alembic import op

revision = "0012"
down_revision = "0011"

SEARCH = """
DROP FUNCTION submissions_matching(tsquery);
-- Planned anew each time, since the best way depends on the tenant's size and on the words.
CREATE FUNCTION submissions_matching(query tsquery, most int DEFAULT NULL) RETURNS SETOF uuid
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = public, pg_temp AS $$ BEGIN
    RETURN QUERY EXECUTE
    'SELECT submission_id FROM search_texts WHERE tenant_id = $1 AND lexemes @@ $2 LIMIT $3'
    USING current_tenant(), query, most;
END $$;
"""


def upgrade() -> None:
    op.create_index("search_texts_tenant_id_ix", "search_texts", ["tenant_id"])
    op.create_index("tasks_tenant_id_business_day_ix", "tasks", ["tenant_id", "business_day"])
    op.create_index("tasks_tenant_id_due_at_id_ix", "tasks", ["tenant_id", "due_at", "id"])
    op.create_index("actions_tenant_id_created_at_ix", "actions", ["tenant_id", "created_at"])
    op.create_index("actions_unverified", "actions", ["tenant_id"], postgresql_where="status <> 'verified'")
    op.create_index("stages_unsent", "stages", ["tenant_id"], postgresql_where="sent_at IS NULL")
    op.create_index(
        "submissions_unsent",
        "submissions",
        ["workspace_id", "author_id"],
        postgresql_where="submitted_at IS NULL",
    )
    op.create_index(
        "submissions_sent_back",
        "submissions",
        ["workspace_id"],
        postgresql_where="review = 'changes_requested'",
    )
    op.get_bind().exec_driver_sql(SEARCH)
