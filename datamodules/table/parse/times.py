"""Reading the time columns, in a format that is given."""

import re
from contextlib import suppress
from datetime import tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.calendars import DAY, SECOND
from datamodules.table.column_names import date_field
from datamodules.table.parse import dates
from datamodules.table.parse.clock import HOUR, SECONDS, Clock, unit_named
from datamodules.table.parse.dates import Dates, civil_days, local, week_starts
from datamodules.table.parse.numbers import Numbers, looks_numeric
from datamodules.table.schema import TimeFormat
from datamodules.table.sheet import Sheet, distinct, flags, listed

ELAPSED = r"^(?P<h>\d+):(?P<min>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d+)?))?$"
MONTH_AND_TWO_DIGITS = r"^([A-Za-z]{3,9})[-/ ']+(\d\d)$"
TIME_OF_DAY = r"\d\d?(:\d\d|\.\d\d\.\d\d$)"
_DATE_FIELDS = ("year", "quarter", "month", "week", "day")
_SPREADSHEET_1970 = 25_569
_EVERY_ROW = "Every row needs a time."


class Times(NamedTuple):
    """The times of a sheet's rows."""

    values: Array  # [N]
    clock: Clock
    notes: tuple[str, ...] = ()


def read_times(numbers: Numbers, form: TimeFormat, streams: Array, on_wall: bool) -> Times:
    """`streams` [N] tells the series and variables apart. `on_wall` counts local time, not UTC."""
    sheet = numbers.sheet
    if form.kind == "rows":
        steps = pd.Series(streams).groupby(streams).cumcount().to_numpy(np.float64)
        return Times(steps, _counting("", numbers))
    refuse_empty(sheet, form.columns)
    if form.kind == "fields":
        fields = {date_field(name): name for name in form.columns}
        of_date = {field: fields[field] for field in _DATE_FIELDS if field in fields}
        found: Dates | Times = local(_days(numbers, of_date) * DAY)
        rest = [name for name in form.columns if name not in of_date.values()]
    else:
        found = _leading(numbers, form, streams)
        rest = [] if is_date_and_clock(sheet, form.columns) else list(form.columns[1:])
    if rest:
        hours = np.sum([_part_of_day(numbers, name) for name in rest], 0)
        if isinstance(found, Dates):
            found = found._replace(micros=found.micros + (hours * HOUR).round().astype(np.int64))
        elif found.clock.per_hour is None:
            raise InputError(f"To join {listed([*form.columns])}, give the first's data.time_unit.")
        else:
            found = found._replace(values=found.values + hours * found.clock.per_hour)
    return (
        found if isinstance(found, Times) else _on_one_clock(numbers, form, found, streams, on_wall)
    )


def refuse_empty(sheet: Sheet, columns: tuple[str, ...]) -> None:
    """Raise the error for the rows without a time, if there are any."""
    for name in columns:
        if (empty := sheet.is_empty(name)).any():
            raise sheet.unreadable(empty, name, f"is no time. {_EVERY_ROW}")


def is_date_and_clock(sheet: Sheet, columns: tuple[str, ...]) -> bool:
    """Whether they are read as one text, since the time of day may state an offset."""
    is_pair = len(columns) == 2 and is_time_of_day(sheet, columns[1])
    return is_pair and not looks_numeric(sheet.first_cells(columns[0])[0])


def is_time_of_day(sheet: Sheet, name: str) -> bool:
    """Whether a column begins with a time such as 14:30."""
    return re.match(TIME_OF_DAY, next(filter(None, sheet.first_cells(name)), "")) is not None


def date_text(sheet: Sheet, form: TimeFormat) -> pa.ChunkedArray:
    """The text that holds the date, and perhaps its time of day."""
    is_alone = form.kind == "date" and len(form.columns) == 1
    text = sheet.text(form.columns[0], trimmed=not is_alone)  # `DateFields` trims what differs
    if form.kind == "month-year":
        return pc.replace_substring_regex(text, MONTH_AND_TWO_DIGITS, r"1 \1 \2")
    if not is_date_and_clock(sheet, form.columns):
        return text
    days = pc.replace_substring_regex(text, "[ T]00:00:00[.0]*$", "")
    return pc.binary_join_element_wise(days, _clock_text(sheet, form.columns[1]), " ")


def numbers_of(numbers: Numbers, name: str) -> Array:
    """[N] a time column of numbers, none of which may be missing."""
    values = numbers.read(name, _EVERY_ROW)
    if np.isnan(values).any():
        raise numbers.sheet.unreadable(np.isnan(values), name, f"is no time. {_EVERY_ROW}")
    return values


def hours_of(sheet: Sheet, name: str) -> Array:
    """[N] from a column of hours:minutes, perhaps with seconds."""
    fields = pc.extract_regex(_clock_text(sheet, name), ELAPSED)
    if fields.null_count:
        problem = "is not hours:minutes, as the rest is."
        raise sheet.unreadable(flags(fields.is_null()), name, problem)
    digits = {u: pc.utf8_lpad(pc.struct_field(fields, u), 1, "0") for u in ("h", "min", "s")}
    seconds = [np.asarray(part.cast(pa.float64())) * SECONDS[u] for u, part in digits.items()]
    hours: Array = np.sum(seconds, 0) / 3600
    return hours


def hour_steps(hours: Array, streams: Array, newest_first: bool) -> "pd.Series[float]":
    """[N] each row's hours since the row before it in its stream, by position."""
    order = slice(None, None, -1 if newest_first else 1)
    return pd.Series(hours)[order].groupby(streams[order]).diff().fillna(0)


def _leading(numbers: Numbers, form: TimeFormat, streams: Array) -> Dates | Times:
    """The first column."""
    sheet, name, pattern = numbers.sheet, form.columns[0], str(numbers.options.time_format)
    column = sheet.table[name]
    match form.kind:
        case "typed" if pa.types.is_duration(column.type):
            return Times(column.to_numpy() / np.timedelta64(1, "h"), Clock("numbers", 1.0))
        case "typed":
            zone = column[0].as_py().tzinfo
            micros = column.to_numpy().astype("M8[us]").astype(np.int64)
            return Dates(micros, np.full(len(micros), zone is not None), zone)
        case "pattern":
            return dates.parse_by_format(sheet, form, date_text(sheet, form), pattern)
        case "date" | "month-year":
            return dates.parse_dates(sheet, form, date_text(sheet, form))
        case "elapsed":
            return Times(hours_of(sheet, name), Clock("numbers", 1.0))
        case "overnight":
            hours = hours_of(sheet, name)
            midnights = hour_steps(hours, streams, form.newest_first) < 0
            days = midnights.groupby(pd.Series(streams)).cumsum().sort_index().to_numpy()
            return Times(hours + 24 * days, Clock("numbers", 1.0))
    return _numeric(numbers, form)


def _numeric(numbers: Numbers, form: TimeFormat) -> Dates | Times:
    sheet, name = numbers.sheet, form.columns[0]
    times = numbers_of(numbers, name)
    if form.kind == "year-week":
        if np.isnan(days := week_starts(*np.divmod(times, 100))).any():
            problem = "is no ISO week. Write dates, or set data.time_format=number."
            raise sheet.fault(np.isnan(days), name, problem)
        return local(days.astype(np.int64) * DAY)
    if form.kind == "spreadsheet":
        seconds = np.round((times - _SPREADSHEET_1970) * SECONDS["d"])
        return local(seconds.astype(np.int64) * SECOND)
    if form.kind == "compact":
        if np.isnan(seconds := dates.compact_seconds(times)).any():
            raise sheet.unreadable(np.isnan(seconds), name, "is no date, as the rest are.")
        return local(seconds.astype(np.int64) * SECOND)
    clock = _counting(name, numbers)
    if np.abs(times).max() > 2**53:
        with suppress(pa.ArrowInvalid):
            whole = np.asarray(sheet.text(name).cast(pa.int64()))
            zero = int(whole.min())
            return Times((whole - zero).astype(np.float64), clock._replace(zero=zero))
    return Times(times, clock)


def _counting(name: str, numbers: Numbers) -> Clock:
    """The clock of numbers, whose unit is given or is the last word of their name."""
    unit = numbers.options.time_unit or unit_named(re.findall(r"[^\W_]+", f"x {name}")[-1])
    return Clock("numbers", 3600 / SECONDS[unit] if unit in SECONDS else None)


def _on_one_clock(
    numbers: Numbers, form: TimeFormat, found: Dates, streams: Array, on_wall: bool
) -> Times:
    sheet, name, timezone = numbers.sheet, form.columns[0], numbers.options.timezone
    micros, is_local, zone, ahead = found.micros, ~found.zoned, found.zone, found.ahead
    notes: tuple[str, ...] = ()
    if timezone:
        try:
            zone, ahead = ZoneInfo(timezone), None
        except (KeyError, ValueError, OSError) as error:
            problem = f"data.timezone={timezone} is no zone name such as Europe/Berlin."
            raise InputError(problem) from error
        in_utc, notes = _from_local(sheet, name, found, zone, streams)
        micros = np.where(is_local, in_utc, micros)
    elif is_local.any() and not is_local.all():
        problem = "has no offset from UTC, and other times have one. Set data.timezone."
        raise sheet.fault(is_local, name, problem)
    clock = Clock("dates", HOUR, zone, as_weeks=form.kind == "year-week")
    if zone is None or not on_wall:
        return Times(micros.astype(np.float64), clock, notes)
    wall = clock.wall(micros) if ahead is None else micros + ahead.astype(np.int64) * 60 * SECOND
    if ahead is not None and np.ptp(ahead):  # offsets alone do not tell when they next change
        zone = None
    return Times(wall.astype(np.float64), clock._replace(zone=zone, on_wall=True), notes)


def _days(numbers: Numbers, fields: dict[str, str]) -> Array:
    """Days since 1970 from a year, and a week, a quarter, a month or a day of either."""
    given = {field: _field(numbers, field, name) for field, name in fields.items()}
    year, ones = given["year"], np.ones(len(numbers.sheet.table))
    if "month" in given or "quarter" in given:
        month = given["month"] if "month" in given else 3 * given["quarter"] - 2
        days = civil_days(year, month, given.get("day", ones))
    elif "week" in given:
        days = week_starts(year, given["week"]) + given.get("day", ones) - 1
    else:
        days = civil_days(year, ones, ones) + given.get("day", ones) - 1
    if (bad := np.isnan(days) | (days % 1 != 0) | (year < 1000) | (year > 9999)).any():
        problem = f"begins no date with {listed(list(fields.values())[1:])}. Check data.time."
        raise numbers.sheet.unreadable(bad, fields["year"], problem)
    return days.astype(np.int64)


def _field(numbers: Numbers, field: str, name: str) -> Array:
    texts, codes = distinct(numbers.sheet.text(name))
    words = {"month": dates.MONTHS, "quarter": ("q1", "q2", "q3", "q4")}.get(field, ())
    starts = [text[:3].lower() for text in texts.to_pylist()]
    if not set(starts) <= set(words):
        return numbers_of(numbers, name)
    counted: Array = np.array([words.index(start) + 1.0 for start in starts])[codes]
    return counted


def _part_of_day(numbers: Numbers, name: str) -> Array:
    """In hours."""
    if is_time_of_day(numbers.sheet, name):
        return hours_of(numbers.sheet, name)
    field = date_field(name)
    if field not in ("hour", "minute", "second"):
        raise InputError(
            f"data.time: {name!r} is no time of day, and is not named as a field of a date is: "
            "year, quarter, month, week, day, hour, minute or second."
        )
    hours: Array = numbers_of(numbers, name) * SECONDS[str(unit_named(field))] / 3600
    if (beyond := (hours < 0) | (hours > 24)).any():
        raise numbers.sheet.unreadable(beyond, name, f"is no {field} of a day.")
    return hours


def _clock_text(sheet: Sheet, name: str) -> pa.ChunkedArray:
    return pc.replace_substring_regex(sheet.text(name), r"^(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3")


def _from_local(
    sheet: Sheet, name: str, found: Dates, zone: tzinfo, streams: Array
) -> tuple[Array, tuple[str, ...]]:
    wall = pd.DatetimeIndex(found.micros.astype("M8[us]"))
    summer, winter = (
        wall.tz_localize(zone, ambiguous=np.full(len(wall), dst), nonexistent="NaT")
        for dst in (True, False)
    )
    if (skipped := summer.isna() & ~found.zoned).any():
        raise sheet.unreadable(skipped, name, f"does not exist in {zone}: the clocks went forward.")
    twice = np.flatnonzero((summer != winter) & ~found.zoned)
    micros: Array = summer.asi8.copy()
    if not len(twice):
        return micros, ()
    again = twice[pd.DataFrame({"stream": streams[twice], "time": wall[twice]}).duplicated()]
    micros[again] = winter.asi8[again]
    note = (
        f"{len(twice):,} times are in an hour that came twice in {zone}. The first of each was "
        "read as summer time, and a repeat as winter time."
    )
    return micros, (note,)
