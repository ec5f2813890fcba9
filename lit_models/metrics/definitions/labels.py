"""Metrics of predicted probabilities that are means over the labels."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lit_models.metrics.definitions.base import Metric

if TYPE_CHECKING:
    from torch import Tensor

    from datamodules.batch import Prediction, Target
    from datamodules.info import DataInfo


class LabelMetric(Metric):
    """A mean over the scored labels. A choice among classes counts as one label."""

    def serves(self, info: DataInfo) -> bool:
        return info.has_labels

    def terms(
        self, prediction: Prediction, target: Target, info: DataInfo
    ) -> tuple[Tensor, Tensor]:
        probability, truth = prediction.mean.double(), indicators(target, info)
        if info.task == "classify":
            each, scored = self.of_classes(probability, truth), truth[..., :1] >= 0
        else:
            each, scored = self.of_labels(probability, truth), truth >= 0
        return each.double().where(scored, 0.0).sum(-1), scored.sum(-1)

    def of_classes(self, probability: Tensor, truth: Tensor) -> Tensor:
        """[B, Q, 1] from the classes' probabilities and indicators [B, Q, K]."""
        raise NotImplementedError

    def of_labels(self, probability: Tensor, truth: Tensor) -> Tensor:
        """[B, Q, K] from each label's probability and truth [B, Q, K]."""
        raise NotImplementedError


class Accuracy(LabelMetric):
    """The share of right answers. Each of several labels is judged at a threshold of one half."""

    title, shown, higher_is_better, perfect = "Accuracy", True, True, 1.0

    def of_classes(self, probability: Tensor, truth: Tensor) -> Tensor:
        return truth.gather(-1, probability.argmax(-1, keepdim=True)) == 1

    def of_labels(self, probability: Tensor, truth: Tensor) -> Tensor:
        return (probability > 0.5).long() == truth


class LogLoss(LabelMetric):
    """The negative logarithm of the probability of the truth."""

    title = "Log loss"

    def of_classes(self, probability: Tensor, truth: Tensor) -> Tensor:
        return -probability.gather(-1, truth.argmax(-1, keepdim=True)).clamp(min=1e-12).log()

    def of_labels(self, probability: Tensor, truth: Tensor) -> Tensor:
        return -probability.where(truth == 1, 1 - probability).clamp(min=1e-12).log()


class Brier(LabelMetric):
    """The squared error of the probability of each label, or of the second of two classes.

    With more classes it is the sum over them, as in scikit-learn.
    """

    shown = True

    def of_classes(self, probability: Tensor, truth: Tensor) -> Tensor:
        each = self.of_labels(probability, truth)
        return each[..., 1:] if truth.shape[-1] == 2 else each.sum(-1, keepdim=True)

    def of_labels(self, probability: Tensor, truth: Tensor) -> Tensor:
        return (probability - truth).square()


def indicators(target: Target, info: DataInfo) -> Tensor:
    """[B, Q, K]: 1 where the class or label holds, 0 where not, and -1 where it is not scored."""
    if info.task == "multilabel":
        return target.values.where(target.mask, -1).long()
    classes = target.values.new_ones(len(info.outputs)).long().cumsum(0) - 1
    return (target.values[..., :1] == classes).long().where(target.mask[..., :1], -1)
