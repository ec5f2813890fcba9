"""GRU-ODE-Bayes: a GRU in continuous time between rows, and a discrete one at each."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import torch
from pydantic import NonNegativeFloat, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.info import DataInfo
from lit_models.continuous.base import GatedODEEncoder, two_layers
from lit_models.continuous.horizon import with_horizon
from lit_models.continuous.packing import Packing
from lit_models.fused.gru_ode import EulerSteps
from lit_models.layers.gru import GRUDrift, GRUStep
from lit_models.layers.losses import gaussian_kl, gaussian_nll
from lit_models.layers.sequences import masked_mean

PREPARED = 10  # features that f_prep makes of each variable
READING_STD = 0.01  # the noise that the loss after a jump ascribes to a reading


class GRUODE(GatedODEEncoder):
    """GRU-ODE-Bayes (De Brouwer et al. 2019, [GRU-ODE-Bayes: Continuous Modeling of
    Sporadically-Observed Time Series](https://arxiv.org/abs/1905.12374)).

    When forecasting, a Gaussian is read from the state at any time, the jump reads f_prep of the
    row and of that Gaussian, and the static covariates give the initial state. A forecast follows
    the ODE on from the last row. The loss on the input rows is that of the authors' code: the
    likelihood before each jump, and after it the KL divergence from the reading. It is averaged
    over readings and not over series. The authors train on the horizon as on more input rows; here
    its likelihood is taken without jumps, as it is scored. The Gaussian also reads the calendar,
    which the paper's data does not have.

    Other tasks train no Gaussian for f_prep to read. There the jump reads the values and the mask,
    and the shared head predicts. The drift has biases, as in the paper and not in its code.

    Args:
        info: The data set's description.
        hidden: Units in the state, and in the hidden layer of the Gaussian's network.
        minimal: The drift of the minimal GRU, which has one gate.
        kl_weight: λ, the weight of the loss after a jump.
        covariates: Whether the Gaussian reads the calendar. Static values are always read.
    """

    former_options: ClassVar[dict[str, Any]] = {"covariates": False}
    drift: GRUDrift

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        minimal: bool = False,
        kl_weight: NonNegativeFloat = 1e-4,
        covariates: bool = True,
        **shared: Any,
    ) -> None:
        super().__init__(info, hidden, hidden, **shared)
        channels = len(info.channels)
        self.forecasts, self.kl_weight = info.task == "forecast", kl_weight
        self.drift = GRUDrift(0, hidden, minimal)
        self.cell = GRUStep(channels * (PREPARED if self.forecasts else 2), hidden)
        self.reads_calendar, self.extends_loss = covariates and self.forecasts, not self.forecasts
        if self.forecasts:
            self.reads_covariates = ("calendar", "static") if covariates else ("static",)
            calendar = info.calendar if covariates else 0
            self.head = two_layers(hidden + calendar, hidden, 2 * channels)  # μ, log v
            self.prepare_input = Preparation(channels)
            self.start = two_layers(1 + info.static, hidden, hidden)

    def initial(self, series: Series) -> Tensor:
        if not self.forecasts:
            return super().initial(series)
        known = torch.ones_like(series.times[:, :1])  # without covariates, a learned constant
        if series.static is not None:
            known = torch.cat([known, series.static], -1)
        return torch.tanh(self.start(known)).to(known.dtype)

    def project(self, values: Tensor, mask: Tensor) -> Sequence[Tensor]:
        if self.forecasts:  # f_prep reads the state, so it has to wait for the loop
            return values, mask
        return self.cell.project_rows(torch.cat([values, mask], -1))

    def project_series(self, series: Series, packing: Packing) -> Sequence[Tensor]:
        return *super().project_series(series, packing), *self._calendar(series, packing)

    def jump(self, projected: Sequence[Tensor], state: Tensor) -> Tensor:
        if self.forecasts:
            values, mask, *calendar = projected
            prepared = self.prepare_input(values, mask, *self._gaussian(state, *calendar))
            projected = self.cell.project_rows(prepared)
        jumped: Tensor = self.cell(projected, state)
        return jumped

    def has_fused_loop(self) -> bool:
        return super().has_fused_loop() and not self.forecasts

    def euler_states(self, steps: EulerSteps) -> Tensor:
        jump = self.cell.as_update(torch.cat([steps.values, steps.mask], -1))
        return steps.run(self.drift.as_update(), jump, steps.observed).jumped

    def predict(self, series: Series, query: Query) -> Prediction:
        if not self.forecasts:
            return super().predict(series, query)
        whole, rows = with_horizon(series, query)
        packing, _, after, _ = self.trajectory(whole, self.initial(series))
        asked, calendar = packing.places(rows), self._calendar(whole, packing)
        states = self.drop(torch.cat(after)[asked])
        mean, log_variance = self._gaussian(states, *(part[asked] for part in calendar))
        return Prediction(mean, std=torch.exp(log_variance / 2))

    def loss(self, batch: Batch) -> Tensor:
        if not self.forecasts:
            return super().loss(batch)
        whole, rows = with_horizon(batch.series, batch.query)
        packing, *states, _ = self.trajectory(whole, self.initial(batch.series))
        values, mask = packing.pack(whole.values), packing.pack(whole.mask)
        calendar, asked = self._calendar(whole, packing), packing.places(rows)
        before, after = (self._gaussian(self.drop(torch.cat(each)), *calendar) for each in states)
        noise = torch.full_like(values, 2 * math.log(READING_STD))
        seen = gaussian_nll(values, *before) + self.kl_weight * gaussian_kl(*after, values, noise)
        ahead = gaussian_nll(batch.target.values, *(part[asked] for part in after))
        return masked_mean(seen, mask) + masked_mean(ahead, batch.target.mask)

    def _calendar(self, series: Series, packing: Packing) -> list[Tensor]:
        """The packed calendar [N, C] if the Gaussian reads one, and else nothing."""
        if not self.reads_calendar or series.calendar is None:
            return []
        return [packing.pack(series.calendar)]

    def _gaussian(self, states: Tensor, *calendar: Tensor) -> tuple[Tensor, Tensor]:
        read = torch.cat([states, *calendar], -1) if calendar else states
        mean, log_variance = self.head(read).to(states.dtype).chunk(2, -1)
        return mean, log_variance


class Preparation(nn.Module):
    """f_prep: features of each observed variable's reading, prediction and normalised error."""

    def __init__(self, channels: int) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(channels, 4, PREPARED) * (2 / (4 + PREPARED)) ** 0.5)
        self.bias = nn.Parameter(torch.full((channels, 1, PREPARED), 0.1))

    def forward(self, values: Tensor, mask: Tensor, mean: Tensor, log_variance: Tensor) -> Tensor:
        """[n, DP] from four tensors [n, D]."""
        error = (values - mean) * torch.exp(-0.5 * log_variance)
        parts = torch.stack([values, mean, log_variance, error], -1).transpose(0, 1)  # [D, n, 4]
        features = torch.baddbmm(self.bias, parts, self.weight).relu().transpose(0, 1)
        return (mask[..., None] * features).flatten(1)
