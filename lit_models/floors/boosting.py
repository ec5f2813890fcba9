"""The boosted-tree floor, for labels, regression targets and forecasts."""

from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
import torch
from pydantic import PositiveFloat, PositiveInt
from torch import Tensor

from datamodules.batch import Batches, Prediction, Query, Series
from datamodules.errors import require
from datamodules.info import DataInfo, Task
from lit_models.estimator import Estimator
from lit_models.floors.linear import MOST_MIXED_CHANNELS, WINDOWS
from lit_models.floors.naive import periods_earlier
from lit_models.floors.summary import (
    Rows,
    activated,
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
from lit_models.search import Around, Space

PATIENCE = 25  # rounds without a better validation loss
LAGS = 4


class XGBoost(Estimator):
    """Gradient-boosted trees (Chen and Guestrin 2016). Validation ends the boosting.

    Labels and regression targets are predicted from the features of `logistic`, by one ensemble
    an output. A forecast is direct, by one ensemble for all channels and lead times, so its cost
    does not grow with their number. It predicts the change from a channel's recent level, from
    that channel's summary and lags, the other channels' levels, the lead time and the covariates.

    Args:
        info: The data set's description.
        trees: The most rounds of boosting.
        depth: The depth of a tree.
        shrinkage: The weight of each new tree.
        max_rows: With more training targets than this, a fixed random draw of them is fitted on.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "classify", "multilabel", "regress")
    floor: ClassVar[bool] = True
    seeded: ClassVar[bool] = True
    search: ClassVar[Space] = {"depth": Around(2), "shrinkage": Around(3)}

    def __init__(
        self,
        info: DataInfo,
        *,
        trees: PositiveInt = 600,
        depth: PositiveInt = 5,
        shrinkage: PositiveFloat = 0.05,
        max_rows: PositiveInt = 300_000,
    ) -> None:
        super().__init__(info)
        require("xgboost", "xgboost")
        self.trees, self.depth, self.shrinkage, self.max_rows = trees, depth, shrinkage, max_rows

    def prepare(self, train: Batches, val: Batches) -> None:
        parts = (train, self.max_rows), (val, max(self.max_rows // 3, 1))
        if self.info.task == "forecast":
            self.fitted = {"0": self._boost(*(self._forecast_rows(*part) for part in parts))}
            return
        tables = [label_table(batches, self.info, most) for batches, most in parts]
        self.fitted = {
            str(column): self._boost(*(table.of_output(column) for table in tables))
            for column in range(tables[0].targets.shape[1])
        }

    def predict(self, series: Series, query: Query) -> Prediction:
        mean = series.values.new_zeros(*query.times.shape, len(self.info.outputs))
        if self.info.task == "forecast":
            index = query.valid[..., None].expand_as(mean).nonzero().unbind(1)
            features, level = _forecast_features(series, query, index, self.info)
            mean[index] = level + self._margins(features)[:, 0]
            return Prediction(mean)
        margins = self._margins(label_features(series, query, self.info)[query.valid])
        if margins.shape[1] < mean.shape[2]:  # two classes have one margin, the second's
            margins = torch.nn.functional.pad(margins, (1, 0))
        mean[query.valid] = margins
        return Prediction(activated(mean, self.info))

    def _forecast_rows(self, batches: Batches, most: int) -> Rows:
        features, changes = [], []
        for batch, index in thinned(batches, lambda mask: mask, most):
            own, level = _forecast_features(batch.series, batch.query, index, self.info)
            features.append(own)
            changes.append(batch.target.values[index] - level)
        return torch.cat(features).numpy(), torch.cat(changes).numpy()

    def _boost(self, train: Rows, val: Rows) -> Tensor:
        """The bytes of the best ensemble, in XGBoost's own format, which holds no code."""
        xgboost = require("xgboost", "xgboost")
        settings = self._objective() | {
            "max_depth": self.depth,
            "eta": self.shrinkage,
            "subsample": 0.8,
            "colsample_bytree": 0.5,
            "lambda": 10.0,
            "max_bin": 64,
            "seed": torch.initial_seed() % 2**31,
            "nthread": torch.get_num_threads(),
        }
        if not len(train[1]):  # an output that training never shows is predicted as 0
            train = np.zeros((1, train[0].shape[1])), np.zeros(1)
        fitting = xgboost.QuantileDMatrix(*train, max_bin=settings["max_bin"])
        judging = xgboost.DMatrix(*val) if len(val[1]) else fitting
        stop = xgboost.callback.EarlyStopping(rounds=PATIENCE, save_best=True)
        booster = xgboost.train(
            settings,
            fitting,
            self.trees,
            evals=[(judging, "val")],
            callbacks=[stop],
            verbose_eval=False,
        )
        return torch.from_numpy(np.frombuffer(booster.save_raw("ubj"), np.uint8))

    def _objective(self) -> dict[str, Any]:
        if not self.info.has_labels:
            return {"objective": "reg:squarederror"}
        if self.info.task == "classify" and len(self.info.outputs) != 2:
            return {"objective": "multi:softprob", "num_class": len(self.info.outputs)}
        return {"objective": "binary:logistic"}

    def _margins(self, features: Tensor) -> Tensor:
        """[n, K] the sums of the trees."""
        rows = features.float().cpu().numpy()
        boosters = (_booster(saved.cpu().numpy().tobytes()) for saved in self.fitted.values())
        margins = [booster.inplace_predict(rows, predict_type="margin") for booster in boosters]
        return torch.from_numpy(np.column_stack(margins)).to(features)


@lru_cache(maxsize=64)
def _booster(saved: bytes) -> Any:
    settings = {"nthread": torch.get_num_threads()}
    return require("xgboost", "xgboost").Booster(settings, model_file=bytearray(saved))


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
