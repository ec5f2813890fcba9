"""Dates in their common spellings, as microseconds since 1970."""

import re
from contextlib import suppress
from datetime import UTC, date, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.calendars import DAY, SECOND
from datamodules.table.schema import TimeFormat
from datamodules.table.sheet import Sheet, distinct, flags

NO_DATE = "is not a time. Remove totals, or set data.time_format, such as '%d%b%Y'."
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


def iso_micros(text: pa.ChunkedArray) -> tuple[Array, bool] | None:
    """If all texts are in ISO 8601: their microseconds, and whether they state offsets."""
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            text[:1].cast(pa.timestamp("us", zone))
            return np.asarray(text.cast(pa.timestamp("us", zone)).cast(pa.int64())), bool(zone)
    return None


def parse_dates(sheet: Sheet, form: TimeFormat, text: pa.ChunkedArray) -> Dates:
    """Read `text`, which is the format's first column, perhaps joined with a time of day."""
    if iso := iso_micros(text):  # the quick way
        micros, is_zoned = iso
        if not is_zoned:
            return local(micros)
        return Dates(micros, np.ones(len(micros), bool), _zone(text), _iso_offsets(text))
    (texts, codes), name = distinct(text), form.columns[0]
    parts = DateFields(texts)
    if np.isnan(days := parts.days(form.order or "dmy", form.first_year)).any():
        raise sheet.unreadable(np.isnan(days)[codes], name, NO_DATE)
    hour, minute, second = (parts.number(field) for field in ("hour", "minute", "second"))
    morning, afternoon = (flags(pc.equal(parts.text("half"), half)) for half in ("am", "pm"))
    late = (hour * 3600 + minute * 60 + second > 86_400) | (minute > 59) | (second >= 61)
    if (late := late | (morning | afternoon) & (hour > 12)).any():
        raise sheet.unreadable(late[codes], name, "has no valid time of day.")
    hour = np.where(morning | afternoon, hour % 12 + 12 * afternoon, hour)
    ahead, zoned = parts.offset()
    minutes = ((days * 24 + hour) * 60 + minute - ahead).astype(np.int64)
    micros = minutes * 60 * SECOND + np.round(second * SECOND).astype(np.int64)
    return Dates(micros[codes], zoned[codes], _zone(text) if zoned.any() else None, ahead[codes])


def parse_by_format(sheet: Sheet, form: TimeFormat, text: pa.ChunkedArray, pattern: str) -> Dates:
    """Read `text` by a format of `strptime`."""
    texts, codes = distinct(text)
    try:
        moments = pd.to_datetime(texts.to_pylist(), format=pattern, errors="coerce", utc=True)
    except (ValueError, re.error) as error:
        raise InputError(f"data.time_format={pattern}: {error}") from error
    if moments.hasnans:
        problem = f"is not as data.time_format={pattern}."
        raise sheet.unreadable(moments.isna()[codes], form.columns[0], problem)
    micros = moments.as_unit("us").asi8
    if "%y" in pattern:
        years = _in_full(moments.year.to_numpy() % 100, form.first_year)
        days = civil_days(years, moments.month.to_numpy(), moments.day.to_numpy())
        micros = days.astype(np.int64) * DAY + micros % DAY
    zoned = "%z" in pattern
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


def compact_seconds(numbers: Array) -> Array:
    """Seconds since 1970 of numbers such as 202401, 20240131 or 202401311030; else NaN."""
    digits = len(f"{numbers[0]:.0f}")
    if digits not in (6, 8, 10, 12, 14) or not 1800 <= numbers[0] / 10 ** (digits - 4) < 2200:
        return np.full(len(numbers), np.nan)
    full = numbers * 10 ** (14 - digits) + (1e6 if digits == 6 else 0)
    month, day, hour, minute, second = (full // 10**place % 100 for place in (8, 6, 4, 2, 0))
    days = civil_days(full // 1e10, month, day)
    sound = (numbers % 1 == 0) & (abs(full // 1e10 - 2000) <= 200)
    sound &= (hour < 24) & (minute < 60) & (second < 60)
    return np.where(sound, ((days * 24 + hour) * 60 + minute) * 60 + second, np.nan)


class DateFields:
    """The fields of `_DATE` in each text; all are empty where it does not match."""

    def __init__(self, texts: pa.Array) -> None:
        texts = pc.utf8_trim_whitespace(texts)
        spaced = pc.replace_substring_regex(
            pc.utf8_lower(_with_periods_as_days(texts)), "[\\s\u00a0\u202f]+", " "
        )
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

    def days(self, order: str, first_year: int = 100) -> Array:
        """Days since 1970, or NaN where a text is no date."""
        (year, month, day), (year_digits, month_digits, day_digits) = self._ordered(order)
        whole_month = (self.length("c") == 0) & (year_digits == 4)
        year = np.where(year_digits == 2, _in_full(year, first_year), year)
        days = civil_days(year, month, np.where(whole_month, 1, day))
        sound = np.isin(year_digits, (2, 4)) & (month_digits <= 2) & (day_digits <= 2)
        return np.where(sound & (whole_month | (day_digits > 0)), days, np.nan)

    def short_years(self, order: str) -> Array:
        """The years that have two digits."""
        numbers, digits = self._ordered(order)
        years: Array = numbers[0][digits[0] == 2]
        return years

    def _ordered(self, order: str) -> tuple[Array, Array]:
        """[3, n] year, month and day, and their digits. A long year or a name overrules `order`."""
        named = [self.month_named(field) for field in "abc"]
        numbers = np.stack([self.number(field) for field in "abc"]) + named
        lengths = np.stack([self.length(field) for field in "abc"]) * np.equal(named, 0)
        overruling = [lengths[0] == 4, lengths[2] == 0, named[0] > 0, named[1] > 0]
        layouts = ["ymd", "myd", "mdy", "dmy", order]
        layout = np.select(overruling, range(4), 4)
        places = np.array([[each.index(letter) for each in layouts] for letter in "ymd"])[:, layout]
        return np.take_along_axis(numbers, places, 0), np.take_along_axis(lengths, places, 0)


def _in_full(years: Array, first_year: int) -> Array:
    return np.where(years < first_year, 2000, 1900) + years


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
    ahead = DateFields(text[-1:].combine_chunks()).offset()[0][0]
    return timezone(timedelta(minutes=float(ahead) if abs(ahead) < 24 * 60 else 0))
