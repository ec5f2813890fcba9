"""Metrics of class and label probabilities."""

import logging

import torch
from torch import Tensor
from torchmetrics.functional.classification import binary_auroc, binary_average_precision
from torchmetrics.utilities import dim_zero_cat

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores
from lit_models.metrics.definitions.labels import indicators

log = logging.getLogger(__name__)


class LabelScores(Scores):
    """AUROC and AUPRC (average precision).

    With two classes, `auroc` and `auprc` are the second class's. Otherwise they are macro
    averages over the classes or labels that the split holds both with and without, and
    `auroc_micro` and `auprc_micro` pool all of them.
    """

    probability: list[Tensor]  # [n, K] each
    truth: list[Tensor]  # [n, K] each: 1, 0, or -1 where not scored

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.add_state("probability", [], dist_reduce_fx="cat")
        self.add_state("truth", [], dist_reduce_fx="cat")

    def update(self, prediction: Prediction, target: Target) -> None:
        truth = indicators(target, self.info)
        scored = (truth >= 0).any(-1)
        self.probability.append(prediction.mean[scored].float())
        self.truth.append(truth[scored])

    def compute(self) -> dict[str, Tensor]:
        probability, truth = dim_zero_cat(self.probability), dim_zero_cat(self.truth)
        labels = truth[:, :1] if self.info.task == "classify" else truth
        scores = {"scored": (labels >= 0).sum()}
        binary = self.info.task == "classify" and truth.shape[1] == 2
        defined = ((truth == 1).any(0) & (truth == 0).any(0)).nonzero()[:, 0].tolist()
        if not defined:
            log.warning("The split holds one class only, so AUROC and AUPRC are undefined.")
            return scores
        for name, area in (("auroc", binary_auroc), ("auprc", binary_average_precision)):
            each = [area(probability[:, k], truth[:, k], None, ignore_index=-1) for k in defined]
            scores[name] = each[1] if binary else torch.stack(each).mean()
            if not binary:
                scores[f"{name}_micro"] = area(probability, truth, None, ignore_index=-1)
                names = (f"{name}/{self.info.outputs[k]}" for k in defined)
                scores.update(zip(names, each, strict=True))
        return scores
