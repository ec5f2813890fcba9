"""A user's own torchmetrics classes, as one family of scores."""

from collections.abc import Callable

import torch
from torch import Tensor
from torchmetrics import Metric

from datamodules.arrays import Array
from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores
from lit_models.metrics.definitions.labels import indicators

# Takes samples' positions [B] and their values [Q, B, K] to the data's units.
Raw = Callable[[Array, Array], Array]


class UsersMetrics(Scores):
    """Calls `update(predictions, targets)` of each metric, with the observed targets alone.

    - Values: two vectors [n], in the data's units.
    - Two classes: the second one's probabilities [n], and 0 or 1 [n].
    - More classes: probabilities [n, K], and class indices [n].
    - Several labels: probabilities [n, K], and 1, 0 or -1 for unknown [n, K].
    """

    def __init__(self, info: DataInfo, metrics: dict[str, Metric], raw: Raw) -> None:
        super().__init__(info)
        self.raw = raw
        self.names, self.metrics = list(metrics), torch.nn.ModuleList(metrics.values())

    def update(self, prediction: Prediction, target: Target, rows: Tensor) -> None:
        predicted, truth = self._observed(prediction.mean.float(), target, rows)
        for metric in self.metrics if len(truth) else ():
            metric.update(predicted, truth)  # type: ignore[operator]

    def compute(self) -> dict[str, Tensor]:
        values = [metric.compute() for metric in self.metrics]  # type: ignore[operator]
        for name, value in zip(self.names, values, strict=True):
            if not isinstance(value, float | int) and getattr(value, "numel", int)() != 1:
                raise ValueError(f"the metric {name} must compute one number")
        return dict(zip(self.names, map(torch.as_tensor, values), strict=True))

    def _observed(self, mean: Tensor, target: Target, rows: Tensor) -> tuple[Tensor, Tensor]:
        if not self.info.has_labels:
            both = torch.stack([mean, target.values.float()]).transpose(1, 2).cpu().numpy()
            predicted, truth = mean.new_tensor(self.raw(rows.cpu().numpy(), both)).transpose(1, 2)
            return predicted[target.mask], truth[target.mask]
        truth = indicators(target, self.info)
        scored = (truth >= 0).any(-1)
        if self.info.task == "multilabel":
            return mean[scored], truth[scored]
        chances = mean[scored]
        return chances[:, 1] if chances.shape[1] == 2 else chances, truth[scored].argmax(-1)
