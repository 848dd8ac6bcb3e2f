"""Reads and saves a location's opening hours and closed days, which routines are timed by."""

import datetime as dt
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import sqlalchemy as sa

from tenant_app.core.db.database import db, store
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.operations.routines.models import OpeningHours
from tenant_app.organizations.tenants import tenancy

OpenInterval = tuple[dt.time, dt.time]
"""The opening and closing time of one day."""

DEFAULT_HOURS: OpenInterval = (dt.time(10), dt.time(22))
MOST_CLOSED_DAYS = 1000
YEARS = range(2000, 3000)


@dataclass(frozen=True)
class Hours:
    """A location's weekly hours, and the dates on which it is closed."""

    week: Sequence[OpenInterval | None] = (DEFAULT_HOURS,) * 7
    """Each weekday's hours from Monday, or None if closed.

    A closing at or before the opening is the next day's.
    """
    closed_days: frozenset[dt.date] = frozenset()

    @classmethod
    def read(cls, week: Iterable[Sequence[str] | None], closed_days: Iterable[dt.date]) -> Self:
        """Parse pairs of `HH:MM` times. Raise `ValueError` for one that is not a time."""
        spans = [
            (dt.time.fromisoformat(pair[0]), dt.time.fromisoformat(pair[1])) if pair else None
            for pair in week
        ]
        return cls(spans, frozenset(closed_days))

    @property
    def written(self) -> list[tuple[str, str] | None]:
        """The week as pairs of `HH:MM` text, as it is stored and as the API shows it."""
        return [(f"{span[0]:%H:%M}", f"{span[1]:%H:%M}") if span else None for span in self.week]

    def on(self, day: dt.date) -> OpenInterval | None:
        """Return the hours of one date, or None if the location is closed then."""
        return None if day in self.closed_days else self.week[day.weekday()]


def _row(workspace_id: uuid.UUID) -> OpeningHours | None:
    return db.session.scalar(sa.select(OpeningHours).filter_by(workspace_id=workspace_id))


def for_workspace(workspace_id: uuid.UUID) -> Hours:
    """Return a workspace's hours, or the default hours if it has saved none."""
    row = _row(workspace_id)
    return Hours.read(row.week, (day for day in row.closed_days if day.year in YEARS)) if row else Hours()


def save(workspace_id: uuid.UUID, hours: Hours) -> None:
    """Validate and store a workspace's hours. The caller must plan its routines again."""
    if len(hours.closed_days) > MOST_CLOSED_DAYS:
        raise Invalid.at("closed_days", Message("Enter at most %(limit)s days.", limit=MOST_CLOSED_DAYS))
    if not all(day.year in YEARS for day in hours.closed_days):
        raise Invalid.at("closed_days", Message("Enter a date, such as 2026-03-31."))
    tenancy.lock_tenant()
    row = _row(workspace_id) or OpeningHours(workspace_id=workspace_id)
    row.week, row.closed_days = hours.written, sorted(hours.closed_days)
    store(row)
