"""Durations that options give, and rounding times to the step of `data.every`."""

import re
from typing import Any, NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.calendars import MONDAY_TO_FRIDAY, Calendar
from datamodules.table.clock import HOUR, SECONDS, Clock, unit_named
from datamodules.table.dates import DAY
from datamodules.table.reading import ROW, Reading

_MONTHS = {"month": 1, "mo": 1, "quarter": 3, "year": 12, "y": 12}
_BUSINESS_DAY = ("businessday", "b")
_FIRST_MONDAY = 4 * DAY  # weeks begin on it


class Step(NamedTuple):
    """A length on a table's clock, or a count of a calendar's steps."""

    size: float
    calendar: Calendar | None = None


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


def rounded(
    times: Array, clock: Clock, step: Step, reading: Reading, guesses: dict[str, Any]
) -> Array:
    """Each time at its step. Times that lie on such a grid already stay where they are."""
    if step.calendar:
        counts = step.calendar.counts(clock.wall(times)) // step.size * step.size
        return step.calendar.dates(counts).astype(np.float64)
    zero = _FIRST_MONDAY if clock.kind == "dates" else -(clock.zero % max(round(step.size), 1))
    steps = (times - zero) / step.size
    off = steps - steps.round()
    if np.ptp(off) < 1e-9 and reading.rounding is None:
        return times
    # Jitter stays near the steps. Readings that fill the time between them are resampled.
    how = reading.rounding or ("nearest" if np.mean(np.abs(off) < 0.25) > 0.9 else "down")
    guesses["rounding"] = how
    on_steps: Array = zero + step.size * np.floor(steps + (0.5 if how == "nearest" else 1e-9))
    return on_steps
