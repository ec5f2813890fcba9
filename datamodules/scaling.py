"""Scalers, fitted on the training split alone and applied to all three."""

import warnings
from dataclasses import replace

import numpy as np

from datamodules.info import DataInfo, Scaler, Scaling
from datamodules.samples import Array, Samples, Spans, Splits, Track


def fit_scaler(values: Array, kind: Scaling) -> Scaler:
    """Fit on values [N, D], ignoring NaN. A constant or empty channel keeps its units."""
    values = values.astype(np.float64)
    center, scale = np.zeros(values.shape[1]), np.ones(values.shape[1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # numpy's remark on an empty channel
        if kind == "zscore":
            center, scale = np.nanmean(values, 0), np.nanstd(values, 0)
        elif kind == "minmax":
            center = np.nanmin(values, 0)
            scale = np.nanmax(values, 0) - center
        elif kind == "asinh":
            low, center, high = np.nanpercentile(values, [25, 50, 75], axis=0)
            scale = np.where(high > low, high - low, np.nanstd(values, 0))
    center = np.nan_to_num(center)
    varies = scale > 1e-9 * np.abs(center)  # rounding gives a constant a tiny deviation
    return Scaler(kind=kind, center=center.tolist(), scale=np.where(varies, scale, 1.0).tolist())


def apply_scaler(values: Array, scaler: Scaler) -> Array:
    """Raw values [..., D] on the scale that models see."""
    scaled: Array = (values - np.array(scaler.center)) / np.array(scaler.scale)
    return (np.arcsinh(scaled) if scaler.kind == "asinh" else scaled).astype(np.float32)


def scale_splits(splits: Splits, info: DataInfo, kind: Scaling) -> tuple[Splits, DataInfo]:
    """Scale inputs, real-valued targets and static covariates, and record the scalers."""
    train = splits.train
    scaler = fit_scaler(_training_values(train), kind)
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


def _training_values(train: Samples) -> Array:
    rows = train.inputs.covered()
    if train.targets.track is train.inputs.track:
        rows |= train.targets.covered()
    values: Array = train.inputs.track.values[rows]
    return values
