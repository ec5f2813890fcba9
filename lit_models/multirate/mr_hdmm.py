"""MR-HDMM: a deep Markov model with a hierarchy of latent layers that update or are reused."""

from copy import deepcopy
from typing import Annotated, Any, ClassVar

import torch
from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.grid import channels_by_rate, continued, forecast_rows, in_segments
from lit_models.layers.heads import row_at
from lit_models.layers.losses import gaussian_kl, gaussian_nll
from lit_models.layers.noise import Noise
from lit_models.layers.sequences import take
from lit_models.multirate.hierarchy import (
    Path,
    Switch,
    Transition,
    along,
    standard_gaussians,
    unroll,
)
from lit_models.multirate.readers import Inference, Readers
from lit_models.search import Around, Space
from lit_models.workings import Switches


class MRHDMM(Model):
    """MR-HDMM (Che et al. 2018, Hierarchical Deep Generative Models for Multi-Rate Multivariate
    Time Series), trained on the ELBO of Eq. 5.

    The paper's supplement is lost and its equations have slips. These are the readings taken:

    - Eq. 5 subtracts its KL terms, and each layer's is against that layer's own prior. A switch
      of 1 updates and 0 reuses, in the posterior too. Both read z^l_t-1 and z^l-1_t.
    - A transition's GRU has the previous sample as its state. Affine heads give a mean and a
      spread, whose softplus is the deviation. Both are kept within ±6, and start at N(0, I).
    - The relaxed switch mixes those two parameters. Prior and posterior each carry their own,
      so a reused layer draws afresh and pays its KL term again.
    - A value that is not sampled has no likelihood term. The RNNs read 0 for it, and the mask.
    - The emission's deviation has a floor: precipitation is mostly exactly 0, and without one
      the likelihood has no maximum.
    - A forecaster is trained on each context joined to its horizon. It follows the posterior's
      modes through the context, draws the last state, and then samples the prior. An
      interpolator is trained on the inputs alone, and emits from the modes.
    - MR-DMM has no switches and no links between layers. In HDMM no rate is tied to a layer: all
      enter at the bottom and are emitted from all layers, since the upper ones would otherwise
      have no effect.
    - The RNNs have one layer by default, where the paper has three.
    - Training cuts a long series into segments that run side by side, since a step's time goes
      with the number of rows in sequence. Prediction and the test ELBO take the whole series.
    - The posterior's transition starts as a copy of the prior's, and the KL terms are phased in.
      Otherwise the quickest gain is to turn the upper layers off for good.

    Nothing in the ELBO rewards reuse, and training can settle on relaxed switches between 0 and
    1, so a layer may be always on or always off in evaluation. `switch_states` shows which.

    Args:
        info: The data set's description.
        hidden: Units in each rate's RNN and in the hidden layers of its emission.
        latent: Units in each latent layer.
        layers: Latent layers; by default one a rate, and at least two. If they are more or fewer
            than the rates, the top layer or the slowest rate takes the rest.
        rnn_layers: Layers in each RNN.
        hierarchy: Without it, this is MR-DMM.
        auxiliary: Without these connections, this is HDMM.
        inference: Table 1; by default `filtering` to forecast and `bidirectional` to interpolate.
        slope: Of the sigmoid that stands in for the switch's step in training.
        min_std: The floor of the emission's deviation.
        segment: In training, the most rows in a segment; `null` keeps each series whole.
        warm_up: Training steps over which the weight of the KL terms rises to 1.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")
    needs_grid: ClassVar[bool] = True
    search: ClassVar[Space] = {"latent": Around(2), "slope": Around(10)}
    by_rate: Tensor
    by_channel: Tensor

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
        inference: Inference | None = None,
        slope: PositiveFloat = 10.0,
        min_std: PositiveFloat = 0.1,
        segment: PositiveInt | None = 100,
        warm_up: NonNegativeInt = 50,
        learning_rate: PositiveFloat = 5e-3,
        **shared: Any,
    ) -> None:
        super().__init__(info, learning_rate=learning_rate, **shared)
        groups = list(channels_by_rate(info).values())
        self.sizes, rates = [len(group) for group in groups], range(len(groups))
        self.layers, self.latent = layers or max(len(groups), 2), latent
        self.min_std, self.segment, self.warm_up = min_std, segment, warm_up
        order = torch.tensor([channel for group in groups for channel in group])
        self.register_buffer("by_rate", order, persistent=False)
        self.register_buffer("by_channel", order.argsort(), persistent=False)

        # The rates that each layer's posterior reads, and how many layers emit each rate.
        top, slowest = self.layers - 1, rates[-1]
        self.reads, self.depths = [list(rates)], [self.layers for _ in rates]
        if auxiliary:
            self.reads = [
                [rate for rate in rates if min(rate, top) == min(layer, slowest)]
                for layer in range(self.layers)
            ]
            self.depths = [min(rate, top) + 1 for rate in rates[:-1]] + [self.layers]

        inference = inference or ("filtering" if info.task == "forecast" else "bidirectional")
        self.readers = Readers([2 * size for size in self.sizes], hidden, rnn_layers, inference)
        self.to_evidence = nn.ModuleList(
            nn.Linear(len(read) * self.readers.width, 3 * latent, bias=False) for read in self.reads
        )
        self.prior = Transition(self.layers, latent, hierarchy)
        self.posterior = deepcopy(self.prior)  # so that no layer starts with a KL term to shed
        self.switch = Switch(self.layers, latent, slope) if hierarchy else None
        self.emissions = nn.ModuleList(
            nn.Sequential(
                nn.Linear(depth * latent, hidden),
                nn.ReLU(),
                nn.Linear(hidden, hidden),
                nn.ReLU(),
                nn.Linear(hidden, 2 * size),
            )
            for depth, size in zip(self.depths, self.sizes, strict=True)
        )

    def loss(self, batch: Batch) -> Tensor:
        series = continued(batch, self.info) if self.info.task == "forecast" else batch.series
        if self.segment is not None:
            series = in_segments(series, self.segment)
        count, rows = series.times.shape
        noise = series.values.new_empty(rows + 1, count, self.layers, self.latent).normal_()
        weight = min(1.0, (self.global_step + 1) / (self.warm_up + 1))
        return -self.elbo(series, noise, weight).sum() / series.mask.sum().clamp(min=1)

    def diagnostics(self, batch: Batch) -> dict[str, tuple[Tensor, Tensor]]:
        series, rows = batch.series, batch.series.times.shape[1]
        noise = Noise(batch.query, self.training).normal(rows + 1, self.layers, self.latent)
        return {"elbo": (self.elbo(series, noise.transpose(0, 1)), series.mask.sum((1, 2)))}

    def predict(self, series: Series, query: Query) -> Prediction:
        path = self.infer(series)
        if self.info.task == "forecast":
            return self._forecast(path, series, query)
        states = take(path.states[1:].transpose(0, 1), row_at(series, query.times))
        mean, std = self.emit(states)
        return Prediction(mean, std=std)

    def switch_states(self, series: Series) -> Tensor:
        """[B, T, L - 1] for each upper layer, 1 where it updates and 0 where it is reused."""
        return self.infer(series.cleaned()).switches[..., 1:].transpose(0, 1)

    def figure_data(self, series: Series, query: Query) -> Switches | None:
        return None if self.switch is None else Switches(self.switch_states(series))

    def elbo(self, series: Series, noise: Tensor, kl_weight: float = 1.0) -> Tensor:
        """Eq. 5 for each series [B], along the path that noise [T + 1, B, L, K] draws."""
        path = self.infer(series, noise)
        mean, std = self.emit(path.states[1:].transpose(0, 1))
        nll = gaussian_nll(series.values, mean, 2 * std.log()).where(series.mask, 0.0)
        divergence = gaussian_kl(*_moments(path.gaussians), *_moments(along(self.prior, path)))
        divergence = divergence.sum((2, 3)).where(series.valid.T, 0.0).sum(0)
        return -nll.sum((1, 2)) - kl_weight * divergence

    def infer(self, series: Series, noise: Tensor | None = None) -> Path:
        """A path of the posterior (Eq. 4); without noise, the path of its modes."""
        values, mask = (
            part.index_select(-1, self.by_rate).split(self.sizes, -1)
            for part in (series.values, series.mask.to(series.values.dtype))
        )
        inputs = [torch.cat(pair, -1) for pair in zip(values, mask, strict=True)]
        read = self.readers(inputs, series.lengths)
        parts = [
            project(torch.cat([read[rate] for rate in rates], -1)).unflatten(-1, (3, -1))
            for project, rates in zip(self.to_evidence, self.reads, strict=True)
        ]
        evidence = torch.stack(parts, -2).transpose(0, 1)
        evidence = functional.pad(evidence, (0, 0, 0, self.layers - len(parts)))  # [T, B, 3, L, K]
        if noise is None:
            noise = series.values.new_zeros(len(evidence) + 1, *evidence[0, :, 0].shape)
        start = noise[0]
        return unroll(
            self.posterior, self.switch, start, standard_gaussians(start), noise[1:], evidence
        )

    def emit(self, states: Tensor) -> tuple[Tensor, Tensor]:
        """The mean and the deviation [..., D] of every channel, given states [..., L, K]."""
        parts = [
            network(states[..., :depth, :].flatten(-2)).chunk(2, -1)
            for network, depth in zip(self.emissions, self.depths, strict=True)
        ]
        order = self.by_channel.expand(*states.shape[:-2], -1)
        mean, spread = (torch.cat(part, -1).gather(-1, order) for part in zip(*parts, strict=True))
        return mean, self.min_std + functional.softplus(spread)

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
        future = unroll(self.prior, self.switch, start, last(along(self.prior, path)), draws[1:])
        states = future.states[1:].unflatten(1, (-1, self.paths)).transpose(0, 1)
        mean, std = self.emit(take(states, rows))  # [B, Q, S, D]
        samples = torch.addcmul(mean, std, noise.normal(*mean.shape[1:]))
        return Prediction(mean.mean(2), samples.movedim(2, 0))


def _moments(gaussians: Tensor) -> tuple[Tensor, Tensor]:
    """The mean and the log variance."""
    mean, spread = gaussians.unbind(-3)
    return mean, 2 * functional.softplus(spread).log()
