"""Scalers, fitted on the training split alone and applied to all three."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from datamodules.arrays import Array
from datamodules.info import DataInfo, Scaler, Scaling
from datamodules.samples import Samples, Spans, Splits, Track

CHUNK_ROWS = 50_000  # scaled at once, so that double precision costs little memory


def fit_scaler(
    values: Array, kind: Scaling, rows: Array | None = None, unscaled: Collection[int] = ()
) -> Scaler:
    """Fit on values [N, D], or on their `rows` [N] that are true, ignoring NaN.

    A constant or empty channel keeps its units. The channels in `unscaled` keep their zero too.
    """
    fits = [
        _fit_channel(column if rows is None else column[rows], "none" if at in unscaled else kind)
        for at, column in enumerate(values.T)
    ]
    center, scale = np.reshape(fits, (-1, 2)).T.tolist()
    return Scaler(kind=kind, center=center, scale=scale)


def apply_scaler(values: Array, scaler: Scaler) -> Array:
    """Raw values [..., D] on the scale that models see."""
    center, scale = np.array(scaler.center), np.array(scaler.scale)
    rows = np.atleast_2d(values)
    scaled = np.empty(rows.shape, np.float32)
    for start in range(0, len(rows), CHUNK_ROWS):
        chunk = (rows[start : start + CHUNK_ROWS] - center) / scale
        if scaler.kind == "asinh":
            np.arcsinh(chunk, out=chunk)
        scaled[start : start + CHUNK_ROWS] = chunk
    return scaled.reshape(values.shape)


def without_outliers(values: Array, training: Array) -> Array:
    """Values [..., D] with NaN beyond 3 deviations of the `training` values [..., D]."""
    scaler = fit_scaler(training.reshape(-1, values.shape[-1]), "zscore")
    return np.where(np.abs(apply_scaler(values, scaler)) > 3, np.nan, values)


def scale_splits(splits: Splits, info: DataInfo, kind: Scaling) -> tuple[Splits, DataInfo]:
    """Scale inputs, real-valued targets and static covariates, and record the scalers."""
    train = splits.train
    scaler = fit_scaler(train.inputs.track.values, kind, _training_rows(train), info.indicators)
    target_scaler = scaler if info.predicts_channels else Scaler()
    if info.task == "regress":
        target_scaler = fit_scaler(train.targets.track.values[train.targets.covered()], "zscore")
    static_scaler = Scaler() if train.static is None else fit_scaler(train.static, "zscore")
    scaled_tracks: dict[tuple[Track, Scaler], Track] = {}  # a shared track stays shared

    def scaled(spans: Spans, by: Scaler) -> Spans:
        if not by.scale:
            return spans
        key = (spans.track, by)
        if key not in scaled_tracks:
            scaled_tracks[key] = replace(spans.track, values=apply_scaler(spans.track.values, by))
        return replace(spans, track=scaled_tracks[key])

    parts = (
        replace(
            part,
            inputs=scaled(part.inputs, scaler),
            targets=scaled(part.targets, target_scaler),
            static=None if part.static is None else apply_scaler(part.static, static_scaler),
        )
        for part in splits
    )
    fitted = {"scaler": scaler, "target_scaler": target_scaler, "static_scaler": static_scaler}
    return Splits(*parts), info.model_copy(update=fitted)


def _fit_channel(column: Array, kind: Scaling) -> tuple[float, float]:
    """One channel's centre and scale."""
    known = column[~np.isnan(column)].astype(np.float64)
    if kind == "none" or not len(known):
        return 0.0, 1.0
    if kind == "zscore":
        center, scale = known.mean(), known.std()
    elif kind == "minmax":
        center, scale = known.min(), np.ptp(known)
    else:
        low, center, high = np.percentile(known, [25, 50, 75])
        scale = high - low or known.std()
    varies = scale > 1e-9 * abs(center)  # rounding gives a constant a tiny deviation
    return float(center), float(scale) if varies else 1.0


def _training_rows(train: Samples) -> Array:
    rows = train.inputs.covered()
    if train.targets.track is train.inputs.track:
        rows |= train.targets.covered()
    return rows
