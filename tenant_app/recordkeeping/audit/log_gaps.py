"""Find rows that were changed without an entry in the change log.

Each audited row counts its own versions, even while the log's trigger is off. A row with more versions than
entries was changed around the log.
"""

from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.core.db import scope
from tenant_app.core.db.database import Audited, Base, db, now
from tenant_app.recordkeeping.audit.models import ChangeLogEntry, LogGap


def audited_tables() -> list[sa.Table]:
    names = {
        mapper.class_.__tablename__ for mapper in Base.registry.mappers if issubclass(mapper.class_, Audited)
    }
    return [Base.metadata.tables[name] for name in sorted(names)]


def find_new() -> int:
    """Record the current tenant's gaps, and return how many are new.

    Tables with no tenant, such as users, count as the system tenant's.
    """
    tenant_id, new_gaps = scope.current().tenant_id, 0
    for table in audited_tables():
        owner = (
            table.c.id
            if table.name == "tenants"
            else table.c.get("tenant_id", sa.literal(scope.SYSTEM_TENANT))
        )
        logged = sa.select(sa.func.count(ChangeLogEntry.row_version.distinct())).where(
            ChangeLogEntry.row_id == table.c.id,
            ChangeLogEntry.table_name == table.name,
            ChangeLogEntry.row_version > 0,
        )
        missing = table.c.row_version - logged.scalar_subquery()
        rows = sa.select(owner, sa.literal(table.name), table.c.id, missing, sa.literal(now()))
        record_gaps = insert(LogGap).from_select(
            ["tenant_id", "table_name", "row_id", "missing", "found_at"],
            rows.where(owner == tenant_id, missing > 0),
        )
        with scope.across_tenants("users and their credentials are hidden from the system tenant"):
            new_gaps += len(
                db.session.scalars(record_gaps.on_conflict_do_nothing().returning(LogGap.row_id)).all()
            )
    return new_gaps


def latest(most: int = 20) -> Sequence[LogGap]:
    return db.session.scalars(sa.select(LogGap).order_by(LogGap.found_at.desc()).limit(most)).all()
