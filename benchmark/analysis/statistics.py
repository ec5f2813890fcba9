"""A score's spread over seeds and its mean over folds, and the grouping that both begin with."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from datamodules.arrays import Array
from lit_models.metrics.definitions import metric_of

Item = TypeVar("Item")


class Spread(NamedTuple):
    """A metric over seeds. With one seed, only the mean is known."""

    mean: float
    deviation: float | None = None


def spread(values: Sequence[float]) -> Spread:
    """The mean and the sample deviation."""
    deviation = float(np.std(values, ddof=1)) if len(values) > 1 else None
    return Spread(float(np.mean(values)), deviation)


def pooled(metric: str, scores: Array, weights: Sequence[float]) -> Array:
    """[...] the score of all the folds' targets, from each fold's score [..., K] and count [K].

    An area or a kappa is the weighted mean: the folds' models need not be calibrated alike.
    """
    power = 2 if metric_of(metric).root_of and len(weights) > 1 else 1
    mean: Array = (scores**power @ (np.array(weights) / sum(weights))) ** (1 / power)
    return mean


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    """The items that share a key, in order of first appearance."""
    groups: dict[Hashable, list[Item]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())
