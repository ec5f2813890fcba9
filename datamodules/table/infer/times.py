"""How times are written, and what they mean where their format leaves that open."""

import re
from typing import get_args

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.calendars import DAY
from datamodules.table.column_names import date_field
from datamodules.table.options import DateOrder
from datamodules.table.parse import dates, times
from datamodules.table.parse.numbers import Numbers, looks_numeric
from datamodules.table.parse.times import MONTH_AND_TWO_DIGITS
from datamodules.table.schema import TimeFormat
from datamodules.table.sheet import Sheet, distinct, flags

KEYWORDS = ("number", "year-week", "month-year")  # any other `data.time_format` is for strptime
SPREADSHEET_DAYS = (20_000, 60_000)  # from 1954 to 2064

Found = tuple[TimeFormat, list[str]]  # with notes


def infer_time_format(numbers: Numbers, columns: tuple[str, ...], streams: Array) -> Found:
    """`streams` [N] tells the series and variables apart."""
    sheet, options = numbers.sheet, numbers.options
    if not columns:
        return TimeFormat((), "rows"), []
    times.refuse_empty(sheet, columns)
    if len(columns) > 1 and "year" in map(date_field, columns):
        return TimeFormat(columns, "fields"), []
    column, is_joined = sheet.table[columns[0]], times.is_date_and_clock(sheet, columns)
    is_typed = pa.types.is_duration(column.type) or pa.types.is_timestamp(column.type)
    if is_typed and not is_joined:
        return TimeFormat(columns, "typed"), []
    if options.time_format not in (None, *KEYWORDS):
        return _by_pattern(sheet, TimeFormat(columns, "pattern"), str(options.time_format))
    middle = middle_cell(sheet, columns[0])
    if not is_joined and re.match(times.ELAPSED, middle):
        form = TimeFormat(columns, "elapsed")
        return (form, []) if options.time_unit else _past_midnight(sheet, form, streams)
    if not is_joined and looks_numeric(middle):
        return _numeric(numbers, TimeFormat(columns, "number"))
    form = TimeFormat(columns, "date", options.date_order)
    if not is_joined and re.match(MONTH_AND_TWO_DIGITS, middle):
        text, form = sheet.text(columns[0]), form._replace(kind="month-year")
        if options.time_format != form.kind and not _is_month_and_year(pc.unique(text).to_pylist()):
            problem = "has no year, unless data.time_format=month-year."
            raise sheet.fault(flags(pc.equal(text, middle)), columns[0], problem)
    return _with_order(sheet, form)


def middle_cell(sheet: Sheet, name: str) -> str:
    """A cell to judge a column by. Its ends are where units and totals are."""
    return sheet.where(np.arange(len(sheet.table)) == len(sheet.table) // 2).first_cells(name)[0]


def follows_wall_clock(utc: Array, wall: Array) -> bool:
    """Whether readings come at a few times of the local day, as daily ones do."""
    every = max(len(utc) // 100_000, 1)
    of_day, counts = np.unique(np.unique(wall[::every]) % DAY, return_counts=True)
    usual = counts >= max(counts.max() / 4, 3)
    if not usual.any() or np.diff(of_day[usual]).min(initial=DAY) < DAY / 12:
        return False
    in_utc = np.sort(np.unique(np.unique(utc[::every]) % DAY, return_counts=True)[1])
    return bool(counts[usual].sum() >= max(in_utc[-usual.sum() :].sum(), 0.9 * counts.sum()))


def _by_pattern(sheet: Sheet, form: TimeFormat, pattern: str) -> Found:
    if "%y" not in pattern:
        return form, []
    micros = dates.parse_by_format(sheet, form, times.date_text(sheet, form), pattern).micros
    return _with_century(
        sheet, form, pd.DatetimeIndex(micros.astype("M8[us]")).year.to_numpy() % 100
    )


def _with_order(sheet: Sheet, form: TimeFormat) -> Found:
    """The one order of day, month and year that fits the whole column."""
    text, name = times.date_text(sheet, form), form.columns[0]
    if dates.iso_micros(text):
        return form, []
    texts, codes = distinct(pc.replace_substring_regex(text, r"[Tt ,_]+\d\d?:\d\d.*", ""))
    fields = dates.DateFields(texts)
    readings = {order: fields.days(order) for order in get_args(DateOrder)}
    unfit = {order: np.isnan(days) for order, days in readings.items()}
    best = form.order or min(unfit, key=lambda order: unfit[order].sum())
    if (nowhere := np.all(list(unfit.values()), 0)).any():
        raise sheet.unreadable(nowhere[codes], name, dates.NO_DATE)
    if unfit[best].any():
        problem = f"is no date in the order {best} (data.date_order)."
        raise sheet.fault(unfit[best][codes], name, problem)
    fitting = [best] if form.order else [order for order in readings if not unfit[order].any()]
    if (differs := np.any([readings[order] != readings[best] for order in fitting], 0)).any():
        options = " or ".join(f"data.date_order={order}" for order in fitting)
        problem = f"is ambiguous: the day or the month may come first. Set {options}."
        raise sheet.fault(differs[codes], name, problem)
    form = form._replace(order=best if len(fitting) < len(readings) else None)
    return _with_century(sheet, form, fields.short_years(best))


def _with_century(sheet: Sheet, form: TimeFormat, years: Array) -> Found:
    """Two-digit years are from 1969 to 2068, or from earlier on if that keeps them together."""
    used = np.unique(years)
    if len(used) < 2:
        return form, []
    gaps = np.diff(used, prepend=used[-1] - 100)  # before each, round the century
    if gaps.max() == 1:
        raise InputError(
            f"{sheet.source}: column {form.columns[0]!r} has all hundred two-digit years, so their "
            "order is open. Write the years in full."
        )
    if gaps[np.searchsorted(used, form.first_year) % len(used)] >= gaps.max() / 2:
        return form, []
    first = int(used[gaps.argmax()])
    return form._replace(first_year=first), [f"Two-digit years were read as from 19{first:02} on."]


def _is_month_and_year(cells: list[str]) -> bool:
    """Whether the distinct cells, such as `Jan-10`, are months of years and no days of months."""
    found = [match for cell in cells if (match := re.match(MONTH_AND_TWO_DIGITS, cell))]
    numbers = {int(match[2]) for match in found}
    if not numbers or len(found) < len(cells):
        return False
    # Days would fill their months, and each year has several months.
    could_be_days = numbers <= set(range(1, 32))
    return not could_be_days or (len(numbers) < 28 and len(found) >= 3 * len(numbers))


def _numeric(numbers: Numbers, form: TimeFormat) -> Found:
    """Numbers may be weeks such as 202352, a spreadsheet's dates, or dates such as 20240131."""
    options, name = numbers.options, form.columns[0]
    if options.time_unit == "spreadsheet":
        return form._replace(kind="spreadsheet"), []
    is_open = options.time_unit is None and options.time_format != "number"
    if not (is_open or options.time_format == "year-week"):
        return form, []
    values = times.numbers_of(numbers, name)
    low, high = values.min(), values.max()
    is_stated = options.time_format == "year-week" and low > 1e5 and high < 1e6
    if is_stated or (is_open and 180_000 < low <= high < 220_000 and _are_weeks(values, name)):
        return form._replace(kind="year-week"), []
    if is_open and SPREADSHEET_DAYS[0] < low <= high < SPREADSHEET_DAYS[1]:
        return _serial_dates(form, values)
    is_compact = is_open and not any(
        np.isnan(dates.compact_seconds(some)).any() for some in (values[:1], values)
    )
    return form._replace(kind="compact") if is_compact else form, []


def _are_weeks(values: Array, name: str) -> bool:
    """By their name, or by how they pass a new year."""
    years, weeks = np.divmod(values, 100)
    fit = (weeks % 1 == 0).all() and weeks.max() <= 53
    return bool(fit and ("week" in name.lower() or (weeks.max() > 12 and np.ptp(years) > 0)))


def _serial_dates(form: TimeFormat, values: Array) -> Found:
    """By their name, or by whole minutes, which make fractions that hardly anything else does."""
    name = form.columns[0]
    minutes, thousandths = (
        np.allclose(values * n, (values * n).round(), 0, 0.01) for n in (1440, 1e3)
    )
    if re.search("date|stamp|^ds$", name.lower()) or (minutes and not thousandths):
        note = f"Column {name!r} was read as a spreadsheet's serial dates."
        return form._replace(kind="spreadsheet"), [note]
    return form, [
        f"Column {name!r} was read as plain numbers. If they are a spreadsheet's serial dates, set "
        "data.time_unit=spreadsheet."
    ]


def _past_midnight(sheet: Sheet, form: TimeFormat, streams: Array) -> Found:
    """Hours and minutes are clock times if the rows' order shows that they pass midnight."""
    hours, name = times.hours_of(sheet, form.columns[0]), form.columns[0]
    if hours.max() >= 24:
        return form, []
    for newest_first in (False, True):
        steps = times.hour_steps(hours, streams, newest_first)
        if (steps % 24 < 12).all() and (steps < 0).any():
            return form._replace(kind="overnight", newest_first=newest_first), [
                f"Column {name!r} was read as clock times that pass midnight, in the order of the "
                "rows. If they are elapsed times, set data.time_unit=h."
            ]
    gaps = pd.Series(hours).sort_values().groupby(pd.Series(streams)).diff()
    spans = pd.Series(hours).groupby(streams).agg(np.ptp)
    # A long pause by day and no pause at midnight: it is a night, but of which dates?
    nights = (gaps.groupby(pd.Series(streams)).max() > 8) & (24 - spans <= 2 * gaps.median())
    if (nights & (spans > 20)).mean() > 0.25 and gaps.median() < 4:
        raise InputError(
            f"{sheet.source}: the times in column {name!r} seem to pass midnight, and the rows are "
            "not in their order. Add the date, or if they are elapsed times set data.time_unit=h."
        )
    return form, []
