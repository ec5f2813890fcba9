"""The air-quality tables of KDD Cup 2018: a row is one station's pollutants in one UTC hour."""

import io
from typing import NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError

VERSION = 1
POLLUTANTS = ("PM2.5", "PM10", "NO2", "CO", "O3", "SO2")
_COLUMNS = ("stationId", "utc_time", *POLLUTANTS)
_MISSING = ("", "na", "n/a", "nan", "null")


class StationHours(NamedTuple):
    """R rows as they were written, repeats included."""

    station: Array  # [R]
    hour: Array  # [R] datetime64[h]
    value: Array  # [R], NaN where missing


def parse(content: bytes, source: str, pollutant: str) -> StationHours:
    """One pollutant's readings. `source` names the file in errors."""
    table = _table(content, source, pollutant)

    def refuse(bad: Array, column: str, expected: str) -> None:
        if bad.any():
            line, found = table.index[bad.argmax()], table[column].iloc[bad.argmax()]
            raise InputError(f"{source}, line {line}: {column} is {found!r}; expected {expected}.")

    # Each distinct cell is converted once: a year has 8,760 times and a few hundred values.
    station_of, stations = _distinct(table["stationId"])
    refuse((stations == "")[station_of], "stationId", "a station's name")
    time_of, written = _distinct(table["utc_time"])
    times = _utc(written)
    refuse((times != times.floor("h"))[time_of], "utc_time", "a full hour, as 2017-01-31 14:00:00")
    value_of, cells = _distinct(table[pollutant])
    values = pd.to_numeric(cells, errors="coerce").to_numpy(np.float64)
    unreadable = ~np.isfinite(values) & ~cells.str.lower().isin(_MISSING)
    refuse(unreadable[value_of], pollutant, "a number with a decimal point, or nothing")
    hours = times.to_numpy().astype("datetime64[h]")
    return StationHours(stations.to_numpy(str)[station_of], hours[time_of], values[value_of])


def _table(content: bytes, source: str, pollutant: str) -> pd.DataFrame:
    """The cells as text, by line number, without the header and blank lines."""
    body = content.lstrip(b"\n")
    first_line = len(content) - len(body) + 1
    header = body.partition(b"\n")[0].decode(errors="replace")
    separator = max(",;\t|", key=header.count)
    last = body.rpartition(b"\n")[2].decode(errors="replace")  # empty if the last line is whole
    if last.strip() and last.count(separator) < header.count(separator):
        line = content.count(b"\n") + 1
        raise InputError(f"{source}, line {line}: the row is cut short, so the file is truncated.")
    try:
        table = pd.read_csv(
            io.BytesIO(body),
            sep=separator,
            header=None,
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
        )
    except (pd.errors.ParserError, UnicodeDecodeError) as error:
        raise InputError(f"{source}: this is no UTF-8 table ({str(error).strip()}).") from error
    known = {name.lower(): name for name in _COLUMNS}
    table.columns = [known.get(name.strip().lower(), name) for name in table.iloc[0]]
    for name in (*_COLUMNS[:2], pollutant):
        if list(table.columns).count(name) != 1:
            raise InputError(
                f"{source}, line {first_line}: expected one column {name} in a header such as "
                f"{','.join(_COLUMNS)}, and found {header[:60]!r}."
            )
    table.index += first_line
    blank = (table["stationId"].str.strip() == "") & (table["utc_time"] == "")
    # Joining files with `cat` repeats the header.
    return table[~blank & (table["utc_time"] != table["utc_time"].iloc[0])]


def _distinct(column: pd.Series) -> tuple[Array, pd.Index]:
    """Each cell's position among the distinct ones, and those without surrounding blanks."""
    positions, cells = pd.factorize(column)
    return positions, cells.str.strip()


def _utc(written: pd.Index) -> pd.DatetimeIndex:
    """The times in UTC, or NaT where one cannot be read."""

    def converted(cells: pd.Index) -> pd.DatetimeIndex:
        return pd.to_datetime(cells, format="ISO8601", utc=True, errors="coerce").tz_localize(None)

    # Converted together, a time without an offset would take that of an earlier one.
    zoned = written.str.contains(r":.*[+-]")
    return converted(written.where(zoned)).where(zoned, converted(written.where(~zoned)))
