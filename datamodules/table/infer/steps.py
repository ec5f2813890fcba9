"""Which calendar a table's dates follow, what its step is, and how to resample it."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.table.calendars import DAY, SECOND, Calendar
from datamodules.table.columns.read import Columns
from datamodules.table.options import ROW
from datamodules.table.parse.durations import TOLERANCE, format_duration, step_of
from datamodules.table.records.grid import gaps, off_grid, on_calendar, since_start, steps_counted
from datamodules.table.records.merge import Rows, changes
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem

SPARSEST_GRID = 4  # steps for each row; times that fill a grid less than this count as irregular
_DAYS_IN = {"month": 30.4, "quarter": 91.3, "year": 365.2}
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")


def infer_resampling(read: Columns, exact: Rows, problem: Problem) -> Problem:
    """How times go to the steps of `data.every`, and when a step's sum is incomplete."""
    options = problem.options
    if not (step := step_of(options.every, read.clock)):
        return replace(problem, rounding=None, longest_gap=None)
    positions = step.positions(exact.times, read.clock)
    off, rounding = positions - positions.round(), "down" if step.calendar else options.rounding
    if rounding is None and np.ptp(off) >= 1e-9:
        # Jitter stays near the steps. Readings that fill the time between them are resampled.
        rounding = "nearest" if np.mean(np.abs(off) < 0.25) > 0.9 else "down"
    longest = problem.longest_gap
    if options.repeats != "sum" or rounding != "down":
        longest = None
    elif longest is None:
        # The gaps that come round in most steps, such as nights, are no sign of a missing part.
        is_first = np.diff(exact.series, prepend=-1) != 0
        between = np.where(is_first, 0, np.diff(positions, prepend=0))
        starts = np.flatnonzero(changes(exact.series, np.floor(positions + 1e-9)))
        longest = 1.1 * float(np.quantile(np.maximum.reduceat(between, starts), 0.95)) or None
    return replace(problem, rounding=rounding, longest_gap=longest)


def infer_steps(records: Records, problem: Problem) -> tuple[Problem, list[str]]:
    """The calendar and the step, if the times have any; and notes."""
    if problem.options.every == ROW:
        return problem, []
    if given := step_of(problem.options.every, records.clock):
        return replace(problem, calendar=given.calendar, step=given.size), []
    if calendar := find_calendar(records):
        step = find_step(on_calendar(records, calendar))
        if step == 1 or calendar.unit == "months":
            return replace(problem, calendar=calendar, step=step), []
    if step := find_step(records):
        notes = _fine_grid_notes(records, step) if problem.options.absent is None else []
        return replace(problem, step=step), notes
    if step := _step_of_coarse_times(records):
        return replace(problem, step=step, coarse_times=True), []
    return problem, _jitter_notes(records)


def absent_notes(records: Records, rows: int, problem: Problem) -> list[str]:
    """Say so if the table looks like one of sales, which has no row where there was none."""
    are_days = records.clock.kind == "dates" and not (records.times % DAY).any()
    has_holes = rows < 0.9 * len(records.times) if problem.step else are_days
    if not has_holes or problem.options.absent is not None:
        return []
    top = pd.DataFrame(records.values[:100_000])
    if not ((top.min() > 0) & (top.min() <= top.median() / 2)).all():
        return []
    every = "" if problem.step else "data.every=1d and "
    return [
        "Many steps have no row, and no reading is 0. They are taken as missing. If no row means "
        f"0, as with sales, set {every}data.absent=0."
    ]


def few(rows: int) -> int:
    """How many of so many rows may stray from a calendar or a grid."""
    return rows // 20


def find_calendar(records: Records) -> Calendar | None:
    """The months or the working days on which all but a few of the dates lie."""
    if records.clock.kind != "dates":
        return None
    of_day, counts = np.unique(records.clock.wall(_some(records.times)) % DAY, return_counts=True)
    if counts.max() < 0.9 * counts.sum():
        return None
    times, weights = np.unique(records.times, return_counts=True)
    wall = records.clock.wall(times)
    for calendar in _candidates(wall, weights, int(of_day[counts.argmax()])):
        if weights[calendar.counts(wall) % 1 != 0].sum() <= few(weights.sum()):
            return calendar
    return None


def find_step(records: Records) -> float | None:
    """The usual gap, if few rows stray from its grid; or else the least, if none does."""
    some, middle = _some_gaps(records), typical_gap(records)
    if not len(some):
        return None
    sizes, counts = np.unique((some / middle).round(3), return_counts=True)
    usual = float(np.median(some[(some / middle).round(3) == sizes[counts.argmax()]]))
    for gap, strays in ((usual, few(len(records.times))), (some.min(), 0)):
        if some.sum() / gap > SPARSEST_GRID * len(some) or _fit(some, gap).mean() < 0.75:
            continue
        between = gaps(records)
        whole = between[_fit(between, gap)]
        step = float(f"{whole.sum() / np.round(whole / gap).sum():.13g}")
        if off_grid(records, step).sum() <= strays:
            return step
    return None


def typical_gap(records: Records) -> float:
    """About the median gap."""
    some = _some_gaps(records)
    return float(np.median(some)) if len(some) else 0.0


def _step_of_coarse_times(records: Records) -> float | None:
    """The step of a steady clock whose times are cut short, as 128 Hz is in milliseconds."""
    some, middle = _some_gaps(records), typical_gap(records)
    single = some[some < 1.5 * middle]
    grain = float(np.ptp(single)) if len(single) >= 100 else 0.0
    is_dated = records.clock.kind == "dates"
    if not 0 < grain <= middle / 3 or (is_dated and grain >= SECOND):
        return None
    counted, elapsed = steps_counted(records, float(single.mean())), since_start(records)
    fitted = float(counted @ elapsed / (counted @ counted))
    unit = SECOND if is_dated else 1
    for digits in range(1, 8):  # the roundest rate or step that keeps every time within a grain
        for step in (unit / float(f"{unit / fitted:.{digits}g}"), float(f"{fitted:.{digits}g}")):
            errors = elapsed - step * counted
            highest, lowest = (end.reduceat(errors, records.starts) for end in (np.fmax, np.fmin))
            if (highest - lowest).max() <= grain and len(np.unique(single.round(9))) == 2:
                return step
    return None


def _jitter_notes(records: Records) -> list[str]:
    """Say so if irregular times are nearly regular."""
    some, middle = _some_gaps(records), typical_gap(records)
    if len(some) < 20 or np.mean(is_near := np.abs(some / middle - 1) < 0.15) <= 0.8:
        return []
    mean = float(some[is_near].mean())
    for digits in range(2, 7):  # enough of them that the steps do not drift from the rows
        every = format_duration(mean, records.clock, digits)
        step = step_of(every, records.clock)
        if step and abs(step.size / mean - 1) * records.lengths.max() < 0.5:
            break
    if records.clock.kind == "dates":
        every = next((n for n, days in _DAYS_IN.items() if abs(middle / DAY - days) < 2), every)
    return [f"The times are irregular, but nearly regular. To round them, set data.every={every}."]


def _fine_grid_notes(records: Records, step: float) -> list[str]:
    """Say so if a minority of the rows has set the step."""
    if (usual := typical_gap(records)) <= 1.5 * step:
        return []
    return [
        f"The median gap is {format_duration(usual, records.clock)}, so most steps of "
        f"{format_duration(step, records.clock)} are empty. data.every sets another step."
    ]


def _candidates(wall: Array, weights: Array, time_of_day: int) -> list[Calendar]:
    dates = pd.DatetimeIndex(wall.astype("M8[us]"))
    day, by_weekday = (
        np.bincount(dates.day, weights).argmax(),
        np.bincount(dates.weekday, weights, 7),
    )
    rules = ["1", "31"]
    if len(dates) >= 4:
        rules += [str(day), "30", "29"]
    if len(dates) >= 12 and len(dates) < 1.1 * dates.to_period("M").nunique() + 1:
        week = min((int(np.median(dates.day)) + 6) // 7, 4)
        weekday = _WEEKDAYS[by_weekday.argmax()]
        rules += ["BMS", "BME", f"WOM-{week}{weekday}"]
    calendars = [Calendar("months", rule, time_of_day) for rule in rules]
    calendars.sort(key=lambda calendar: weights[calendar.counts(wall) % 1 != 0].sum())
    worked = by_weekday > by_weekday.max() / 4
    weeks = (np.ptp(wall) / DAY + 1) / 7
    # The days off must come round twice, and the others be mostly there.
    if 1 < worked.sum() < 7 and weeks > 2 and len(dates) >= 0.75 * weeks * worked.sum():
        rule = "".join("1" if each else "0" for each in worked)
        return [calendars[0], Calendar("working days", rule, time_of_day)]
    return calendars[:1]


def _fit(between: Array, gap: float) -> Array:
    steps = between / gap
    fit: Array = (np.abs(steps - steps.round()) <= 2 * TOLERANCE * steps.round()) & (steps > 0.5)
    return fit


def _some_gaps(records: Records) -> Array:
    rows = np.asarray(_some(range(1, len(records.times))), int)
    rows = rows[~np.isin(rows, records.starts)]
    some: Array = records.times[rows] - records.times[rows - 1]
    return some


def _some(values: Any) -> Any:
    """Enough to judge by. The stride is odd, so that it keeps no beat with the data."""
    return values[:: len(values) // 100_000 * 2 + 1]
