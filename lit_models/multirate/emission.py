"""MR-HDMM's emission: from latent states to a Gaussian over one rate's channels."""

import math
from typing import Any, Literal, cast

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Series
from lit_models.layers.losses import LOG_TWO_PI

Deviation = Literal["channel", "state"]


class Emission(nn.Sequential):
    """A three-layer MLP for the mean, and for the deviation too if that depends on the state.

    Args:
        inputs: The size of the states that it reads.
        hidden: Units in each hidden layer.
        channels: How many it emits.
        deviation: Whether each `channel` has one learnt deviation, or the `state` sets it.
        linear_path: Add a linear map of the states to the mean.
        min_std: The floor of the deviation.
    """

    def __init__(
        self,
        inputs: int,
        hidden: int,
        channels: int,
        deviation: Deviation,
        linear_path: bool,
        min_std: float,
    ) -> None:
        super().__init__(
            nn.Linear(inputs, hidden),
            nn.ReLU(),
            nn.Linear(hidden, hidden),
            nn.ReLU(),
            nn.Linear(hidden, channels if deviation == "channel" else 2 * channels),
        )
        self.min_std, bound = min_std, 1 / math.sqrt(inputs)
        self.spread = nn.Parameter(torch.zeros(channels)) if deviation == "channel" else None
        self.linear = None
        if linear_path:
            self.linear = nn.Parameter(torch.empty(channels, inputs).uniform_(-bound, bound))

    def forward(self, states: Tensor) -> tuple[Tensor, Tensor]:
        """The mean [..., D], and a deviation that broadcasts with it."""
        outputs = super().forward(states)
        mean, spread = outputs.chunk(2, -1) if self.spread is None else (outputs, self.spread)
        if self.linear is not None:
            mean = mean + functional.linear(states, self.linear)
        return mean, self.min_std + functional.softplus(spread)

    def nll(self, states: Tensor, values: Tensor, mask: Tensor) -> Tensor:
        """[B] -log p of the values [B, T, D] whose mask is 1, given states [B, T, ·]."""
        mean, std = self(states)
        errors = (mean - values) * mask
        if self.spread is None:
            squares = (errors / std).square()
        else:  # one deviation serves all rows, so sum them first
            squares, mask = errors.square().sum(1, True) / std.square(), mask.sum(1, True)
        nll: Tensor = torch.addcmul(squares, mask, std.log(), value=2).sum((1, 2))
        return (nll + LOG_TWO_PI * mask.sum((1, 2))) / 2


class Emissions(nn.ModuleList):
    """An `Emission` for each group of channels of one rate, from its `depths` lowest layers."""

    by_rate: Tensor
    by_channel: Tensor

    def __init__(
        self, groups: list[list[int]], depths: list[int], latent: int, hidden: int, *options: Any
    ) -> None:
        self.sizes, self.depths = [len(group) for group in groups], depths
        super().__init__(
            Emission(depth * latent, hidden, size, *options)
            for depth, size in zip(depths, self.sizes, strict=True)
        )
        order = torch.tensor([channel for group in groups for channel in group])
        self.register_buffer("by_rate", order, persistent=False)
        self.register_buffer("by_channel", order.argsort(), persistent=False)

    def forward(self, states: Tensor) -> tuple[Tensor, Tensor]:
        """The mean [..., D] at states [..., L, K], and a deviation that broadcasts with it."""
        parts = [
            emission(states[..., :depth, :].flatten(-2))
            for emission, depth in zip(self, self.depths, strict=True)
        ]
        mean, std = (
            _channels(torch.cat(part, -1), self.by_channel) for part in zip(*parts, strict=True)
        )
        return mean, std

    def readings(self, series: Series) -> list[Tensor]:
        """For each rate [B, T, 2D], its channels' values and then their mask."""
        values, mask = (
            _channels(part, self.by_rate).split(self.sizes, -1)
            for part in (series.values, series.mask.to(series.values.dtype))
        )
        return [torch.cat(pair, -1) for pair in zip(values, mask, strict=True)]

    def nll(self, states: Tensor, readings: list[Tensor]) -> Tensor:
        """[B] -log p(x | z) of each rate's readings, given states [B, T, L, K]."""
        each_rate = [
            cast(Emission, emission).nll(states[:, :, :depth].flatten(2), *own.chunk(2, -1))
            for emission, depth, own in zip(self, self.depths, readings, strict=True)
        ]
        return torch.stack(each_rate).sum(0)


def _channels(rows: Tensor, order: Tensor) -> Tensor:
    """Rows [..., D] with their channels in this order. A gather is faster than an index here."""
    return rows.gather(-1, order.expand_as(rows))
