"""How a table is sampled, and lengths given in steps or as durations."""

from typing import NamedTuple

from datamodules.errors import InputError
from datamodules.table.clock import SECONDS, Clock, unit_named
from datamodules.table.grid import TOLERANCE, on_calendar, on_grid, spelled
from datamodules.table.guessing.steps import (
    find_calendar,
    find_step,
    warn_of_fine_grid,
    warn_of_jitter,
)
from datamodules.table.reading import ROW
from datamodules.table.records import Records
from datamodules.table.rounding import amount_and_unit, months_in, step_of


class Extent(NamedTuple):
    """The length of a context or a horizon: a count of rows, or else a time."""

    rows: int | None = None
    time: float = 0.0


def sampled(records: Records, every: str | None) -> tuple[Records, float | None]:
    """The records on their calendar and their grid, and its step; None if they are irregular."""
    if every == ROW:
        return records, None
    if given := step_of(every, records.clock):
        counted = on_calendar(records, given.calendar) if given.calendar else records
        return on_grid(counted, given.size), given.size
    if calendar := find_calendar(records):
        counted = on_calendar(records, calendar)
        step = find_step(counted)
        if step == 1 or calendar.unit == "months":
            return (on_grid(counted, step) if step else counted), step
    if step := find_step(records):
        warn_of_fine_grid(records, step)
        return on_grid(records, step), step
    warn_of_jitter(records)
    return records, None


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
        raise InputError(f"data.{option}={given} is less than a step, {spelled(step, clock)}.")
    return Extent(int(time / step + TOLERANCE))
