"""DGM²: forecasting through the transitions of a dynamic Gaussian mixture."""

import math
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import torch
from pydantic import Field, PositiveFloat, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.heads import row_at
from lit_models.layers.losses import LOG_TWO_PI
from lit_models.layers.noise import Noise
from lit_models.layers.ode import Method
from lit_models.layers.sequences import gaps, last_time, masked_mean, take
from lit_models.mixture.imputation import KernelImputation
from lit_models.mixture.recurrence import LSTMRecurrence, ODERecurrence, Trace
from lit_models.search import Around, Space
from lit_models.workings import Clusters

BASIS_MOMENTUM = 0.1
LOWEST_LOGIT = -30.0  # keeps the marginal recursion's normaliser away from 0


class Inference(NamedTuple):
    """What the two networks make of a batch's context."""

    filled: Tensor  # [B, T, D] the pre-imputed input
    encoded: Trace  # the inference network's states
    logits: Tensor  # [B, T, k] the part of the posterior's logits that comes from the data
    log_posterior: Tensor  # [B, T, k] log q(z_t | x_1:t, z_t-1)
    clusters: Tensor  # [B, T, k] the z_t that is passed on: probabilities or a relaxed sample
    transited: Trace  # the transition network's states
    log_prior: Tensor  # [B, T, k] log p(z_t | z_1:t-1)


class DGM2(Model):
    """DGM² (Wu et al. 2021, Dynamic Gaussian Mixture based Deep Generative Model for Robust
    Forecasting on Sparse Multivariate Time Series), trained on the ELBO of Eq. 9.

    Departures from the paper's text:

    - Eq. 3 pairs each channel's mask with its own kernel width, and Eq. 10 reads the current row,
      its mask and the previous cluster. The printed equations have slips in both.
    - The "MLPs" of Eqs. 5 and 10 and of the gate are affine, as in the authors' code.
    - Cluster probabilities are passed on by default, as in that code; `posterior="gumbel"` draws
      the text's relaxed samples in training.
    - The forecast is the mixture's mean, not Eq. 1's arg max, and probabilities are fed back.
      Samples come from each step's mixture, so they are right step by step but are not paths.
    - The default variance, 0.25, is above the paper's grid. The authors' code has 0.01 but weighs
      the KL term about 22 times, which comes to the same balance.
    - The gate reads the inference state before the row, since a forecast has no other.
    - Predictions use a running training estimate of the basis mixture (Eq. 11), not the current
      batch's, so that they do not depend on their batch-mates.

    Args:
        info: The data set's description.
        recurrence: LSTMs make DGM²-L, and ODE-RNNs make DGM²-O.
        clusters: The number of mixture components, k.
        hidden: Units in each recurrent network.
        variance: The variance of every component.
        gamma: The basis mixture's weight in Eq. 4, or `gate` to learn it.
        posterior: What is passed from step to step in training.
        temperature: Of the Gumbel-softmax.
        solver: The torchdiffeq method of -O's transition network. Its inference network takes
            one Euler step a gap.
        imputation: What answers an interpolation query: the mixture under the marginal
            `posterior`, the mixture under the one-step `prior`, or the pre-imputation `kernel`.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")
    search: ClassVar[Space] = {"clusters": Around(4), "variance": Around(5)}
    basis: Tensor

    def __init__(
        self,
        info: DataInfo,
        *,
        recurrence: Literal["lstm", "ode"] = "lstm",
        clusters: PositiveInt = 50,
        hidden: PositiveInt = 32,
        variance: PositiveFloat = 0.25,
        gamma: Annotated[float, Field(ge=0, le=1)] | Literal["gate"] = "gate",
        posterior: Literal["mean-field", "gumbel"] = "mean-field",
        temperature: PositiveFloat = 0.5,
        solver: Method = "midpoint",
        imputation: Literal["posterior", "prior", "kernel"] = "posterior",
        learning_rate: PositiveFloat = 1e-2,
        **shared: Any,
    ) -> None:
        super().__init__(info, learning_rate=learning_rate, **shared)
        channels = len(info.channels)
        self.variance, self.imputation = variance, imputation
        self.temperature = temperature if posterior == "gumbel" else None
        self.impute = KernelImputation(info)
        self.encoder: LSTMRecurrence | ODERecurrence
        self.transition: LSTMRecurrence | ODERecurrence
        if recurrence == "lstm":
            self.encoder = LSTMRecurrence(2 * channels, hidden)
            self.transition = LSTMRecurrence(clusters, hidden)
        else:
            self.encoder = ODERecurrence(2 * channels, hidden, "euler")
            self.transition = ODERecurrence(clusters, hidden, solver)
        self.to_posterior = nn.Linear(hidden, clusters)
        self.from_previous = nn.Parameter(torch.zeros(clusters, clusters))  # [z_t-1, z_t]
        self.to_prior = nn.Linear(hidden, clusters)
        self.means = nn.Parameter(torch.randn(clusters, channels) * 0.3)
        self.register_buffer("basis", torch.full((clusters,), 1 / clusters))
        self.gamma = nn.Linear(hidden, 1) if gamma == "gate" else gamma
        if isinstance(self.gamma, nn.Linear):
            nn.init.constant_(self.gamma.bias, -4.0)  # near 0.01, the paper's best fixed value

    def loss(self, batch: Batch) -> Tensor:
        series, valid = batch.series, batch.series.valid
        inferred = self.infer(series, batch.query)
        posterior = inferred.log_posterior.exp()
        basis = masked_mean(posterior, valid[..., None].expand_as(posterior), (0, 1))  # Eq. 11
        if self.training:
            self.basis.lerp_(basis.detach().to(self.basis), BASIS_MOMENTUM)
        weights = self._mix(self.marginals(inferred.logits), basis, inferred.encoded.before)
        reconstruction = (weights * self._emission_nll(series)).sum(-1)
        divergence = (posterior * (inferred.log_posterior - inferred.log_prior)).sum(-1)
        return masked_mean(reconstruction + divergence, valid)  # Eq. 9, for each step

    def predict(self, series: Series, query: Query) -> Prediction:
        inferred = self.infer(series, query)
        if self.info.task == "forecast":
            return self._emit(self._roll_forward(inferred, series, query), query)
        rows = row_at(series, query.times)
        if self.imputation == "kernel":
            return Prediction(take(inferred.filled, rows))
        by_prior = self.imputation == "prior"
        dynamic = inferred.log_prior.exp() if by_prior else self.marginals(inferred.logits)
        return self._emit(
            take(self._mix(dynamic, self.basis, inferred.encoded.before), rows), query
        )

    def figure_data(self, series: Series, query: Query) -> Clusters:
        inferred = self.infer(series, query)
        return Clusters(
            inferred.filled, self.marginals(inferred.logits).argmax(-1), self.means.data
        )

    def infer(self, series: Series, query: Query) -> Inference:
        """Run the inference network (Eq. 10), then the transition network (Eq. 5)."""
        steps = gaps(series.times) / self.info.time_step
        filled = self.impute(series)
        encoded = self.encoder(torch.cat([filled, series.mask], -1), steps)
        logits = self.to_posterior(encoded.after)
        drive, sharpness = logits, 1.0
        if self.training and self.temperature is not None:
            uniform = Noise(query, self.training).uniform(*logits.shape[1:])
            drive, sharpness = logits - (-uniform.log()).log(), 1 / self.temperature

        table = self.from_previous * sharpness
        passed = [torch.zeros_like(logits[:, 0])]  # z_0 = 0
        for step in (drive * sharpness).unbind(1):
            passed.append(torch.addmm(step, passed[-1], table).softmax(-1))
        chain = torch.stack(passed, 1)
        log_posterior = (logits + chain[:, :-1] @ self.from_previous).log_softmax(-1)

        transited = self.transition(chain[:, 1:], steps)
        # p(z_1) is uniform.
        started = torch.arange(steps.shape[1], device=steps.device)[:, None] > 0
        log_prior = (self.to_prior(transited.before) * started).log_softmax(-1)
        return Inference(filled, encoded, logits, log_posterior, chain[:, 1:], transited, log_prior)

    def marginals(self, logits: Tensor) -> Tensor:
        """q(z_t | x_1:t) [B, T, k], summing over the previous cluster at each step.

        The logits are a table plus a vector, so each step's k × k matrix factors and is not built.
        """
        table, evidence = _exp(self.from_previous), _exp(logits[:, 1:].transpose(0, 1))
        marginals = [logits[:, 0].softmax(-1)]
        for step, normaliser in zip(evidence, evidence @ table.T, strict=True):
            marginals.append(step * ((marginals[-1] / normaliser) @ table))
        return torch.stack(marginals, 1)

    def _emission_nll(self, series: Series) -> Tensor:
        """[B, T, k] -log p(x_t | z_t) over the observed entries."""
        values, mask = series.values, series.mask.to(series.values.dtype)
        squares = torch.cat([values, mask], -1) @ torch.cat([-2 * self.means, self.means**2], -1).T
        constant = values**2 / self.variance + mask * (LOG_TWO_PI + math.log(self.variance))
        return squares / (2 * self.variance) + constant.sum(-1, keepdim=True) / 2

    def _mix(self, dynamic: Tensor, basis: Tensor, encoded: Tensor) -> Tensor:
        """Eq. 4."""
        gamma = self.gamma(encoded).sigmoid() if isinstance(self.gamma, nn.Linear) else self.gamma
        mixed: Tensor = dynamic + gamma * (basis - dynamic)
        return mixed

    def _roll_forward(self, inferred: Inference, series: Series, query: Query) -> Tensor:
        """The mixture weights [B, Q, k] at the query's rows."""
        encoder, transition = self.encoder, self.transition
        read = torch.cat([inferred.filled, series.mask], -1)
        encoded = encoder.final(read, inferred.encoded, series.lengths)
        state = transition.final(inferred.clusters, inferred.transited, series.lengths)
        steps = query.times.diff(dim=1, prepend=last_time(series)[:, None]) / self.info.time_step
        weights = []
        for gap in steps[..., None].unbind(1):
            state, encoded = transition.evolve(state, gap), encoder.evolve(encoded, gap)
            prior = self.to_prior(transition.output(state)).softmax(-1)
            weights.append(self._mix(prior, self.basis, encoder.output(encoded)))
            forecast = weights[-1] @ self.means
            state = transition.jump(prior, state)
            encoded = encoder.jump(torch.cat([forecast, torch.ones_like(forecast)], -1), encoded)
        return torch.stack(weights, 1)

    def _emit(self, weights: Tensor, query: Query) -> Prediction:
        noise, rows = Noise(query, self.training), weights.shape[1]
        drawn = torch.searchsorted(weights.float().cumsum(-1), noise.uniform(rows, self.paths))
        centers = self.means[drawn.clamp(max=len(self.means) - 1)]  # [B, Q, S, D]
        samples = centers + self.variance**0.5 * noise.normal(rows, *centers.shape[2:])
        return Prediction(weights @ self.means, samples.movedim(2, 0))


def _exp(logits: Tensor) -> Tensor:
    """exp(logits), up to a factor for each row."""
    return (logits - logits.amax(-1, keepdim=True).detach()).clamp(min=LOWEST_LOGIT).exp()
