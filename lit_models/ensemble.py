"""A weighted mean of trained models, as one model to predict with."""

from typing import get_args

import torch

from datamodules.batch import Prediction, Query, Series
from datamodules.info import Task
from lit_models.base import Model


class WeightedMean(Model):
    """It gives a point prediction, whatever its members give.

    Args:
        members: Models of the same data, each with its weight.
    """

    tasks = get_args(Task)

    def __init__(self, members: list[tuple[Model, float]]) -> None:
        super().__init__(members[0][0].info)
        self.members = torch.nn.ModuleList(model for model, _ in members)
        self.weights = [weight for _, weight in members]
        vars(self)["fixed_horizon"] = any(model.fixed_horizon for model, _ in members)

    def predict(self, series: Series, query: Query) -> Prediction:
        means = []
        for member, weight in zip(self.members, self.weights, strict=True):
            vars(member)["sees_validation"] = self.sees_validation
            means.append(weight * member(series, query).mean)
        return Prediction(torch.stack(means).sum(0))
