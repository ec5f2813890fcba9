"""MR-HDMM: a deep Markov model with a hierarchy of latent layers that update or are reused."""

from collections.abc import Sequence
from copy import deepcopy
from functools import partial
from itertools import repeat
from typing import Annotated, Any, ClassVar

import torch
from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Batches, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.fused import mr_hdmm as fused
from lit_models.fused.guard import Draw, Fusable
from lit_models.fused.mr_hdmm_passes import Carrying
from lit_models.layers.activity import active_units
from lit_models.layers.grid import channels_by_rate, continued, forecast_rows, in_segments
from lit_models.layers.heads import row_at
from lit_models.layers.losses import gaussian_kl
from lit_models.layers.noise import Noise
from lit_models.layers.sequences import take
from lit_models.layers.warm_up import WarmUp
from lit_models.multirate.emission import Deviation, Emissions
from lit_models.multirate.hierarchy import (
    Path,
    Switch,
    Transition,
    connections,
    moments,
    standard_gaussians,
    switch_rates,
    updated,
)
from lit_models.multirate.plus import PlusOptions
from lit_models.multirate.readers import Inference, Readers
from lit_models.search import Around, Space
from lit_models.seasonal import Seasonal
from lit_models.workings import Mechanism, Switches


class MRHDMM(Seasonal, PlusOptions, Fusable):
    """MR-HDMM (Che et al. 2018, [Hierarchical Deep Generative Models for Multi-Rate Multivariate
    Time Series](https://proceedings.mlr.press/v80/che18a.html)), trained on the ELBO of Eq. 5.

    The paper's equations have slips, and its supplement was not available. The choices made here:

    - Eq. 5 subtracts its KL terms, and each layer's is against that layer's own prior. A switch
      of 1 updates and 0 reuses, in the posterior too. Both read z^l_t-1 and z^l-1_t.
    - A transition's GRU has the previous sample as its state. Affine heads give a mean and a
      spread, whose softplus is the deviation. Both are kept within ±6, and start at N(0, I).
    - The relaxed switch mixes those two parameters. Prior and posterior each carry their own,
      so a reused layer draws afresh and pays its KL term again.
    - A value that is not sampled has no likelihood term. The RNNs read 0 for it, and the mask.
    - The emission's mean has a linear path beside its MLP, and each channel has one learnt
      deviation. If the state sets the deviation, the model gives up on the days that are hard to
      fit. The text's form is `deviation=state` with `linear_path=false`.
    - The deviation has a minimum: precipitation is mostly exactly 0, and without one the likelihood
      has no maximum.
    - A forecaster is trained on each context joined to its horizon. It follows the posterior's
      modes through the context, draws the last state, and then samples the prior. An
      interpolator is trained on the inputs alone, and emits from the modes.
    - MR-DMM has no switches and no links between layers. In HDMM every rate enters the
      posterior at the bottom, so the upper layers learn of the data through the hierarchy alone.
      Its emissions are MR-HDMM's: without those the upper layers would have no effect.
    - The RNNs have one layer by default, where the paper has three.
    - Training cuts a long series into segments that run side by side, since a step's time goes
      with the number of rows in sequence. Prediction and the test ELBO take the whole series.
    - The posterior's transition starts as a copy of the prior's, and the KL terms are phased in.
      Otherwise the quickest gain is to turn the upper layers off for good.

    Nothing in the ELBO rewards reuse, and training can settle on relaxed switches between 0 and
    1, so a layer may be always on or always off in evaluation. `switch_rate_2` and
    `switch_rate_3` in a run's row show which, and `switch_states` gives each step.

    `mr-hdmm-plus` is not the paper's model: the five options that it fixes change the objective.
    Its `elbo` is still Eq. 5.

    Args:
        info: The data set's description.
        hidden: Units in each rate's RNN and in the hidden layers of its emission.
        latent: Units in each latent layer.
        layers: Latent layers; by default one a rate, and at least two. If they are more or fewer
            than the rates, the top layer or the slowest rate takes the rest.
        rnn_layers: Layers in each RNN.
        hierarchy: Without it, this is MR-DMM.
        auxiliary: Without these connections, this is HDMM.
        all_layers_emit: Without `auxiliary`, emit every rate from all layers. The fast channels
            then have more latent units than in MR-HDMM, so it is no plain removal.
        inference: Table 1; by default `filtering` to forecast and `bidirectional` to interpolate.
        slope: Of the sigmoid that stands in for the switch's step in training.
        deviation: Of the emission: one learnt for each `channel`, or a function of the `state`.
        linear_path: Add a linear map of the states to the emission's mean.
        min_std: The floor of the emission's deviation.
        segment: In training, the most rows in a segment; `null` keeps each series whole.
        warm_up: Training steps over which the weight of the KL terms rises to its full value.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")
    needs_grid: ClassVar[bool] = True
    search: ClassVar[Space] = {"latent": Around(2), "slope": Around(10)}
    former_options: ClassVar[dict[str, Any]] = {
        "deviation": "state",
        "linear_path": False,
        "all_layers_emit": True,
    }

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 48,
        latent: PositiveInt = 16,
        layers: Annotated[int, Field(ge=2)] | None = None,
        rnn_layers: PositiveInt = 1,
        hierarchy: bool = True,
        auxiliary: bool = True,
        all_layers_emit: bool = False,
        inference: Inference | None = None,
        slope: PositiveFloat = 10.0,
        deviation: Deviation = "channel",
        linear_path: bool = True,
        min_std: PositiveFloat = 0.1,
        segment: PositiveInt | None = 100,
        warm_up: NonNegativeInt = 50,
        learning_rate: PositiveFloat = 8e-3,
        **shared: Any,
    ) -> None:
        super().__init__(info, learning_rate=learning_rate, **shared)
        groups = list(channels_by_rate(info).values())
        self.layers, self.latent = layers or max(len(groups), 2), latent
        self.segment, self.warm_up = segment, warm_up
        self.ramp, self.loss_over_targets = WarmUp(), False
        self.reads, depths = connections(len(groups), self.layers, auxiliary, all_layers_emit)

        inference = inference or ("filtering" if info.task == "forecast" else "bidirectional")
        self.readers = Readers([2 * len(each) for each in groups], hidden, rnn_layers, inference)
        self.to_evidence = nn.ModuleList(
            nn.Linear(len(read) * self.readers.width, 3 * latent, bias=False) for read in self.reads
        )
        self.prior = Transition(self.layers, latent, hierarchy)
        self.posterior = deepcopy(self.prior)  # so that no layer starts with a KL term to shed
        straight = self.straight_through
        self.switch = Switch(self.layers, latent, slope, straight) if hierarchy else None
        self.gradient_estimator = "straight-through switches" if hierarchy and straight else None
        self.switch_cost = self.switch_cost if hierarchy else 0.0
        self.emissions = Emissions(groups, depths, latent, hidden, deviation, linear_path, min_std)

    def step(
        self,
        transition: Transition,
        previous: Tensor,
        carried: Tensor,
        noise: Tensor,
        evidence: Sequence[Tensor | None],
    ) -> tuple[Tensor, Tensor, Tensor]:
        """One step of Algorithm 1, from the bottom layer up: z_t, its Gaussians, and s_t.

        Args:
            transition: The prior's or the posterior's.
            previous: z_t-1 [B, L, K].
            carried: The Gaussians [B, 2, L, K] that it was drawn from.
            noise: [B, L, K] standard normal, or 0 to follow the modes.
            evidence: For each layer, what the posterior reads of the data [B, 3, K].
        """
        states: list[Tensor] = []
        gaussians, switches = [], []
        for layer, own in enumerate(previous.unbind(1)):
            below = states[-1] if layer else None  # z^l-1_t
            gaussian = transition(layer, own, below, evidence[layer])
            switch = own.new_ones(len(own))  # the bottom layer is always updated
            if self.switch is not None and layer:
                switch = self.switch(layer, own, below)  # s^l_t
                gaussian = updated(carried[:, :, layer], gaussian, switch[:, None, None])
            mean, spread = gaussian.unbind(1)
            states.append(mean + functional.softplus(spread) * noise[:, layer])
            gaussians.append(gaussian)
            switches.append(switch)
        return torch.stack(states, 1), torch.stack(gaussians, 2), torch.stack(switches, 1)

    def unroll(
        self,
        transition: Transition,
        start: Tensor,
        carried: Tensor,
        noise: Tensor,
        evidence: Sequence[Tensor] | None = None,
    ) -> Path:
        """The steps over noise [T, B, L, K], and each layer's evidence [T, B, 3, K]."""
        if self.fuses():
            return fused.unroll(transition, self.switch, start, carried, noise, evidence)
        rows = zip(*evidence, strict=True) if evidence else repeat([None] * self.layers)
        state, steps = start, []
        for draws, read in zip(noise, rows, strict=False):
            state, carried, switches = self.step(transition, state, carried, draws, read)
            steps.append((state, carried, switches))
        states, gaussians, switches = map(torch.stack, zip(*steps, strict=True))
        return Path(torch.cat([start[None], states]), gaussians, switches)

    def priors_along(self, path: Path) -> Tensor:
        """The Gaussians [T, B, 2, L, K] that the prior gives each step of the posterior's path."""
        previous, below = path.states[:-1].unbind(2), (None, *path.states[1:].unbind(2))
        updates = torch.stack([self.prior(at, z, below[at]) for at, z in enumerate(previous)], 3)
        if self.switch is None:
            return updates
        start, switches = standard_gaussians(path.states[0]), path.switches[:, :, None, :, None]
        if self.fuses():
            fused_priors: Tensor = Carrying.run(start, updates, switches)
            return fused_priors[1:]
        priors = [start]
        for update, switch in zip(updates, switches, strict=True):
            priors.append(updated(priors[-1], update, switch))
        return torch.stack(priors[1:])

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        start = draw(3, self.layers, self.latent)
        noise = torch.randn(4, *start.shape)
        evidence = [draw(4, 3, 3, self.latent) for _ in range(self.layers)]
        path = self.unroll(self.posterior, start, standard_gaussians(start), noise, evidence)
        priors = self.priors_along(path)
        return *path, priors, *self.unroll(self.prior, path.states[-1], priors[-1], noise)

    def loss(self, batch: Batch) -> Tensor:
        batch = self.season.removed_from(batch)
        series = continued(batch, self.info) if self.info.task == "forecast" else batch.series
        if self.segment is not None:
            series = in_segments(series, self.segment)
        count, rows = series.times.shape
        noise = series.values.new_empty(rows + 1, count, self.layers, self.latent).normal_()
        readings = self.emissions.readings(series)
        path = self._infer(self.with_slow_hidden(readings), series.lengths, noise)
        priors = self.priors_along(path)
        nll, divergence = self._terms(series, readings, path, priors)
        roll = partial(self.unroll, self.prior)  # the next two terms are 0 in the paper's model
        error, updating = self.plus_terms(roll, self.emissions, series, path, priors)
        cost = self.kl_weight * divergence.sum() + updating
        total: Tensor = nll.sum() + self.ramp(cost, self.warm_up)
        return total / series.mask.count_nonzero().clamp(min=1) + error

    def diagnostics(self, batch: Batch) -> dict[str, tuple[Tensor, Tensor]]:
        series, rows = batch.series, batch.series.times.shape[1]
        noise = Noise(batch.query, self.training).normal(rows + 1, self.layers, self.latent)
        return {"elbo": (self.elbo(series, noise.transpose(0, 1)), series.mask.sum((1, 2)))}

    def mechanisms(self, batches: Batches) -> dict[str, Mechanism]:
        rows = []
        for batch in batches:
            path, valid = self.infer(batch.series.cleaned()), batch.series.valid.T
            rows.append((path.states[1:][valid].flatten(1), path.switches[valid]))
        modes, switches = map(torch.cat, zip(*rows, strict=True))
        found = {"active_units": active_units(modes)}
        return found | switch_rates(switches) if self.switch else found

    def predict(self, series: Series, query: Query) -> Prediction:
        answer = self._forecast if self.info.task == "forecast" else self._interpolate
        return self.season.restored(answer(self.infer(series), series, query), series, query)

    def switch_states(self, series: Series) -> Tensor:
        """[B, T, L - 1] for each upper layer, 1 where it updates and 0 where it is reused."""
        return self.infer(series.cleaned()).switches[..., 1:].transpose(0, 1)

    def figure_data(self, series: Series, query: Query) -> Switches | None:
        return None if self.switch is None else Switches(self.switch_states(series))

    def elbo(self, series: Series, noise: Tensor, kl_weight: float = 1.0) -> Tensor:
        """Eq. 5 for each series [B], along the path that noise [T + 1, B, L, K] draws."""
        readings = self.emissions.readings(self.season.removed(series))
        path = self._infer(readings, series.lengths, noise)
        nll, divergence = self._terms(series, readings, path, self.priors_along(path))
        return -nll - kl_weight * divergence

    def infer(self, series: Series, noise: Tensor | None = None) -> Path:
        """A path of the posterior (Eq. 4); without noise, the path of its modes."""
        readings = self.emissions.readings(self.season.removed(series))
        return self._infer(readings, series.lengths, noise)

    def _infer(self, readings: list[Tensor], lengths: Tensor, noise: Tensor | None) -> Path:
        read = self.readers(readings, lengths)
        projected = (
            project(torch.cat([read[rate] for rate in rates], -1))
            for project, rates in zip(self.to_evidence, self.reads, strict=True)
        )
        evidence = [each.transpose(0, 1).unflatten(-1, (3, -1)) for each in projected]
        evidence += [torch.zeros_like(evidence[0]) for _ in range(self.layers - len(evidence))]
        if noise is None:
            rows, count = evidence[0].shape[:2]
            noise = readings[0].new_zeros(rows + 1, count, self.layers, self.latent)
        start = noise[0]
        return self.unroll(self.posterior, start, standard_gaussians(start), noise[1:], evidence)

    def _terms(
        self, series: Series, readings: list[Tensor], path: Path, priors: Tensor
    ) -> tuple[Tensor, Tensor]:
        """For each series [B], -log p(x | z) of its readings and the sum of its KL terms."""
        nll = self.emissions.nll(path.states[1:].transpose(0, 1).contiguous(), readings)
        divergence = gaussian_kl(*moments(path.gaussians), *moments(priors))
        return nll, divergence.sum((2, 3)).where(series.valid.T, 0.0).sum(0)

    def _interpolate(self, path: Path, series: Series, query: Query) -> Prediction:
        states = take(path.states[1:].transpose(0, 1), row_at(series, query.times))
        mean, std = self.emissions(states)
        return Prediction(mean, std=std.expand_as(mean).clone())

    def _forecast(self, path: Path, series: Series, query: Query) -> Prediction:
        def last(gaussians: Tensor) -> Tensor:  # [B * S, 2, L, K]
            padded = torch.cat([standard_gaussians(path.states[0])[None], gaussians])
            own = take(padded.transpose(0, 1), series.lengths[:, None])[:, 0]
            return own.repeat_interleave(self.paths, 0)

        rows, steps = forecast_rows(series, query, self.info.time_step)
        noise = Noise(query, self.training)
        draws = noise.normal(1 + steps, self.paths, self.layers, self.latent)
        draws = draws.transpose(0, 1).flatten(1, 2)  # [1 + steps, B * S, L, K]
        mean, spread = last(path.gaussians).unbind(1)
        start = mean + functional.softplus(spread) * draws[0]
        future = self.unroll(self.prior, start, last(self.priors_along(path)), draws[1:])
        states = future.states[1:].unflatten(1, (-1, self.paths)).transpose(0, 1)
        mean, std = self.emissions(take(states, rows))  # [B, Q, S, D]
        samples = torch.addcmul(mean, std, noise.normal(*mean.shape[1:]))
        return Prediction(mean.mean(2), samples.movedim(2, 0))
