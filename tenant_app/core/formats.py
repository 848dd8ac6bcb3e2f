"""Formats dates, times and money in the reader's language.

Nothing here converts time zones, so convert to the workspace's zone first.
"""

import datetime as dt
from decimal import Decimal

from babel import dates, numbers

from tenant_app.core import language


def day(value: dt.date) -> str:
    """Format a date, such as "Mar 31, 2026"."""
    return dates.format_date(value, "medium", locale=language.current())


def moment(value: dt.datetime) -> str:
    """Format a date and time, such as "Mar 31, 2026, 2:30 PM"."""
    return f"{day(value)}, {clock(value)}"


def clock(value: dt.datetime | dt.time) -> str:
    """Format a time of day, such as "2:30 PM"."""
    return dates.format_time(value, "short", locale=language.current())


def short_day(value: dt.date) -> str:
    """Format a date without its year, such as "Mar 31"."""
    return dates.format_skeleton("MMMd", value, locale=language.current())


def month(value: dt.date) -> str:
    """Format a month, such as "March 2026"."""
    return dates.format_skeleton("yMMMM", value, locale=language.current())


def weekday(value: dt.date) -> str:
    """Format a nearby date with its weekday, such as "Tue, Mar 31"."""
    return dates.format_skeleton("MMMEd", value, locale=language.current())


def money(amount: Decimal, currency: str) -> str:
    """Format an amount with its currency's symbol, and without cents if it is whole."""
    whole = {"format": "¤#,##0", "currency_digits": False} if amount % 1 == 0 else {}
    return numbers.format_currency(amount, currency, locale=language.current(), **whole)  # type: ignore[arg-type]
