"""Where things go on a chart. Places across are percentages, so it fits any width with its text unscaled."""

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from babel.dates import format_skeleton
from babel.numbers import format_compact_decimal, format_decimal
from babel.units import format_unit

from tenant_app.core import language
from tenant_app.summary.figures import Figures, Summary

TOP, BOTTOM = 12, 152


@dataclass(frozen=True)
class Axes:
    summary: Summary
    ticks: list[float]

    @classmethod
    def over(cls, summary: Summary, values: Iterable[float], smallest_step: float) -> Self:
        """With about four round ticks that span the values."""
        low, high = min(values := list(values)), max(values)
        rough = max((high - low) / 4, smallest_step, abs(high) / 1e9)
        size = 10.0 ** math.floor(math.log10(rough))
        step = next(size * times for times in (1, 2, 5, 10) if size * times >= rough)
        first = math.floor(low / step)
        last = max(math.ceil(high / step), first + 1)
        return cls(summary, [round(at * step, 6) for at in range(first, last + 1)])

    @property
    def slot(self) -> float:
        return 100 / len(self.summary.over_time)

    def x(self, day: dt.date, within: float = 0.5) -> str:
        return f"{((day - self.summary.since).days // self.summary.days_per_point + within) * self.slot:.2f}%"

    def y(self, value: float) -> float:
        return round(BOTTOM - (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]) * (BOTTOM - TOP), 1)

    @property
    def days(self) -> dict[str, dt.date]:
        """The few that are named below it, by where their text is anchored."""
        counts = self.summary.over_time
        named = {"start": counts[0], "middle": counts[len(counts) // 2], "end": counts[-1]}
        wanted = ("start", "middle", "end") if len(counts) > 4 else ("start", "end")[: len(counts)]
        return {anchor: named[anchor].day for anchor in wanted}

    def named(self, day: dt.date) -> str:
        is_long = (self.summary.until - self.summary.since).days > 300
        return format_skeleton("yMMM" if is_long else "MMMd", day, locale=language.current())


def for_counts(summary: Summary) -> Axes:
    return Axes.over(summary, [0, *(one.count for one in summary.over_time)], 1)


def limits(figures: Figures) -> list[float]:
    return (
        [at for at in (figures.passing.min, figures.passing.max) if at is not None] if figures.passing else []
    )


def for_readings(summary: Summary, figures: Figures) -> Axes:
    values = [*limits(figures), *(end for one in figures.points for end in (one.lowest, one.highest))]
    margin = (max(values) - min(values)) / 20 or 1
    lowest = min(values) - margin
    return Axes.over(summary, [max(lowest, 0) if min(values) >= 0 else lowest, max(values) + margin], 0.001)


def tick(value: float) -> str:
    if abs(value) < 10_000:
        return format_decimal(value, locale=language.current())
    return format_compact_decimal(value, locale=language.current(), fraction_digits=2)


def duration(seconds: float) -> str:
    size, unit = (1, "second") if seconds < 90 else (60, "minute") if seconds < 5400 else (3600, "hour")
    return format_unit(round(seconds / size), f"duration-{unit}", "short", locale=language.current())
