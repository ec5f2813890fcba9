"""The base of models that see each target as a row of a table of features."""

from typing import Any, ClassVar, NamedTuple

import numpy as np
import torch
from pydantic import PositiveInt
from torch import Tensor

from datamodules.arrays import Array
from datamodules.batch import Batches, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.estimator import Estimator
from lit_models.floors.linear import MOST_MIXED_CHANNELS, WINDOWS
from lit_models.floors.naive import periods_earlier
from lit_models.floors.summary import (
    Rows,
    activated,
    label_covariates,
    label_features,
    label_table,
    summarise,
    thinned,
)
from lit_models.layers.sequences import (
    last_observed,
    last_time,
    take,
    trailing_mean,
    trailing_rows,
)

LAGS = 4


class _ForecastRows(NamedTuple):
    features: Tensor  # [n, F]
    level: Tensor  # [n]
    channel: Tensor  # [n]
    target: Tensor  # [n]


class Tabular(Estimator):
    """It writes `fit_output` and `outputs`.

    Each label or regression target has a fit of its own, on the features of `logistic`. A forecast
    has one for all channels and lead times, of the change from a channel's recent level.

    Args:
        info: The data set's description.
        max_rows: With more training targets than this, a fixed random draw of them is fitted on.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "classify", "multilabel", "regress")
    seeded: ClassVar[bool] = True
    fixed_horizon = True
    # [D] the share of each channel's recent level that a forecast starts from; None is all of it.
    persistence: Tensor | None

    def __init__(self, info: DataInfo, *, max_rows: PositiveInt = 300_000) -> None:
        super().__init__(info)
        self.max_rows = max_rows
        self.register_buffer("persistence", None)
        forecasts = info.task == "forecast"
        self.reads_covariates = ("calendar", "static") if forecasts else label_covariates(info)

    def fit_output(self, train: Rows, val: Rows, column: int) -> Any:
        """What `fitted` keeps for one column of the targets. An undefined feature is NaN."""
        raise NotImplementedError

    def outputs(self, features: Array) -> Tensor:
        """Values or probabilities [n, K] from features [n, F]. For a forecast K is 1."""
        raise NotImplementedError

    def prepare(self, train: Batches, val: Batches) -> None:
        self.target_loss.balance(train)
        parts = (train, self.max_rows), (val, max(self.max_rows // 3, 1))
        if self.info.task == "forecast":
            forecasts = [self._forecast_rows(*part) for part in parts]
            if self.persistence is not None:
                self.persistence.copy_(_persistence(forecasts[0], len(self.persistence)))
            self.fitted = {"0": self._fit(list(map(self._changes, forecasts)), 0)}
            return
        tables = [label_table(batches, self.info, most) for batches, most in parts]
        self.fitted = {
            str(column): self._fit([table.of_output(column) for table in tables], column)
            for column in range(tables[0].targets.shape[1])
        }

    def predict(self, series: Series, query: Query) -> Prediction:
        mean = series.values.new_zeros(*query.times.shape, len(self.info.outputs))
        mean = activated(mean, self.info)  # what padding gets
        if not query.valid.any():
            return Prediction(mean)
        if self.info.task == "forecast":
            index = query.valid[..., None].expand_as(mean).nonzero().unbind(1)
            features, level = _forecast_features(series, query, index, self.info)
            mean[index] = self._start(level, index[2]) + self._outputs(features)[:, 0]
        else:
            mean[query.valid] = self._outputs(label_features(series, query, self.info)[query.valid])
        return Prediction(mean)

    def _fit(self, parts: list[Rows], column: int) -> Any:
        train, val = parts
        if not len(train[1]):  # an output that training never shows is predicted as 0
            train = np.zeros((1, train[0].shape[1])), np.zeros(1)
        return self.fit_output(train, val, column)

    def _outputs(self, features: Tensor) -> Tensor:
        return self.outputs(features.float().cpu().numpy()).to(features)

    def _forecast_rows(self, batches: Batches, most: int) -> _ForecastRows:
        parts = []
        for batch, index in thinned(batches, lambda mask: mask, most):
            features, level = _forecast_features(batch.series, batch.query, index, self.info)
            parts.append((features, level, index[2], batch.target.values[index]))
        return _ForecastRows(*map(torch.cat, zip(*parts, strict=True)))

    def _changes(self, rows: _ForecastRows) -> Rows:
        return rows.features.numpy(), (rows.target - self._start(rows.level, rows.channel)).numpy()

    def _start(self, level: Tensor, channel: Tensor) -> Tensor:
        return level if self.persistence is None else level * self.persistence.to(level)[channel]


def _persistence(rows: _ForecastRows, channels: int) -> Tensor:
    """[D] the slope of each channel's targets on its recent level, between 0 and 1."""
    level, target = rows.level.double(), rows.target.double()
    count, levels, targets, squares, products = (
        rows.channel.bincount(weights, channels)
        for weights in (torch.ones_like(level), level, target, level * level, level * target)
    )
    covariance = products - levels * targets / count
    return (covariance / (squares - levels**2 / count)).nan_to_num(1.0).clamp(0, 1)


def _forecast_features(
    series: Series, query: Query, index: tuple[Tensor, ...], info: DataInfo
) -> tuple[Tensor, Tensor]:
    """For targets at (series, query row, channel) [n]: features [n, F] and recent levels [n]."""
    sample, row, channel = index
    last = last_observed(series)  # [B, D]
    means = torch.stack([_or_nan(*trailing_mean(series, rows)) for rows in WINDOWS], -1)
    level = means[..., 0].where(~means[..., 0].isnan(), last)
    lags = _or_nan(*trailing_rows(series, LAGS)).mT
    history = torch.cat([means, lags], -1) - level[..., None]
    own = torch.cat([summarise(series)[:, 0], level[..., None], history], -1)  # [B, D, F]

    shared = [level.mean(1, keepdim=True), history.nanmean(1)]  # [B, F] each
    shared += [level] if level.shape[1] <= MOST_MIXED_CHANNELS else []
    shared += [] if series.static is None else [series.static]
    lead = query.times - last_time(series)[:, None]
    timing = [lead[..., None], *([] if query.calendar is None else [query.calendar])]
    columns = [own[sample, channel], torch.cat(shared, 1)[sample], channel[:, None].to(own)]
    columns.append(torch.cat(timing, -1)[sample, row])
    if info.season is not None and info.season <= info.time_span:
        # The reading at the same phase of the last season that the input holds.
        rows, reached = periods_earlier(series, query, info.season, info.time_step)
        found = take(series.mask, rows) & reached
        seasonal = _or_nan(take(series.values, rows), found) - level[:, None]
        columns.append(seasonal[index][:, None])
    return torch.cat(columns, 1), level[sample, channel]


def _or_nan(values: Tensor, found: Tensor) -> Tensor:
    return values.where(found, torch.nan)
