"""Long lists, newest first. A cursor, unlike an offset, costs the same on every page and skips no row."""

import datetime as dt
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import sqlalchemy as sa
from sqlalchemy.orm import InstrumentedAttribute

from tenant_app.core.database import Record, db
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message

R = TypeVar("R", bound=Record)

PAGE_SIZE = 50
_STAMP = "%Y%m%d%H%M%S%f"


@dataclass(frozen=True)
class Page(Generic[R]):
    rows: Sequence[R]
    cursor: str | None
    """Where the next page starts, if there is one."""


def newest_first(query: sa.Select[R], time: InstrumentedAttribute[Any], after: str | None) -> Page[R]:
    row_id = time.class_.id
    if after:
        query = query.where(sa.tuple_(time, row_id) < _read(after))
    rows = db.session.scalars(query.order_by(time.desc(), row_id.desc()).limit(PAGE_SIZE + 1)).all()
    if len(rows) <= PAGE_SIZE:
        return Page(rows, None)
    last = rows[PAGE_SIZE - 1]
    return Page(rows[:PAGE_SIZE], f"{getattr(last, time.key).astimezone(dt.UTC):{_STAMP}}-{last.id.hex}")


def _read(cursor: str) -> tuple[dt.datetime, uuid.UUID]:
    stamp, _, row_id = cursor.partition("-")
    try:
        return dt.datetime.strptime(stamp, _STAMP).replace(tzinfo=dt.UTC), uuid.UUID(row_id)
    except ValueError:
        raise Invalid.at("after", Message("This is not a place in the list.")) from None
