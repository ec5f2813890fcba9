"""Reading the channels' values, in long or in wide form."""

from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.parse.categories import Categories, in_order
from datamodules.table.parse.numbers import Numbers
from datamodules.table.sheet import listed

LARGEST = float(np.finfo(np.float32).max)
_ADVICE = "Mend it, list it in data.missing_values, or choose other channels with data.channels."


class ValueColumns(NamedTuple):
    """The values of a sheet's M rows: one column in long form, and one a channel in wide form."""

    channels: list[str]
    columns: list[Array]  # [M] each
    channel_of: Array | None = None  # [M] in long form; -1 on the rows of any other variable

    def given(self) -> Array:
        """[M], true on the rows with a reading."""
        empty = np.isnan(self.columns[0])
        for column in self.columns[1:]:
            empty &= np.isnan(column)
        return ~empty


def long_values(
    numbers: Numbers, value: str, variables: Categories, channels: tuple[str, ...]
) -> tuple[ValueColumns, list[str]]:
    """Those of the `channels` that have a value, and notes. Other variables are never read."""
    sheet, names, notes = numbers.sheet, np.array(variables.names, object), []
    wanted = np.isin(variables.names, channels)
    if wanted.all():
        values = _read(numbers, value)
    else:
        rows, values = wanted[variables.codes], np.full(len(sheet.table), np.nan)
        values[rows] = _read(numbers.where(rows), value)
        others = listed(list(names[~wanted]))
        notes.append(f"Left out {(~rows).sum():,} rows of other variables: {others}.")
    lows, highs = np.full((2, len(names)), np.nan)
    np.fmin.at(lows, variables.codes, values)
    np.fmax.at(highs, variables.codes, values)
    seen, advice = ~np.isnan(lows), "Check data.variable, or choose some with data.channels."
    limits.check_limit(sheet.source, seen.sum(), limits.MOST_CHANNELS, "variables", advice)
    if not seen.any():
        raise InputError(f"{sheet.source}: column {value!r} holds no number.")
    if bare := list(names[wanted & ~seen]):
        notes.append(f"Left out variables without a value: {listed(bare)}.")
    channel_of = np.where(seen, np.cumsum(seen) - 1, -1).astype(np.int16)[variables.codes]
    precision = np.result_type(*map(_precision, lows[seen], highs[seen]))
    return ValueColumns(list(names[seen]), [values.astype(precision)], channel_of), notes


def wide_values(numbers: Numbers, channels: tuple[str, ...]) -> ValueColumns:
    """Those of these columns that have a value."""
    found: dict[str, Array] = {}
    for name in in_order(list(channels)):
        values = _read(numbers, name)
        if not np.isnan(low := np.fmin.reduce(values)):
            found[name] = values.astype(_precision(low, np.fmax.reduce(values)))
    if not found:
        sheet = numbers.sheet
        raise InputError(f"{sheet.source}: no column holds values, of {listed(sheet.names)}.")
    return ValueColumns(list(found), list(found.values()))


def _read(numbers: Numbers, name: str) -> Array:
    values = numbers.without_codes(numbers.read(name, _ADVICE))
    if (huge := np.abs(values) > LARGEST).any():
        problem = "is too large to compute with. If it means missing, set data.missing_values."
        raise numbers.sheet.fault(huge, name, problem)
    return values


def _precision(low: float, high: float) -> type:
    """Double for a channel so large, or so narrow, that single precision could blur its changes."""
    return np.float64 if max(-low, high) > min(1e5, 1e3 * (high - low) or np.inf) else np.float32
