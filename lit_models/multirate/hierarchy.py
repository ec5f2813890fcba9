"""MR-HDMM's latent layers: their transitions, their switches, and ancestral sampling.

Layer l at step t needs layer l at step t - 1 and layer l - 1 at step t. So if each layer runs one
step behind the one below, all of them depend on the previous pass alone, and one product with a
banded matrix advances them together: T + L - 1 passes, not T × L. Tensors in that order are
called skewed. Within a pass, P parts of L layers of K units lie flat in one axis, in that order.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

UNIT_SPREAD = math.log(math.e - 1)  # its softplus is 1
ALWAYS = 1e4  # the logit of the bottom layer's switch
BOUND = 6.0  # on means and spreads: a GRU passes its state on, so a gain above 1 would compound

Step = Callable[[Tensor, Tensor], Tensor]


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

    def assembled(self) -> Step:
        """The map from a pass's drive [N, 4LK] and the states before it to Gaussians [N, 2LK]."""
        own = _banded(self.own)
        width = len(own)
        below = torch.zeros_like(own) if self.below is None else _banded(self.below, rise=1)
        gates = 2 * width
        weight = torch.cat([(own + below)[:, :gates], below[:, gates:], own[:, gates:]], 1)
        head, head_bias = _banded(self.head), self.head_bias.flatten()

        def step(drive: Tensor, states: Tensor) -> Tensor:
            gating, fresh, recalled = torch.addmm(drive, states, weight).split(
                [gates, width, width], -1
            )
            reset, update = gating.sigmoid().chunk(2, -1)
            candidate = torch.addcmul(fresh, reset, recalled).tanh()
            mixed = torch.addcmul(states, update, candidate - states)
            return functional.hardtanh(torch.addmm(head_bias, mixed, head), -BOUND, BOUND)

        return step

    def drive(self, evidence: Tensor | None = None) -> Tensor:
        """[..., 4, L, K]: the bias, with any evidence [..., 3, L, K] from the data."""
        drive = self.bias if evidence is None else self.bias + evidence
        return functional.pad(drive, (0, 0, 0, 0, 0, 1))


class Switch(nn.Module):
    """For each upper layer, a three-layer MLP of its previous sample and the sample below."""

    def __init__(self, layers: int, latent: int, slope: float) -> None:
        super().__init__()
        upper, self.slope = layers - 1, slope
        self.own = _uniform(latent, upper, latent, 1, latent)
        self.below = _uniform(latent, upper, latent, 1, latent)
        self.middle = _uniform(latent, upper, latent, 1, latent)
        self.output = _uniform(latent, upper, latent)
        self.biases = nn.Parameter(torch.zeros(2, upper, latent))
        self.output_bias = nn.Parameter(torch.zeros(upper))

    def assembled(self) -> Callable[[Tensor], Tensor]:
        """The map from the states before a pass to a switch for each Gaussian unit [N, 2LK]."""
        upper, latent = self.output.shape
        own = functional.pad(_banded(self.own), (0, 0, latent, 0))
        first = own + functional.pad(_banded(self.below), (0, 0, 0, latent))
        middle, (first_bias, middle_bias) = _banded(self.middle), self.biases.flatten(1)
        repeated = self.slope * self.output[..., None, None].expand(-1, -1, 2, latent)
        output = _banded(repeated, rise=1)[: upper * latent]
        logits = functional.pad(self.slope * self.output_bias, (1, 0), value=ALWAYS)
        output_bias = logits[:, None].expand(2, -1, latent).flatten()

        def switch(states: Tensor) -> Tensor:
            hidden = torch.addmm(first_bias, states, first).relu()
            hidden = torch.addmm(middle_bias, hidden, middle).relu()
            logits = torch.addmm(output_bias, hidden, output)
            return logits.sigmoid() if self.training else (logits >= 0).to(logits.dtype)

        return switch


def standard_gaussians(states: Tensor) -> Tensor:
    """N(0, I) as Gaussians [B, 2, L, K], for states [B, L, K]."""
    return torch.stack([torch.zeros_like(states), torch.full_like(states, UNIT_SPREAD)], 1)


def unroll(
    transition: Transition,
    switch: Switch | None,
    start: Tensor,
    carried: Tensor,
    noise: Tensor,
    evidence: Tensor | None = None,
) -> Path:
    """Algorithm 1's transitions, from states [B, L, K] and their Gaussians [B, 2, L, K].

    `noise` [T, B, L, K] is standard normal, or 0 to follow the modes. A posterior is also given
    `evidence` [T, B, 3, L, K].
    """
    _, count, layers, latent = noise.shape
    step, decide = transition.assembled(), switch.assembled() if switch else None
    draws = _skewed(noise).flatten(2).unbind()
    drive = transition.drive(None if evidence is None else _skewed(evidence)).flatten(-3)
    drives = [drive] * len(draws) if evidence is None else drive.unbind()
    layer_of = torch.arange(layers * latent, device=noise.device) // latent

    state, gaussian = start.flatten(1), carried.flatten(1)
    states, gaussians, switches = [], [], []
    for index, (own_drive, draw) in enumerate(zip(drives, draws, strict=True)):
        fresh = step(own_drive, state)
        if decide:
            switches.append(decide(state))
            fresh = torch.addcmul(gaussian, switches[-1], fresh - gaussian)
        mean, spread = fresh.chunk(2, -1)
        drawn = torch.addcmul(mean, functional.softplus(spread), draw)
        if index < layers - 1:  # the upper layers have not begun
            begun = layer_of <= index
            drawn, fresh = drawn.where(begun, state), fresh.where(begun.repeat(2), gaussian)
        state, gaussian = drawn, fresh
        states.append(state)
        gaussians.append(gaussian)

    def in_step(passes: list[Tensor]) -> Tensor:
        return _unskewed(torch.stack(passes).view(len(passes), count, -1, layers, latent))

    used = in_step(switches)[:, :, 0, :, 0] if decide else torch.ones_like(noise[..., 0])
    return Path(torch.cat([start[None], in_step(states)[:, :, 0]]), in_step(gaussians), used)


def along(transition: Transition, path: Path) -> Tensor:
    """The Gaussians [T, B, 2, L, K] that a prior gives, step by step, to another's path."""
    _, count, layers, latent = path.states.shape
    # Skewed from the state before the first step, row i holds the states before pass i.
    before = _skewed(path.states)[:-1].flatten(0, 1).flatten(1)
    fresh = transition.assembled()(transition.drive().flatten(), before)
    fresh = _unskewed(fresh.view(-1, count, 2, layers, latent))
    if transition.below is None:
        return fresh
    switches = path.switches[:, :, None, :, None]
    carried = [standard_gaussians(path.states[0])]
    for new, kept in zip((switches * fresh).unbind(), (1 - switches).unbind(), strict=True):
        carried.append(torch.addcmul(new, kept, carried[-1]))
    return torch.stack(carried[1:])


def _uniform(inputs: int, *shape: int) -> nn.Parameter:
    return nn.Parameter(torch.empty(shape).uniform_(-(inputs**-0.5), inputs**-0.5))


def _banded(blocks: Tensor, rise: int = 0) -> Tensor:
    """One matrix from blocks [n, I, P, O], of which block l leads from layer l to l + rise."""
    layers = len(blocks) + rise
    eye = torch.eye(layers, dtype=blocks.dtype, device=blocks.device)
    placed = torch.einsum("na,nb,nipo->aipbo", eye[: len(blocks)], eye[rise:], blocks)
    return placed.reshape(layers * blocks.shape[1], -1)


def _skewed(steps: Tensor) -> Tensor:
    """[T + L - 1, ..., L, K] from [T, ..., L, K], with layer l delayed by l rows."""
    layers = steps.unbind(-2)
    inner = (0, 0) * (steps.dim() - 2)
    delayed = [
        functional.pad(layer, (*inner, delay, len(layers) - 1 - delay))
        for delay, layer in enumerate(layers)
    ]
    return torch.stack(delayed, -2)


def _unskewed(passes: Tensor) -> Tensor:
    layers = passes.unbind(-2)
    steps = len(passes) - len(layers) + 1
    return torch.stack([layer[delay : delay + steps] for delay, layer in enumerate(layers)], -2)
