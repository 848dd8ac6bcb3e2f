"""Dates, times and money in the reader's language. Callers convert to a workspace's zone first."""

import datetime as dt
from decimal import Decimal

from babel import dates, numbers

from tenant_app.core import language


def day(value: dt.date) -> str:
    return dates.format_date(value, "medium", locale=language.current())


def moment(value: dt.datetime) -> str:
    return f"{day(value)}, {clock(value)}"


def clock(value: dt.datetime | dt.time) -> str:
    return dates.format_time(value, "short", locale=language.current())


def short_day(value: dt.date) -> str:
    return dates.format_skeleton("MMMd", value, locale=language.current())


def month(value: dt.date) -> str:
    return dates.format_skeleton("yMMMM", value, locale=language.current())


def weekday(value: dt.date) -> str:
    """With its day and month, for dates that are near."""
    return dates.format_skeleton("MMMEd", value, locale=language.current())


def money(amount: Decimal, currency: str) -> str:
    """Without cents if it has none."""
    whole = {"format": "¤#,##0", "currency_digits": False} if amount % 1 == 0 else {}
    return numbers.format_currency(amount, currency, locale=language.current(), **whole)  # type: ignore[arg-type]
