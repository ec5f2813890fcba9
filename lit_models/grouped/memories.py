"""mGRN's two time loops. In a backward pass, `of_x` is the gradient of x."""

from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable
from torch.nn import functional

from lit_models.layers.loops import Loop, sigmoid_backward, steps

WIDE_BATCH = 32  # from here on, a product for each step is faster than copying the steps together


class MarginalLoop(Loop):
    """The candidates [T, G, Ñ, B] of a GRU in each group, from inputs [T, G, I, B].

    The weights [G, 3Ñ, Ñ + I] take [h; x] to the reset gate, the update gate and the candidate.
    """

    @staticmethod
    def forward(ctx: Any, inputs: Tensor, weights: Tensor) -> Tensor:
        rows, groups, _, size = inputs.shape
        hidden = weights.shape[1] // 3
        # One product gives the update gate, the reset gate and, apart, U_h h and W_h x.
        to_reset, to_update, to_candidate = weights.chunk(3, 1)
        weights = torch.cat([to_update, to_reset, to_candidate, to_candidate], 1)
        weights[:, 2 * hidden : 3 * hidden, hidden:] = weights[:, 3 * hidden :, :hidden] = 0
        read = functional.pad(inputs, (0, 0, hidden, 0, 0, 0, 0, 1))  # [T + 1, G, Ñ + I, B]
        states = read[:, :, :hidden]
        products = inputs.new_empty(rows, groups, 4 * hidden, size)
        candidates = inputs.new_empty(rows, groups, hidden, size)
        parts = (products, products[:, :, : 2 * hidden], *products.chunk(4, 2), candidates)
        for step, before, after, product, gates, update, reset, recalled, new, candidate in steps(
            read[:-1], states[:-1], states[1:], *parts
        ):
            torch.bmm(weights, step, out=product)
            gates.sigmoid_()
            torch.addcmul(new, reset, recalled, out=candidate).tanh_()
            torch.lerp(before, candidate, update, out=after)
        ctx.save_for_backward(read[:-1], products, candidates, weights)
        return candidates

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor | None, Tensor]:
        read, products, candidates, weights = ctx.saved_tensors
        hidden = candidates.shape[2]
        updates, resets, recalled, _ = products.chunk(4, 2)
        from_state = weights[:, : 3 * hidden, :hidden].mT.contiguous()
        # Each part starts as the local derivative, and the loop multiplies it by what flows back.
        of_products = torch.empty_like(products)
        of_updates, of_resets, of_recalled, of_new = of_products.chunk(4, 2)
        torch.addcmul(candidates.new_ones(()), candidates, candidates, value=-1, out=of_new)
        torch.mul(of_new, resets, out=of_recalled)
        torch.mul(of_recalled, recalled, out=of_resets).addcmul_(of_resets, resets, value=-1)
        torch.sub(candidates, read[:, :, :hidden], out=of_updates)
        sigmoid_backward(of_updates, updates, grad_input=of_updates)

        of_state = torch.zeros_like(candidates[0])
        by_candidate = of_products[:, :, hidden:].unflatten(2, (3, -1)).movedim(2, 1)
        rows = steps(incoming, updates, of_updates, by_candidate, of_products[:, :, : 3 * hidden])
        for own, update, of_update, of_rest, of_read in reversed(rows):
            of_rest.mul_(torch.addcmul(own, of_state, update))
            of_update.mul_(of_state)
            of_state.addcmul_(of_state, update, value=-1).baddbmm_(from_state, of_read)
        of_inputs = weights[..., hidden:].mT @ of_products if ctx.needs_input_grad[0] else None
        to_update, to_reset, to_recalled, to_new = _over_steps(of_products, read).chunk(4, 1)
        to_new[..., :hidden] = to_recalled[..., :hidden]
        return of_inputs, torch.cat([to_reset, to_update, to_new], 1)


class JointLoop(Loop):
    """States [T, N, B] of h = lerp(h, candidate, σ(gate + U h)), from gates and candidates."""

    @staticmethod
    def forward(ctx: Any, gates: Tensor, candidates: Tensor, weight: Tensor) -> Tensor:
        updates, states = gates.clone(), torch.empty_like(gates)
        state = torch.zeros_like(gates[0])
        for update, candidate, after in steps(updates, candidates, states):
            state = torch.lerp(state, candidate, update.addmm_(weight, state).sigmoid_(), out=after)
        ctx.save_for_backward(updates, candidates, states, weight)
        return states

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        updates, candidates, states, weight = ctx.saved_tensors
        before, from_gate = functional.pad(states[:-1], (0, 0, 0, 0, 1, 0)), weight.T.contiguous()
        of_gates = sigmoid_backward(candidates - before, updates)  # the local derivative, so far
        of_states = incoming.clone(memory_format=torch.contiguous_format)
        later = torch.zeros_like(states[0])
        for of_state, of_gate, kept in reversed(steps(of_states, of_gates, 1 - updates)):
            of_gate.mul_(of_state.add_(later))
            later = kept.mul_(of_state).addmm_(from_gate, of_gate)
        return of_gates, of_states * updates, _over_steps(of_gates[:, None], before[:, None])[0]


def _over_steps(written: Tensor, read: Tensor) -> Tensor:
    """The gradient [G, O, I] of weights that took [T, G, I, B] to [T, G, O, B]."""
    if read.shape[3] >= WIDE_BATCH:
        return (written @ read.mT).sum(0)
    return torch.einsum("tgob,tgib->goi", written, read)
