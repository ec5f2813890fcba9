"""Metrics of class and label probabilities."""

import logging

import torch
from torch import Tensor
from torchmetrics.functional.classification import binary_auroc, binary_average_precision
from torchmetrics.utilities import dim_zero_cat

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores, Terms

log = logging.getLogger(__name__)


class LabelScores(Scores):
    """Accuracy, log loss, the Brier score, AUROC and AUPRC (average precision).

    With two classes, `auroc` and `auprc` are the second class's. Otherwise they are macro
    averages over the classes or labels that the split holds both with and without, and
    `auroc_micro` and `auprc_micro` pool all of them.

    `brier` is the squared error of a probability: of the second of two classes, or of each label.
    With more classes it is their sum, as in scikit-learn.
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

    def terms(self, prediction: Prediction, target: Target) -> Terms:
        each, scored = self._each(prediction.mean, indicators(target, self.info))
        return {name: (part.sum((1, 2)), scored.sum((1, 2))) for name, part in each.items()}

    def compute(self) -> dict[str, Tensor]:
        probability, truth = dim_zero_cat(self.probability), dim_zero_cat(self.truth)
        parts, scored = self._each(probability, truth)
        scores = {"scored": scored.sum()}
        scores |= {name: part.sum() / scored.sum() for name, part in parts.items()}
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

    def _each(self, probability: Tensor, truth: Tensor) -> tuple[dict[str, Tensor], Tensor]:
        """For each label: its part in the metrics that are means, and whether it is scored."""
        probability = probability.double()
        brier = (probability - truth).square().where(truth >= 0, 0.0)
        if self.info.task == "classify":
            scored = truth[..., :1] >= 0
            right = truth.gather(-1, probability.argmax(-1, keepdim=True)) == 1
            given = probability.gather(-1, truth.argmax(-1, keepdim=True))
            brier = brier[..., 1:] if truth.shape[-1] == 2 else brier.sum(-1, keepdim=True)
        else:
            scored, right = truth >= 0, (probability > 0.5).long() == truth
            given = probability.where(truth == 1, 1 - probability)
        loss = -given.clamp(min=1e-12).log().where(scored, 0.0)
        return {"accuracy": right.double(), "log_loss": loss, "brier": brier}, scored.double()


def indicators(target: Target, info: DataInfo) -> Tensor:
    """[B, Q, K]: 1 where the class or label holds, 0 where not, and -1 where it is not scored."""
    if info.task == "multilabel":
        return target.values.where(target.mask, -1).long()
    classes = torch.arange(len(info.outputs), device=target.values.device)
    return (target.values[..., :1] == classes).long().where(target.mask[..., :1], -1)
