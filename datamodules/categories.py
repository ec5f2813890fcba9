"""The groups that a split's static covariates put its samples in."""

from collections import defaultdict

import numpy as np

from datamodules.arrays import Array
from datamodules.info import DataInfo
from datamodules.samples import Samples
from datamodules.scaling import undo_scaler

MOST_VALUES = 10  # a covariate with at most this many whole values is taken for categories
UNKNOWN = "unknown"


def static_categories(samples: Samples, info: DataInfo) -> dict[str, Array]:
    """For each static covariate that has categories, the name [n] of each sample's category."""
    if samples.static is None:
        return {}
    values = undo_scaler(samples.static, info.static_scaler).round(3) + 0.0
    names = info.static_names or [(f"static_{at}", None) for at in range(values.shape[1])]
    found: dict[str, Array] = defaultdict(lambda: np.full(len(samples), UNKNOWN, object))
    for (name, category), column in zip(names, values.T, strict=True):
        if category:
            found[name][column == 1] = category
        elif _few_whole_numbers(seen := np.unique(column[~np.isnan(column)])):
            for value in seen:
                found[name][column == value] = f"{value:.0f}"
    return {name: each.astype(str) for name, each in found.items()}


def _few_whole_numbers(values: Array) -> bool:
    return len(values) <= MOST_VALUES and bool((values == values.round()).all())
