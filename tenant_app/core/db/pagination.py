"""Splits long lists into pages, by cursor.

A cursor holds the last row's time and id, and the value that it was sorted by. Unlike an offset, it costs the
same on every page and skips no row.
"""

import base64
import datetime as dt
import json
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import sqlalchemy as sa
from sqlalchemy.orm import InstrumentedAttribute

from tenant_app.core.db.database import Record, db
from tenant_app.core.refusals import Invalid
from tenant_app.definition import strict_json
from tenant_app.definition.faults import Unreadable
from tenant_app.definition.messages import Message

R = TypeVar("R", bound=Record)

PAGE_SIZE = 50
_STAMP = "%Y%m%d%H%M%S%f"


@dataclass(frozen=True)
class Page(Generic[R]):
    """One page of rows."""

    rows: Sequence[R]
    cursor: str | None
    """Where the next page starts, if there is one."""


@dataclass(frozen=True)
class SortOrder:
    """Says how a list is sorted.

    With a `value`, which is a text or a number, rows go by that with the empty ones last, and then newest
    first. Without one, they go by time alone.
    """

    time: InstrumentedAttribute[Any]
    value: sa.ColumnElement[Any] | None = None
    descending: bool = True

    @property
    def terms(self) -> list[Any]:
        """Return the ORDER BY terms. The id comes last, so that no two rows tie."""
        direction, ties = sa.desc if self.descending else sa.asc, (self.time, self.time.class_.id)
        if self.value is None:
            return [direction(column) for column in ties]
        return [direction(self.value).nulls_last(), *(column.desc() for column in ties)]

    def after(self, cursor: str) -> sa.ColumnElement[bool]:
        """Return the SQL condition for the rows that follow a cursor. Raise `Invalid` if it is malformed."""
        place, _, encoded = cursor.partition(".")
        ties, last = sa.tuple_(self.time, self.time.class_.id), _read_time_and_id(place)
        if self.value is None:
            return ties < last if self.descending else ties > last
        if (value := _read_value(encoded, self.value.type.python_type)) is None:
            return sa.and_(self.value.is_(None), ties < last)
        beyond = self.value < value if self.descending else self.value > value
        return sa.or_(beyond, self.value.is_(None), sa.and_(self.value == value, ties < last))


def newest_first(query: sa.Select[R], time: InstrumentedAttribute[Any], after: str | None) -> Page[R]:
    """Return the page that follows the cursor `after`, or the first page, with the newest rows first."""
    return ordered(query, SortOrder(time), after)


def ordered(query: sa.Select[R], order: SortOrder, after: str | None) -> Page[R]:
    """Return the page that follows the cursor `after`, or the first page, in this order."""
    if after:
        query = query.where(order.after(after))
    query = query.order_by(*order.terms).limit(PAGE_SIZE + 1)  # The extra row shows that a page follows.
    found = db.session.execute(query.add_columns(sa.null() if order.value is None else order.value)).all()
    rows: list[R] = [row[0] for row in found[:PAGE_SIZE]]
    if len(found) <= PAGE_SIZE:
        return Page(rows, None)
    cursor = f"{getattr(rows[-1], order.time.key).astimezone(dt.UTC):{_STAMP}}-{rows[-1].id.hex}"
    if order.value is not None:
        last_value = json.dumps(found[PAGE_SIZE - 1][1]).encode()
        cursor += "." + base64.urlsafe_b64encode(last_value).decode().rstrip("=")
    return Page(rows, cursor)


def _bad_cursor() -> Invalid:
    return Invalid.at(
        "after", Message("That page of the list could not be found. Start again from the first page.")
    )


def _read_value(encoded: str, kind: type) -> Any:
    try:
        value = strict_json.loads(base64.urlsafe_b64decode(encoded + "=="))
    except (ValueError, Unreadable):
        raise _bad_cursor() from None
    if value is not None and type(value) is not kind:
        raise _bad_cursor()
    return value


def _read_time_and_id(cursor: str) -> tuple[dt.datetime, uuid.UUID]:
    stamp, _, row_id = cursor.partition("-")
    try:
        return dt.datetime.strptime(stamp, _STAMP).replace(tzinfo=dt.UTC), uuid.UUID(row_id)
    except ValueError:
        raise _bad_cursor() from None
