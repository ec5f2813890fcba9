"""The scores of the registered metrics that compute their own terms."""

import torch
from torch import Tensor

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores, Terms
from lit_models.metrics.definitions import built_in_metrics


class MeanScores(Scores):
    """Each metric that serves the data, as its pooled total over its pooled count."""

    sums: Tensor  # [metrics, 2]

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.metrics = [each for each in built_in_metrics().values() if each.serves(info)]
        self.add_sum("sums", len(self.metrics), 2)

    def update(self, prediction: Prediction, target: Target) -> None:
        for sums, terms in zip(self.sums, self.row_terms(prediction, target).values(), strict=True):
            sums += torch.stack([part.double().sum() for part in terms])

    def row_terms(self, prediction: Prediction, target: Target) -> Terms:
        return {each.key: each.terms(prediction, target, self.info) for each in self.metrics}

    def compute(self) -> dict[str, Tensor]:
        means = self.sums[:, 0] / self.sums[:, 1]
        return {each.key: mean for each, mean in zip(self.metrics, means, strict=True)}
