"""MR-HDMM's latent layers: their transitions, their switches, and ancestral sampling.

Layer l at step t needs layer l at step t - 1 and layer l - 1 at step t. So if each layer runs one
step behind the one below, all of them depend on the previous pass alone, and one product with a
banded matrix advances them together: T + L - 1 passes, not T × L. Tensors in that order are
called skewed. Within a pass, P parts of L layers of K units lie flat in one axis, in that order.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from lit_models.layers.tanh import tanh
from lit_models.multirate.passes import BOUND, Carrying, Passes, Switching
from lit_models.workings import Mechanism

UNIT_SPREAD = math.log(math.e - 1)  # its softplus is 1
ALWAYS = 1e4  # the logit of the bottom layer's switch
OPEN = 0.1  # a step's first bias: a layer that starts out closed would learn nothing
RAREST = 0.005  # a layer that is updated or reused less often than this is stuck


class Path(NamedTuple):
    """The layers over T steps. A Gaussian is a mean and a spread, whose softplus is its std."""

    states: Tensor  # [T + 1, B, L, K] the samples z, from the one before the first step
    gaussians: Tensor  # [T, B, 2, L, K] what they were drawn from
    switches: Tensor  # [T, B, L]; 1 updates and 0 reuses


class SwitchNetwork(NamedTuple):
    """The switches as dense layers from the states [LK], through twice U units, to logits [2LK]."""

    first: Tensor
    middle: Tensor
    output: Tensor
    hidden_biases: Tensor  # [2U]
    output_bias: Tensor
    switching: Switching = "step"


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

    def forward(self, states: Tensor) -> Tensor:
        """The Gaussians [N, 2LK] that an update gives, from the states [N, LK] before a pass."""
        weight, bias, head, head_bias = self.assembled()
        recalled, reset, update, fresh = torch.addmm(bias, states, weight).chunk(4, -1)
        candidate = tanh(torch.addcmul(fresh, reset.sigmoid(), recalled))
        mixed = torch.addcmul(states, update.sigmoid(), candidate - states)
        return functional.hardtanh(torch.addmm(head_bias, mixed, head), -BOUND, BOUND)

    def assembled(self) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The weight and the bias of the GRU's sums, in `cell`'s order, and those of the head."""
        own = _banded(self.own)
        width = len(own)
        below = torch.zeros_like(own) if self.below is None else _banded(self.below, rise=1)
        gates = 2 * width
        weight = torch.cat([own[:, gates:], (own + below)[:, :gates], below[:, gates:]], 1)
        bias = functional.pad(self.bias.flatten(), (width, 0))
        return weight, bias, _banded(self.head), self.head_bias.flatten()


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

    def assembled(self) -> SwitchNetwork:
        """All layers' networks as one, with a logit for each unit of the Gaussians."""
        upper, latent = self.output.shape
        own = functional.pad(_banded(self.own), (0, 0, latent, 0))
        first = own + functional.pad(_banded(self.below), (0, 0, 0, latent))
        repeated = self.slope * self.output[..., None, None].expand(-1, -1, 2, latent)
        output = _banded(repeated, rise=1)[: upper * latent]
        logits = functional.pad(self.slope * self.output_bias, (1, 0), value=ALWAYS)
        output_bias = logits[:, None].expand(2, -1, latent).flatten()
        network = SwitchNetwork(
            first, _banded(self.middle), output, self.biases.flatten(), output_bias
        )
        if not self.training:
            return network
        return network._replace(
            switching="straight-through" if self.straight_through else "relaxed"
        )


def standard_gaussians(states: Tensor) -> Tensor:
    """N(0, I) as Gaussians [B, 2, L, K], for states [B, L, K]."""
    return torch.stack([torch.zeros_like(states), torch.full_like(states, UNIT_SPREAD)], 1)


def unroll(
    transition: Transition,
    switch: Switch | None,
    start: Tensor,
    carried: Tensor,
    noise: Tensor,
    evidence: Sequence[Tensor] | None = None,
) -> Path:
    """Algorithm 1's transitions, from states [B, L, K] and their Gaussians [B, 2, L, K].

    `noise` [T, B, L, K] is standard normal, or 0 to follow the modes. A posterior is also given
    each layer's `evidence` [T, B, 3, K].
    """
    layers, latent = noise.shape[2:]
    weight, bias, head, head_bias = transition.assembled()
    network = switch.assembled() if switch else _always_on(weight)
    draws = _skewed(noise.unbind(-2))

    # Until a layer has begun, its switch is off and its draw is the one that gives its start.
    index = torch.arange(len(draws), device=noise.device)
    begun = (index[:layers] <= index[:, None])[:, None, :, None]  # [passes, 1, L, 1]
    draws = draws.where(begun, (start - carried[:, 0]) / functional.softplus(carried[:, 1]))
    logits = network.output_bias.view(2, layers, latent).where(begun, -ALWAYS).flatten(1)
    biases = (bias, network.hidden_biases, logits, head_bias)

    passes = Passes.run(
        network.switching,
        start.flatten(1),
        carried.flatten(1),
        draws.flatten(2),
        None if evidence is None else _skewed(evidence).flatten(2),
        torch.cat([each.expand(len(draws), -1) for each in biases], 1)[:, None],
        torch.cat([weight, network.first], 1),
        network.middle,
        network.output,
        head.to(transition.head.dtype),  # the loop works in this one's precision
    )
    states, gaussians, switches = (each.unflatten(2, (-1, layers, latent)) for each in passes)
    return Path(
        _unskewed(states[:, :, 0]),
        _unskewed(gaussians[1:]),
        _unskewed(switches[:, :, 0, :, :1])[..., 0],
    )


def along(transition: Transition, path: Path) -> Tensor:
    """The Gaussians [T, B, 2, L, K] that a prior gives, step by step, to another's path."""
    _, count, layers, latent = path.states.shape
    # Skewed from the state before the first step, row i holds the states before pass i.
    before = _skewed(path.states.unbind(-2))[:-1].flatten(0, 1).flatten(1)
    updates = _unskewed(transition(before).view(-1, count, 2, layers, latent))
    if transition.below is None:
        return updates
    switches = path.switches[:, :, None, :, None]
    carried: Tensor = Carrying.run(standard_gaussians(path.states[0]), updates, switches)
    return carried[1:]


def switch_rates(switches: Tensor) -> dict[str, Mechanism]:
    """The share of the steps [N, L] at which each upper layer updates."""
    rates = {}
    for layer, rate in enumerate(switches[:, 1:].mean(0).tolist(), start=2):
        stuck = min(rate, 1 - rate) < RAREST
        warning = f"updates layer {layer} at {100 * rate:.1f} % of the steps" if stuck else None
        rates[f"switch_rate_{layer}"] = Mechanism(rate, warning)
    return rates


def _always_on(weight: Tensor) -> SwitchNetwork:
    """A network with no hidden units, for the layers whose GRUs have this weight [LK, ·]."""
    width, empty = len(weight), weight.new_empty
    logits = weight.new_full((2 * width,), ALWAYS)
    return SwitchNetwork(empty(width, 0), empty(0, 0), empty(0, 2 * width), empty(0), logits)


def _uniform(inputs: int, *shape: int) -> nn.Parameter:
    return nn.Parameter(torch.empty(shape).uniform_(-(inputs**-0.5), inputs**-0.5))


def _banded(blocks: Tensor, rise: int = 0) -> Tensor:
    """One matrix from blocks [n, I, P, O], of which block l leads from layer l to l + rise."""
    layers = len(blocks) + rise
    eye = torch.eye(layers, dtype=blocks.dtype, device=blocks.device)
    placed = torch.einsum("na,nb,nipo->aipbo", eye[: len(blocks)], eye[rise:], blocks)
    return placed.reshape(layers * blocks.shape[1], -1)


def _skewed(layers: Sequence[Tensor]) -> Tensor:
    """[T + L - 1, ..., L, K] from each layer's [T, ..., K], with layer l delayed by l rows."""
    inner = (0, 0) * (layers[0].dim() - 1)
    delayed = [
        functional.pad(layer, (*inner, delay, len(layers) - 1 - delay))
        for delay, layer in enumerate(layers)
    ]
    return torch.stack(delayed, -2)


def _unskewed(passes: Tensor) -> Tensor:
    layers = passes.unbind(-2)
    steps = len(passes) - len(layers) + 1
    return torch.stack([layer[delay : delay + steps] for delay, layer in enumerate(layers)], -2)
