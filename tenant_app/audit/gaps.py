"""Finds changes that went round the log: a row counts its versions even when the log's trigger is off."""

from collections.abc import Sequence

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from tenant_app.audit.models import Change, Gap
from tenant_app.core import scope
from tenant_app.core.database import Audited, Base, db, now


def audited_tables() -> list[sa.Table]:
    names = {
        mapper.class_.__tablename__ for mapper in Base.registry.mappers if issubclass(mapper.class_, Audited)
    }
    return [Base.metadata.tables[name] for name in sorted(names)]


def find_new() -> int:
    """Note those of the tenant in scope, and say how many were not known. Users' are the system tenant's."""
    tenant_id, found = scope.current().tenant_id, 0
    for table in audited_tables():
        owner = (
            table.c.id
            if table.name == "tenants"
            else table.c.get("tenant_id", sa.literal(scope.SYSTEM_TENANT))
        )
        logged = sa.select(sa.func.count(Change.row_version.distinct())).where(
            Change.row_id == table.c.id, Change.table_name == table.name, Change.row_version > 0
        )
        missing = table.c.row_version - logged.scalar_subquery()
        rows = sa.select(owner, sa.literal(table.name), table.c.id, missing, sa.literal(now()))
        note = insert(Gap).from_select(
            ["tenant_id", "table_name", "row_id", "missing", "found_at"],
            rows.where(owner == tenant_id, missing > 0),
        )
        with scope.across_tenants("users and their credentials are hidden from the system tenant"):
            found += len(db.session.scalars(note.on_conflict_do_nothing().returning(Gap.row_id)).all())
    return found


def latest(most: int = 20) -> Sequence[Gap]:
    return db.session.scalars(sa.select(Gap).order_by(Gap.found_at.desc()).limit(most)).all()
