"""The networks of MR-HDMM's latent layers: their transitions and their switches."""

import math
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from lit_models.layers.tanh import tanh
from lit_models.workings import Mechanism

UNIT_SPREAD = math.log(math.e - 1)  # its softplus is 1
BOUND = 6.0  # on means and spreads: a GRU passes its state on, so a gain above 1 would compound
OPEN = 0.1  # a step's first bias: a layer that starts out closed would learn nothing
RAREST = 0.005  # a layer that is updated or reused less often than this is stuck


class Path(NamedTuple):
    """The layers over T steps. A Gaussian is a mean and a spread, whose softplus is its std."""

    states: Tensor  # [T + 1, B, L, K] the samples z, from the one before the first step
    gaussians: Tensor  # [T, B, 2, L, K] what they were drawn from
    switches: Tensor  # [T, B, L]; 1 updates and 0 reuses


class Transition(nn.Module):
    """For each layer, a GRU whose state is the previous sample and whose input is the sample
    below, and then an affine map to a Gaussian. Weights are [layer, input, part, output].
    """

    def __init__(self, layers: int, latent: int, linked: bool) -> None:
        super().__init__()
        self.own = _uniform(latent, layers, latent, 3, latent)  # reset, update, candidate
        self.below = _uniform(latent, layers - 1, latent, 3, latent) if linked else None
        self.bias = nn.Parameter(torch.zeros(3, layers, latent))
        # At first the mean is the GRU's state and the spread is narrow, so that states persist.
        head = torch.stack([torch.eye(latent), torch.zeros(latent, latent)], 1)
        self.head = nn.Parameter(head.repeat(layers, 1, 1, 1))
        self.head_bias = nn.Parameter(torch.zeros(2, layers, latent))
        nn.init.constant_(self.head_bias[1], -1.0)

    def forward(
        self, layer: int, previous: Tensor, below: Tensor | None, evidence: Tensor | None = None
    ) -> Tensor:
        """The Gaussian [..., 2, K] of an update, from z^l_t-1 and z^l-1_t [..., K].

        A posterior is also given `evidence` [..., 3, K] of the data.
        """
        inputs = self.bias[:, layer] if evidence is None else self.bias[:, layer] + evidence
        if below is not None and self.below is not None:
            inputs = inputs + _parts(below, self.below[layer - 1])
        x_r, x_z, x_h = inputs.unbind(-2)
        h_r, h_z, h_h = _parts(previous, self.own[layer]).unbind(-2)
        candidate = tanh(torch.addcmul(x_h, (x_r + h_r).sigmoid(), h_h))
        state = torch.addcmul(previous, (x_z + h_z).sigmoid(), candidate - previous)
        gaussian = _parts(state, self.head[layer]) + self.head_bias[:, layer]
        return functional.hardtanh(gaussian, -BOUND, BOUND)


class Switch(nn.Module):
    """For each upper layer, a three-layer MLP of its previous sample and the sample below."""

    def __init__(self, layers: int, latent: int, slope: float, straight_through: bool) -> None:
        super().__init__()
        upper, self.slope, self.straight_through = layers - 1, slope, straight_through
        self.own = _uniform(latent, upper, latent, 1, latent)
        self.below = _uniform(latent, upper, latent, 1, latent)
        self.middle = _uniform(latent, upper, latent, 1, latent)
        self.output = _uniform(latent, upper, latent)
        self.biases = nn.Parameter(torch.zeros(2, upper, latent))
        self.output_bias = nn.Parameter(torch.full((upper,), OPEN if straight_through else 0.0))

    def forward(self, layer: int, previous: Tensor, below: Tensor) -> Tensor:
        """s^l_t [B] of an upper layer, from z^l_t-1 and z^l-1_t [B, K]. Training relaxes it."""
        at = layer - 1
        first = previous @ self.own[at, :, 0] + below @ self.below[at, :, 0] + self.biases[0, at]
        second = first.relu() @ self.middle[at, :, 0] + self.biases[1, at]
        logit = self.slope * (second.relu() @ self.output[at] + self.output_bias[at])
        hard, relaxed = (logit >= 0).to(logit.dtype), logit.sigmoid()
        if not self.training:
            return hard
        return hard + (relaxed - relaxed.detach()) if self.straight_through else relaxed


def connections(
    rates: int, layers: int, auxiliary: bool, all_layers_emit: bool
) -> tuple[list[list[int]], list[int]]:
    """The rates that each layer's posterior reads, and how many layers emit each rate."""
    top, slowest = layers - 1, rates - 1
    depths = [min(rate, top) + 1 for rate in range(slowest)] + [layers]
    if not auxiliary:
        return [list(range(rates))], [layers] * rates if all_layers_emit else depths
    reads = [
        [rate for rate in range(rates) if min(rate, top) == min(layer, slowest)]
        for layer in range(layers)
    ]
    return reads, depths


def updated(carried: Tensor, fresh: Tensor, switch: Tensor) -> Tensor:
    """A switch of 1 takes the fresh Gaussian, and one of 0 reuses the carried."""
    return carried + switch * (fresh - carried)


def moments(gaussians: Tensor) -> tuple[Tensor, Tensor]:
    """The mean and the log variance of Gaussians [..., 2, L, K]."""
    mean, spread = gaussians.unbind(-3)
    return mean, 2 * spread.exp().log1p().log()  # a faster softplus, since spreads are bounded


def standard_gaussians(states: Tensor) -> Tensor:
    """N(0, I) as Gaussians [B, 2, L, K], for states [B, L, K]."""
    return torch.stack([torch.zeros_like(states), torch.full_like(states, UNIT_SPREAD)], 1)


def switch_rates(switches: Tensor) -> dict[str, Mechanism]:
    """The share of the steps [N, L] at which each upper layer updates."""
    rates = {}
    for layer, rate in enumerate(switches[:, 1:].mean(0).tolist(), start=2):
        stuck = min(rate, 1 - rate) < RAREST
        warning = f"updates layer {layer} at {100 * rate:.1f} % of the steps" if stuck else None
        rates[f"switch_rate_{layer}"] = Mechanism(rate, warning)
    return rates


def _uniform(inputs: int, *shape: int) -> nn.Parameter:
    return nn.Parameter(torch.empty(shape).uniform_(-(inputs**-0.5), inputs**-0.5))


def _parts(inputs: Tensor, weight: Tensor) -> Tensor:
    """[..., P, O] from inputs [..., I] and a weight [I, P, O]."""
    return (inputs @ weight.flatten(1)).unflatten(-1, weight.shape[1:])
