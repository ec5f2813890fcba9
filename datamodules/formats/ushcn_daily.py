"""The fixed-width daily formats of USHCN: CDIAC state files and NOAA `.dly` files.

A line is one station, month and element: a key, then 31 cells of a five-character integer and the
measurement, quality and source flags. The two formats differ in the width of the station id and
in their units. Both are returned in CDIAC's units, so they give the same numbers.
"""

from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError

VERSION = 1
ELEMENTS = ("PRCP", "SNOW", "SNWD", "TMAX", "TMIN")
MISSING = -9999
CDIAC_ID, DLY_ID = 6, 11
_CELLS = 31 * 8
# From 0.1 mm, mm, mm and 0.1 °C to 0.01 in, 0.1 in, in and °F.
_DLY_FACTOR = np.array([1 / 2.54, 1 / 2.54, 1 / 25.4, 0.18, 0.18])
_DLY_OFFSET = np.array([0, 0, 0, 32, 32])


class Months(NamedTuple):
    """L lines, each one station's month of one element."""

    station: Array  # [L] the id as written
    month: Array  # [L] datetime64[M]
    element: Array  # [L] index into ELEMENTS
    values: Array  # [L, 31], NaN where missing, quality-flagged or past the month's end


def parse(content: bytes, source: str, id_prefixes: tuple[bytes, ...] = (b"",)) -> Months:
    """Parse a file of either format, keeping the stations whose id has one of the prefixes."""
    lines = content.split(b"\n")
    id_width = DLY_ID if content.lstrip()[:1].isalpha() else CDIAC_ID
    numbers, table = _table(lines, id_width + 10 + _CELLS, source)

    def refuse(bad: Array, expected: str) -> None:
        if bad.any():
            number = numbers[np.argwhere(bad)[0, 0]]
            found = lines[number - 1][: id_width + 10].decode(errors="replace")
            raise InputError(f"{source}, line {number} ({found!r}...): expected {expected}.")

    year, bad_year = _integers(table[:, id_width : id_width + 4])
    month, bad_month = _integers(table[:, id_width + 4 : id_width + 6])
    refuse(bad_year | bad_month | (month < 1) | (month > 12), "a year and a month after the id")
    station = _strings(table[:, :id_width])
    matches = _strings(table[:, id_width + 6 : id_width + 10])[:, None] == np.array(ELEMENTS, "S")
    ours = np.any([np.char.startswith(station, prefix) for prefix in id_prefixes], axis=0)
    keep = ours & matches.any(1)
    numbers, element = numbers[keep], matches[keep].argmax(1)
    months = ((year - 1970) * 12 + month - 1)[keep].astype("datetime64[M]")

    cells = table[keep, id_width + 10 :].reshape(-1, 31, 8)
    values, bad_value = _integers(cells[..., :5])
    refuse(bad_value, "a whole number in each of the 31 day cells")
    days = ((months + 1).astype("datetime64[D]") - months.astype("datetime64[D]")).astype(int)
    usable = (values != MISSING) & (cells[..., 6] == ord(" ")) & (np.arange(31) < days[:, None])
    if id_width == DLY_ID:
        values = np.round(values * _DLY_FACTOR[element, None] + _DLY_OFFSET[element, None])
    readings = np.where(usable, values, np.nan).astype(np.float32)
    return Months(station[keep].astype(str), months, element, readings)


def cdiac_line(station: str, month: np.datetime64, element: str, values: Array) -> str:
    """One line of a CDIAC state file, from a month's daily values with NaN for missing."""
    days = np.full(31, MISSING)
    days[: len(values)] = np.nan_to_num(values, nan=MISSING)
    return f"{station}{str(month).replace('-', '')}{element}" + "%5d   " * 31 % tuple(days)


def _table(lines: list[bytes], width: int, source: str) -> tuple[Array, Array]:
    """The numbers [L] of the lines that are not blank, and their characters [L, width]."""
    length = np.fromiter(map(len, map(bytes.rstrip, lines)), int, len(lines))
    # Editors trim blanks at the end, where the last cell's three flags stand.
    wrong = (length > 0) & ((length < width - 3) | (length > width))
    if wrong.any():
        index = wrong.argmax()
        raise InputError(
            f"{source}, line {index + 1}: {length[index]} characters where a USHCN daily line has "
            f"{width}. The file is truncated, or is no CDIAC state file or NOAA .dly file."
        )
    table = np.array(lines, f"S{width}").view(np.uint8).reshape(-1, width)[length > 0]
    table[:, -3:][table[:, -3:] == 0] = ord(" ")
    return np.flatnonzero(length) + 1, table


def _strings(columns: Array) -> Array:
    return np.ascontiguousarray(columns).view(f"S{columns.shape[1]}")[:, 0]


def _integers(fields: Array) -> tuple[Array, Array]:
    """Right-aligned integers from characters [..., W], and where the characters are none."""
    value = np.zeros(fields.shape[:-1], np.int32)
    negative, started, bad = (np.zeros(value.shape, bool) for _ in range(3))
    for column in np.ascontiguousarray(np.moveaxis(fields, -1, 0)):
        digit = column - np.uint8(ord("0"))
        is_digit, is_minus = digit < 10, column == ord("-")
        bad |= ~is_digit & (started | ~(is_minus | (column == ord(" "))))
        value = value * 10 + digit * is_digit
        negative |= is_minus
        started |= is_digit | is_minus
    return np.where(negative, -value, value), bad | ~is_digit
