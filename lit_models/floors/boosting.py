"""The boosted-tree floor, for labels, regression targets and forecasts."""

import platform
from functools import lru_cache
from typing import Any, ClassVar, Literal

import numpy as np
import torch
from pydantic import PositiveFloat, PositiveInt
from torch import Tensor

from datamodules.arrays import Array
from datamodules.errors import require
from datamodules.info import DataInfo
from lit_models.floors.summary import Rows, activated
from lit_models.floors.tabular import Tabular
from lit_models.layers.losses import ClassWeights, Error, TargetLoss
from lit_models.search import Around, Space

PATIENCE = 25  # rounds without a better validation loss
OBJECTIVES = {"mse": "squarederror", "mae": "absoluteerror", "huber": "pseudohubererror"}


class XGBoost(Tabular):
    """Gradient-boosted trees ([Chen and Guestrin 2016](https://arxiv.org/abs/1603.02754)).
    Validation ends the boosting.

    Labels and regression targets are predicted from the features of `logistic`, by one ensemble
    an output. A forecast is direct, by one ensemble for all channels and lead times, so its cost
    does not grow with their number. It predicts the change from a channel's recent level, from
    that channel's summary and lags, the other channels' levels, the lead time and the covariates.

    Trees cannot take back an extreme level that training seldom shows. So the change is counted
    from only that share of the level which persists in the channel, by least squares: nearly none
    of a snowfall, and all of a random walk.

    Args:
        info: The data set's description.
        trees: The most rounds of boosting.
        depth: The depth of a tree.
        shrinkage: The weight of each new tree.
        max_rows: With more training targets than this, a fixed random draw of them is fitted on.
        persistence: `fitted` is that share, and `full` counts from the whole level.
        loss: As for a network, but `huber` is XGBoost's smooth form of it.
        class_weights: As for a network.
    """

    floor: ClassVar[bool] = True
    search: ClassVar[Space] = {"depth": Around(2), "shrinkage": Around(3)}
    former_options: ClassVar[dict[str, Any]] = {"persistence": "full"}

    def __init__(
        self,
        info: DataInfo,
        *,
        trees: PositiveInt = 600,
        depth: PositiveInt = 5,
        shrinkage: PositiveFloat = 0.05,
        max_rows: PositiveInt = 300_000,
        persistence: Literal["fitted", "full"] = "fitted",
        loss: Error | None = None,
        class_weights: ClassWeights | None = None,
    ) -> None:
        super().__init__(info, max_rows=max_rows)
        require("xgboost", "xgboost")
        self.trees, self.depth, self.shrinkage = trees, depth, shrinkage
        self.target_loss = TargetLoss(info, loss, class_weights)
        if persistence == "fitted" and info.task == "forecast":
            self.persistence = torch.ones(len(info.channels))

    def fit_output(self, train: Rows, val: Rows, column: int) -> Tensor:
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
            "nthread": _threads(),
        }
        weights = [self.target_loss.row_weights(targets, column) for _, targets in (train, val)]
        fitting = xgboost.QuantileDMatrix(*train, weight=weights[0], max_bin=settings["max_bin"])
        judging = xgboost.DMatrix(*val, weight=weights[1]) if len(val[1]) else fitting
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
            return {"objective": f"reg:{OBJECTIVES[self.target_loss.error]}"}
        if self.info.task == "classify" and len(self.info.outputs) != 2:
            return {"objective": "multi:softprob", "num_class": len(self.info.outputs)}
        return {"objective": "binary:logistic"}

    def outputs(self, features: Array) -> Tensor:
        boosters = (_booster(saved.cpu().numpy().tobytes()) for saved in self.fitted.values())
        sums = [booster.inplace_predict(features, predict_type="margin") for booster in boosters]
        margins = torch.from_numpy(np.column_stack(sums))
        if self.info.task == "classify" and margins.shape[1] < len(self.info.outputs):
            margins = torch.nn.functional.pad(margins, (1, 0))  # of two, it has only the second's
        return activated(margins, self.info)


@lru_cache(maxsize=64)
def _booster(saved: bytes) -> Any:
    settings = {"nthread": _threads()}
    return require("xgboost", "xgboost").Booster(settings, model_file=bytearray(saved))


def _threads() -> int:
    """On macOS, torch and xgboost each bring an OpenMP, and crash together on several threads."""
    return 1 if platform.system() == "Darwin" else torch.get_num_threads()
