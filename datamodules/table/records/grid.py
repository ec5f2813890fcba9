"""Putting a table's rows on a grid of equal steps."""

from dataclasses import replace

import numpy as np

from datamodules.arrays import Array, starts_of, within
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.calendars import Calendar
from datamodules.table.parse.durations import TOLERANCE, extent
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem


def on_steps(records: Records, problem: Problem) -> Records:
    """The records on their calendar, with a row at every step. Irregular ones stay as they are."""
    step, absent = problem.step, problem.options.absent
    records = on_calendar(records, problem.calendar)
    if step is None:
        if absent is not None:
            raise InputError(
                "data.absent needs steps, and the times are irregular. Set data.every."
            )
        return records
    if problem.coarse_times:
        records = replace(records, times=_firsts(records) + step * steps_counted(records, step))
    records = _without_strays(records, step, problem)
    position = np.round(since_start(records) / step).astype(np.int64)
    lengths = position[records.lasts] + 1
    if absent is not None:  # a series goes on until the table's last reading
        end = records.times[~np.isnan(records.values).all(1)].max()
        reach = (end - records.times[records.starts]) / step + TOLERANCE
        lengths = np.maximum(lengths, np.floor(reach).astype(np.int64) + 1)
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
    gridded = records.with_rows(times, lengths, spread)
    if absent is not None:
        is_added = times <= end + TOLERANCE * step
        is_added[rows] = False
        gridded.values[is_added] = absent
    return gridded


def on_calendar(records: Records, calendar: Calendar | None) -> Records:
    """The records on a clock that counts the calendar's steps, if there is one."""
    if calendar is None:
        return records
    clock = records.clock
    times, begins = (calendar.counts(clock.wall(each)) for each in (records.times, records.begins))
    return replace(records, times=times, begins=begins, clock=clock.by_calendar(calendar))


def gaps(records: Records) -> Array:
    """The times between successive rows of one series."""
    return np.delete(np.diff(records.times), records.starts[1:] - 1)


def since_start(records: Records) -> Array:
    """[N] each row's time since its series' first."""
    elapsed: Array = records.times - _firsts(records)
    return elapsed


def steps_counted(records: Records, step: float) -> Array:
    """[N] the steps since the series' first row, when each gap is rounded to whole steps."""
    steps = np.cumsum(np.round(np.diff(records.times, prepend=records.times[0]) / step))
    counted: Array = steps - steps[records.starts].repeat(records.lengths)
    return counted


def off_grid(records: Records, step: float) -> Array:
    """[N], true on strays: rows between their series' steps, or at one that another row has."""
    steps = _steps(records, step)
    off: Array = (np.abs(steps - steps.round()) > TOLERANCE) | _crowded_out(records, steps)
    return off


def _firsts(records: Records) -> Array:
    return np.repeat(records.times[records.starts], records.lengths)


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


def _without_strays(records: Records, step: float, problem: Problem) -> Records:
    """A stray row moves to the nearest step if that is free, and is left out if not."""
    steps = _steps(records, step)
    shift = steps.round() - steps
    if problem.start is not None and problem.context is not None:  # none moves into the context
        length = extent("context", problem.context, records.clock, step).rows or 0
        ends = (records.context_starts(problem.start) + length * step).repeat(records.lengths)
        is_late = (records.times >= ends) & (records.times + (shift + TOLERANCE) * step < ends)
        steps, shift = np.where(is_late, steps.round() + 0.501, steps), shift + is_late
    kept = ~_crowded_out(records, steps)
    moved = kept & (np.abs(shift) > TOLERANCE)
    if kept.all() and not moved.any():
        return records
    times = np.where(moved, records.times + shift * step, records.times)
    return (
        replace(records, times=times)
        .where(kept)
        .noting(
            f"Of the rows between the usual steps, {moved.sum():,} were moved to a free step and "
            f"{(~kept).sum():,} left out. To use them all, set data.every."
        )
    )
