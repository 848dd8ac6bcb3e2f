"""The inputs of a routine's page, and of the opening hours."""

import dataclasses
import datetime as dt
from collections.abc import Sequence
from typing import Self

from flask_babel import gettext, ngettext
from werkzeug.datastructures import MultiDict
from wtforms import BooleanField, DateField, RadioField, SelectField, SelectMultipleField, TimeField
from wtforms.validators import InputRequired, Optional

from tenant_app.core import inputs, language
from tenant_app.core.refusals import Invalid
from tenant_app.definition.messages import Message
from tenant_app.definition.text import pick
from tenant_app.forms.models import Form
from tenant_app.forms.permissions import FILL
from tenant_app.routines import phrasing
from tenant_app.routines.hours import Hours
from tenant_app.routines.phrasing import Plain
from tenant_app.routines.scheduling import Schedule
from tenant_app.tenants.access import Access, everyone_in

SPANS = (15, 30, 60, 120, 240, 480, 1440, 2880, 10080)
SHIFTS = (-120, -60, -30, 0, 30, 60, 120)


class RoutineForm(inputs.PageForm):
    form_id = SelectField(Message("Form"))
    days = RadioField(Message("Days"), default="daily")
    weekdays = SelectMultipleField(Message("Days of the week"))
    weeks = SelectField(Message("How often"), coerce=int, default=1)
    month_day = SelectField(Message("Day of the month"), default="-1")
    timing = RadioField(Message("Time"), default="opening")
    shift_minutes = SelectField(Message("Before or after"), coerce=int, default=0)
    at = TimeField(Message("Due at"), [InputRequired()])
    until = TimeField(Message("Last one at"), [InputRequired()])
    step = SelectField(Message("Repeat every"), coerce=int, default=2)
    who = SelectField(Message("For"), default="")
    per_person = BooleanField(
        Message("Each person does their own"),
        description=Message("Otherwise it is done once, and people can share it."),
    )
    appear_minutes = SelectField(Message("Shows before it is due"), coerce=int, default=60)
    expire_minutes = SelectField(
        Message("Counts as missed after"),
        coerce=int,
        default=120,
        description=Message("Until then it can be done late."),
    )
    starts_on = DateField(Message("First day"), [Optional()])
    paused = BooleanField(Message("Paused"))

    @classmethod
    def showing(cls, access: Access, forms: Sequence[Form], present: Schedule, form_id: str | None) -> Self:
        plain = Plain.of(present.rrule, present.due)
        data = dict(present) | dataclasses.asdict(plain or Plain(days="kept"))
        page = cls(data=data | {"who": str(present.user_id or present.role or ""), "form_id": form_id})
        page.form_id.choices = [(str(one.id), pick(one.title, language.wanted())) for one in forms]
        page._offer_times(present, is_plain=plain is not None)
        people = [
            (str(one.user.id), one.user.display_name)
            for one in everyone_in(access.workspace.id)
            if one.can(FILL)
        ]
        page.who.choices = [
            ("", gettext("The whole location")),
            ("crew", gettext("Crew")),
            ("manager", gettext("Managers")),
            *people,
        ]
        return page

    def _offer_times(self, present: Schedule, *, is_plain: bool) -> None:
        self.days.choices = [
            ("daily", gettext("Every day")),
            ("weekly", gettext("Some days of the week")),
            ("monthly", gettext("Once a month")),
            *([] if is_plain else [("kept", gettext("On a schedule set through the API"))]),
        ]
        self.timing.choices = [
            ("opening", gettext("At opening")),
            ("closing", gettext("At closing")),
            ("clock", gettext("At a set time")),
            ("repeat", gettext("Every few hours")),
        ]
        self.weekdays.choices = [(code, name.capitalize()) for code, name in phrasing.weekday_names().items()]
        self.weeks.choices = [(n, ngettext("Every week", "Every %(num)d weeks", n)) for n in phrasing.WEEKS]
        self.month_day.choices = [(one, phrasing.month_day(one)) for one in phrasing.MONTH_DAYS]
        self.step.choices = [(hours, phrasing.span(hours * 60)) for hours in phrasing.STEPS]
        self.shift_minutes.choices = [(one, _shift(one)) for one in sorted({*SHIFTS, present.shift_minutes})]
        for name in ("appear_minutes", "expire_minutes"):
            self[name].choices = [
                (one, phrasing.span(one)) for one in sorted({*SPANS, getattr(present, name)})
            ]

    def schedule(self, present: Schedule) -> Schedule:
        if self.days.data == "weekly" and not self.weekdays.data:
            raise Invalid.at("weekdays", Message("Tick at least one day."))
        if self.starts_on.data and not 2000 <= self.starts_on.data.year < 3000:
            raise Invalid.at("starts_on", Message("Choose a time within the next ten years."))
        plain = Plain(**{one.name: self.data[one.name] for one in dataclasses.fields(Plain)})
        rule, who = present if self.days.data == "kept" else plain, self.who.data
        whose = {"role" if who in ("crew", "manager") else "user_id": who or None}
        same = {name: self.data[name] for name in Schedule.model_fields if name in self}
        return Schedule(rrule=rule.rrule, due=rule.due, **whose, **same)


def _shift(minutes: int) -> str:
    if minutes < 0:
        return str(Message("%(span)s before", span=phrasing.span(minutes)))
    return (
        str(Message("%(span)s after", span=phrasing.span(minutes))) if minutes else str(Message("Right then"))
    )


def hours_from(posted: MultiDict[str, str]) -> Hours:
    week = [
        [posted.get(f"{end}.{day}", "") for end in ("opens", "closes")] if f"open.{day}" in posted else None
        for day in range(7)
    ]
    try:
        closed = [dt.date.fromisoformat(one) for one in posted.getlist("closed_days") if one]
    except ValueError:
        raise Invalid.at("closed_days", Message("Enter a date, such as 2026-03-31.")) from None
    try:
        return Hours.read(week, closed)
    except ValueError:
        raise Invalid.at("week", Message("Enter both times for each day that you are open.")) from None
