"""What the metric families have in common."""

import torch
from torch import Tensor
from torchmetrics import Metric

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo

Terms = dict[str, tuple[Tensor, Tensor]]  # by metric: each sample's total [B] and count [B]


class Scores(Metric):
    """A family of metrics: `update(prediction, target)`, and `compute()` gives them by name.

    A name with a slash, such as `mse/TMAX`, is a detail: it is stored, but is no table column.
    """

    full_state_update = False

    def __init__(self, info: DataInfo) -> None:
        super().__init__()
        self.info = info

    def add_sum(self, name: str, *shape: int) -> None:
        """A state that is added up in double precision, so that the order of adding is moot."""
        self.add_state(name, torch.zeros(shape, dtype=torch.float64), dist_reduce_fx="sum")

    def terms(self, prediction: Prediction, target: Target) -> Terms:
        """Each sample's part in the metrics that are a total over a count, for the intervals."""
        by_row = self.row_terms(prediction, target)
        return {name: (total.sum(1), count.sum(1)) for name, (total, count) in by_row.items()}

    def row_terms(self, prediction: Prediction, target: Target) -> Terms:
        """The same for each query row [B, Q], for the scores by lead time."""
        return {}
