"""What a metric states about itself, for the scorer, the tables, the intervals and the gate."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from datamodules.arrays import Array

if TYPE_CHECKING:
    from torch import Tensor

    from datamodules.batch import Prediction, Target
    from datamodules.info import DataInfo


class Metric:
    """By default, an error that is a total over a count.

    It writes `serves` and `terms`, unless a family of scores computes it along with others.
    """

    title: str | None = None  # its name in a paper
    higher_is_better: bool | None = False  # None if it ranks nothing
    perfect: float | None = 0.0  # the best possible score, from which a skill score counts
    shown = False  # tables have its column by default
    gated = False  # a baseline holds it, beside the headline metric
    needs_distribution = False  # tables leave it out for a point prediction
    root_of: str | None = None  # the metric whose square root it is

    def __init__(self, key: str) -> None:
        self.key = key

    def serves(self, info: DataInfo) -> bool:
        """Whether the scorer should compute it from `terms` on this data."""
        return False

    def terms(
        self, prediction: Prediction, target: Target, info: DataInfo
    ) -> tuple[Tensor, Tensor]:
        """The total and the count [B, Q] of each query row, over its observed targets."""
        raise NotImplementedError

    def as_loss(self, value: float) -> float:
        """A score with the sign that makes lower better."""
        return -value if self.higher_is_better else value

    def from_mean(self, mean: Array) -> Array:
        """The score, given the total over the count."""
        return np.sqrt(mean) if self.root_of else mean

    def left_out(self, scores: dict[str, Array], block: Array, blocks: int) -> Array:
        """[G] the metric without each block, from a run's `scores.npz` and each sample's block."""
        terms = scores[f"terms/{self.root_of or self.key}"]
        terms = terms.reshape(len(block), -1, 2)  # a macro average has a pair for each channel
        sums = np.zeros((blocks, *terms.shape[1:]))
        np.add.at(sums, block, terms)
        rest = sums.sum(0) - sums
        return self.from_mean(mean_of_defined(rest[..., 0] / rest[..., 1], axis=1))


class Unregistered(Metric):
    """A user's metric, or a figure of a model's own, of which only the direction may be known."""

    def __init__(self, key: str, higher_is_better: bool | None) -> None:
        super().__init__(key)
        self.higher_is_better = higher_is_better
        self.perfect = 0.0 if higher_is_better is False else None


def mean_of_defined(values: Array, axis: int) -> Array:
    """The mean of the finite values. A block may hold all of a rare class or channel."""
    defined = np.isfinite(values)
    mean: Array = np.where(defined, values, 0).sum(axis) / defined.sum(axis)
    return mean
