"""When a routine is due, on its location's clock.

A rule's days are business days, so "Mondays at 01:00" is in the night from Monday to Tuesday. A time that
the clocks skip happens as long after the change, and one that they repeat happens the first time.
"""

import datetime as dt
import itertools
from collections.abc import Iterator
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tenant_app.core.database import now
from tenant_app.routines.hours import Hours, Span
from tenant_app.routines.models import Routine
from tenant_app.routines.rules import Rule
from tenant_app.tenants.models import Workspace

DAY = dt.timedelta(days=1)
ANCHORS = ("opening", "closing")


class Occurrence(NamedTuple):
    due_at: dt.datetime
    business_day: dt.date
    slot: str
    """What tells it from the others of its day: nothing, for a routine that is due once."""


def time_of(due: str) -> dt.time:
    return dt.time() if due in ANCHORS else dt.time.fromisoformat(due)


def between(
    routine: Routine, workspace: Workspace, open_hours: Hours, after: dt.datetime, until: dt.datetime
) -> Iterator[Occurrence]:
    """Those that are due later than `after`, up to and including `until`, in order."""
    rule, due, zone = Rule.read(routine.rrule), time_of(routine.due), ZoneInfo(workspace.time_zone)
    first, last = workspace.local(after).date() - 2 * DAY, workspace.local(until).date() + DAY
    end, is_once = rule.until(zone), len(rule.times(due)) == 1
    for day, moments in itertools.groupby(rule.expand(routine.starts_on, due), dt.datetime.date):
        if day > last:
            return
        if day < first or not (span := open_hours.on(day)):
            continue
        # On the night that the clocks go forward, 02:00 and 03:00 are one instant.
        slots = {
            _wall(routine, workspace, span, one).replace(tzinfo=zone).astimezone(dt.UTC): f"{one:%H:%M}"
            for one in moments
        }
        for at, slot in sorted(slots.items()):
            if end and (at > end if isinstance(end, dt.datetime) else day > end):
                return
            if after < at <= until:
                yield Occurrence(at, day, "" if is_once else slot)


def _wall(routine: Routine, workspace: Workspace, span: Span, moment: dt.datetime) -> dt.datetime:
    if routine.due not in ANCHORS:
        return moment + DAY * (moment.time() < workspace.day_cutoff)
    opens, closes = (dt.datetime.combine(moment, at) for at in span)
    anchor = opens if routine.due == "opening" else closes + DAY * (closes <= opens)
    return anchor + dt.timedelta(minutes=routine.shift_minutes)


def next_few(routine: Routine, workspace: Workspace, open_hours: Hours, count: int) -> list[Occurrence]:
    """Within five years."""
    coming = between(routine, workspace, open_hours, now(), now() + 5 * 366 * DAY)
    return list(itertools.islice(coming, count))
