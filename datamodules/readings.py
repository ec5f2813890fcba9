"""Turning single readings, each of one channel at one time, into rows."""

import numpy as np
import pandas as pd

from datamodules.arrays import Array, starts_of
from datamodules.samples import Spans, Track


def pivot(
    series: Array, time: Array, channel: Array, value: Array, count: int, width: int
) -> tuple[Spans, Array]:
    """A span for each of `count` series with a row at each of its times, and each reading's row.

    The readings [M] may come in any order. Repeats of a channel at one time are averaged, and a
    reading of NaN makes its row and nothing more.
    """
    tick, times = pd.factorize(time, sort=True)
    ticks = max(len(times), 1)
    row, keys = pd.factorize(series.astype(np.int64) * ticks + tick, sort=True)
    known = ~np.isnan(value)
    cells = (row * width + channel)[known]
    totals, repeats = np.zeros((2, len(keys) * width), np.float32)
    np.add.at(totals, cells, value[known].astype(np.float32))
    np.add.at(repeats, cells, np.float32(1))
    with np.errstate(invalid="ignore"):  # 0 / 0 is the NaN that marks a gap
        means = (totals / repeats).reshape(-1, width)
    length = np.bincount(keys // ticks, minlength=count)
    return Spans(Track(times[keys % ticks], means), starts_of(length), length), row
