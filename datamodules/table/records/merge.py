"""Sorting readings into one row for each series and time, with repeats merged."""

from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.table import limits
from datamodules.table.columns.channels import ValueColumns
from datamodules.table.options import Merging


class Rows(NamedTuple):
    """Where m of a sheet's rows go among N rows, one for each series and time."""

    order: Array  # [m] the sheet's rows, by series and then by time
    row: Array  # [m] where each goes
    series: Array  # [N]
    times: Array  # [N]

    def merged(self, column: Array, how: Merging = "mean") -> Array:
        """[N] from a column [M] of the sheet."""
        return _merged(self.row, column[self.order], len(self.times), how)[0]

    def values(self, source: str, found: ValueColumns, how: Merging) -> tuple[Array, int]:
        """[N, D], and how many readings were merged with an earlier one."""
        count, width = len(self.times), len(found.channels)
        advice = "Choose channels with data.channels, or round the times with data.every."
        limits.check_limit(source, count * width, limits.MOST_VALUES, "times × channels", advice)
        if found.channel_of is not None:
            cell = self.row * width + found.channel_of[self.order]
            values, repeats = _merged(cell, found.columns[0][self.order], count * width, how)
            return values.reshape(-1, width), repeats
        values, repeats = np.empty((count, width), np.result_type(*found.columns)), 0
        for channel, column in enumerate(found.columns):
            values[:, channel], more = _merged(self.row, column[self.order], count, how)
            repeats += more
        return values, repeats


def sorted_rows(series: Array, times: Array, kept: Array) -> Rows:
    """The rows that a sheet's `kept` rows make. All three are [M]."""
    order = _sorting(series, times)
    order = order if kept.all() else order[kept[order]]
    series, times = series[order], times[order]
    is_new = changes(series, times)
    return Rows(order, np.cumsum(is_new) - 1, series[is_new], times[is_new])


def at_times(rows: Rows, times: Array) -> Rows:
    """The rows at rounded times [N], where those that then coincide are one."""
    is_new = changes(rows.series, times)
    return Rows(rows.order, (np.cumsum(is_new) - 1)[rows.row], rows.series[is_new], times[is_new])


def changes(series: Array, times: Array) -> Array:
    """[N], true on each row whose series or time is not that of the row before."""
    return np.concatenate([[True], (series[1:] != series[:-1]) | (times[1:] != times[:-1])])


def _sorting(series: Array, times: Array) -> Array:
    """The order by series and then by time.

    Sorting integers is several times as fast as finding an order. So each row's series, rough time
    and position are packed into one, and only rows whose rough times tie are left to put right.
    """
    position_bits, series_bits = len(times).bit_length(), int(series.max()).bit_length()
    time_bits = min(63 - position_bits - series_bits, 50)
    packed = ((times - times.min()) * ((2**time_bits - 1) / (np.ptp(times) or 1))).astype(np.int64)
    packed |= series.astype(np.int64) << time_bits
    packed <<= position_bits
    packed |= np.arange(len(times))
    packed.sort()
    order: Array = packed & (2**position_bits - 1)
    packed >>= position_bits
    ties = np.concatenate([[False], packed[1:] == packed[:-1], [False]])
    tied = np.flatnonzero(ties[1:] | ties[:-1])
    order[tied] = order[tied][np.lexsort((times[order[tied]], packed[tied]))]
    return order


def _merged(cell: Array, readings: Array, size: int, how: Merging) -> tuple[Array, int]:
    """[size] each cell's merged readings, and how many readings were not a cell's first."""
    if not (given := ~np.isnan(readings)).all():
        cell, readings = cell[given], readings[given]
    values = np.full(size, np.nan, readings.dtype)
    values[cell] = readings  # the last one stays
    repeats = len(cell) - (size - int(np.count_nonzero(np.isnan(values))))
    if repeats and how != "last":
        disputed = np.zeros(size, bool)
        disputed[cell if how == "sum" else cell[values[cell] != readings]] = True
        among = disputed[cell]
        cells, group = np.unique(cell[among], return_inverse=True)
        totals = np.bincount(group, readings[among])
        values[cells] = totals if how == "sum" else totals / np.bincount(group)
    return values, repeats
