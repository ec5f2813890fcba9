"""DGM²: forecasting through the transitions of a dynamic Gaussian mixture."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Annotated, Any, ClassVar, Literal

import torch
from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Batch, Batches, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.fused import dgm2_posterior
from lit_models.fused.guard import Draw, Fusable
from lit_models.layers.heads import row_at
from lit_models.layers.noise import Noise
from lit_models.layers.ode import Method
from lit_models.layers.sequences import gaps, last_time, masked_mean, take
from lit_models.mixture import emission
from lit_models.mixture.covariates import CovariateLogits
from lit_models.mixture.imputation import KernelImputation
from lit_models.mixture.plus import LEAST_VARIANCE, PlusOptions
from lit_models.mixture.recurrence import LSTMRecurrence, ODERecurrence, Trace
from lit_models.mixture.start import PreparedStart, clusters_used
from lit_models.search import Around, Space
from lit_models.workings import Clusters, Mechanism

BASIS_MOMENTUM = 0.1
ROLLOUTS = 32


@dataclass
class Inference:
    """What the two networks make of a batch's context."""

    filled: Tensor  # [B, T, D] the pre-imputed input
    encoded: Trace  # the inference network's states
    nll: Tensor  # [B, T, k] -log p(x_t | z_t)
    find_marginals: Callable[[], Tensor]
    log_posterior: Tensor  # [B, T, k] log q(z_t | x_1:t, z_t-1)
    passed_on: Tensor  # [B, T, ·] what the transition network reads of each z_t
    transited: Trace  # the transition network's states
    log_prior: Tensor  # [B, T, k] log p(z_t | z_1:t-1)

    @cached_property
    def marginals(self) -> Tensor:
        """[B, T, k] q(z_t | x_1:t), which the paper's forecast does not need."""
        return self.find_marginals()


class DGM2(PreparedStart, PlusOptions, Fusable):
    """DGM² (Wu et al. 2021, [Dynamic Gaussian Mixture based Deep Generative Model for Robust
    Forecasting on Sparse Multivariate Time Series](https://arxiv.org/abs/2103.02164)), trained on
    the ELBO of Eq. 9.

    Trained as the text has it, the model collapses onto a few clusters. Two defaults together
    prevent that, and leave the generative model and Eq. 9 as they are:

    - The means start from k-means++ on the training rows, and the transition network's units with
      memories of up to 20 rows. Eq. 3's ρ starts from the channels' correlations: Eq. 3 divides by
      the intensity of all channels, so from ρ = I it fills wide data with nearly 0, and the ELBO
      does not ask for better. `start="random"` does none of this, like the authors' code.
    - The posterior's logits include the row's log-likelihood under each cluster, as Bayes' rule
      would have it. `likelihood_in_posterior=False` is Eq. 10 alone.

    `clusters_used` counts the clusters with over a twentieth of an even share of the validation
    rows' posterior. Under a quarter of them is reported as a collapse.

    Two more defaults keep a forecast on wide data from running away to a rare cluster:

    - It draws each z_t, as the paper's generative process does. The authors' code feeds the
      probabilities back (`rollouts=0`), to a network that has read nearly certain clusters only.
    - Eq. 5's network reads each cluster's mean beside z_t, which is linear in z_t. Otherwise all
      that it knows of a rare cluster is what followed its few episodes in training.

    The gate trains itself to nearly 0. That is Eq. 9's optimum: the posterior has seen the row,
    so it explains it better than the basis mixture does.

    Other departures from the paper's text:

    - Eq. 3 pairs each channel's mask with its own kernel width, and Eq. 10 reads the current row,
      its mask and the previous cluster. The printed equations have slips in both.
    - The "MLPs" of Eqs. 5 and 10 and of the gate are affine, as in the authors' code.
    - Cluster probabilities are passed on by default, as in that code; `posterior="gumbel"` draws
      the text's relaxed samples in training.
    - The forecast is the mixture's mean over `rollouts` paths of the clusters, not Eq. 1's arg max.
      Samples come from each step's mixture, so they are right step by step but are not paths.
    - The default variance, 0.25, is above the paper's grid. The authors' code has 0.01 but weighs
      the KL term about 22 times, which comes to the same balance.
    - The gate reads the inference state before the row, since a forecast has no other.
    - Predictions use a running training estimate of the basis mixture (Eq. 11), not the current
      batch's, so that they do not depend on their batch-mates.
    - Where the data has a calendar or static values, an MLP of them is added to the logits of the
      prior and of the posterior. p(z_1) is then not uniform.

    `dgm2-plus` is not the paper's model. It learns the variances, and drops the idle basis mixture.
    Its `forecast_loss` and `carry_residual` are off, since they do not help on USHCN.

    Args:
        info: The data set's description.
        recurrence: LSTMs make DGM²-L, and ODE-RNNs make DGM²-O.
        clusters: The number of mixture components, k.
        hidden: Units in each recurrent network.
        variance: The variance of every component.
        gamma: The basis mixture's weight in Eq. 4, or `gate` to learn it.
        posterior: What is passed from step to step in training.
        temperature: Of the Gumbel-softmax.
        transition_reads_means: Give Eq. 5's network the mean of z_t's cluster beside z_t.
        rollouts: Paths of the clusters that a forecast averages. It is 32 by default, or 0 with
            `forecast_loss`, since a draw passes no gradient on.
        solver: The torchdiffeq method of -O's transition network. Its inference network takes
            one Euler step a gap.
        imputation: What answers an interpolation query: the mixture under the marginal
            `posterior`, the mixture under the one-step `prior`, or the pre-imputation `kernel`.
        start: How the parameters start. `prepared` also takes learnt variances from k-means.
        likelihood_in_posterior: Add log p(x_t | z_t) to the logits of Eq. 10.
        covariates: Read the calendar and the static values.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")
    search: ClassVar[Space] = {"clusters": Around(4), "variance": Around(5)}
    former_options: ClassVar[dict[str, Any]] = {
        "start": "random",
        "likelihood_in_posterior": False,
        "covariates": False,
        "transition_reads_means": False,
        "rollouts": 0,
    }
    loss_over_targets = False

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
        transition_reads_means: bool = True,
        rollouts: NonNegativeInt | None = None,
        solver: Method = "midpoint",
        imputation: Literal["posterior", "prior", "kernel"] = "posterior",
        start: Literal["prepared", "random"] = "prepared",
        likelihood_in_posterior: bool = True,
        covariates: bool = True,
        learning_rate: PositiveFloat = 1e-2,
        **shared: Any,
    ) -> None:
        super().__init__(info, learning_rate=learning_rate, **shared)
        channels = len(info.channels)
        self.skips_prepare = start == "random"
        self.likelihood_in_posterior = likelihood_in_posterior
        self.variance, self.imputation = variance, imputation
        self.temperature = temperature if posterior == "gumbel" else None
        usual = 0 if self.forecast_loss else ROLLOUTS
        self.rollouts = usual if rollouts is None else rollouts
        self.transition_reads_means = transition_reads_means
        of_z = clusters + channels if transition_reads_means else clusters
        self.impute = KernelImputation(info)
        self.encoder: LSTMRecurrence | ODERecurrence
        self.transition: LSTMRecurrence | ODERecurrence
        if recurrence == "lstm":
            self.encoder = LSTMRecurrence(2 * channels, hidden)
            self.transition = LSTMRecurrence(of_z, hidden)
        else:
            self.encoder = ODERecurrence(2 * channels, hidden, "euler")
            self.transition = ODERecurrence(of_z, hidden, solver)
        if start == "prepared":
            self.transition.lengthen_memory()
        self.to_posterior = nn.Linear(hidden, clusters)
        self.from_previous = nn.Parameter(torch.zeros(clusters, clusters))  # [z_t-1, z_t]
        self.to_prior = nn.Linear(hidden, clusters)
        self.means = nn.Parameter(torch.randn(clusters, channels) * 0.3)
        self.register_buffer("basis", torch.full((clusters,), 1 / clusters))
        self.gamma = nn.Linear(hidden, 1) if gamma == "gate" else gamma
        if isinstance(self.gamma, nn.Linear):
            nn.init.constant_(self.gamma.bias, -4.0)  # near 0.01, the paper's best fixed value

        self.from_covariates = None
        if covariates and info.covariates:
            self.from_covariates = CovariateLogits(info, clusters)
            if info.task == "forecast" or imputation != "kernel":
                self.reads_covariates = info.covariates
        self.add_plus_parameters(self.means, variance)
        # Lightning reseeds before `prepare` only on several devices. k-means starts alike.
        self._random_state = torch.get_rng_state()

    def loss(self, batch: Batch) -> Tensor:
        series, query, valid = batch.series, batch.query, batch.series.valid
        inferred = self.infer(series, query)
        posterior = inferred.log_posterior.exp()
        basis = (posterior * valid[..., None]).sum((0, 1)) / valid.sum().clamp(min=1)  # Eq. 11
        if self.training:
            self.basis.lerp_(basis.detach().to(self.basis), BASIS_MOMENTUM)
        expected = (inferred.marginals * inferred.nll).sum(-1, keepdim=True)
        reconstruction = self._mix(expected, inferred.nll @ basis[:, None], inferred.encoded.before)
        divergence = (posterior * (inferred.log_posterior - inferred.log_prior)).sum(-1)
        loss = masked_mean(reconstruction[..., 0] + divergence, valid)  # Eq. 9, for each step
        if not self.in_last_phase():
            return loss
        weights = self._roll_forward(inferred, series, query, Noise(query, self.training))
        forecast = weights @ self.means + self._carried(inferred, series, query)
        return loss + self.forecast_error(forecast, batch.target)

    def predict(self, series: Series, query: Query) -> Prediction:
        inferred, noise = self.infer(series, query), Noise(query, self.training)
        if self.info.task == "forecast":
            weights = self._roll_forward(inferred, series, query, noise)
            return self._emit(weights, noise, self._carried(inferred, series, query))
        rows = row_at(series, query.times)
        if self.imputation == "kernel":
            return Prediction(take(inferred.filled, rows))
        by_prior = self.imputation == "prior"
        dynamic = inferred.log_prior.exp() if by_prior else inferred.marginals
        weights = self._mix(dynamic, self.basis, inferred.encoded.before)
        return self._emit(take(weights, rows), noise)

    @torch.no_grad()
    def mechanisms(self, batches: Batches) -> dict[str, Mechanism]:
        totals = torch.zeros_like(self.basis)
        for batch in batches:
            posterior = self.infer(batch.series.cleaned(), batch.query).log_posterior.exp()
            totals += posterior[batch.series.valid].sum(0)
        return {"clusters_used": clusters_used(totals)}

    def figure_data(self, series: Series, query: Query) -> Clusters:
        inferred, forecast = self.infer(series, query), None
        if self.info.task == "forecast":
            forecast = self._roll_forward(inferred, series, query, Noise(query, self.training))
        return Clusters(inferred.filled, inferred.marginals.argmax(-1), self.means.data, forecast)

    def infer(self, series: Series, query: Query) -> Inference:
        """Run the inference network (Eq. 10), then the transition network (Eq. 5)."""
        steps = gaps(series.times) / self.info.time_step
        filled, nll = self.impute(series), emission.nll(series, self.means, self.variances())
        encoded = self.encoder(torch.cat([filled, series.mask], -1), steps)
        logits = self.to_posterior(encoded.after)
        if self.likelihood_in_posterior:
            logits = logits - nll
        if self.from_covariates is not None:
            known = self.from_covariates(series, series.static)
            logits = logits + known

        if self.training and self.temperature is not None:
            gumbel = -(-Noise(query, self.training).uniform(*logits.shape[1:]).log()).log()
            chain = self._passed_on(logits + gumbel, self.temperature)
        else:
            chain = self._passed_on(logits)
        log_posterior = self.step(logits, chain[:, :-1]).log_softmax(-1)

        passed_on = self._with_mean(chain[:, 1:])
        transited = self.transition(passed_on, steps)
        # The transition network has no say in p(z_1).
        started = torch.arange(steps.shape[1], device=steps.device)[:, None] > 0
        prior = self.to_prior(transited.before) * started
        log_prior = (prior if self.from_covariates is None else prior + known).log_softmax(-1)
        posterior = partial(self._marginals, logits), log_posterior, passed_on
        return Inference(filled, encoded, nll, *posterior, transited, log_prior)

    def step(self, from_data: Tensor, previous: Tensor) -> Tensor:
        """Eq. 10: the logits [..., k] of q(z_t | x_1:t, z_t-1), from the data's part and z_t-1."""
        return from_data + previous @ self.from_previous

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        logits = draw(3, 5, len(self.means))
        return self._passed_on(logits, temperature=0.7), self._marginals(logits)

    def _passed_on(self, logits: Tensor, temperature: float = 1.0) -> Tensor:
        """[B, T + 1, k] the z_t that each step gives the next, from z_0 = 0."""
        if self.fuses():
            tempered = logits if temperature == 1 else logits / temperature
            return dgm2_posterior.passed_on(tempered, self.from_previous / temperature)
        chain = [torch.zeros_like(logits[:, 0])]
        for row in logits.unbind(1):
            chain.append((self.step(row, chain[-1]) / temperature).softmax(-1))
        return torch.stack(chain, 1)

    def _marginals(self, logits: Tensor) -> Tensor:
        """[B, T, k] q(z_t | x_1:t), summing over the previous cluster at each step."""
        if self.fuses():
            return dgm2_posterior.marginals(logits, self.from_previous)
        first, *later = logits.unbind(1)
        each_cluster = torch.eye(len(self.means), dtype=logits.dtype, device=logits.device)
        marginals = [self.step(first, torch.zeros_like(first)).softmax(-1)]
        for row in later:
            given_each = self.step(row[:, None], each_cluster).softmax(-1)  # [B, z_t-1, z_t]
            marginals.append((marginals[-1][:, None] @ given_each)[:, 0])
        return torch.stack(marginals, 1)

    def variances(self) -> Tensor:
        """[k, D] of each cluster and channel."""
        if self.log_variance is None:
            return torch.full_like(self.means, self.variance)
        return LEAST_VARIANCE + self.log_variance.exp()

    def _with_mean(self, z: Tensor) -> Tensor:
        """What Eq. 5's network reads of z [..., k]. The mean's length does not grow with D."""
        if not self.transition_reads_means:
            return z
        return torch.cat([z, z @ (self.means / self.means.shape[1] ** 0.5)], -1)

    def _mix(self, dynamic: Tensor, basis: Tensor, encoded: Tensor) -> Tensor:
        """Eq. 4, for weights or for an expectation under them."""
        gamma = self.gamma(encoded).sigmoid() if isinstance(self.gamma, nn.Linear) else self.gamma
        mixed: Tensor = dynamic + gamma * (basis - dynamic)
        return mixed

    def _roll_forward(
        self, inferred: Inference, series: Series, query: Query, noise: Noise
    ) -> Tensor:
        """The mixture weights ψ [B, Q, k] at the query's rows, averaged over S paths of z."""
        encoder, transition, paths = self.encoder, self.transition, max(self.rollouts, 1)
        gated = isinstance(self.gamma, nn.Linear)
        read = torch.cat([inferred.filled, series.mask], -1)
        encoded = encoder.final(read, inferred.encoded, series.lengths)
        state = transition.final(inferred.passed_on, inferred.transited, series.lengths)
        state = state.repeat_interleave(paths, 0)  # [B * S, ·]
        steps = query.times.diff(dim=1, prepend=last_time(series)[:, None]) / self.info.time_step
        known = torch.zeros_like(steps[..., None])
        if self.from_covariates is not None:
            known = self.from_covariates(query, series.static)
        draws = emission.stratified(noise, steps.shape[1], paths) if self.rollouts else None
        weights = []
        for row, gap in enumerate(steps[..., None].unbind(1)):
            state = transition.evolve(state, gap.repeat_interleave(paths, 0))
            logits = self.to_prior(transition.output(state)).unflatten(0, (-1, paths))
            prior = (logits + known[:, row, None]).softmax(-1)  # [B, S, k], Eq. 5
            z = prior if draws is None else emission.one_hot_draw(prior, draws[:, row])
            state = transition.jump(self._with_mean(z.flatten(0, 1)), state)
            encoded = encoder.evolve(encoded, gap) if gated else encoded
            weights.append(self._mix(prior.mean(1), self.basis, encoder.output(encoded)))
            if gated:  # nothing else reads the inference network here
                forecast = weights[-1] @ self.means
                read = torch.cat([forecast, torch.ones_like(forecast)], -1)
                encoded = encoder.jump(read, encoded)
        return torch.stack(weights, 1)

    def _carried(self, inferred: Inference, series: Series, query: Query) -> Tensor | float:
        if self.residual is None:
            return 0.0
        carried: Tensor = self.residual(series, inferred.marginals @ self.means, query)
        return carried

    def _emit(self, weights: Tensor, noise: Noise, shift: Tensor | float = 0.0) -> Prediction:
        samples = emission.sample(weights, self.means, self.variances(), noise, self.paths)
        return Prediction(weights @ self.means + shift, samples + shift)
