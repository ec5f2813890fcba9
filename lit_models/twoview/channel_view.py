"""The channel view: summary statistics of each channel, and a token that is made of them."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from lit_models.twoview.history import History
from lit_models.twoview.readings import Readings

TOKEN = 16  # a token's width
FAR = 1e4  # beyond any reading that has been tamed or scaled
FAINT = 1e-3


class Statistics(NamedTuple):
    """What is known of each channel at each origin. Each part is [B, O, a few, D]."""

    last: Tensor
    means: Tensor  # one for each kernel
    extremes: Tensor  # the first, the least and the greatest reading
    deviations: Tensor  # under the kernels of rates 8 and 0
    slope: Tensor
    roughness: Tensor  # the mean absolute change between readings
    counts: Tensor  # log(1 + each kernel's sum of the mask)
    staleness: Tensor  # the last reading's age a, and exp(-16 a)

    @staticmethod
    def width(kernels: int) -> int:
        """How many numbers there are for each channel."""
        return 10 + 2 * kernels

    @classmethod
    def of(cls, readings: Readings, history: History) -> "Statistics":
        values, mask, carried, change, latest = readings

        def total(rows: Tensor) -> Tensor:
            return history.total(rows)[:, :, None]

        counts = history.sums(mask)
        count = counts[:, :, -1:].clamp(min=1)
        last = history.latest(carried)[:, :, None]
        means = faded_means(history.sums(values), counts, last)
        squares = faded_means(history.sums(values.square()), counts, last.square())
        deviations = (squares - means.square())[:, :, -3::2].clamp(min=0).add(1e-4).sqrt()

        started = functional.pad(latest[:, :-1], (0, 0, 1, 0)).clamp_(max=1)  # before this row
        first = total(values.addcmul(values, started, value=-1))
        hidden = (mask - 1).mul_(FAR)
        extremes = [-history.greatest(hidden - values), history.greatest(hidden + values)]

        times = history.times[..., None] - history.times[:, :1, None]
        timed = mask * times
        middle = total(timed) / count
        variance = total(timed * times) / count - middle.square()
        slope = (total(values * times) / count - middle * means[:, :, -1:]) / (variance + 0.01)

        rows = readings.last_rows(history)
        age = history.now[..., None] - history.times.gather(1, rows.flatten(1)).view_as(rows)
        return cls(
            last,
            means,
            torch.cat([first, torch.stack(extremes, 2)], 2),
            deviations,
            slope,
            total(change.abs().mul_(started)) / count,
            counts.log1p(),
            torch.stack([age, torch.exp(-16 * age)], 2),
        )

    @property
    def seen(self) -> Tensor:
        """[B, O, 1, D]: 1 for a channel that has a reading, and else 0."""
        return self.counts[:, :, -1:].sign()


def faded_means(sums: Tensor, counts: Tensor, last: Tensor) -> Tensor:
    """The kernels' means, each of which tends to the last reading when all its weights fade."""
    return (sums + FAINT * last) / (counts + FAINT)


class Tokens(nn.Module):
    """Gives channel d the token GELU((W + W_d) [b, |b|, seen] + c_d).

    b is its statistics, standardised over the training series that have the channel. It is 0 for a
    channel without a reading.
    """

    center: Tensor
    spread: Tensor

    def __init__(self, channels: int, statistics: int, dropout: float) -> None:
        super().__init__()
        self.dropout, inputs = dropout, 2 * statistics + 1
        self.register_buffer("center", torch.zeros(statistics, channels))
        self.register_buffer("spread", torch.ones(statistics, channels))
        self.weight = nn.Parameter(torch.randn(channels, inputs, TOKEN) * 0.5 / inputs**0.5)
        self.shared_weight = nn.Parameter(torch.zeros(inputs, TOKEN))
        self.bias = nn.Parameter(torch.zeros(channels, 1, TOKEN))

    def fit(self, samples: list[tuple[Tensor, Tensor]]) -> None:
        """Measure the statistics' scale, from pairs of `forward`'s arguments."""
        statistics = torch.cat([each.flatten(0, 1) for each, _ in samples])
        seen = torch.cat([each.flatten(0, 1) for _, each in samples])
        count = seen.sum(0).clamp(min=1)
        self.center.copy_((statistics * seen).sum(0) / count)
        variance = ((statistics - self.center) * seen).square().sum(0) / count
        self.spread.copy_(variance.sqrt() + 0.1)

    def forward(self, statistics: Tensor, seen: Tensor) -> Tensor:
        """[B, O, D, TOKEN] from statistics [B, O, F, D] and `Statistics.seen`."""
        standard = (statistics - self.center) * (seen / self.spread)
        inputs = torch.cat([standard, standard.abs(), seen], 2).flatten(0, 1)  # [B O, 2F + 1, D]
        weight = self.weight + self.shared_weight
        tokens = functional.gelu(self.bias.baddbmm(inputs.permute(2, 0, 1).contiguous(), weight))
        kept = functional.dropout(torch.ones_like(tokens[..., :1]), self.dropout, self.training)
        return (tokens * kept).transpose(0, 1).unflatten(0, statistics.shape[:2])
