"""Dates and times in the reader's language. Callers convert to a workspace's zone first."""

import datetime as dt

from babel import dates

from tenant_app.core import language


def day(value: dt.date) -> str:
    return dates.format_date(value, "medium", locale=language.current())


def moment(value: dt.datetime) -> str:
    return f"{day(value)}, {dates.format_time(value, 'short', locale=language.current())}"
