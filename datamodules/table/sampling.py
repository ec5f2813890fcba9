"""Whether a table's times lie on a grid, and lengths given in steps or as durations."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array, starts_of, within
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.clock import SECONDS, Clock, unit_named
from datamodules.table.records import Records

SPARSEST_GRID = 4  # steps for each row; times that fill a grid less than this count as irregular
TOLERANCE = 0.01  # of a step, for times that were rounded when they were written


class Extent(NamedTuple):
    """The length of a context or a horizon: a count of rows, or else a time."""

    rows: int | None = None
    time: float = 0.0


def gaps(records: Records) -> Array:
    """The times between successive rows of one series."""
    return np.delete(np.diff(records.times), records.starts[1:] - 1)


def in_months(records: Records) -> Records | None:
    """The records on a clock that counts months, if their dates are all starts or ends of one."""
    monthly = records.clock.in_months(records.times)
    return monthly and replace(records, times=monthly[0], clock=monthly[1])


def grid_step(records: Records) -> float | None:
    """The smallest gap, if all gaps are multiples of it and leave few steps empty."""
    between = gaps(records)
    if not len(between) or between.sum() / between.min() > SPARSEST_GRID * len(between):
        return None
    step = float(f"{between.sum() / np.round(between / between.min()).sum():.13g}")
    return None if off_grid(records, step).any() else step


def off_grid(records: Records, step: float) -> Array:
    """[N], true where a row is no whole number of steps after its series' first."""
    steps = since_start(records) / step
    off: Array = np.abs(steps - steps.round()) > TOLERANCE
    off[1:] |= (np.diff(steps.round()) == 0) & (steps[1:] > 0)
    return off


def on_grid(records: Records, step: float) -> Records:
    """The records with a row at every step, empty where the table has none."""
    position = np.round(since_start(records) / step).astype(np.int64)
    lengths = position[records.starts + records.lengths - 1] + 1
    if (lengths == records.lengths).all():
        return records
    size, advice = lengths.sum() * len(records.channels), "Choose channels with data.channels."
    limits.check_limit(records.source, size, limits.MOST_VALUES, "steps × channels", advice)
    starts = starts_of(lengths)
    values = np.full((lengths.sum(), len(records.channels)), np.nan, np.float32)
    values[np.repeat(starts, records.lengths) + position] = records.values
    times = np.repeat(records.times[records.starts], lengths) + within(lengths) * step
    return replace(records, lengths=lengths, times=times, values=values)


def since_start(records: Records) -> Array:
    """[N] each row's time since its series' first."""
    elapsed: Array = records.times - np.repeat(records.times[records.starts], records.lengths)
    return elapsed


def extent(option: str, given: int | str, clock: Clock, step: float | None) -> Extent:
    """Read `24` or `36h`. On a grid, a duration becomes the steps that fit in it."""
    match = re.fullmatch(r"(\d{1,12}(?:\.\d+)?) *([a-zA-Z]*)", str(given).strip())
    amount, unit = (float(match[1]), match[2]) if match else (0.0, "")
    if amount > 0 and not unit and amount.is_integer():
        return Extent(int(amount))
    if amount <= 0 or not (known := unit_named(unit)):
        raise InputError(
            f"data.{option}={given}: expected a count of steps, or a duration such as 36h in "
            f"{', '.join(SECONDS)}."
        )
    if clock.per_hour is None:
        cause = "are months" if clock.unit else "are plain numbers; or set data.time_unit"
        raise InputError(f"data.{option}={given}: give a count of steps, since the times {cause}.")
    time = amount * SECONDS[known] * clock.per_hour / 3600
    if step is None:
        return Extent(time=time)
    if time < step * (1 - TOLERANCE):
        raise InputError(f"data.{option}={given} is less than a step, {spelled(step, clock)}.")
    return Extent(int(time / step + TOLERANCE))


def spelled(time: float, clock: Clock) -> str:
    """A duration on the table's clock, for people."""
    if clock.per_hour is None:
        return f"{time:.6g}" + " months" * bool(clock.unit)
    seconds = round(time / clock.per_hour * 3600, 6)
    unit = next((unit for unit in ("d", "h", "min", "s") if seconds >= SECONDS[unit]), "ms")
    return f"{seconds / SECONDS[unit]:.4g}{unit}"
