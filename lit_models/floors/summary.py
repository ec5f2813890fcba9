"""Tables of per-variable summary features, for the floors that fit on rows and columns."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from datamodules.arrays import Array
from datamodules.batch import Batch, Batches, Query, Series
from datamodules.info import Covariate, DataInfo
from lit_models.layers.heads import row_at
from lit_models.layers.sequences import observed_before, take

STATISTICS = ("first", "last", "min", "max", "mean", "std", "count", "age")

Rows = tuple[Array, Array]  # features [n, F] and targets [n]


class Examples(NamedTuple):
    """n rows to fit on."""

    features: Array  # [n, F], NaN where undefined
    targets: Array  # [n, K], NaN where not scored

    def of_output(self, column: int) -> Rows:
        """The features [m, F] and targets [m] of the rows where this output is scored."""
        known = ~np.isnan(self.targets[:, column])
        return self.features if known.all() else self.features[known], self.targets[known, column]


def summarise(series: Series, rows: Tensor | None = None) -> Tensor:
    """[B, Q, D, 8] each channel's STATISTICS, with NaN before its first reading.

    They cover the prefixes that end at `rows` [B, Q], all from one scan; or else the whole series,
    with Q = 1. `count` is log(1 + readings), and `age` the time since the last reading.
    """

    def over(values: Tensor, whole: Callable[..., Tensor], scan: Callable[..., Tensor]) -> Tensor:
        if rows is None:
            return whole(values, 1, keepdim=True)
        return take(scan(values.mT.contiguous(), -1).mT, rows)  # fastest along the last axis

    def total(values: Tensor) -> Tensor:
        return over(values, torch.sum, torch.cumsum)

    def highest(values: Tensor) -> Tensor:
        seen = values.where(series.mask, -torch.inf)
        return over(seen, torch.amax, lambda x, dim: x.cummax(dim).values)

    values, mask = series.values, series.mask
    ends = (series.lengths - 1).clamp(min=0)[:, None] if rows is None else rows
    first = values.gather(1, mask.to(torch.uint8).argmax(1, keepdim=True))  # [B, 1, D]
    count = total(mask.to(values.dtype))
    moved = (values - first) * mask  # sums of these keep their precision on a high plateau
    drift = total(moved) / count
    std = (total(moved.square()) / count - drift.square()).clamp(min=0).sqrt()
    before = observed_before(series)
    last, age = take(before.values, ends), series.times.gather(1, ends)[..., None]
    age = age - take(before.times, ends)
    low, high = -highest(-values), highest(values)
    parts = [first.expand_as(last), last, low, high, first + drift, std, count.log1p(), age]
    summary = torch.stack(parts, -1).where(count[..., None] > 0, torch.nan)
    summary[..., STATISTICS.index("count")].nan_to_num_(0.0)
    return summary


def label_features(series: Series, query: Query, info: DataInfo) -> Tensor:
    """[B, Q, F]: the summaries, the time and the covariates. No row sees past its own step."""
    rows = row_at(series, query.times, aligned=True) if info.per_step else None
    parts = [summarise(series, rows).flatten(2), query.times[..., None]]
    parts += [] if series.static is None else [series.static[:, None]]
    parts += [] if query.calendar is None else [query.calendar]
    return torch.cat([part.expand(*query.times.shape, -1) for part in parts], -1)


def label_covariates(info: DataInfo) -> tuple[Covariate, ...]:
    """Those among the `label_features`. A label of a whole series has no date of its own."""
    return ("calendar", "static") if info.per_step else ("static",)


def label_table(batches: Batches, info: DataInfo, most: int) -> Examples:
    """A row for each labelled query row, or for a fixed random `most` of them."""
    features, targets = [], []
    outputs = 1 if info.task == "classify" else len(info.outputs)
    for batch, kept in thinned(batches, lambda mask: mask[..., :outputs].any(-1), most):
        features.append(label_features(batch.series, batch.query, info)[kept])
        targets.append(batch.target.values.where(batch.target.mask, torch.nan)[kept][:, :outputs])
    return Examples(torch.cat(features).numpy(), torch.cat(targets).numpy())


def thinned(
    batches: Batches, wanted: Callable[[Tensor], Tensor], most: int
) -> Iterator[tuple[Batch, tuple[Tensor, ...]]]:
    """Each batch, and the indices of the `wanted` targets that are among `most` drawn from all."""
    count = sum(int(wanted(batch.target.mask).sum()) for batch in batches)
    drawn = torch.from_numpy(np.random.default_rng(0).permutation(count) < most)
    for batch in batches:
        index = wanted(batch.target.mask).nonzero()
        own, drawn = drawn[: len(index)], drawn[len(index) :]
        yield batch.cleaned(), index[own].unbind(1)


def activated(outputs: Tensor, info: DataInfo) -> Tensor:
    """Probabilities from logits [..., K] where the task has labels; else the values themselves."""
    if info.task == "classify":
        return outputs.softmax(-1)
    return outputs.sigmoid() if info.has_labels else outputs
