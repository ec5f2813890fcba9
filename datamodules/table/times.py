"""Reading the time columns."""

import re
from contextlib import suppress
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table import dates as spelled
from datamodules.table.clock import HOUR, SECONDS, Clock, unit_named
from datamodules.table.dates import DAY, SECOND, Dates, civil_days, local, week_starts
from datamodules.table.guessing import spellings
from datamodules.table.guessing.columns import TIME_OF_DAY
from datamodules.table.guessing.names import date_field
from datamodules.table.numbers import Numbers, looks_numeric
from datamodules.table.reading import Reading
from datamodules.table.sheet import Sheet, distinct, flags, listed

NUMBER, YEAR_WEEK, MONTH_YEAR = "number", "year-week", "month-year"  # values of `time_format`
_ELAPSED = r"^(?P<h>\d+):(?P<min>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d+)?))?$"
_DATE_FIELDS: tuple[str, ...] = ("year", "quarter", "month", "week", "day")
_SPREADSHEET_1970 = 25_569
_EVERY_ROW = "Every row needs a time: remove rows of units or totals."


def read_times(
    sheet: Sheet, names: tuple[str, ...], reading: Reading, numbers: Numbers, streams: Array
) -> tuple[Array, Clock]:
    """[N] the times in these columns, and their clock. Without a column, each row is a step.

    `streams` [N] tells the series and variables apart.
    """
    reader = _Reader(sheet, reading, numbers, streams)
    if not names:
        steps = pd.Series(streams).groupby(streams).cumcount().to_numpy(np.float64)
        return steps, reader.counting("")
    for name in names:
        if (empty := sheet.is_empty(name)).any():
            raise sheet.fault(empty, name, f"is no time. {_EVERY_ROW}")
    found = reader.column(names[0]) if len(names) == 1 else reader.columns(names)
    return reader.on_one_clock(names[0], found) if isinstance(found, Dates) else found


class _Reader:
    def __init__(self, sheet: Sheet, reading: Reading, numbers: Numbers, streams: Array) -> None:
        self.sheet, self.reading, self.numbers, self.streams = sheet, reading, numbers, streams
        self.as_weeks = False

    def counting(self, name: str) -> Clock:
        """The clock of numbers, whose unit is given or is the last word of their name."""
        unit = self.reading.time_unit or unit_named(re.findall(r"[^\W_]+", f"x {name}")[-1])
        return Clock("numbers", 3600 / SECONDS[unit] if unit in SECONDS else None)

    def column(self, name: str) -> Dates | tuple[Array, Clock]:
        sheet, column, spelling = self.sheet, self.sheet.table[name], self.reading.time_format
        if pa.types.is_duration(column.type):
            return column.to_numpy() / np.timedelta64(1, "h"), Clock("numbers", 1.0)
        if pa.types.is_timestamp(column.type):
            zone = column[0].as_py().tzinfo
            micros = column.to_numpy().astype("M8[us]").astype(np.int64)
            return Dates(micros, np.full(len(micros), zone is not None), zone)
        text = sheet.text(name)
        if spelling not in (None, NUMBER, YEAR_WEEK, MONTH_YEAR):
            try:
                return spelled.parse_by_format(sheet, name, text, str(spelling))
            except InputError:
                if "time_format" not in self.reading.inherited:
                    raise
        middle = text[len(text) // 2].as_py()  # the ends are where units and totals are
        if re.match(_ELAPSED, middle):
            hours = self._hours(name, text)
            if self.reading.time_unit is None and not self.reading.as_stated:
                days = spellings.midnights_passed(hours, self.streams, sheet, name)
                hours = hours if days is None else hours + 24 * days
            return hours, Clock("numbers", 1.0)
        if looks_numeric(middle):
            return self._numeric(name, text)
        if re.match(spellings.MONTH_AND_TWO_DIGITS, middle):
            if spelling != MONTH_YEAR and not spellings.is_month_and_year(
                pc.unique(text).to_pylist()
            ):
                problem = f"has no year, unless data.time_format={MONTH_YEAR}."
                raise sheet.fault(flags(pc.equal(text, middle)), name, problem)
            sheet.guesses["time_format"] = MONTH_YEAR
            text = pc.replace_substring_regex(text, spellings.MONTH_AND_TWO_DIGITS, r"1 \1 \2")
        return spelled.parse_dates(sheet, name, text, self.reading.date_order)

    def columns(self, names: tuple[str, ...]) -> Dates | tuple[Array, Clock]:
        """A date or a count, perhaps in fields from the year on, and then parts of its day."""
        sheet, fields = self.sheet, {date_field(name): name for name in names}
        if "year" in fields:
            of_date = {field: fields[field] for field in _DATE_FIELDS if field in fields}
            found: Dates | tuple[Array, Clock] = local(self._days(of_date) * DAY)
            rest = [name for name in names if name not in of_date.values()]
        else:
            first, *rest = names
            is_text = not looks_numeric(sheet.first_cells(first)[0])
            if len(rest) == 1 and is_text and self._is_clock(rest[0]):  # it may state an offset
                days = pc.replace_substring_regex(sheet.text(first), "[ T]00:00:00[.0]*$", "")
                text = pc.binary_join_element_wise(days, self._clock_text(rest[0]), " ")
                if "%" in (spelling := self.reading.time_format or ""):
                    return spelled.parse_by_format(sheet, first, text, spelling)
                return spelled.parse_dates(sheet, first, text, self.reading.date_order)
            found = self.column(first)
        hours = sum((self._part_of_day(name) for name in rest), np.zeros(len(sheet.table)))
        if isinstance(found, Dates):
            return found._replace(micros=found.micros + (hours * HOUR).round().astype(np.int64))
        if found[1].per_hour is None:
            raise InputError(f"To join {listed(list(names))}, set data.time_unit to the first's.")
        return found[0] + hours * found[1].per_hour, found[1]

    def on_one_clock(self, name: str, dates: Dates) -> tuple[Array, Clock]:
        sheet, reading = self.sheet, self.reading
        micros, is_local, zone, ahead = dates.micros, ~dates.zoned, dates.zone, dates.ahead
        if reading.timezone:
            try:
                zone, ahead = ZoneInfo(reading.timezone), None
            except (KeyError, ValueError, OSError) as error:
                raise InputError(
                    f"data.timezone={reading.timezone} is no zone name such as Europe/Berlin."
                ) from error
            micros = np.where(is_local, _from_local(sheet, name, dates, zone, self.streams), micros)
        elif is_local.any() and not is_local.all():
            problem = "has no offset from UTC, and other times have one. Set data.timezone."
            raise sheet.fault(is_local, name, problem)
        clock = Clock("dates", HOUR, zone, as_weeks=self.as_weeks)
        if zone is None or reading.wall_clock is False:
            return micros.astype(np.float64), clock
        wall = (
            clock.wall(micros) if ahead is None else micros + ahead.astype(np.int64) * 60 * SECOND
        )
        if not (reading.wall_clock or spellings.follows_wall_clock(micros, wall, DAY)):
            return micros.astype(np.float64), clock
        sheet.guesses["wall_clock"] = True
        if ahead is not None and np.ptp(ahead):  # offsets alone do not tell when they next change
            zone = None
        return wall.astype(np.float64), clock._replace(zone=zone, on_wall=True)

    def _numeric(self, name: str, text: pa.ChunkedArray) -> Dates | tuple[Array, Clock]:
        sheet, reading, times = self.sheet, self.reading, self._numbers(name)
        is_open = reading.time_unit is None and reading.time_format != NUMBER
        fits_weeks = reading.time_format == YEAR_WEEK and times.min() > 1e5 and times.max() < 1e6
        if fits_weeks or (
            is_open and not reading.of_a_run and spellings.is_year_and_week(times, name)
        ):
            days = week_starts(*np.divmod(times, 100))
            if np.isnan(days).any():
                problem = f"is no ISO week. Write dates, or set data.time_format={NUMBER}."
                raise sheet.fault(np.isnan(days), name, problem)
            sheet.guesses["time_format"], self.as_weeks = YEAR_WEEK, True
            return local(days.astype(np.int64) * DAY)
        is_serial = is_open and spellings.is_serial_date(times, sheet, name)
        if is_serial or reading.time_unit == "spreadsheet":
            sheet.guesses["time_unit"] = "spreadsheet"
            seconds = np.round((times - _SPREADSHEET_1970) * SECONDS["d"])
            return local(seconds.astype(np.int64) * SECOND)
        if is_open and (micros := spelled.compact_dates(times)) is not None:
            return local(micros)
        if np.abs(times).max() > 2**53:
            with suppress(pa.ArrowInvalid):
                whole = np.asarray(text.cast(pa.int64()))
                zero = int(whole.min())
                return (whole - zero).astype(np.float64), self.counting(name)._replace(zero=zero)
        return times, self.counting(name)

    def _numbers(self, name: str) -> Array:
        numbers = self.numbers.read(name, _EVERY_ROW)
        if np.isnan(numbers).any():
            raise self.sheet.fault(np.isnan(numbers), name, f"is no time. {_EVERY_ROW}")
        return numbers

    def _days(self, fields: dict[str, str]) -> Array:
        """Days since 1970 from a year, and a week, a quarter, a month or a day of either."""
        given = {field: self._field(field, name) for field, name in fields.items()}
        year, ones = given["year"], np.ones(len(self.streams))
        if "month" in given or "quarter" in given:
            month = given["month"] if "month" in given else 3 * given["quarter"] - 2
            days = civil_days(year, month, given.get("day", ones))
        elif "week" in given:
            days = week_starts(year, given["week"]) + given.get("day", ones) - 1
        else:
            days = civil_days(year, ones, ones) + given.get("day", ones) - 1
        if (bad := np.isnan(days) | (days % 1 != 0) | (year < 1000) | (year > 9999)).any():
            problem = f"begins no date with {listed(list(fields.values())[1:])}. Check data.time."
            raise self.sheet.fault(bad, fields["year"], problem)
        return days.astype(np.int64)

    def _field(self, field: str, name: str) -> Array:
        texts, codes = distinct(self.sheet.text(name))
        words = {"month": spelled.MONTHS, "quarter": ("q1", "q2", "q3", "q4")}.get(field, ())
        starts = [text[:3].lower() for text in texts.to_pylist()]
        if not set(starts) <= set(words):
            return self._numbers(name)
        numbers: Array = np.array([words.index(start) + 1.0 for start in starts])[codes]
        return numbers

    def _part_of_day(self, name: str) -> Array:
        """In hours."""
        if self._is_clock(name):
            return self._hours(name, self._clock_text(name))
        field = date_field(name)
        if field not in ("hour", "minute", "second"):
            raise InputError(
                f"data.time: {name!r} is no time of day, and is not named as a field of a date is: "
                "year, quarter, month, week, day, hour, minute or second."
            )
        hours: Array = self._numbers(name) * SECONDS[str(unit_named(field))] / 3600
        if (beyond := (hours < 0) | (hours > 24)).any():
            raise self.sheet.fault(beyond, name, f"is no {field} of a day.")
        return hours

    def _is_clock(self, name: str) -> bool:
        return re.match(TIME_OF_DAY, self.sheet.first_cells(name)[0]) is not None

    def _clock_text(self, name: str) -> pa.ChunkedArray:
        dotted = r"^(\d\d?)\.(\d\d)\.(\d\d)$"
        return pc.replace_substring_regex(self.sheet.text(name), dotted, r"\1:\2:\3")

    def _hours(self, name: str, text: pa.ChunkedArray) -> Array:
        fields = pc.extract_regex(text, _ELAPSED)
        if fields.null_count:
            problem = "is not hours:minutes, as the rest is."
            raise self.sheet.fault(flags(fields.is_null()), name, problem)
        digits = {u: pc.utf8_lpad(pc.struct_field(fields, u), 1, "0") for u in ("h", "min", "s")}
        seconds = [np.asarray(part.cast(pa.float64())) * SECONDS[u] for u, part in digits.items()]
        hours: Array = np.sum(seconds, 0) / 3600
        return hours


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
