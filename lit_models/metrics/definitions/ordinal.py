"""Metrics of ordered classes that bin a quantity. `OrdinalScores` computes them."""

import numpy as np

from datamodules.arrays import Array
from lit_models.metrics.definitions.base import Metric


class Kappa(Metric):
    """Cohen's kappa with linear weights."""

    title, shown, higher_is_better, perfect = "κ", True, True, 1.0

    def left_out(self, scores: dict[str, Array], block: Array, blocks: int) -> Array:
        truth, classes = scores["truth"], np.arange(scores["truth"].shape[1])
        own = np.zeros((blocks, len(classes), len(classes)))  # each block's confusion matrix
        places = block[scores["label_row"]], truth.argmax(1), scores["probability"].argmax(1)
        np.add.at(own, places, 1)
        seen, distance = own.sum(0) - own, np.abs(classes[:, None] - classes)
        chance = seen.sum(2)[:, :, None] * seen.sum(1)[:, None] / seen.sum((1, 2), keepdims=True)
        kappa: Array = 1 - (seen * distance).sum((1, 2)) / (chance * distance).sum((1, 2))
        return kappa


class MAD(Metric):
    """The mean absolute difference in the quantity."""

    title, shown = "MAD", True
