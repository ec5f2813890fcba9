"""SeFT: a series as a set of readings, pooled by attention."""

from itertools import pairwise
from typing import Any, NamedTuple

import torch
from pydantic import PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.encoder import Dropout, Encoder
from lit_models.layers.sequences import take

KEY_WIDTH = 128
SUMMARY_WIDTHS = (64, 64, 128)
STATIC_WIDTH = 32
IGNORED = -1e4  # a score that gets no weight, and is finite in half precision too


class Elements(NamedTuple):
    """Each series' set, ordered by time and then by channel, and padded to N elements."""

    vectors: Tensor  # [B, N, E + 1 + D]
    present: Tensor  # [B, N], false on padding
    rows: Tensor  # [B, N] the row that each was read in


class SeFT(Encoder):
    """SeFT with attention (Horn et al. 2020, [Set Functions for Time
    Series](https://arxiv.org/abs/1909.12064)), with the layers and default sizes of the authors'
    code. The "SeFT" of Raindrop's table and of those that copy it is a plain mean, and not this.

    Each reading is an element of a set: its time's encoding, its value and its channel. The static
    values make one more. Each head takes a softmax over the elements, and pools their features.
    With a label at each step, the softmax and the summary of the set cover the elements so far.

    Each head's keys take 128 parameters a channel, whatever `hidden` is. So a `parameter_budget`
    of 25,000 on PhysioNet leaves layers too narrow to learn.

    Departures from that code:

    - The summary of the set exists only for labels at each step. Otherwise it adds one number to
      all of a head's scores, which the softmax cancels.
    - The running softmax is exact. There, it is shifted by the highest score of the whole series.
    - The last layer is the shared head, which reads the static values again and gives it the other
      tasks. The paper only classifies. Batches are not balanced: see `model.class_weights`.

    Args:
        info: The data set's description.
        hidden: The width of the hidden layers before and after the pooling.
        latent: The width of an element's features.
        heads: Attention heads.
        frequencies: Pairs of a sine and a cosine that encode the time.
        longest_scale: They divide the time by 1 up to this, in the data's units.
        attention_dropout: The chance that a head ignores an element in training. It does not apply
            to labels at each step.
    """

    time_scales: Tensor

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        latent: PositiveInt = 128,
        heads: PositiveInt = 4,
        frequencies: PositiveInt = 2,
        longest_scale: PositiveFloat = 100.0,
        attention_dropout: Dropout = 0.1,
        **shared: Any,
    ) -> None:
        super().__init__(info, hidden, **shared)
        self.attention_dropout = attention_dropout
        scales = longest_scale ** torch.linspace(0, 1, frequencies)
        self.register_buffer("time_scales", scales, persistent=False)
        width = 2 * frequencies + 1 + len(info.channels)
        self.embed_static = None
        if info.static:
            self.embed_static = nn.Sequential(
                nn.Linear(info.static, STATIC_WIDTH), nn.ReLU(), nn.Linear(STATIC_WIDTH, width)
            )
        self.features = _relu_layers(width, hidden, hidden, hidden, latent)
        if info.per_step:
            self.before_mean = _relu_layers(width, *SUMMARY_WIDTHS)
            self.after_mean = _relu_layers(SUMMARY_WIDTHS[-1], SUMMARY_WIDTHS[-1])
            width += SUMMARY_WIDTHS[-1]
        keys = nn.init.kaiming_uniform_(torch.empty(heads * KEY_WIDTH, width))
        self.keys = nn.Parameter(keys.view(heads, KEY_WIDTH, width))
        self.queries = nn.Parameter(torch.zeros(heads, KEY_WIDTH))
        self.after_pooling = _relu_layers(heads * latent, hidden, hidden, hidden)

    def encode(self, series: Series) -> Tensor:
        elements = self._elements(series)
        features = self.features(elements.vectors)  # [B, N, F]
        if self.info.per_step:
            pooled = self._pool_so_far(elements, features, series.times.shape[1])
        else:
            pooled = self._pool(elements, features)
        states: Tensor = self.after_pooling(pooled.flatten(-2))
        return states

    def _elements(self, series: Series) -> Elements:
        channels, observed = series.mask.shape[2], series.mask.flatten(1)
        most = max(int(observed.sum(1).max()), 1)
        order = observed.byte().argsort(dim=1, descending=True, stable=True)[:, :most]
        present, rows = observed.gather(1, order), order // channels
        angles = series.times.gather(1, rows)[..., None] / self.time_scales
        values = series.values.flatten(1).gather(1, order)[..., None]
        one_hot = (order % channels)[..., None] == torch.arange(channels, device=order.device)
        vectors = torch.cat([angles.sin(), angles.cos(), values, one_hot.to(values)], -1)
        if self.embed_static is None:
            return Elements(vectors, present, rows)
        return Elements(
            torch.cat([self.embed_static(series.static)[:, None], vectors], 1),
            functional.pad(present, (1, 0), value=True),
            functional.pad(rows, (1, 0)),
        )

    def _scores(self, vectors: Tensor, attended: Tensor) -> Tensor:
        """[B, N, heads]. Multiplying the queries into the keys' map first spares forming keys."""
        directions = (self.queries[..., None] * self.keys).sum(1) / KEY_WIDTH**0.5
        scores = functional.linear(vectors, directions).to(self.keys.dtype)
        return scores.where(attended, IGNORED)

    def _pool(self, elements: Elements, features: Tensor) -> Tensor:
        """[B, heads, F], or 0 for an empty set."""
        attended = elements.present[..., None].expand(-1, -1, len(self.queries))
        if self.training:
            draws = torch.rand(attended.shape, device=attended.device)
            attended = attended & (draws >= self.attention_dropout)
        weights = self._scores(elements.vectors, attended).softmax(1) * attended
        return weights.mT @ features

    def _pool_so_far(self, elements: Elements, features: Tensor, steps: int) -> Tensor:
        """[B, T, heads, F] the pooling of the elements up to each row."""
        vectors, present, rows = elements
        count, most = present.shape
        so_far = torch.arange(1, most + 1, device=rows.device)[:, None]
        summaries = self.after_mean(self.before_mean(vectors).cumsum(1) / so_far)
        scores = self._scores(torch.cat([vectors, summaries], -1), present[..., None])

        # The logarithm of the softmax's denominator, at the last element up to each row.
        last = rows.new_zeros(count, steps).scatter_add(1, rows, present.long()).cumsum(1) - 1
        log_totals = take(scores.logcumsumexp(1), last.clamp(min=0))  # [B, T, heads]
        weights = (scores - take(log_totals, rows)).where(present[..., None], IGNORED).exp()
        terms = (weights[..., None] * features[:, :, None]).flatten(0, 1)  # [B N, heads, F]
        slots = rows + steps * torch.arange(count, device=rows.device)[:, None]
        added = terms.new_zeros(count * steps, *terms.shape[1:])
        added = added.index_add(0, slots.flatten(), terms).unflatten(0, (count, steps))
        # A row adds its own elements, and shrinks the earlier ones as the denominator grows.
        kept = torch.exp(-log_totals.diff(dim=1))[..., None]
        first, *later = added.unbind(1)
        pooled = [first]
        for own, share in zip(later, kept.unbind(1), strict=True):
            pooled.append(torch.addcmul(own, share, pooled[-1]))
        return torch.stack(pooled, 1)


def _relu_layers(*widths: int) -> nn.Sequential:
    """Affine maps with He's initialisation, each followed by a ReLU."""
    layers = nn.Sequential()
    for inputs, outputs in pairwise(widths):
        affine = nn.Linear(inputs, outputs)
        nn.init.kaiming_uniform_(affine.weight)
        nn.init.zeros_(affine.bias)
        layers.extend([affine, nn.ReLU()])
    return layers
