"""The time column: what its cells mean, and how times are written back."""

import re
from datetime import tzinfo
from typing import Any, Literal, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.columns import Roles
from datamodules.table.dates import SECOND, Dates, compact_dates, parse_dates
from datamodules.table.numbers import Numbers, looks_numeric
from datamodules.table.reading import Reading
from datamodules.table.sheet import Sheet, flags

SECONDS = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "d": 86_400, "w": 604_800}
_WORDS = {"ms": "millisecond", "s": "second|sec", "min": "minute|min", "h": "hour|hr"}
_WORDS |= {"d": "day", "w": "week"}
_ELAPSED = r"^(?P<h>\d+):(?P<min>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d+)?))?$"
_SPREADSHEET_1970, _SPREADSHEET_DAYS = 25_569, (20_000, 60_000)  # from 1954 to 2064
_EVERY_ROW = "Every row needs a time: remove rows of units or totals."


class Clock(NamedTuple):
    """What the times of a table count. Dates count microseconds, which keeps them exact."""

    kind: Literal["numbers", "dates", "month starts", "month ends"]
    per_hour: float | None = None  # None for numbers without a unit, and for months
    zone: tzinfo | None = None

    @property
    def unit(self) -> Literal["hours", "months"] | None:
        """What a model's clock counts."""
        return "hours" if self.per_hour else None if self.kind == "numbers" else "months"

    def written(self, times: Array) -> Any:
        """Times as the table had them: numbers, or a pandas index of dates."""
        if self.kind == "numbers":
            times = times.round(9)
            return times.astype(np.int64) if (times % 1 == 0).all() else times
        counts = times.round().astype(np.int64)
        if self.kind != "dates":
            at_end = int(self.kind == "month ends")
            return pd.DatetimeIndex((counts + at_end).astype("M8[M]").astype("M8[D]") - at_end)
        dates = pd.DatetimeIndex(counts.astype("M8[us]"))
        return dates if self.zone is None else dates.tz_localize("UTC").tz_convert(self.zone)

    def in_months(self, times: Array) -> tuple[Array, "Clock"] | None:
        """Months since 1970, if all times are the first days of months, or all the last."""
        day = 24 * 3600 * SECOND
        if self.kind != "dates" or self.zone or (times % day).any():
            return None
        days = (times // day).astype(np.int64).astype("M8[D]")
        months = days.astype("M8[M]")
        if (days == months).all():
            return months.astype(np.float64), Clock("month starts")
        if (days + 1 == months + 1).all():
            return months.astype(np.float64), Clock("month ends")
        return None


def unit_named(word: str) -> str | None:
    """The key in `SECONDS` of a unit's name or abbreviation."""
    patterns = {unit: f"{unit}|({words})s?" for unit, words in _WORDS.items()}
    return next((unit for unit in patterns if re.fullmatch(patterns[unit], word.lower())), None)


def read_times(
    sheet: Sheet, roles: Roles, reading: Reading, numbers: Numbers, streams: Array
) -> tuple[Array, Clock]:
    """[N] the times, and their clock. `streams` [N] tells the series and variables apart."""
    name, column = roles.time, sheet.table[roles.time]
    if column.null_count:
        raise sheet.fault(flags(column.is_null()), name, f"is no time. {_EVERY_ROW}")
    if pa.types.is_duration(column.type):
        return column.to_numpy() / np.timedelta64(1, "h"), Clock("numbers", 1.0)
    if pa.types.is_timestamp(column.type) and not roles.time_of_day:
        zone = column[0].as_py().tzinfo
        micros = column.to_numpy().astype("M8[us]").astype(np.int64)
        dates = Dates(micros, np.full(len(micros), zone is not None), zone)
        return _on_one_clock(sheet, name, dates, reading, streams)
    text = sheet.text(name)
    if (empty := flags(pc.equal(text, ""))).any():
        raise sheet.fault(empty, name, f"is no time. {_EVERY_ROW}")
    if roles.time_of_day:
        days = pc.replace_substring_regex(text, "[ T]00:00:00[.0]*$", "")
        text = pc.binary_join_element_wise(days, sheet.text(roles.time_of_day), " ")
    middle = text[len(text) // 2].as_py()  # the ends are where units and totals are
    if re.match(_ELAPSED, middle):
        return _elapsed_hours(sheet, name, text), Clock("numbers", 1.0)
    if not looks_numeric(middle):
        dates = parse_dates(sheet, name, text, reading.date_order)
        return _on_one_clock(sheet, name, dates, reading, streams)
    times = numbers.read(name, _EVERY_ROW)
    if np.isnan(times).any():
        raise sheet.fault(np.isnan(times), name, f"is no time. {_EVERY_ROW}")
    if (micros := _numbers_as_dates(sheet, name, times, reading)) is not None:
        dates = Dates(micros, np.zeros(len(micros), bool), None)
        return _on_one_clock(sheet, name, dates, reading, streams)
    unit = reading.time_unit or unit_named(re.findall(r"[^\W_]+", f"x {name}")[-1])
    return times, Clock("numbers", 3600 / SECONDS[unit] if unit else None)


def _elapsed_hours(sheet: Sheet, name: str, text: pa.ChunkedArray) -> Array:
    fields = pc.extract_regex(text, _ELAPSED)
    if fields.null_count:
        raise sheet.fault(flags(fields.is_null()), name, "is not hours:minutes, as the rest is.")
    digits = {
        unit: pc.utf8_lpad(pc.struct_field(fields, unit), 1, "0") for unit in ("h", "min", "s")
    }
    seconds = [np.asarray(part.cast(pa.float64())) * SECONDS[u] for u, part in digits.items()]
    hours: Array = np.sum(seconds, 0) / 3600
    return hours


def _numbers_as_dates(sheet: Sheet, name: str, times: Array, reading: Reading) -> Array | None:
    if reading.time_unit is None:
        if not _SPREADSHEET_DAYS[0] < times.min() <= times.max() < _SPREADSHEET_DAYS[1]:
            return compact_dates(times)
        # Whole minutes make fractions of a day that hardly anything else does.
        minutes, thousandths = (
            np.allclose(times * n, (times * n).round(), 0, 0.01) for n in (1440, 1e3)
        )
        if not re.search("date|stamp|^ds$", name.lower()) and (thousandths or not minutes):
            sheet.warnings.append(
                f"Column {name!r} was read as plain numbers. If they are a spreadsheet's serial "
                "dates, set data.time_unit=spreadsheet."
            )
            return None
        sheet.warnings.append(f"Column {name!r} was read as a spreadsheet's serial dates.")
    elif reading.time_unit != "spreadsheet":
        return None
    micros: Array = np.round((times - _SPREADSHEET_1970) * SECONDS["d"]).astype(np.int64) * SECOND
    return micros


def _on_one_clock(
    sheet: Sheet, name: str, dates: Dates, reading: Reading, streams: Array
) -> tuple[Array, Clock]:
    micros, local, zone = dates.micros, ~dates.zoned, dates.zone
    if reading.timezone:
        try:
            zone = ZoneInfo(reading.timezone)
        except (KeyError, ValueError, OSError) as error:
            raise InputError(
                f"data.timezone={reading.timezone} is no zone name such as Europe/Berlin."
            ) from error
        micros = np.where(local, _from_local(sheet, name, dates, zone, streams), micros)
    elif local.any() and not local.all():
        problem = "has no offset from UTC, and other times have one. Set data.timezone."
        raise sheet.fault(local, name, problem)
    return micros.astype(np.float64), Clock("dates", 3600.0 * SECOND, zone)


def _from_local(sheet: Sheet, name: str, dates: Dates, zone: tzinfo, streams: Array) -> Array:
    wall = pd.DatetimeIndex(dates.micros.astype("M8[us]"))
    summer, winter = (
        wall.tz_localize(zone, ambiguous=np.full(len(wall), dst), nonexistent="NaT")
        for dst in (True, False)
    )
    if (skipped := summer.isna() & ~dates.zoned).any():
        raise sheet.fault(skipped, name, f"does not exist in {zone}: the clocks went forward.")
    twice = np.flatnonzero((summer != winter) & ~dates.zoned)
    micros: Array = summer.asi8.copy()
    if len(twice):
        again = twice[pd.DataFrame({"stream": streams[twice], "time": wall[twice]}).duplicated()]
        micros[again] = winter.asi8[again]
        sheet.warnings.append(
            f"{len(twice):,} times are in an hour that came twice in {zone}. The first of each "
            "was read as summer time, and a repeat as winter time."
        )
    return micros
