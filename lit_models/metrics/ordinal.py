"""Metrics of ordered classes that bin a quantity, such as the remaining hours of a stay."""

import torch
from torch import Tensor

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores, Terms


class OrdinalScores(Scores):
    """Cohen's kappa with linear weights, and the mean absolute difference in the quantity.

    Both judge the most probable class, as Harutyunyan et al. (2019) do. For `mad` it stands for
    its entry of `DataInfo.class_values`, and the truth is target column 1. Kappa is 0 where it is
    undefined, which is when all labels and predictions are of one class.
    """

    confusion: Tensor  # [K, K] by true class, then predicted class
    difference: Tensor

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.add_sum("confusion", len(info.outputs), len(info.outputs))
        self.add_sum("difference")

    def update(self, prediction: Prediction, target: Target) -> None:
        scored, classes = target.mask[..., 0], len(self.confusion)
        pair = target.values[..., 0][scored].long() * classes + prediction.mean[scored].argmax(-1)
        self.confusion += pair.bincount(minlength=classes**2).view(classes, classes)
        self.difference += self.terms(prediction, target)["mad"][0].sum()

    def terms(self, prediction: Prediction, target: Target) -> Terms:
        estimate = self.difference.new_tensor(self.info.class_values)[prediction.mean.argmax(-1)]
        scored = target.mask[..., 0]
        difference = (estimate - target.values[..., 1]).abs().where(scored, 0.0)
        return {"mad": (difference.sum(1), scored.sum(1))}

    def compute(self) -> dict[str, Tensor]:
        count, classes = self.confusion.sum(), torch.arange(len(self.confusion), device=self.device)
        distance = (classes[:, None] - classes).abs()
        by_chance = (distance * self.confusion.sum(1).outer(self.confusion.sum(0))).sum() / count
        kappa = 1 - (distance * self.confusion).sum() / by_chance
        return {"kappa": kappa.where(by_chance > 0, 0.0), "mad": self.difference / count}
