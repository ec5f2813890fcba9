"""`twoview`: its options, its loss and its prediction."""

from functools import partial
from typing import Any, ClassVar, Literal

import torch
from lightning.pytorch.utilities.types import OptimizerLRScheduler
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Batch, Batches, Prediction, Query, Series, Target
from datamodules.errors import InputError
from datamodules.info import Covariate, DataInfo, Task
from lit_models.base import OPTIMIZERS, Model
from lit_models.encoder import Dropout
from lit_models.layers.noise import Noise
from lit_models.layers.quantiles import Quantiles
from lit_models.search import OneOf, Space
from lit_models.twoview import variations
from lit_models.twoview.forecasts import ForecastNetwork
from lit_models.twoview.interpolation import InterpolationNetwork
from lit_models.twoview.labels import LabelNetwork
from lit_models.twoview.members import Network
from lit_models.twoview.optimizer import Muon, warm_cosine
from lit_models.twoview.readings import as_numbers

NETWORKS = {"forecast": ForecastNetwork, "interpolate": InterpolationNetwork}
ROWS_AHEAD = 3
SAMPLED_BATCHES = 32
AUX = 1.0
LOSE = False


class TwoView(Model):
    """Our own small model for every task. It follows no paper.

    Args:
        info: The data set's description.
    """

    tasks: ClassVar[tuple[Task, ...]] = (
        "forecast",
        "interpolate",
        "classify",
        "multilabel",
        "regress",
    )
    search: ClassVar[Space] = {"dropout": OneOf((0.0, 0.1, 0.3))}
    trainer_defaults: ClassVar[dict[str, Any]] = {
        "max_steps": 1200,
        "val_check_interval": 100,
        "gradient_clip_val": 1.0,
    }
    reads_covariates: tuple[Covariate, ...] = ("calendar", "static")
    extends_loss = True

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 64,
        dropout: Dropout = 0.1,
        distribution: Literal["point", "quantiles"] = "point",
        learning_rate: PositiveFloat = 0.01,
        weight_decay: NonNegativeFloat = 0.1,
        optimizer: Literal["muon", "adam", "adamw", "rmsprop"] = "muon",
        schedule: Literal["constant", "cosine"] = "cosine",
        schedule_interval: Literal["step"] = "step",
        **shared: Any,
    ) -> None:
        super().__init__(
            info,
            learning_rate=learning_rate,
            weight_decay=weight_decay,
            optimizer="adamw" if optimizer == "muon" else optimizer,
            schedule=schedule,
            schedule_interval=schedule_interval,
            **shared,
        )
        if distribution != "point" and info.has_labels:
            raise InputError(f"model.distribution is for values, and the task is {info.task}.")
        if schedule_interval != "step":
            raise InputError("model.schedule_interval must be step: twoview's budget is in steps.")
        self.uses_muon = optimizer == "muon"
        self.quantiles = Quantiles() if distribution == "quantiles" else None
        numbers = Quantiles.numbers if self.quantiles else 1  # for each output
        self.network: Network = NETWORKS.get(info.task, LabelNetwork)(info, hidden, dropout, numbers)

    def prepare(self, train: Batches, val: Batches) -> None:
        self.network.fit([batch.cleaned() for batch in _evenly_spaced(train)])

    def predict(self, series: Series, query: Query) -> Prediction:
        members = self.network(series, query).members.to(series.values.dtype)  # [B, Q, M, K]
        if self.info.task == "classify":
            members = members.softmax(-1)
        elif self.info.task == "multilabel":
            members = members.sigmoid()
        mean = members.mean(2)
        if self.quantiles:
            return self.quantiles.prediction(mean, Noise(query, self.training), self.paths)
        return Prediction(mean)

    def loss(self, batch: Batch) -> Tensor:
        """The mean of the members' own losses, so that each is a whole model."""
        if self.info.task == "forecast":
            batch = variations.with_earlier_cuts(batch)
        else:
            batch = variations.with_fewer_queries(batch)
        series = batch.series
        if LOSE or not self.info.predicts_channels:
            series = variations.with_lost_readings(series)
        members, ahead = self.network(series, batch.query)
        members = members.to(series.values.dtype)
        each = (part[:, :, None].expand(-1, -1, members.shape[2], -1) for part in batch.target)
        target = Target(*each)
        if self.quantiles:
            mean, quantiles = self.quantiles.split(members)
            loss = self.target_loss(mean, target) + self.quantiles.crps(quantiles, target)
        else:
            loss = self.target_loss(members, target, logits=True)
        if ahead is not None:
            later = self.network.taming(batch.series)[:, ROWS_AHEAD:]
            mask = as_numbers(batch.series.mask, later)[:, ROWS_AHEAD:]
            errors = (ahead[:, :-ROWS_AHEAD] - later) * mask
            loss = loss + AUX * errors.square().sum() / mask.sum().clamp(min=1)
        return loss

    def configure_optimizers(self) -> OptimizerLRScheduler:
        optimizer = self._optimizer("mixed" not in self.trainer.precision)
        steps = self.trainer.estimated_stepping_batches
        if self.schedule == "constant" or not 0 < steps < float("inf"):
            return optimizer
        schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, partial(warm_cosine, steps=steps))
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}

    def _optimizer(self, fused):
        hidden, decayed, free = [], [], []
        for name, p in self.named_parameters():
            if not name.endswith(("weight", "shared")):
                free.append(p)
            elif p.dim() == 2 and any(k in name for k in MUON):
                hidden.append(p)
            else:
                decayed.append(p)
        groups = [{"params": hidden, "muon": self.uses_muon}, {"params": decayed}, {"params": free, "weight_decay": 0.0}]
        return Muon(groups, lr=self.learning_rate, weight_decay=self.weight_decay, betas=(0.9, 0.99), fused=fused)


MUON = ("blocks", "layer", "rows.embed.", "messages", "from_token")


def _evenly_spaced(batches: Batches) -> list[Batch]:
    """All of the batches, or at least `SAMPLED_BATCHES` of them and fewer than twice as many."""
    kept: list[Batch] = []
    stride = 1
    for position, batch in enumerate(batches):
        if position % stride == 0:
            kept.append(batch)
        if len(kept) == 2 * SAMPLED_BATCHES:
            kept, stride = kept[::2], 2 * stride
    return kept
