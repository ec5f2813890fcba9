"""`twoview`: its options, its loss and its prediction. The networks are in the files beside it."""

import math
from functools import partial
from typing import Any, ClassVar, Literal

from lightning.pytorch.utilities.types import OptimizerLRScheduler
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor
from torch.optim.lr_scheduler import LambdaLR

from datamodules.batch import Batch, Batches, Prediction, Query, Series, Target
from datamodules.errors import InputError
from datamodules.info import Covariate, DataInfo, Task
from lit_models.base import OPTIMIZERS, Model
from lit_models.encoder import Dropout
from lit_models.layers.noise import Noise
from lit_models.layers.quantiles import Quantiles
from lit_models.search import OneOf, Space
from lit_models.twoview.forecasts import ForecastNetwork
from lit_models.twoview.interpolation import InterpolationNetwork
from lit_models.twoview.labels import LabelNetwork
from lit_models.twoview.members import MEMBERS, Network
from lit_models.twoview.optimizer import Muon, parameter_groups, warm_cosine

NETWORKS: dict[Task, type[LabelNetwork | ForecastNetwork | InterpolationNetwork]] = {
    "forecast": ForecastNetwork,
    "interpolate": InterpolationNetwork,
    "classify": LabelNetwork,
    "multilabel": LabelNetwork,
    "regress": LabelNetwork,
}
SAMPLED_BATCHES = 24  # the fewest training batches on which scales are measured


class TwoView(Model):
    """One small model for every task. It is our own design, and follows no paper.

    It reads a series in two ways, neither with a loop over time. The channel view sums up each
    channel in statistics, such as boosted trees are given. The row view convolves the rows. Four
    members each see one view and have a loss of their own, and the prediction is their mean. They
    share weights as in TabM (Gorishniy et al. 2025, [TabM: Advancing Tabular Deep Learning with
    Parameter-Efficient Ensembling](https://arxiv.org/abs/2410.24210)). A forecast uses the channel
    view alone, with the series' own level and season.

    It trains for a fixed number of steps, whatever the size of the data.

    Args:
        info: The data set's description.
        hidden: The width of a member.
        dropout: Dropout on the members, and on whole channels' tokens.
        distribution: With `quantiles`, it also gives 14 quantiles of each value, which are trained
            on the CRPS, and a prediction has samples of them.
        learning_rate: The optimiser's greatest step size.
        weight_decay: The decay of the weight matrices.
        optimizer: `muon` is Muon for the hidden matrices, and AdamW for the rest.
        schedule: `cosine` warms the step size up, and then lowers it to 0 over all steps.
        schedule_interval: The schedule always moves after each `step`.
    """

    tasks: ClassVar[tuple[Task, ...]] = tuple(NETWORKS)
    trainer_defaults: ClassVar[dict[str, Any]] = {
        "max_steps": 1200,
        "val_check_interval": 100,
        "patience": 12,  # so it never stops before the step size has come down
        "gradient_clip_val": 1.0,
    }
    search: ClassVar[Space] = {"dropout": OneOf((0.0, 0.1, 0.3))}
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
        weight_decay: NonNegativeFloat = 0.5,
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
        self.network: Network = NETWORKS[info.task](info, hidden, dropout, numbers)

    def prepare(self, train: Batches, val: Batches) -> None:
        self.network.fit([batch.cleaned() for batch in _evenly_spaced(train)])

    def predict(self, series: Series, query: Query) -> Prediction:
        members = self.network(series, query).to(series.values.dtype)  # [B, Q, M, K]
        if self.info.task == "classify":
            members = members.softmax(-1)
        elif self.info.task == "multilabel":
            members = members.sigmoid()
        if self.quantiles:
            noise = Noise(query, self.training)
            return self.quantiles.prediction(members.mean(2), noise, self.paths)
        return Prediction(members.mean(2))

    def loss(self, batch: Batch) -> Tensor:
        """The mean of the members' own losses, so that each learns to be a whole model."""
        members, target, side_loss = self.network.attempt(batch)
        members = members.to(target.values.dtype)
        target = Target(*(part[:, :, None].expand(-1, -1, MEMBERS, -1) for part in target))
        if self.quantiles:
            members, quantiles = self.quantiles.split(members)
            side_loss = side_loss + self.quantiles.crps(quantiles, target)
        loss: Tensor = self.target_loss(members, target, logits=True) + side_loss
        return loss

    def configure_optimizers(self) -> OptimizerLRScheduler:
        # Lightning refuses to clip gradients for a fused optimiser in mixed precision.
        fuses = self.optimizer != "rmsprop" and "mixed" not in self.trainer.precision
        kernel: dict[str, Any] = {"fused" if fuses else "foreach": True}
        build = partial(Muon, betas=(0.9, 0.99)) if self.uses_muon else OPTIMIZERS[self.optimizer]
        optimizer = build(
            parameter_groups(self), lr=self.learning_rate, weight_decay=self.weight_decay, **kernel
        )
        steps = self.trainer.estimated_stepping_batches
        if self.schedule == "constant" or not 0 < steps < math.inf:
            return optimizer
        schedule = LambdaLR(optimizer, partial(warm_cosine, steps=int(steps)))
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}


def _evenly_spaced(batches: Batches) -> list[Batch]:
    """Every n-th batch, with n such that fewer than twice `SAMPLED_BATCHES` are ever held."""
    kept: list[Batch] = []
    stride = 1
    for position, batch in enumerate(batches):
        if position % stride == 0:
            kept.append(batch)
        if len(kept) == 2 * SAMPLED_BATCHES:
            kept, stride = kept[::2], 2 * stride
    return kept
