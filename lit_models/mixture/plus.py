"""What `dgm2-plus` adds to DGM², and a last phase of training. None of it is in the paper."""

import math
from typing import Any

import torch
from pydantic import NonNegativeInt
from torch import Tensor, nn

from datamodules.batch import Query, Series, Target
from datamodules.errors import InputError
from datamodules.info import DataInfo
from lit_models.base import Model
from lit_models.layers.sequences import masked_mean, observed_before

LEAST_VARIANCE = 0.001  # a learnt one would vanish on a channel that is mostly 0, such as rain
FORECAST_WEIGHT = 2.0
GAIN_SCALE = 5.0  # Adam's steps have one size, and a short last phase must take a gain to 1


class PlusOptions(Model):
    """The options that go beyond the paper's model, in which all are off.

    Args:
        info: The data set's description.
        learn_variance: Learn a variance for each cluster and channel.
        forecast_loss: Add the forecast's squared error to the loss, in a last phase.
        elbo_epochs: Epochs before that phase, which starts halfway through the trainer's steps at
            the latest, and at once without a trainer. A run does not stop early before it.
        carry_residual: Let what the mixture missed of the last readings fade into the forecast.
    """

    def __init__(
        self,
        info: DataInfo,
        *,
        learn_variance: bool = False,
        forecast_loss: bool = False,
        elbo_epochs: NonNegativeInt = 5,
        carry_residual: bool = False,
        **shared: Any,
    ) -> None:
        super().__init__(info, **shared)
        if carry_residual and not forecast_loss:
            raise InputError("model.carry_residual needs model.forecast_loss, which trains it.")
        self.learn_variance, self.carry_residual = learn_variance, carry_residual
        self.forecast_loss = forecast_loss and info.task == "forecast"
        if self.forecast_loss:
            self.elbo_epochs = self.patience_starts_after = elbo_epochs

    def add_plus_parameters(self, means: Tensor, variance: float) -> None:
        """Call it last: a stored optimiser state follows the order of the parameters."""
        start, carries = math.log(variance), self.forecast_loss and self.carry_residual
        learnt = nn.Parameter(torch.full_like(means, start))
        self.log_variance: Tensor | None = learnt if self.learn_variance else None
        self.residual = CarriedResidual(self.info) if carries else None

    def in_last_phase(self) -> bool:
        """It follows from the trainer's counters alone, so a resumed run has it right."""
        if not self.forecast_loss or self._trainer is None:
            return self.forecast_loss
        halfway = 2 * (self.global_step + 1) > self.trainer.estimated_stepping_batches > 0
        return halfway or self.current_epoch >= self.elbo_epochs

    def forecast_error(self, forecast: Tensor, target: Target) -> Tensor:
        """The last phase's term of the loss."""
        weight = FORECAST_WEIGHT * len(self.info.channels)  # since the ELBO sums over channels
        return weight * masked_mean((forecast - target.values).square(), target.mask)


class CarriedResidual(nn.Module):
    """What the mixture missed of each channel's last reading, fading into the forecast.

    The mixture's mean lies in the convex hull of k points, so it cannot copy many channels.
    """

    def __init__(self, info: DataInfo) -> None:
        super().__init__()
        self.time_step = info.time_step
        self.gain = nn.Parameter(torch.zeros(len(info.channels)))
        self.log_rate = nn.Parameter(torch.full((len(info.channels),), -1.5))  # per step

    def forward(self, series: Series, fitted: Tensor, query: Query) -> Tensor:
        """[B, Q, D] from the mixture's mean [B, T, D] at the input's rows."""
        latest = observed_before(series._replace(values=series.values - fitted))
        steps = (query.times[..., None] - latest.times[:, -1:]).clamp(min=0) / self.time_step
        fading = torch.exp(-self.log_rate.exp() * steps)
        return GAIN_SCALE * self.gain * latest.values[:, -1:] * fading
