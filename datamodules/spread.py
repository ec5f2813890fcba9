"""Warnings for channels whose scale is wrecked by a few extreme readings, or by a lack of any."""

import numpy as np

from datamodules.arrays import Array
from datamodules.info import DataInfo
from datamodules.samples import Samples, Splits
from datamodules.scaling import training_rows

# The most that a deviation may be, in usual spreads. Liver enzymes in intensive care reach 23, and
# the entry errors in the full MIMIC-III's oxygen saturation give it hundreds.
LIMIT = 30
MOST_NAMED = 5


def spread_warning(raw: Samples, scaled: Samples, info: DataInfo, remedy: str) -> str | None:
    """What to tell of the training split, if anything. `remedy` says how to drop errors."""
    kind = info.scaler.kind
    # A linear scaling leaves the ratio as it is, and its single precision may blur the spread away.
    train = scaled if kind in ("asinh", "series") else raw
    values, rows = train.inputs.track.values, training_rows(train)
    ratios = {
        name: deviation_over_spread(values[rows, at])
        for at, name in enumerate(info.channels)
        if at not in info.indicators
    }
    worst = sorted((name for name in ratios if ratios[name] > LIMIT), key=lambda n: -ratios[n])
    if not worst:
        return None
    named = _first_few([f"{name!r} ({ratios[name]:,.0f} times)" for name in worst])
    warning = (
        f"The deviation dwarfs the interquartile range in {named}: beside a few extreme readings, "
        f"all the others look alike to a model. If those are errors, {remedy}."
    )
    if info.predicts_channels:
        return f"{warning} If they are real, they decide squared errors: see mae too."
    return warning if kind == "asinh" else f"{warning} If they are real, try data.scaling=asinh."


def unscaled_warning(scaled: Splits, info: DataInfo) -> str | None:
    """What to tell of large test targets in channels that training gave no scale, if anything."""
    if not info.predicts_channels or info.scaler.kind != "zscore":
        return None
    targets, names = scaled.test.targets, []
    for at in np.flatnonzero(np.equal(info.scaler.scale, 1)):
        trained = scaled.train.inputs.track.values[training_rows(scaled.train), at]
        tested = targets.track.values[targets.covered(), at]
        if not np.nan_to_num(trained).any() and (np.abs(tested) > LIMIT).any():
            names.append(repr(info.channels[at]))
    if not names:
        return None
    return (
        f"The training split has no reading, or only one value, of {_first_few(names)}. Errors "
        "there are in the data's own units, and may decide the scores."
    )


def deviation_over_spread(readings: Array) -> float:
    """The deviation of readings [n] in units of their usual spread; 0 if they do not vary.

    The spread is the interquartile range. Where most readings are equal, as for rain or a flag,
    that is about 0, so the median distance of the others from them stands in if it is larger.
    """
    readings = readings[~np.isnan(readings)].astype(np.float64)
    if not len(readings) or readings.min() == readings.max():
        return 0.0
    low, median, high = np.percentile(readings, [25, 50, 75])
    distance = np.median(np.abs(readings[readings != median] - median))
    return float(readings.std() / max(high - low, distance))


def _first_few(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMED:,} more" if len(names) > MOST_NAMED else ""
    return ", ".join(names[:MOST_NAMED]) + more
