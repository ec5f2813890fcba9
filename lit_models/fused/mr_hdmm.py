"""MR-HDMM's ancestral sampling as one loop over all its layers.

Layer l at step t needs layer l at step t - 1 and layer l - 1 at step t. So if each layer runs one
step behind the one below, all of them depend on the previous pass alone, and one product with a
banded matrix advances them together: T + L - 1 passes, not T × L. Tensors in that order are
called skewed. Within a pass, P parts of L layers of K units lie flat in one axis, in that order.
"""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from lit_models.fused.mr_hdmm_passes import Passes, Switching
from lit_models.multirate.hierarchy import Path, Switch, Transition

ALWAYS = 1e4  # the logit of the bottom layer's switch


class _SwitchNetwork(NamedTuple):
    """The switches as dense layers from the states [LK], through twice U units, to logits [2LK]."""

    first: Tensor
    middle: Tensor
    output: Tensor
    hidden_biases: Tensor  # [2U]
    output_bias: Tensor
    switching: Switching = "step"


def unroll(
    transition: Transition,
    switch: Switch | None,
    start: Tensor,
    carried: Tensor,
    noise: Tensor,
    evidence: Sequence[Tensor] | None = None,
) -> Path:
    """What `MRHDMM.unroll` gives."""
    layers, latent = noise.shape[2:]
    weight, bias, head, head_bias = _assembled(transition)
    network = _switch_network(switch) if switch else _always_on(weight)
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


def _assembled(transition: Transition) -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """The weight and the bias of the GRU's sums, in `gru_cell`'s order, and those of the head."""
    own, links = _banded(transition.own), transition.below
    width = len(own)
    below = torch.zeros_like(own) if links is None else _banded(links, rise=1)
    gates = 2 * width
    weight = torch.cat([own[:, gates:], (own + below)[:, :gates], below[:, gates:]], 1)
    bias = functional.pad(transition.bias.flatten(), (width, 0))
    return weight, bias, _banded(transition.head), transition.head_bias.flatten()


def _switch_network(switch: Switch) -> _SwitchNetwork:
    """All layers' networks as one, with a logit for each unit of the Gaussians."""
    upper, latent = switch.output.shape
    own = functional.pad(_banded(switch.own), (0, 0, latent, 0))
    first = own + functional.pad(_banded(switch.below), (0, 0, 0, latent))
    repeated = switch.slope * switch.output[..., None, None].expand(-1, -1, 2, latent)
    output = _banded(repeated, rise=1)[: upper * latent]
    logits = functional.pad(switch.slope * switch.output_bias, (1, 0), value=ALWAYS)
    output_bias = logits[:, None].expand(2, -1, latent).flatten()
    middle, biases = _banded(switch.middle), switch.biases.flatten()
    network = _SwitchNetwork(first, middle, output, biases, output_bias)
    if not switch.training:
        return network
    return network._replace(switching="straight-through" if switch.straight_through else "relaxed")


def _always_on(weight: Tensor) -> _SwitchNetwork:
    """A network with no hidden units, for the layers whose GRUs have this weight [LK, ·]."""
    width, empty = len(weight), weight.new_empty
    logits = weight.new_full((2 * width,), ALWAYS)
    return _SwitchNetwork(empty(width, 0), empty(0, 0), empty(0, 2 * width), empty(0), logits)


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
