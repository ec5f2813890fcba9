"""The base of classifiers that need series without gaps, and keep their training series."""

from typing import ClassVar

import numpy as np
import torch
from torch import Tensor

from datamodules.arrays import Array
from datamodules.batch import Batches, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.estimator import Estimator
from lit_models.layers.heads import row_at
from lit_models.layers.sequences import last_time, observed_after, observed_before, take
from lit_models.search import OneOf, Space


class ReferenceClassifier(Estimator):
    """A classifier of whole series in the data's own units, whatever `data.scaling` is.

    A gap is filled linearly in time, the ends by the nearest reading, and a channel without any
    reading by its centre in training. Static covariates are not used. A subclass writes `classify`.

    Args:
        info: The data set's description.
        normalise: Give each channel of each series mean 0 and deviation 1.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("classify",)
    search: ClassVar[Space] = {"normalise": OneOf((False, True))}
    equal_length: ClassVar[bool] = True  # stretch each series to the longest in training

    def __init__(self, info: DataInfo, *, normalise: bool = False) -> None:
        super().__init__(info)
        self.normalise = normalise

    @classmethod
    def unsupported(cls, info: DataInfo) -> str | None:
        stepwise = "it classifies whole series, and the data has a label at each step"
        return super().unsupported(info) or (stepwise if info.per_step else None)

    def classify(self, rows: Array, lengths: Array) -> Array:
        """Probabilities [B, K] of series whose rows [N, D] lie end to end."""
        raise NotImplementedError

    def remember(self, *splits: Batches) -> None:
        """Keep the splits' series: `rows` [N, D], `lengths`, `labels` and `split` [n]."""
        parts = []
        for split, batches in enumerate(splits):
            for batch in batches:
                rows, lengths = self._rows(batch.series.cleaned())
                labels = batch.target.values[:, 0, 0].long()
                parts.append((rows, lengths, labels, torch.full_like(labels, split)))
        names = ("rows", "lengths", "labels", "split")
        self.fitted = dict(zip(names, map(torch.cat, zip(*parts, strict=True)), strict=True))

    def kept(self, name: str) -> Array:
        """One of the arrays that `remember` kept."""
        return self.fitted[name].cpu().numpy()

    def predict(self, series: Series, query: Query) -> Prediction:
        rows, lengths = (part.cpu().numpy() for part in self._rows(series))
        probability = torch.from_numpy(np.asarray(self.classify(rows, lengths)))
        return Prediction(probability.to(series.values)[:, None])

    def _rows(self, series: Series) -> tuple[Tensor, Tensor]:
        """The filled rows [N, D] of all the series, and their lengths [B]. None is empty."""
        values = _filled(series._replace(values=self._unscaled(series.values)))
        values = values.where(series.mask.any(1, keepdim=True), self._unscaled(0 * series.values))
        lengths = series.lengths.clamp(min=1)
        if self.equal_length:
            values = _stretched(series._replace(values=values), self.info.steps)
            lengths = torch.full_like(lengths, self.info.steps)
        valid = torch.arange(values.shape[1], device=values.device) < lengths[:, None]
        if self.normalise:
            weights = (valid.to(values) / lengths[:, None])[..., None]
            values = values - values[:, :1]  # so that a constant channel is exactly 0
            values = values - (weights * values).sum(1, keepdim=True)
            deviation = (weights * values.square()).sum(1, keepdim=True).sqrt()
            values = values / deviation.where(deviation > 0, 1.0)
        return values[valid].float(), lengths

    def _unscaled(self, values: Tensor) -> Tensor:
        scaler, values = self.info.scaler, values.double()
        values = values.sinh() if scaler.kind == "asinh" else values
        return values * values.new_tensor(scaler.scale or 1) + values.new_tensor(scaler.center or 0)


def _filled(series: Series) -> Tensor:
    before, after = observed_before(series), observed_after(series)
    start = before.values.where(before.found, after.values)
    end = after.values.where(after.found, before.values)
    return _between(start, end, before.times, after.times, series.times[..., None])


def _stretched(series: Series, steps: int) -> Tensor:
    """[B, steps, D] a series without gaps at even times from its first to its last."""
    first = series.times[:, :1].double()
    places = torch.arange(steps, device=first.device)
    times = first + (last_time(series)[:, None] - first) * places / max(steps - 1, 1)
    row = row_at(series._replace(times=series.times.double()), times)
    rows = row, (row + 1).minimum(series.lengths[:, None] - 1).clamp(min=0)
    start, end = (take(series.values, each) for each in rows)
    since, until = (series.times.gather(1, each)[..., None] for each in rows)
    return _between(start, end, since, until, times[..., None])


def _between(start: Tensor, end: Tensor, since: Tensor, until: Tensor, now: Tensor) -> Tensor:
    share = ((now - since) / (until - since)).where(until > since, 0.0)
    return start + share * (end - start)
