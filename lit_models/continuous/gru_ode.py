"""GRU-ODE-Bayes: a GRU in continuous time between rows, and a discrete one at each."""

import math
from collections.abc import Sequence
from typing import Any

import torch
from pydantic import NonNegativeFloat, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.info import DataInfo
from lit_models.continuous.base import GatedODEEncoder
from lit_models.continuous.gated import EulerSteps
from lit_models.layers.gru import GRUDrift, GRUStep
from lit_models.layers.losses import gaussian_kl, gaussian_nll
from lit_models.layers.sequences import last_time, masked_mean

PREPARED = 10  # features that f_prep makes of each variable
READING_STD = 0.01  # the noise that the loss after a jump ascribes to a reading


class GRUODE(GatedODEEncoder):
    """GRU-ODE-Bayes (De Brouwer et al. 2019, GRU-ODE-Bayes: Continuous Modeling of
    Sporadically-Observed Time Series).

    When forecasting, a Gaussian is read from the state at any time, the jump reads f_prep of the
    row and of that Gaussian, and the static covariates give the initial state. A forecast follows
    the ODE on from the last row. The loss on the input rows is that of the authors' code: the
    likelihood before each jump, and after it the KL divergence from the reading. It is averaged
    over readings and not over series. The authors train on the horizon as on more input rows; here
    its likelihood is taken without jumps, as it is scored.

    Other tasks train no Gaussian for f_prep to read. There the jump reads the values and the mask,
    and the shared head predicts. The drift has biases, as in the paper and not in its code.

    Args:
        info: The data set's description.
        hidden: Units in the state, and in the hidden layer of the Gaussian's network.
        minimal: The drift of the minimal GRU, which has one gate.
        kl_weight: λ, the weight of the loss after a jump.
    """

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        minimal: bool = False,
        kl_weight: NonNegativeFloat = 1e-4,
        **shared: Any,
    ) -> None:
        super().__init__(info, hidden, hidden, **shared)
        channels = len(info.channels)
        self.forecasts, self.kl_weight = info.task == "forecast", kl_weight
        self.drift = GRUDrift(0, hidden, minimal)
        self.cell = GRUStep(channels * (PREPARED if self.forecasts else 2), hidden)
        if self.forecasts:
            self.head = _two_layers(hidden, hidden, 2 * channels)  # μ, log v
            self.prepare_input = Preparation(channels)
            self.start = _two_layers(1 + info.static, hidden, hidden)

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

    def jump(self, projected: Sequence[Tensor], state: Tensor) -> Tensor:
        if self.forecasts:
            prepared = self.prepare_input(*projected, *self.head(state).chunk(2, -1))
            projected = self.cell.project_rows(prepared)
        jumped: Tensor = self.cell(projected, state)
        return jumped

    def takes_gated_loop(self) -> bool:
        return super().takes_gated_loop() and not self.forecasts

    def euler_states(self, steps: EulerSteps) -> Tensor:
        jump = self.cell.as_update(torch.cat([steps.values, steps.mask], -1))
        return steps.run(self.drift.as_update(), jump, steps.observed).jumped

    def predict(self, series: Series, query: Query) -> Prediction:
        if not self.forecasts:
            return super().predict(series, query)
        final = self.trajectory(series, self.initial(series)).final
        mean, log_variance = self._forecast(final, series, query)
        return Prediction(mean, std=torch.exp(log_variance / 2))

    def loss(self, batch: Batch) -> Tensor:
        if not self.forecasts:
            return super().loss(batch)
        series, target = batch.series, batch.target
        path = self.trajectory(series, self.initial(series))
        values, mask = path.packing.pack(series.values), path.packing.pack(series.mask)
        noise = torch.full_like(values, 2 * math.log(READING_STD))
        before = gaussian_nll(values, *self._gaussian(torch.cat(path.before)))
        after = gaussian_kl(*self._gaussian(torch.cat(path.after)), values, noise)
        ahead = gaussian_nll(target.values, *self._forecast(path.final, series, batch.query))
        return masked_mean(before + self.kl_weight * after, mask) + masked_mean(ahead, target.mask)

    def _forecast(self, final: Tensor, series: Series, query: Query) -> tuple[Tensor, Tensor]:
        """The Gaussian [B, Q, D] at the query's rows: a series in which nothing is observed."""
        nothing = final.new_zeros(*query.times.shape, len(self.info.channels))
        lead = query.times - last_time(series)[:, None]
        path = self.trajectory(Series(lead, nothing, nothing.bool(), query.lengths), final)
        return self._gaussian(path.packing.unpack(path.after))

    def _gaussian(self, states: Tensor) -> tuple[Tensor, Tensor]:
        mean, log_variance = self.head(self.drop(states)).to(states.dtype).chunk(2, -1)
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


def _two_layers(inputs: int, hidden: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, hidden), nn.ReLU(), nn.Linear(hidden, outputs))
