"""Areas under the ROC and the precision-recall curves. `LabelScores` computes them."""

import numpy as np

from datamodules.arrays import Array
from lit_models.metrics.definitions.base import Metric, mean_of_defined


class Area(Metric):
    """The mean over the classes or labels that have both positive and negative cases."""

    higher_is_better, perfect = True, 1.0
    roc: bool  # otherwise it is average precision
    micro = False  # all classes or labels are pooled instead

    def left_out(self, scores: dict[str, Array], block: Array, blocks: int) -> Array:
        probability, truth = scores["probability"].T, scores["truth"].T
        block = block[scores["label_row"]]
        if self.micro:
            block = np.tile(block, len(truth))
            probability, truth = probability.reshape(1, -1), truth.reshape(1, -1)
        elif len(truth) == 2 and (truth.sum(0) == 1).all():
            probability, truth = probability[1:], truth[1:]
        areas = [
            _area(given, holds, block, blocks, self.roc)
            for given, holds in zip(probability, truth, strict=True)
            if (holds == 1).any() and (holds == 0).any()
        ]
        return mean_of_defined(np.reshape(areas, (-1, blocks)), axis=0)


class AUROC(Area):
    title, shown, gated, roc = "AUROC", True, True, True


class AUPRC(Area):
    title, shown, roc = "AUPRC", True, False


class MicroAUROC(Area):
    roc, micro = True, True


class MicroAUPRC(Area):
    roc, micro = False, True


def _area(probability: Array, truth: Array, block: Array, blocks: int, roc: bool) -> Array:
    """[G] AUROC or average precision. Both change only at the positives' probabilities."""
    steps = np.unique(-probability[truth == 1])
    reached, passed = (np.searchsorted(steps, -probability, side) for side in ("left", "right"))

    def counts(rows: Array) -> Array:
        """[3, steps] positives at each step, and negatives that are at or above, and above it."""
        positive, negative = rows[truth[rows] == 1], rows[truth[rows] == 0]
        places = (reached[positive], reached[negative], passed[negative])
        found = np.array([np.bincount(each, minlength=len(steps) + 1) for each in places])
        found[1:] = found[1:].cumsum(1)
        return found

    order = np.argsort(block, kind="stable")
    whole, areas = counts(order), []
    for rows in np.split(order, np.bincount(block, minlength=blocks).cumsum()[:-1]):
        positives, at_or_above, above = whole - counts(rows)
        found = positives.cumsum()
        if roc:
            merit = 1 - (at_or_above + above) / (2 * above[-1])
        else:
            merit = found / np.maximum(found + at_or_above, 1)
        areas.append(positives @ merit / found[-1])
    return np.array(areas)
