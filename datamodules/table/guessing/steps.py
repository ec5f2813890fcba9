"""Which calendar a table's dates follow, and what its step is."""

from typing import Any

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.table.calendars import Calendar
from datamodules.table.dates import DAY
from datamodules.table.grid import TOLERANCE, gaps, off_grid, spelled
from datamodules.table.records import Records

SPARSEST_GRID = 4  # steps for each row; times that fill a grid less than this count as irregular
_DAYS_IN = {"month": 30.4, "quarter": 91.3, "year": 365.2}
_WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")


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


def warn_of_jitter(records: Records) -> None:
    """Say so if irregular times are nearly regular."""
    some, middle = _some_gaps(records), typical_gap(records)
    if len(some) >= 20 and np.mean(np.abs(some / middle - 1) < 0.15) > 0.8:
        every = spelled(middle, records.clock, digits=2)
        if records.clock.kind == "dates" and not records.clock.calendar:
            fitting = (name for name, days in _DAYS_IN.items() if abs(middle / DAY - days) < 2)
            every = next(fitting, every)
        records.warnings.append(
            f"The times are irregular, but nearly regular. To round them, set data.every={every}."
        )


def warn_of_fine_grid(records: Records, step: float) -> None:
    """Say so if a minority of the rows has set the step."""
    if (usual := typical_gap(records)) > 1.5 * step:
        records.warnings.append(
            f"The median gap is {spelled(usual, records.clock)}, so most steps of "
            f"{spelled(step, records.clock)} are empty. data.every sets another step."
        )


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
