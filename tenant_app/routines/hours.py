"""When a location is open."""

import datetime as dt
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import sqlalchemy as sa

from tenant_app.core.database import db, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.routines.models import OpeningHours
from tenant_app.tenants import organizations

Span = tuple[dt.time, dt.time]

USUAL: Span = (dt.time(10), dt.time(22))
MOST_CLOSED_DAYS = 1000
YEARS = range(2000, 3000)


@dataclass(frozen=True)
class Hours:
    week: Sequence[Span | None] = (USUAL,) * 7
    """From Monday. One that closes at or before its opening time closes on the next day."""
    closed_days: frozenset[dt.date] = frozenset()

    @classmethod
    def read(cls, week: Iterable[Sequence[str] | None], closed_days: Iterable[dt.date]) -> Self:
        """Raises `ValueError` for a time that is not `HH:MM`."""
        spans = [
            (dt.time.fromisoformat(one[0]), dt.time.fromisoformat(one[1])) if one else None for one in week
        ]
        return cls(spans, frozenset(closed_days))

    @property
    def written(self) -> list[tuple[str, str] | None]:
        return [(f"{span[0]:%H:%M}", f"{span[1]:%H:%M}") if span else None for span in self.week]

    def on(self, day: dt.date) -> Span | None:
        return None if day in self.closed_days else self.week[day.weekday()]


def _row(workspace_id: uuid.UUID) -> OpeningHours | None:
    return db.session.scalar(sa.select(OpeningHours).filter_by(workspace_id=workspace_id))


def of(workspace_id: uuid.UUID) -> Hours:
    row = _row(workspace_id)
    return Hours.read(row.week, (day for day in row.closed_days if day.year in YEARS)) if row else Hours()


def save(workspace_id: uuid.UUID, hours: Hours) -> None:
    if len(hours.closed_days) > MOST_CLOSED_DAYS:
        raise Invalid.at("closed_days", Message("Enter at most %(limit)s days.", limit=MOST_CLOSED_DAYS))
    if not all(day.year in YEARS for day in hours.closed_days):
        raise Invalid.at("closed_days", Message("Enter a date, such as 2026-03-31."))
    organizations.lock_tenant()
    row = _row(workspace_id) or OpeningHours(workspace_id=workspace_id)
    row.week, row.closed_days = hours.written, sorted(hours.closed_days)
    store(row)
