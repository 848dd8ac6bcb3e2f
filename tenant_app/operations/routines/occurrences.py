"""Works out the instants at which a routine is due, in its location's time zone.

A rule's days are business days, so "Mondays at 01:00" is in the night from Monday to Tuesday. A time that
daylight saving skips moves on by the length of the gap, and one that it repeats happens the first time.
"""

import datetime as dt
import itertools
from collections.abc import Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tenant_app.core.db.database import now
from tenant_app.operations.routines.business_hours import Hours, OpenInterval
from tenant_app.operations.routines.models import Routine
from tenant_app.operations.routines.recurrence import RecurrenceRule
from tenant_app.organizations.tenants.models import Workspace

DAY = dt.timedelta(days=1)
ANCHORS = ("opening", "closing")


class Occurrence(NamedTuple):
    """One time at which a routine is due."""

    due_at: dt.datetime
    business_day: dt.date
    slot: str
    """Its `HH:MM`, which tells it from the others of its day. Empty if the routine is due once a day."""


def time_of(due: str) -> dt.time:
    """Parse a routine's `due` as a time. Opening and closing give midnight, as a placeholder."""
    return dt.time() if due in ANCHORS else dt.time.fromisoformat(due)


def between(
    routine: Routine, workspace: Workspace, open_hours: Hours, after: dt.datetime, until: dt.datetime
) -> Iterator[Occurrence]:
    """Yield the occurrences after `after`, up to and including `until`, in order. Closed days are skipped."""
    rule, due, zone = RecurrenceRule.read(routine.rrule), time_of(routine.due), ZoneInfo(workspace.time_zone)
    # The margin is for occurrences that fall on another date than their business day.
    first, last = workspace.local(after).date() - 2 * DAY, workspace.local(until).date() + DAY
    end, is_once = rule.until(zone), len(rule.times(due)) == 1
    for day, moments in itertools.groupby(rule.expand(routine.starts_on, due), dt.datetime.date):
        if day > last:
            return
        if day < first or not (span := open_hours.on(day)):
            continue
        # On the night that the clocks go forward, 02:00 and 03:00 are one instant.
        slots = {
            _wall_clock_time(routine, workspace, span, moment)
            .replace(tzinfo=zone)
            .astimezone(dt.UTC): f"{moment:%H:%M}"
            for moment in moments
        }
        for at, slot in sorted(slots.items()):
            if end and (at > end if isinstance(end, dt.datetime) else day > end):
                return
            if after < at <= until:
                yield Occurrence(at, day, "" if is_once else slot)


def _wall_clock_time(
    routine: Routine, workspace: Workspace, span: OpenInterval, moment: dt.datetime
) -> dt.datetime:
    """Return the local date and time at which one of the rule's moments is due."""
    if routine.due not in ANCHORS:
        # A time before the business day's cutoff is on the next calendar date.
        return moment + DAY * (moment.time() < workspace.day_cutoff)
    opens, closes = (dt.datetime.combine(moment, at) for at in span)
    anchor = opens if routine.due == "opening" else closes + DAY * (closes <= opens)
    return anchor + dt.timedelta(minutes=routine.shift_minutes)


def next_few(routine: Routine, workspace: Workspace, open_hours: Hours, count: int) -> list[Occurrence]:
    """Return the next `count` occurrences, looking at most five years ahead."""
    coming = between(routine, workspace, open_hours, now(), now() + 5 * 366 * DAY)
    return list(itertools.islice(coming, count))
