"""The rows and the split behind GraFITi's PhysioNet figures (Yalavarthi et al. 2024).

It follows what the authors' code does, including the readings that it loses.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.formats.physionet import UNNAMED, VARIABLES, WEIGHT, Stays
from datamodules.info import Scaler
from datamodules.readings import pivot
from datamodules.samples import Spans
from datamodules.scaling import apply_scaler, fit_scaler

MAX_DEVIATIONS = 5
TEST_SHARE, VAL_SHARE = 0.15, 0.2  # of all stays, and of the rest


class Hourly(NamedTuple):
    """The n stays that have a row, in the order of the archives' members."""

    ids: Array  # [n]
    rows: Spans  # z-scores
    channels: tuple[str, ...]
    scaler: Scaler  # what made the z-scores


def hourly_scores(stays: Stays) -> Hourly:
    """Hourly means as z-scores over all stays, without outliers and without constant variables."""
    rows = _hourly_means(stays)
    means = rows.track.values
    # MechVent is always 1, so it has no z-score.
    varies = np.fmax.reduce(means, initial=-np.inf) > np.fmin.reduce(means, initial=np.inf)
    scaler = fit_scaler(means[:, varies], "zscore")
    scores = apply_scaler(means[:, varies], scaler)
    scores[np.abs(scores) >= MAX_DEVIATIONS] = np.nan
    order = pd.unique(stays.stay)
    order = order[rows.length[order] > 0]
    channels = tuple(name for name, kept in zip(VARIABLES, varies, strict=True) if kept)
    return Hourly(stays.ids[order], rows.with_values(scores).take(order), channels, scaler)


def grafiti_split(
    count: int, seed: int, test_share: float = TEST_SHARE, val_share: float = VAL_SHARE
) -> list[Array]:
    """Positions of the training, validation and test stays, as scikit-learn would draw them."""

    def draw(positions: Array, share: float) -> list[Array]:
        shuffled = np.random.RandomState(seed).permutation(positions)
        return np.split(shuffled, [math.ceil(share * len(positions))])

    test, rest = draw(np.arange(count), test_share)
    val, train = draw(rest, val_share)
    return [np.sort(part) for part in (train, val, test)]


def _hourly_means(stays: Stays) -> Spans:
    """A row for each hour with a line, but a stay's last. It is stamped with the hour's start."""
    # The weight at admission is no reading here, and a stay begins at its first line with a name.
    lines = np.flatnonzero((stays.variable != WEIGHT) | (stays.minute > 0))
    named = pd.Series(stays.variable[lines] != UNNAMED)
    lines = lines[named.groupby(stays.stay[lines]).cummax().to_numpy()]
    stay, hour, variable = stays.stay[lines], stays.minute[lines] // 60, stays.variable[lines]
    # The line that opens each later hour is lost, though it makes a row. -1 counts as a value.
    opens_hour = (np.diff(stay, prepend=-1) == 0) & (np.diff(hour, prepend=0) != 0)
    value = np.where(opens_hour | (variable == UNNAMED), np.nan, stays.value[lines])
    rows, _ = pivot(stay, hour.astype(np.float64), variable, value, len(stays.ids), len(VARIABLES))
    rows = Spans(rows.track, rows.start, np.maximum(rows.length - 1, 0))
    return rows.with_values(np.where(rows.covered()[:, None], rows.track.values, np.nan))
