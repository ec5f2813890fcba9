"""Putting a table's rows on a grid of equal steps."""

from dataclasses import replace

import numpy as np

from datamodules.arrays import Array, starts_of, within
from datamodules.table import limits
from datamodules.table.calendars import Calendar
from datamodules.table.clock import SECONDS, Clock
from datamodules.table.records import Records

TOLERANCE = 0.01  # of a step, for times that were rounded when they were written


def gaps(records: Records) -> Array:
    """The times between successive rows of one series."""
    return np.delete(np.diff(records.times), records.starts[1:] - 1)


def since_start(records: Records) -> Array:
    """[N] each row's time since its series' first."""
    elapsed: Array = records.times - np.repeat(records.times[records.starts], records.lengths)
    return elapsed


def on_calendar(records: Records, calendar: Calendar) -> Records:
    """The records on a clock that counts the calendar's steps."""
    clock = records.clock
    times, begins = (calendar.counts(clock.wall(each)) for each in (records.times, records.begins))
    return replace(records, times=times, begins=begins, clock=clock.by_calendar(calendar))


def off_grid(records: Records, step: float) -> Array:
    """[N], true on strays: rows between their series' steps, or at one that another row has."""
    steps = _steps(records, step)
    off: Array = (np.abs(steps - steps.round()) > TOLERANCE) | _crowded_out(records, steps)
    return off


def on_grid(records: Records, step: float) -> Records:
    """The records with a row at every step, empty where the table has none."""
    records = _without_strays(records, step)
    position = np.round(since_start(records) / step).astype(np.int64)
    lengths = position[records.starts + records.lengths - 1] + 1
    if (lengths == records.lengths).all():
        return records
    size, advice = lengths.sum() * len(records.channels), "Set data.channels or data.every."
    limits.check_limit(records.source, size, limits.MOST_VALUES, "steps × channels", advice)
    rows = np.repeat(starts_of(lengths), records.lengths) + position

    def spread(column: Array) -> Array:
        filled = np.full((lengths.sum(), *column.shape[1:]), np.nan, column.dtype)
        filled[rows] = column
        return filled

    times = np.repeat(records.times[records.starts], lengths) + within(lengths) * step
    return records.with_rows(times, lengths, spread)


def spelled(time: float, clock: Clock, digits: int = 4) -> str:
    """A duration on the table's clock, for people."""
    if clock.calendar:
        unit: str = clock.calendar.unit
        return unit.removesuffix("s") if time == 1 else f"{time:.{digits}g} {unit}"
    if clock.per_hour is None:
        return _significant(time, digits + 2)
    seconds = round(time / clock.per_hour * 3600, 6)
    unit = next((u for u in ("d", "h", "min", "s") if seconds >= 0.99 * SECONDS[u]), "ms")
    return _significant(seconds / SECONDS[unit], digits) + unit


def _significant(number: float, digits: int) -> str:
    return np.format_float_positional(number, digits, fractional=False, trim="-")


def _steps(records: Records, step: float) -> Array:
    """[N] the steps from the series' first row that the next confirms, since any may stray."""
    starts, ends, count = records.starts, records.starts + records.lengths, len(records.times)
    ahead = np.diff(records.times, append=np.nan) / step
    confirmed = (np.abs(ahead - ahead.round()) <= TOLERANCE) & (ahead > 0.5)
    confirmed[ends - 1] = False
    first = np.minimum.reduceat(np.where(confirmed, np.arange(count), count), starts)
    anchors = records.times[np.where(first < ends, first, starts)]
    steps: Array = (records.times - anchors.repeat(records.lengths)) / step
    return steps


def _crowded_out(records: Records, steps: Array) -> Array:
    """[N], true on each row whose step a nearer row has."""
    is_new = np.diff(steps.round(), prepend=np.nan) != 0
    is_new[records.starts] = True
    if is_new.all():
        return ~is_new
    order = np.lexsort((np.abs(steps - steps.round()), np.cumsum(is_new)))
    crowded = np.ones(len(steps), bool)
    crowded[order[is_new]] = False
    return crowded


def _without_strays(records: Records, step: float) -> Records:
    """A stray row moves to the nearest step if that is free, and is left out if not."""
    steps = _steps(records, step)
    shift, kept = steps.round() - steps, ~_crowded_out(records, steps)
    moved = kept & (np.abs(shift) > TOLERANCE)
    if kept.all() and not moved.any():
        return records
    records.warnings.append(
        "Of the rows between the usual steps, "
        f"{moved.sum():,} were moved to a free step and {(~kept).sum():,} left out. To use them "
        "all, set data.every."
    )
    times = np.where(moved, records.times + shift * step, records.times)
    lengths = np.add.reduceat(kept, records.starts, dtype=np.int64)
    return records.with_rows(times[kept], lengths, lambda column: column[kept])
