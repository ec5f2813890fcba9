"""Forecast windows over a track, as spans: no value is copied."""

from typing import Literal

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.splitting import SHARES, Shares, boundaries

DAYS_A_YEAR = 365.2425
# `dense` uses all of a record, with origins close together, so that models can be told apart.
Density = Literal["standard", "dense"]


def windows(track: Track, starts: Array, context: int, horizon: int, units: Array) -> Samples:
    """Windows whose context begins at the rows `starts` and whose horizon follows it."""
    return Samples(
        inputs=Spans(track, starts, np.full(len(starts), context)),
        targets=Spans(track, starts + context, np.full(len(starts), horizon)),
        units=units,
        origin=track.times[starts],
    )


def sliding(track: Track, first: int, end: int, context: int, horizon: int, stride: int) -> Samples:
    """Windows whose horizons lie in the rows [first, end), one every `stride` rows.

    A context may reach back before `first`: the past is known when a forecast is made.
    """
    first = max(first, context)
    cuts = np.arange(first, end - horizon + 1, stride)
    if not len(cuts):
        raise InputError(
            f"A record of {len(track.times)} rows is too short to split with a context of "
            f"{context} and a horizon of {horizon}. Lower data.context or data.horizon."
        )
    return windows(track, cuts - context, context, horizon, cuts - (cuts - first) % horizon)


def sliding_splits(
    track: Track,
    context: int,
    horizon: int,
    train_stride: int = 1,
    shares: Shares = SHARES,
    test_stride: int | None = None,
) -> Splits:
    """Split one long record by date.

    Validation and test windows are `test_stride` rows apart. By default that is the horizon, so
    that each of their rows is a target at most once.

    >>> import numpy as np
    >>> import imtsbench
    >>> record = imtsbench.Track(times=np.arange(100.0), values=np.zeros((100, 2)))
    >>> splits = imtsbench.sliding_splits(record, context=10, horizon=5)
    >>> splits.test.targets.start.tolist()  # the first row of each horizon
    [80, 85, 90, 95]
    """
    rows = len(track.times)
    val_start, test_start = boundaries(rows, shares)
    return Splits(
        sliding(track, 0, val_start, context, horizon, train_stride),
        sliding(track, val_start, test_start, context, horizon, test_stride or horizon),
        sliding(track, test_start, rows, context, horizon, test_stride or horizon),
    )


def cycles(*phases: Array) -> Array:
    """Calendar covariates [N, 2 * len(phases)] from phases [N] that are counted in periods."""
    angles = 2 * np.pi * np.stack(phases, -1)
    return np.concatenate([np.sin(angles), np.cos(angles)], -1).astype(np.float32)
