"""What a table's times count, and how they are written back."""

import re
from datetime import datetime, tzinfo
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.calendars import SECOND, Calendar

SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 0.001, "s": 1, "min": 60, "h": 3600}
SECONDS |= {"d": 86_400, "w": 604_800}
HOUR = 3600.0 * SECOND
_WORDS = {"ns": "nanosecond", "us": "microsecond", "ms": "millisecond", "s": "second|sec"}
_WORDS |= {"min": "minute|min", "h": "hour|hr", "d": "day", "w": "week"}


class Clock(NamedTuple):
    """Dates count microseconds, which keeps them exact, or else the steps of a `calendar`."""

    kind: Literal["numbers", "dates"]
    per_hour: float | None = None  # None for numbers without a unit, and for months
    zone: tzinfo | None = None
    on_wall: bool = False  # dates are local and not UTC, so every day has 24 hours
    calendar: Calendar | None = None
    zero: int = 0  # taken off whole numbers that are too long for double precision
    as_weeks: bool = False  # dates are written like 202352

    @property
    def unit(self) -> Literal["hours", "months"] | None:
        """What a model's clock counts."""
        return "hours" if self.per_hour else None if self.kind == "numbers" else "months"

    def by_calendar(self, calendar: Calendar) -> "Clock":
        """The clock that counts a calendar's steps. To a model, a working day has 24 hours."""
        per_hour = None if calendar.unit == "months" else 1 / 24
        return self._replace(per_hour=per_hour, on_wall=True, calendar=calendar)

    def wall(self, times: Array) -> Array:
        """Dates as microseconds on the local clock."""
        if self.calendar:
            return self.calendar.dates(times)
        micros: Array = times.round().astype(np.int64)
        if self.on_wall or self.zone is None:
            return micros
        local = pd.DatetimeIndex(micros.astype("M8[us]"), tz="UTC").tz_convert(self.zone)
        return np.asarray(local.tz_localize(None).asi8)

    def written(self, times: Array) -> Any:
        """Times as the table had them: numbers, or a pandas index of dates."""
        if self.kind == "numbers":
            times = np.where(np.abs(times) < 1e6, times.round(9), times)
            is_whole = self.zero or (times % 1 == 0).all()
            return times.round().astype(np.int64) + self.zero if is_whole else times
        if self.zone is not None and not self.on_wall:
            return pd.DatetimeIndex(times.round().astype("M8[us]"), tz="UTC").tz_convert(self.zone)
        dates = pd.DatetimeIndex(self.wall(times).astype("M8[us]"))
        if self.as_weeks:
            weeks = dates.isocalendar().astype(np.int64)
            return (100 * weeks.year + weeks.week).to_numpy()
        summer = np.ones(len(dates), bool)
        return dates.tz_localize(self.zone, ambiguous=summer, nonexistent="shift_forward")

    def read(self, option: str, text: str) -> float:
        """The time that an option gives as a number or an ISO 8601 date."""
        try:
            if self.kind == "numbers":
                return float(int(text) - self.zero) if self.zero else float(text)
            moment = pd.Timestamp(_iso_date(text, self.as_weeks)).as_unit("us")
        except ValueError as error:
            expected = "a number" if self.kind == "numbers" else "a date such as 2024-01-31"
            raise InputError(f"data.{option}={text}: expected {expected}.") from error
        if moment.tz and self.zone:
            moment = moment.tz_convert(self.zone)
        if self.on_wall or self.zone is None:
            moment = moment.tz_localize(None)
        elif moment.tz is None:
            moment = moment.tz_localize(self.zone, ambiguous=True, nonexistent="shift_forward")
        micros = np.array([moment.asm8]).astype(np.int64)
        return float((self.calendar.counts(micros) if self.calendar else micros)[0])


def unit_named(word: str) -> str | None:
    """The key in `SECONDS` of a unit's name or abbreviation."""
    patterns = {unit: f"{unit}|({words})s?" for unit, words in _WORDS.items()}
    return next((unit for unit in patterns if re.fullmatch(patterns[unit], word.lower())), None)


def _iso_date(text: str, as_weeks: bool) -> datetime:
    return datetime.fromisoformat(f"{text[:4]}W{text[4:]}" if as_weeks and text.isdigit() else text)
