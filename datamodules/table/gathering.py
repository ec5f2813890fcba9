"""Sorting readings into one row for each series and time, with repeats averaged."""

from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.table import limits


class ValueColumns(NamedTuple):
    """The values of a sheet's M rows: one column in long form, and one a channel in wide form."""

    channels: list[str]
    columns: list[Array]  # [M] each
    channel_of: Array | None = None  # [M], in long form


def gathered(
    source: str, series: Array, times: Array, found: ValueColumns, warnings: list[str]
) -> tuple[Array, Array, Array]:
    """The series [N], the time [N] and the values [N, D] of each distinct series and time."""
    order = _sorting(series, times)
    if (is_empty := np.logical_and.reduce([np.isnan(each) for each in found.columns])).any():
        order = order[~is_empty[order]]
    series, times = series[order], times[order]
    is_new = np.concatenate([[True], (series[1:] != series[:-1]) | (times[1:] != times[:-1])])
    row, width = np.cumsum(is_new) - 1, len(found.channels)
    advice = "Choose channels with data.channels, or round the times."
    limits.check_limit(
        source, (row[-1] + 1) * width, limits.MOST_VALUES, "times × channels", advice
    )

    if found.channel_of is None:
        filled = [_averaged(row, each[order], row[-1] + 1) for each in found.columns]
        values, repeats = np.stack([each for each, _ in filled], 1), sum(n for _, n in filled)
    else:
        cell = row * width + found.channel_of[order]
        values, repeats = _averaged(cell, found.columns[0][order], (row[-1] + 1) * width)
    if repeats:
        warnings.append(
            f"Averaged {repeats:,} repeated readings with an earlier one of the same series, "
            "channel and time."
        )
    return series[is_new], times[is_new], values.reshape(-1, width)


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


def _averaged(cell: Array, readings: Array, size: int) -> tuple[Array, int]:
    """[size] the mean of each cell's readings, and how many readings were not a cell's first."""
    if not (given := ~np.isnan(readings)).all():
        cell, readings = cell[given], readings[given]
    values = np.full(size, np.nan, np.float32)
    values[cell] = readings
    repeats = len(cell) - (size - int(np.count_nonzero(np.isnan(values))))
    if repeats:
        disputed = np.zeros(size, bool)
        disputed[cell[values[cell] != readings]] = True
        among = disputed[cell]
        cells, group = np.unique(cell[among], return_inverse=True)
        values[cells] = np.bincount(group, readings[among]) / np.bincount(group)
    return values, repeats
