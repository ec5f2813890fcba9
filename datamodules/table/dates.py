"""Dates in their common spellings, as microseconds since 1970."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, timedelta, timezone, tzinfo
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.guessing.spellings import full_years
from datamodules.table.reading import DateOrder
from datamodules.table.sheet import Sheet, distinct, flags

SECOND = 1_000_000
DAY = 86_400 * SECOND
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Hours ahead of UTC. Abbreviations with several meanings, such as CST and IST, are left out.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2}
_ZONES |= {"eest": 3, "jst": 9, "est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_PART = rf"\d{{1,4}}|(?:{'|'.join(MONTHS)})[a-z]*"
_OFFSET = r"(?:utc|gmt)?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?"
_DATE = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* +)?"
    rf"(?P<a>{_PART})(?:st|nd|rd|th)?[-/. 年]+(?P<b>{_PART})(?:st|nd|rd|th)?"
    r"(?:[-/., 月]+(?P<c>\d{1,4}))?[.日]?"
    r"(?:[t ,_]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    rf" ?(?P<half>[ap]m)? ?(?:{_OFFSET}|(?P<zone>{'|'.join(_ZONES)}))?)?$"
)
_PERIOD = r"^(?:(\d{4})[-_/ ]?([qwm])(\d\d?)(?:-([1-7]))?|q([1-4])[-_/ ]?(\d{4}))$"


class Dates(NamedTuple):
    """A column of dates."""

    micros: Array  # [N] in UTC where `zoned`, and else on the local clock
    zoned: Array  # [N] whether the cell states its offset
    zone: tzinfo | None  # the last row's, in which to write times back
    ahead: Array | None = None  # [N] minutes ahead of UTC, as the cells state them


def parse_dates(sheet: Sheet, name: str, text: pa.ChunkedArray, order: DateOrder | None) -> Dates:
    """Read `text`, which is the column `name`, perhaps joined with a time of day."""
    for zone in (None, "UTC"):  # ISO 8601 throughout is the quick way
        with suppress(pa.ArrowInvalid):
            text[:1].cast(pa.timestamp("us", zone))
            micros = np.asarray(text.cast(pa.timestamp("us", zone)).cast(pa.int64()))
            if not zone:
                return local(micros)
            return Dates(micros, np.ones(len(micros), bool), _zone(text), _iso_offsets(text))
    texts, codes = distinct(text)
    parts = _Parts(_with_periods_as_days(texts))
    days = _days(sheet, name, parts, codes, order)
    hour, minute, second = (parts.number(field) for field in ("hour", "minute", "second"))
    morning, afternoon = (flags(pc.equal(parts.text("half"), half)) for half in ("am", "pm"))
    late = (hour * 3600 + minute * 60 + second > 86_400) | (minute > 59) | (second >= 61)
    if (late := late | (morning | afternoon) & (hour > 12)).any():
        raise sheet.fault(late[codes], name, "has no valid time of day.")
    hour = np.where(morning | afternoon, hour % 12 + 12 * afternoon, hour)
    ahead, zoned = parts.offset()
    minutes = ((days * 24 + hour) * 60 + minute - ahead).astype(np.int64)
    micros = minutes * 60 * SECOND + np.round(second * SECOND).astype(np.int64)
    return Dates(micros[codes], zoned[codes], _zone(text) if zoned.any() else None, ahead[codes])


def parse_by_format(sheet: Sheet, name: str, text: pa.ChunkedArray, spelling: str) -> Dates:
    """Read `text` by a format of `strptime`."""
    texts, codes = distinct(text)
    try:
        moments = pd.to_datetime(texts.to_pylist(), format=spelling, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise InputError(f"data.time_format={spelling}: {error}") from error
    if moments.hasnans:
        raise sheet.fault(moments.isna()[codes], name, f"is not as data.time_format={spelling}.")
    micros = moments.as_unit("us").asi8
    if "%y" in spelling:
        years = full_years(moments.year.to_numpy() % 100, sheet, name)
        days = civil_days(years, moments.month.to_numpy(), moments.day.to_numpy())
        micros = days.astype(np.int64) * DAY + micros % DAY
    zoned = "%z" in spelling
    return Dates(micros[codes], np.full(len(codes), zoned), UTC if zoned else None)


def local(micros: Array) -> Dates:
    """Dates that state no offset."""
    return Dates(micros, np.zeros(len(micros), bool), None)


def week_starts(year: Array, week: Array) -> Array:
    """Days since 1970 of the Mondays of ISO weeks, or NaN where there is no such week."""
    ones = np.ones_like(year)
    # A year's first week is the one with 4 January in it, and day 0 was a Thursday.
    first, following = (
        d - (d + 3) % 7 for d in (civil_days(y, ones, 4 * ones) for y in (year, year + 1))
    )
    days = first + 7 * (week - 1)
    return np.where((week >= 1) & (week % 1 == 0) & (days < following), days, np.nan)


def compact_dates(numbers: Array) -> Array | None:
    """The microseconds, if all numbers are dates such as 202401, 20240131 or 202401311030."""
    digits = len(f"{numbers[0]:.0f}")
    if digits not in (6, 8, 10, 12, 14) or not 1800 <= numbers[0] / 10 ** (digits - 4) < 2200:
        return None
    full = numbers * 10 ** (14 - digits) + (1e6 if digits == 6 else 0)
    month, day, hour, minute, second = (full // 10**place % 100 for place in (8, 6, 4, 2, 0))
    days = civil_days(full // 1e10, month, day)
    sound = (numbers % 1 == 0) & (abs(full // 1e10 - 2000) <= 200) & ~np.isnan(days)
    if not (sound & (hour < 24) & (minute < 60) & (second < 60)).all():
        return None
    micros: Array = (((days * 24 + hour) * 60 + minute) * 60 + second).astype(np.int64) * SECOND
    return micros


class _Parts:
    """The fields of `_DATE` in each text; all are empty where it does not match."""

    def __init__(self, texts: pa.Array) -> None:
        spaced = pc.replace_substring_regex(pc.utf8_lower(texts), "[\\s\u00a0\u202f]+", " ")
        self.fields = pc.extract_regex(spaced, _DATE)

    def text(self, field: str) -> pa.Array:
        return pc.struct_field(self.fields, field).fill_null("")

    def length(self, field: str) -> Array:
        return np.asarray(pc.utf8_length(self.text(field)))

    def month_named(self, field: str) -> Array:
        """1 to 12, or 0 where the field names no month."""
        start = pc.utf8_slice_codeunits(self.text(field), 0, 3)
        return np.asarray(pc.index_in(start, pa.array(MONTHS)).fill_null(-1)) + 1

    def number(self, field: str) -> Array:
        """0 where the field has no digits."""
        text = pc.replace_substring(self.text(field), ",", ".")
        absent = pc.or_(pc.equal(text, ""), pc.ascii_is_alpha(text))
        return np.asarray(pc.if_else(absent, "0", text).cast(pa.float64()))

    def offset(self) -> tuple[Array, Array]:
        """Minutes ahead of UTC, and whether the text states that."""
        sign = np.where(flags(pc.equal(self.text("sign"), "-")), -1, 1)
        zone = np.asarray(pc.index_in(self.text("zone"), pa.array(list(_ZONES))).fill_null(0))
        named = np.array(list(_ZONES.values()))[zone] * 60
        ahead = named + sign * (self.number("hours") * 60 + self.number("minutes"))
        return ahead, self.length("sign") + self.length("zone") > 0


def _days(sheet: Sheet, name: str, parts: _Parts, codes: Array, given: DateOrder | None) -> Array:
    """Days since 1970 under the one order of day, month and year that fits the whole column."""
    readings = {order: _days_under(parts, order) for order in get_args(DateOrder)}
    order_matters = not np.array_equal(readings["dmy"], readings["mdy"], equal_nan=True)
    readings = {given: readings[given]} if given else readings
    unfit = {order: np.isnan(days) for order, days in readings.items()}
    fitting = [order for order in readings if not unfit[order].any()]
    if not fitting:
        best = min(unfit, key=lambda order: unfit[order].sum())
        other = np.any([~bad[unfit[best].argmax()] for bad in unfit.values()]) or given
        problem = f"is no date in the order {best} (data.date_order)." if other else None
        advice = "is not a time. Remove totals, or set data.time_format, such as '%d%b%Y'."
        raise sheet.fault(unfit[best][codes], name, problem or advice)
    days = readings[fitting[0]]
    if (differs := np.any([readings[order] != days for order in fitting], 0)).any():
        options = " or ".join(f"data.date_order={order}" for order in fitting)
        problem = f"is ambiguous: the day or the month may come first. Set {options}."
        raise sheet.fault(differs[codes], name, problem)
    if order_matters and not given:
        sheet.guesses["date_order"] = fitting[0]
    return _days_under(parts, fitting[0], lambda years: full_years(years, sheet, name))


def _days_under(
    parts: _Parts, order: str, in_full: Callable[[Array], Array] = lambda years: years + 2000
) -> Array:
    """NaN where a text is no date. A long year or a month's name overrules the order."""
    named = [parts.month_named(field) for field in "abc"]
    numbers = np.stack([parts.number(field) for field in "abc"]) + named
    lengths = np.stack([parts.length(field) for field in "abc"]) * np.equal(named, 0)
    overruling = [lengths[0] == 4, lengths[2] == 0, named[0] > 0, named[1] > 0]
    layouts = ["ymd", "myd", "mdy", "dmy", order]
    layout = np.select(overruling, range(4), 4)
    places = np.array([[each.index(letter) for each in layouts] for letter in "ymd"])[:, layout]
    year, month, day = np.take_along_axis(numbers, places, 0)
    year_digits, month_digits, day_digits = np.take_along_axis(lengths, places, 0)
    whole_month = (lengths[2] == 0) & (year_digits == 4)
    year[year_digits == 2] = in_full(year[year_digits == 2])
    days = civil_days(year, month, np.where(whole_month, 1, day))
    sound = np.isin(year_digits, (2, 4)) & (month_digits <= 2) & (day_digits <= 2)
    return np.where(sound & (whole_month | (day_digits > 0)), days, np.nan)


def civil_days(year: Array, month: Array, day: Array) -> Array:
    """Days since 1970, or NaN where there is no such day."""
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("M8[M]")
    first, following = (each.astype("M8[D]").astype(np.int64) for each in (months, months + 1))
    exists = (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return np.where(exists, first + day - 1, np.nan)


def _with_periods_as_days(texts: pa.Array) -> pa.Array:
    """`1990Q1`, `Q1 1990`, `2020-W02` and `2020M01` as the dates on which they begin."""
    if not pc.any(pc.match_substring_regex(texts[:100], _PERIOD, ignore_case=True)).as_py():
        return texts

    def first_day(text: str) -> str:
        if not (match := re.match(_PERIOD, text.lower())):
            return text
        year, kind, count, weekday = (
            match.group(1, 2, 3, 4) if match[1] else (match[6], "q", match[5], "")
        )
        with suppress(ValueError):
            if kind == "w":
                return str(date.fromisocalendar(int(year), int(count), int(weekday or 1)))
            return str(date(int(year), 3 * int(count) - 2 if kind == "q" else int(count), 1))
        return text

    return pa.array(list(map(first_day, texts.to_pylist())))


def _iso_offsets(text: pa.ChunkedArray) -> Array:
    """[N] minutes ahead of UTC, from the ends of ISO 8601 times."""
    ends, codes = distinct(pc.utf8_slice_codeunits(text, -6))
    found = (re.search(r"([+-])(\d\d):?(\d\d)?$", end) for end in ends.to_pylist())
    minutes = [int(f"{m[1]}1") * (60 * int(m[2]) + int(m[3] or 0)) if m else 0 for m in found]
    ahead: Array = np.array(minutes)[codes]
    return ahead


def _zone(text: pa.ChunkedArray) -> tzinfo:
    ahead = _Parts(text[-1:].combine_chunks()).offset()[0][0]
    return timezone(timedelta(minutes=float(ahead) if abs(ahead) < 24 * 60 else 0))
