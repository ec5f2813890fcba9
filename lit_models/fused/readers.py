"""One fused loop for several GRUs of one size."""

from collections.abc import Sequence
from typing import Any

import torch
from torch import Tensor, nn
from torch.autograd.function import once_differentiable
from torch.nn import functional

from lit_models.fused import gru_cell
from lit_models.fused.loop import Loop, steps


def read_together(grus: Sequence[nn.Module], inputs: list[Tensor], layers: int) -> list[Tensor]:
    """Each GRU's states [B, T, H] on its own input [B, T, I]."""
    for layer in range(layers):
        input_weights, weights, input_biases, biases = (
            tuple(getattr(gru, f"{name}_l{layer}") for gru in grus)
            for name in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
        )
        # torch's second gate keeps the state, so its sum is negated to make an update gate.
        signs = torch.ones_like(biases[0])
        signs.chunk(3)[1].neg_()
        projected = (
            functional.linear(each, signs[:, None] * weight, signs * bias)
            for each, weight, bias in zip(inputs, input_weights, input_biases, strict=True)
        )
        bias, weight = signs * torch.stack(biases), signs[:, None] * torch.stack(weights)
        inputs = list(ReaderLoop.run(bias, *projected, weight).unbind())
    return inputs


class ReaderLoop(Loop):
    """The states [G, B, T, H] of G GRUs. In the backward pass `of_x` is x's gradient.

    It takes their recurrent biases [G, 3H], each one's projected input [B, T, 3H], and their
    recurrent weights [G, 3H, H].
    """

    @staticmethod
    def forward(ctx: Any, bias: Tensor, *arguments: Tensor) -> Tensor:
        *inputs, weight = arguments
        hidden = weight.shape[2]
        # In `gru_cell`'s order, the candidate's part comes first, and nothing recurs to the last.
        weight, bias = weight.roll(hidden, 1), functional.pad(bias.roll(hidden, 1), (0, hidden))
        sums = weight.new_empty(len(inputs), *inputs[0].shape[:2], 4 * hidden)
        sums[..., :hidden] = bias[:, None, None, :hidden]
        for own, projected, own_bias in zip(sums, inputs, bias, strict=True):
            torch.add(projected, own_bias[hidden:], out=own[..., hidden:])
        states = torch.empty_like(sums[..., :hidden])
        with torch.inference_mode():
            state, to_sums = torch.zeros_like(states[:, :, 0]), weight.mT.contiguous()
            for step, after, *views in _by_row(sums[..., :-hidden], states, *gru_cell.parts(sums)):
                step.add_(torch.bmm(state, to_sums))
                gru_cell.advance(views, state, out=after)
                state = after
        ctx.save_for_backward(sums, states, weight)
        return states

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, ...]:
        sums, states, weight = ctx.saved_tensors
        hidden, before = states.shape[-1], functional.pad(states[:, :, :-1], (0, 0, 1, 0))
        of_sums = torch.empty_like(sums)
        kept = gru_cell.differentiate(sums, before, out=of_sums)  # the local derivatives, so far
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
