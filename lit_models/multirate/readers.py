"""The recurrent networks of MR-HDMM's inference network: one for each rate and direction."""

from typing import Any, Literal

import torch
from torch import Tensor, nn
from torch.autograd.function import once_differentiable
from torch.nn import functional

from lit_models.layers.loops import Loop, steps
from lit_models.layers.sequences import reversed_rows
from lit_models.multirate import cell

Inference = Literal["filtering", "smoothing", "bidirectional"]
# Table 1. For each direction that is read, whether it is backward.
BACKWARD = {"filtering": (False,), "smoothing": (True,), "bidirectional": (False, True)}


class Readers(nn.Module):
    """GRUs that each read one rate's channels in one direction, all advanced by one product.

    Args:
        inputs: The width of each rate's input.
        hidden: Units in a layer.
        layers: Layers in each GRU.
        inference: Which directions are read.
    """

    signs: Tensor

    def __init__(self, inputs: list[int], hidden: int, layers: int, inference: Inference) -> None:
        super().__init__()
        self.backward, self.layers = BACKWARD[inference], layers
        self.width = hidden * len(self.backward)
        self.grus = nn.ModuleList(
            nn.GRU(width, hidden, layers, batch_first=True)
            for width in inputs
            for _ in self.backward
        )
        # torch's second gate keeps the state, so its sum is negated to make an update gate.
        signs = torch.tensor([1.0, -1.0, 1.0]).repeat_interleave(hidden)
        self.register_buffer("signs", signs, persistent=False)

    def forward(self, inputs: list[Tensor], lengths: Tensor) -> list[Tensor]:
        """For each rate's input [B, T, I], its h [B, T, width]."""

        def facing(sequence: Tensor, backward: bool) -> Tensor:
            return reversed_rows(sequence, lengths) if backward else sequence

        states = [facing(each, backward) for each in inputs for backward in self.backward]
        for layer in range(self.layers):
            states = self._layer(states, layer)
        remaining = iter(states)
        return [
            torch.cat([facing(next(remaining), backward) for backward in self.backward], -1)
            for _ in inputs
        ]

    def _layer(self, inputs: list[Tensor], layer: int) -> list[Tensor]:
        input_weights, weights, input_biases, biases = (
            tuple(gru.get_parameter(f"{name}_l{layer}") for gru in self.grus)
            for name in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
        )
        signs = self.signs[:, None]
        projected = (
            functional.linear(each, signs * weight, self.signs * bias)
            for each, weight, bias in zip(inputs, input_weights, input_biases, strict=True)
        )
        bias, weight = self.signs * torch.stack(biases), signs * torch.stack(weights)
        states = ReaderLoop.run(bias, *projected, weight)
        return list(states.unbind())


class ReaderLoop(Loop):
    """The states [G, B, T, H] of G GRUs. In the backward pass `of_x` is x's gradient.

    It takes their recurrent biases [G, 3H], each one's projected input [B, T, 3H], and their
    recurrent weights [G, 3H, H].
    """

    @staticmethod
    def forward(ctx: Any, bias: Tensor, *arguments: Tensor) -> Tensor:
        *inputs, weight = arguments
        hidden = weight.shape[2]
        # In `cell`'s order, the candidate's part comes first, and nothing recurs to the last.
        weight, bias = weight.roll(hidden, 1), functional.pad(bias.roll(hidden, 1), (0, hidden))
        sums = weight.new_empty(len(inputs), *inputs[0].shape[:2], 4 * hidden)
        sums[..., :hidden] = bias[:, None, None, :hidden]
        for own, projected, own_bias in zip(sums, inputs, bias, strict=True):
            torch.add(projected, own_bias[hidden:], out=own[..., hidden:])
        states = torch.empty_like(sums[..., :hidden])
        with torch.inference_mode():
            state, to_sums = torch.zeros_like(states[:, :, 0]), weight.mT.contiguous()
            for step, after, *views in _by_row(sums[..., :-hidden], states, *cell.parts(sums)):
                step.add_(torch.bmm(state, to_sums))
                cell.advance(views, state, out=after)
                state = after
        ctx.save_for_backward(sums, states, weight)
        return states

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, ...]:
        sums, states, weight = ctx.saved_tensors
        hidden, before = states.shape[-1], functional.pad(states[:, :, :-1], (0, 0, 1, 0))
        of_sums = torch.empty_like(sums)
        kept = cell.differentiate(sums, before, out=of_sums)  # the local derivatives, so far
        of_products = of_sums[..., :-hidden]
        with torch.inference_mode():
            of_state = states.new_zeros(states[:, :, 0].shape)
            rows = _by_row(incoming, of_sums.unflatten(-1, (4, -1)), of_products, kept)
            for own, of_parts, of_product, keep in reversed(rows):
                of_parts.mul_(of_state.add_(own)[:, :, None])
                of_state.mul_(keep).baddbmm_(of_product, weight)
        of_products = of_products.flatten(1, 2)
        of_bias, of_weight = of_products.sum(1), of_products.mT @ before.flatten(1, 2)
        return of_bias.roll(-hidden, 1), *of_sums[..., hidden:], of_weight.roll(-hidden, 1)


def _by_row(*sequences: Tensor) -> list[tuple[Tensor, ...]]:
    return steps(*(each.movedim(2, 0) for each in sequences))
