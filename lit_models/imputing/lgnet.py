"""LGNet: an LSTM whose missing inputs are estimated from their neighbours and from a memory."""

from typing import Any, ClassVar

import torch
from pydantic import NonNegativeFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.covariates import continued_covariates
from lit_models.layers.grid import forecast_rows
from lit_models.layers.sequences import observed_after, observed_before, take
from lit_models.search import Around, Space

FILTERS, FILTER_WIDTH = 16, 3
CRITIC_BOUND = 0.1  # on each weight, which bounds the critic's slope


class Critic(nn.Module):
    """A Wasserstein critic: two convolutions over time, whose weights are bounded by a tanh."""

    def __init__(self, channels: int) -> None:
        super().__init__()
        self.first = nn.Parameter(0.5 * torch.randn(FILTERS, channels, FILTER_WIDTH))
        self.second = nn.Parameter(0.5 * torch.randn(1, FILTERS, FILTER_WIDTH))

    def forward(self, stretches: Tensor) -> Tensor:
        """The mean score of stretches [B, Q, D]."""
        first, second = CRITIC_BOUND * self.first.tanh(), CRITIC_BOUND * self.second.tanh()
        features = functional.leaky_relu(functional.conv1d(stretches.mT, first, padding="same"))
        return functional.conv1d(features, second, padding="same").mean()


class LGNet(Model):
    """An approximation of LGNet (Tang et al. 2020, [Joint Modeling of Local and Global Temporal
    Dynamics for Multivariate Time Series Forecasting with Missing
    Values](https://arxiv.org/abs/1911.10273)).

    It follows a description of the method, not the paper's text or the authors' code, so details
    may differ from theirs.

    A missing value has three local estimates: the last and the next reading, each decayed towards
    the mean, and the LSTM's own prediction. They query a learned memory for a global estimate,
    and the LSTM reads the mean of all four. The horizon is a run of wholly missing rows.

    Known departures: the critic compares forecasts with their targets, both under the targets'
    mask, since sparse data has few complete stretches; and it takes its step together with the
    forecaster's, not in turn. A row's covariates shift its prediction, and the LSTM reads them.

    Args:
        info: The data set's description.
        hidden: Units in the LSTM.
        slots: Patterns in the memory.
        adversarial: The weight of the critic's score in the forecaster's loss.
        covariates: Whether it reads the calendar and static values.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    needs_grid: ClassVar[bool] = True
    search: ClassVar[Space] = {"slots": Around(4), "adversarial": Around(10)}
    former_options: ClassVar[dict[str, Any]] = {"covariates": False}
    extends_loss = True
    gradient_estimator = "a reversed gradient from the critic to the forecaster"

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        slots: PositiveInt = 16,
        adversarial: NonNegativeFloat = 0.1,
        covariates: bool = True,
        **shared: Any,
    ) -> None:
        super().__init__(info, **shared)
        channels, self.adversarial = len(info.channels), adversarial
        self.reads_covariates = ("calendar", "static") if covariates else ()
        extra = info.calendar + info.static if covariates else 0
        # Slow and positive at first: a rate below 0 has no gradient under the ReLU.
        self.decay = nn.Parameter(torch.empty(2 * channels).uniform_(0.01, 0.1))
        self.decay_bias = nn.Parameter(torch.zeros(2 * channels))
        self.query_neighbours = nn.Linear(2 * channels, channels)
        self.query_prediction = nn.Linear(channels, channels, bias=False)
        self.memory = nn.Parameter(0.3 * torch.randn(slots, channels))
        self.cell = nn.LSTMCell(channels + extra, hidden)
        self.output = nn.Linear(hidden + extra, channels)
        self.critic = Critic(channels)

    def loss(self, batch: Batch) -> Tensor:
        forecast, target = self.predict(batch.series, batch.query).mean, batch.target
        # The same values with a gradient of the opposite sign: one step lowers the critic's score
        # of the forecasts by way of the critic, and raises it by way of the forecaster.
        opposed = forecast.detach() - self.adversarial * (forecast - forecast.detach())
        gap: Tensor = self.critic(opposed * target.mask) - self.critic(target.values)
        error: Tensor = self.target_loss(forecast, target)
        return error + gap

    def predict(self, series: Series, query: Query) -> Prediction:
        rows, steps = forecast_rows(series, query, self.info.time_step)
        whole = _extended(series, steps)
        neighbours = self._neighbours(whole)  # [B, T, 2D]
        missing = ~whole.mask / 4  # each estimate's share of the LSTM's input
        known = whole.values + missing * sum(neighbours.chunk(2, -1))
        affinity = self.query_neighbours(neighbours) @ self.memory.T  # [B, T, L]
        to_affinity = (self.memory @ self.query_prediction.weight).T
        covariates = known[..., :0]
        if self.reads_covariates:
            covariates = continued_covariates(series, query, rows, steps)

        state = known.new_zeros(len(known), self.cell.hidden_size)
        carried, predictions = (state, state), []
        inputs = (part.unbind(1) for part in (known, missing, affinity, covariates))
        for settled, share, scores, given in zip(*inputs, strict=True):
            predictions.append(own := self.output(_beside(carried[0], given)))
            attention = torch.addmm(scores, own, to_affinity).softmax(-1)
            estimates = torch.addmm(own, attention, self.memory)
            carried = self.cell(_beside(torch.addcmul(settled, share, estimates), given), carried)
        return Prediction(take(torch.stack(predictions, 1), series.lengths[:, None] + rows))

    def _neighbours(self, series: Series) -> Tensor:
        """[B, T, 2D] the last readings, then the next, each decayed by its distance."""
        sides = (observed_before(series), observed_after(series))
        distance = torch.cat([side.times - series.times[..., None] for side in sides], -1).abs()
        decay = torch.exp(-torch.relu(distance * self.decay + self.decay_bias))
        return decay * torch.cat([side.values for side in sides], -1)


def _beside(features: Tensor, covariates: Tensor) -> Tensor:
    return torch.cat([features, covariates], -1) if covariates.shape[-1] else features


def _extended(series: Series, steps: int) -> Series:
    """The series with that many more missing rows, on a clock that counts rows."""
    values, mask = (functional.pad(part, (0, 0, 0, steps)) for part in (series.values, series.mask))
    times = torch.arange(mask.shape[1], device=values.device, dtype=values.dtype)
    return Series(times.expand(len(mask), -1), values, mask, series.lengths + steps)
