"""The deep Markov model: a state-space model whose transition and emission are networks."""

from typing import Any, ClassVar, NamedTuple

import torch
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.grid import forecast_rows
from lit_models.layers.heads import row_at
from lit_models.layers.losses import gaussian_kl, gaussian_nll
from lit_models.layers.noise import Noise
from lit_models.layers.sequences import at_last_row, reversed_rows, take, values_and_mask
from lit_models.search import Around, Space

INTERPOLATION_PATHS = 16  # each one is decoded at every row, so they cost far more than forecasts
LEAST_LATENT_STD = 1e-3
INITIAL_RAW_STD = -2.0  # a state that starts out noisy is ignored by the emission


class Gaussian(NamedTuple):
    """Independent normal distributions."""

    mean: Tensor
    std: Tensor

    @property
    def log_variance(self) -> Tensor:
        return 2 * self.std.log()

    def sample(self, standard: Tensor) -> Tensor:
        """The draw that corresponds to a standard normal one."""
        return torch.addcmul(self.mean, self.std, standard)


class GatedTransition(nn.Module):
    """p(z_t | z_t-1): a gate mixes a linear map, at first the identity, with a network."""

    def __init__(self, latent: int, hidden: int) -> None:
        super().__init__()
        self.gate, self.proposal = (
            nn.Sequential(nn.Linear(latent, hidden), nn.ReLU(), nn.Linear(hidden, latent))
            for _ in range(2)
        )
        self.linear, self.to_std = nn.Linear(latent, latent), nn.Linear(latent, latent)
        nn.init.eye_(self.linear.weight)
        nn.init.zeros_(self.linear.bias)
        nn.init.constant_(self.to_std.bias, INITIAL_RAW_STD)

    def forward(self, state: Tensor) -> Gaussian:
        linear, proposal = self.linear(state), self.proposal(state)
        mean = torch.addcmul(linear, self.gate(state).sigmoid(), proposal - linear)
        return Gaussian(mean, _std(self.to_std(proposal.relu()), LEAST_LATENT_STD))


class DMM(Model):
    """The deep Markov model with the DKS inference network (Krishnan et al. 2017, Structured
    Inference Networks for Nonlinear State Space Models), trained on the ELBO of the input rows.

    A forecast infers the state at the last row, draws paths from the transition, and averages
    their emission means. An interpolation averages them under the smoothing posterior. Testing
    also gives `elbo`: a one-path estimate for the input rows, in nats for each observed value.

    Departures from the paper: the inference network reads the mask beside the values, as in
    DGM²'s comparison, and the emission is a Gaussian whose deviation has a floor.

    Args:
        info: The data set's description.
        hidden: Units in the backward LSTM, and in each layer of the other networks.
        latent: The size of the state.
        min_std: The floor of the emission's deviation. Without one, a channel that is mostly
            constant, such as snowfall, has an unbounded likelihood and takes over the loss.
        warm_up: Training steps over which the weight of the KL term rises to 1.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")
    needs_grid: ClassVar[bool] = True
    search: ClassVar[Space] = {"latent": Around(3), "min_std": Around(3)}

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 64,
        latent: PositiveInt = 16,
        min_std: PositiveFloat = 0.1,
        warm_up: NonNegativeInt = 50,
        learning_rate: PositiveFloat = 1e-2,
        **shared: Any,
    ) -> None:
        super().__init__(info, learning_rate=learning_rate, **shared)
        channels = len(info.channels)
        self.latent, self.min_std, self.warm_up = latent, min_std, warm_up
        self.transition = GatedTransition(latent, hidden)
        self.emission = nn.Sequential(
            nn.Linear(latent, hidden), nn.ReLU(), nn.Linear(hidden, hidden), nn.ReLU()
        )
        self.to_mean, self.to_std = nn.Linear(hidden, channels), nn.Linear(hidden, channels)
        self.backward_rnn = nn.LSTM(2 * channels, hidden, batch_first=True)
        self.from_previous = nn.Linear(latent, hidden)
        self.to_posterior = nn.Linear(hidden, 2 * latent)  # the mean, then the raw deviation
        nn.init.constant_(self.to_posterior.bias[latent:], INITIAL_RAW_STD)

    def loss(self, batch: Batch) -> Tensor:
        nll, divergence = self.elbo_terms(batch.series, Noise(batch.query, self.training))
        weight = min(1.0, (self.global_step + 1) / (self.warm_up + 1))
        return (nll + weight * divergence).sum() / batch.series.mask.sum().clamp(min=1)

    def diagnostics(self, batch: Batch) -> dict[str, tuple[Tensor, Tensor]]:
        nll, divergence = self.elbo_terms(batch.series, Noise(batch.query, self.training))
        return {"elbo": (-nll - divergence, batch.series.mask.sum((1, 2)))}

    def predict(self, series: Series, query: Query) -> Prediction:
        noise = Noise(query, self.training)
        if self.info.task == "forecast":
            return self._forecast(series, query, noise)
        states, _ = self.infer(series, noise, min(self.paths, INTERPOLATION_PATHS))
        features = self.emission(take(states, row_at(series, query.times)))  # [B, Q, S, H]
        return Prediction(self.to_mean(features.mean(2)))

    def infer(self, series: Series, noise: Noise, paths: int) -> tuple[Tensor, Tensor]:
        """States [B, T, S, Z] drawn from q(z_t | z_t-1, x_t:T), and its raw parameters."""
        backwards = reversed_rows(values_and_mask(series), series.lengths)
        future = reversed_rows(self.backward_rnn(backwards)[0], series.lengths)
        # The combiner is affine in ½ (tanh(W z) + h), so the part of h is found beforehand.
        evidence, weight = self.to_posterior(future / 2), self.to_posterior.weight / 2
        draws = noise.normal(future.shape[1], paths, self.latent)

        state, states, parameters = torch.zeros_like(draws[:, 0]), [], []  # z_0 = 0
        for step, draw in zip(evidence[:, :, None].unbind(1), draws.unbind(1), strict=True):
            parameters.append(step + functional.linear(self.from_previous(state).tanh(), weight))
            state = _posterior(parameters[-1]).sample(draw)
            states.append(state)
        return torch.stack(states, 1), torch.stack(parameters, 1)

    def elbo_terms(self, series: Series, noise: Noise) -> tuple[Tensor, Tensor]:
        """For each series [B], -log p(x | z) of its observed values, and the sum of its KLs."""
        states, parameters = (part[:, :, 0] for part in self.infer(series, noise, paths=1))
        posterior, emitted = _posterior(parameters), self.emit(states)
        later = self.transition(states[:, :-1])
        prior_mean, prior_log_variance = (  # p(z_1) = N(0, I)
            functional.pad(part, (0, 0, 1, 0)) for part in (later.mean, later.log_variance)
        )
        kl = gaussian_kl(posterior.mean, posterior.log_variance, prior_mean, prior_log_variance)
        nll = gaussian_nll(series.values, emitted.mean, emitted.log_variance)
        return nll.where(series.mask, 0.0).sum((1, 2)), kl.sum(2).where(series.valid, 0.0).sum(1)

    def emit(self, states: Tensor) -> Gaussian:
        """p(x_t | z_t) [..., D] at states [..., Z]."""
        features = self.emission(states)
        return Gaussian(self.to_mean(features), _std(self.to_std(features), self.min_std))

    def _forecast(self, series: Series, query: Query, noise: Noise) -> Prediction:
        rows, steps = forecast_rows(series, query, self.info.time_step)
        inferred, _ = self.infer(series, noise, self.paths)
        state = at_last_row(inferred.flatten(2), series.lengths).unflatten(1, inferred.shape[2:])
        states = []
        for draw in noise.normal(steps, self.paths, self.latent).unbind(1):
            state = self.transition(state).sample(draw)
            states.append(state)
        emitted = self.emit(take(torch.stack(states, 1), rows))  # [B, Q, S, D]
        samples = emitted.sample(noise.normal(*emitted.mean.shape[1:]))
        return Prediction(emitted.mean.mean(2), samples.movedim(2, 0))


def _posterior(parameters: Tensor) -> Gaussian:
    mean, raw_std = parameters.chunk(2, -1)
    return Gaussian(mean, _std(raw_std, LEAST_LATENT_STD))


def _std(raw: Tensor, floor: float) -> Tensor:
    return functional.softplus(raw) + floor
