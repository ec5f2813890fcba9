"""What a time means where its spelling leaves that open."""

import re

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.sheet import Sheet

SPREADSHEET_DAYS = (20_000, 60_000)  # from 1954 to 2064
MONTH_AND_TWO_DIGITS = r"^([A-Za-z]{3,9})[-/ ']+(\d\d)$"
_PIVOT = 69  # the first two-digit year that is usually of the 1900s


def full_years(years: Array, sheet: Sheet, name: str) -> Array:
    """Two-digit years from 1969 to 2068, or from earlier on if that keeps them together."""
    used, first = np.unique(years), _PIVOT
    if len(used) > 1:
        gaps = np.diff(used, prepend=used[-1] - 100)  # before each, round the century
        if gaps.max() == 1:
            raise InputError(
                f"{sheet.source}: column {name!r} has all hundred two-digit years, so their order "
                "is open. Write the years in full."
            )
        if gaps[np.searchsorted(used, _PIVOT) % len(used)] < gaps.max() / 2:
            first = used[gaps.argmax()]
            sheet.warnings.append(f"Two-digit years were read as from {1900 + first:.0f} on.")
    return np.where(years < first, 2000, 1900) + years


def is_month_and_year(cells: list[str]) -> bool:
    """Whether the distinct cells, such as `Jan-10`, are months of years and no days of months."""
    found = [match for cell in cells if (match := re.match(MONTH_AND_TWO_DIGITS, cell))]
    numbers = {int(match[2]) for match in found}
    if not numbers or len(found) < len(cells):
        return False
    # Days would fill their months, and each year has several months.
    could_be_days = numbers <= set(range(1, 32))
    return not could_be_days or (len(numbers) < 28 and len(found) >= 3 * len(numbers))


def is_year_and_week(numbers: Array, name: str) -> bool:
    """Whether numbers such as 202352 are weeks: by their name, or by how they pass a new year."""
    if not 180_000 < numbers.min() <= numbers.max() < 220_000:
        return False
    years, weeks = np.divmod(numbers, 100)
    fit = (weeks % 1 == 0).all() and weeks.max() <= 53
    return bool(fit and ("week" in name.lower() or (weeks.max() > 12 and np.ptp(years) > 0)))


def is_serial_date(numbers: Array, sheet: Sheet, name: str) -> bool:
    """Whether numbers are a spreadsheet's dates, by their name or their fractions."""
    if not SPREADSHEET_DAYS[0] < numbers.min() <= numbers.max() < SPREADSHEET_DAYS[1]:
        return False
    # Whole minutes make fractions of a day that hardly anything else does.
    minutes, thousandths = (
        np.allclose(numbers * n, (numbers * n).round(), 0, 0.01) for n in (1440, 1e3)
    )
    if not re.search("date|stamp|^ds$", name.lower()) and (thousandths or not minutes):
        sheet.warnings.append(
            f"Column {name!r} was read as plain numbers. If they are a spreadsheet's serial "
            "dates, set data.time_unit=spreadsheet."
        )
        return False
    sheet.warnings.append(f"Column {name!r} was read as a spreadsheet's serial dates.")
    return True


def midnights_passed(hours: Array, streams: Array, sheet: Sheet, name: str) -> Array | None:
    """[N] the days to add to clock times, if the rows' order shows that they pass midnight."""
    if hours.max() >= 24:
        return None
    for direction in (1, -1):  # the newest row may come first
        keys = streams[::direction]
        steps = pd.Series(hours[::direction]).groupby(keys).diff().fillna(0)
        if (steps % 24 < 12).all() and (steps < 0).any():
            sheet.warnings.append(
                f"Column {name!r} was read as clock times that pass midnight, in the order of the "
                "rows. If they are elapsed times, set data.time_unit=h."
            )
            days: Array = (steps < 0).groupby(keys).cumsum().to_numpy()[::direction]
            return days
    gaps = pd.Series(hours).sort_values().groupby(pd.Series(streams)).diff()
    spans = pd.Series(hours).groupby(streams).agg(np.ptp)
    # A long pause by day and no pause at midnight: it is a night, but of which dates?
    nights = (gaps.groupby(pd.Series(streams)).max() > 8) & (24 - spans <= 2 * gaps.median())
    if (nights & (spans > 20)).mean() > 0.25 and gaps.median() < 4:
        raise InputError(
            f"{sheet.source}: the times in column {name!r} seem to pass midnight, and the rows are "
            "not in their order. Add the date, or if they are elapsed times set data.time_unit=h."
        )
    return None


def follows_wall_clock(utc: Array, wall: Array, day: int) -> bool:
    """Whether readings come at a few times of the local day, as daily ones do."""
    every = max(len(utc) // 100_000, 1)
    times, counts = np.unique(np.unique(wall[::every]) % day, return_counts=True)
    usual = counts >= max(counts.max() / 4, 3)
    if not usual.any() or np.diff(times[usual]).min(initial=day) < day / 12:
        return False
    in_utc = np.sort(np.unique(np.unique(utc[::every]) % day, return_counts=True)[1])
    return bool(counts[usual].sum() >= max(in_utc[-usual.sum() :].sum(), 0.9 * counts.sum()))
