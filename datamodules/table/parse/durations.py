"""Durations, in steps or with a unit: `data.every`, the context and the horizon."""

import re
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.calendars import DAY, MONDAY_TO_FRIDAY, Calendar
from datamodules.table.options import ROW
from datamodules.table.parse.clock import HOUR, SECONDS, Clock, unit_named

TOLERANCE = 0.01  # of a step, for times that were rounded when they were written
_MONTHS = {"month": 1, "mo": 1, "quarter": 3, "year": 12, "y": 12}
_BUSINESS_DAY = ("businessday", "b")
_FIRST_MONDAY = 4 * DAY  # weeks begin on it


class Step(NamedTuple):
    """A length on a table's clock, or a count of a calendar's steps."""

    size: float
    calendar: Calendar | None = None

    def positions(self, times: Array, clock: Clock) -> Array:
        """The steps up to each time, with their fractions."""
        counts = (
            self.calendar.counts(clock.wall(times)) if self.calendar else times - self._zero(clock)
        )
        positions: Array = counts / self.size
        return positions

    def times(self, positions: Array, clock: Clock) -> Array:
        """The times of whole steps."""
        if self.calendar:
            return self.calendar.dates(positions * self.size).astype(np.float64)
        return self._zero(clock) + self.size * positions

    def _zero(self, clock: Clock) -> int:
        return _FIRST_MONDAY if clock.kind == "dates" else -(clock.zero % max(round(self.size), 1))


class Extent(NamedTuple):
    """The length of a context or a horizon: a count of rows, or else a time."""

    rows: int | None = None
    time: float = 0.0


def amount_and_unit(text: object) -> tuple[float, str]:
    """`36h` as 36 and `h`; `month` as 1 and `month`; anything else as 0."""
    match = re.fullmatch(r"(\d{1,19}(?:\.\d+)?)? *([a-zA-Z _-]*)", str(text).strip())
    return (float(match[1] or 1), re.sub("[ _-]", "", match[2])) if match else (0.0, "")


def months_in(unit: str) -> int | None:
    """The months in a month, a quarter or a year."""
    return _MONTHS.get(unit.lower().removesuffix("s"))


def step_of(every: str | None, clock: Clock) -> Step | None:
    """What `data.every` asks for, on a clock that has no calendar yet."""
    if every in (None, ROW):
        return None
    amount, unit = amount_and_unit(every)
    is_working = unit.lower().removesuffix("s") in _BUSINESS_DAY
    if amount > 0 and not unit and clock.kind == "numbers":
        return Step(amount)
    if amount > 0 and (known := unit_named(unit)) and clock.per_hour:
        return Step(float(f"{amount * SECONDS[known] * clock.per_hour / 3600:.13g}"))
    if amount >= 1 and amount.is_integer() and clock.kind == "dates":
        if months := months_in(unit):
            return Step(amount * months, Calendar("months", "1"))
        if is_working:
            return Step(amount, Calendar("working days", MONDAY_TO_FRIDAY))
    expected = "a duration such as 5min or 1d; month, quarter, year or business-day"
    if clock.kind == "numbers":
        expected = "a number, or with data.time_unit a duration such as 5min"
    raise InputError(f"data.every={every}: expected {expected}; or row.")


def needs_wall_clock(every: str | None) -> bool:
    """Whether steps are so long that they should follow the local clock."""
    if every in (None, ROW) or not amount_and_unit(every)[1]:
        return False
    step = step_of(every, Clock("dates", HOUR))
    return bool(step and (step.calendar or step.size > HOUR))


def extent(option: str, given: int | str, clock: Clock, step: float | None) -> Extent:
    """Read `24` or `36h`. On a grid, a duration becomes the steps that fit in it."""
    amount, unit = amount_and_unit(given)
    if amount > 0 and not unit and amount.is_integer() and str(given).strip():
        return Extent(int(amount))
    known, months = unit_named(unit), months_in(unit)
    if amount <= 0 or not (known or months):
        raise InputError(
            f"data.{option}={given}: expected a count of steps, or a duration such as 36h in "
            f"{', '.join(SECONDS)}."
        )
    if months and clock.unit == "months":
        time = amount * months
    elif known == "w" and clock.calendar and clock.per_hour:
        time = amount * clock.calendar.rule.count("1")
    elif known and clock.per_hour:
        time = amount * SECONDS[known] * clock.per_hour / 3600
    else:
        causes = {"months": "are months", "hours": "are not months"}
        cause = causes.get(str(clock.unit), "are plain numbers; or set data.time_unit")
        raise InputError(f"data.{option}={given}: give a count of steps, since the times {cause}.")
    if step is None:
        return Extent(time=time)
    if time < step * (1 - TOLERANCE):
        raise InputError(
            f"data.{option}={given} is less than a step, {format_duration(step, clock)}."
        )
    return Extent(int(time / step + TOLERANCE))


def format_duration(time: float, clock: Clock, digits: int = 5) -> str:
    """A duration on the table's clock, for people."""
    if clock.calendar:
        unit: str = clock.calendar.unit
        return unit.removesuffix("s") if time == 1 else f"{time:.{digits}g} {unit}"
    if clock.per_hour is None:
        return _significant(time, digits + 1)
    seconds = round(time / clock.per_hour * 3600, 9)
    unit = next((u for u in ("d", "h", "min", "s") if seconds >= 0.99 * SECONDS[u]), "ms")
    return _significant(seconds / SECONDS[unit], digits) + unit


def _significant(number: float, digits: int) -> str:
    return np.format_float_positional(number, digits, fractional=False, trim="-")
