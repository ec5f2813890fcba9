"""MR-HDMM's emission: from latent states to a Gaussian over one rate's channels."""

import math
from typing import Literal

import torch
from torch import Tensor, nn
from torch.nn import functional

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
