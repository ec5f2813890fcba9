"""mGRN's two time loops. In a backward pass, `of_x` is the gradient of x."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.autograd.function import once_differentiable
from torch.nn import functional

from lit_models.fused.loop import Loop, sigmoid_backward, steps
from lit_models.layers.tanh import tanh, tanh_

WIDE_BATCH = 32  # from here on, a product for each step is faster than copying the steps together
BLOCK = 2**17  # state numbers that a backward pass takes together, so as to stay in a CPU's cache


def joint_states(
    model: Any,
    inputs: Tensor,
    for_marginal: Tensor | float,
    for_joint: Tensor | float,
    of_candidates: Tensor | float,
) -> Tensor:
    """[T, λÑ, B] from inputs [T, M, B]. The marginal memories never read the joint one."""
    weights = torch.cat([model.marginal_state, model.marginal_input.matrices()], 2)
    spread = model.marginal_input.spread(_times(inputs, for_marginal))
    news = _times(MarginalLoop.run(spread, weights).flatten(1, 2), of_candidates)
    candidates = tanh(_at_each_step(model.joint_candidate, news))
    gates = _at_each_step(model.joint_input, _times(inputs, for_joint))
    states: Tensor = JointLoop.run(gates, candidates, model.joint_state)
    return states


def _times(sequence: Tensor, kept: Tensor | float) -> Tensor:
    return sequence * kept if isinstance(kept, Tensor) else sequence


def _at_each_step(layer: nn.Linear, sequence: Tensor) -> Tensor:
    """The layer on a sequence [T, inputs, B]. A wide batch is spared the copy that moves B."""
    if sequence.shape[2] < WIDE_BATCH:
        return functional.linear(sequence.mT.contiguous(), layer.weight, layer.bias).mT.contiguous()
    return torch.baddbmm(layer.bias[:, None], layer.weight.expand(len(sequence), -1, -1), sequence)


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
        read = inputs.new_empty(rows + 1, groups, weights.shape[2], size)  # [h; x]
        read[0], read[:-1, :, hidden:] = 0, inputs
        gates = inputs.new_empty(rows, groups, 2 * hidden, size)
        recalled, candidates = (inputs.new_empty(rows, groups, hidden, size) for _ in range(2))
        with torch.inference_mode():
            product, state = inputs.new_empty(groups, 4 * hidden, size), read[0, :, :hidden]
            in_gates, from_state, from_input = product.split([2 * hidden, hidden, hidden], 1)
            written = (gates, *gates.chunk(2, 2), recalled, candidates, read[1:, :, :hidden])
            for step, gate, update, reset, recall, candidate, after in steps(read[:-1], *written):
                torch.bmm(weights, step, out=product)
                torch.sigmoid(in_gates, out=gate)
                torch.mul(reset, from_state, out=recall)
                tanh_(torch.add(from_input, recall, out=candidate))
                state = torch.lerp(state, candidate, update, out=after)
        ctx.save_for_backward(weights, read[:-1], gates, recalled, candidates)
        return candidates

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor | None, Tensor]:
        weights, read, *kept = ctx.saved_tensors
        hidden = incoming.shape[2]
        from_state = weights[:, : 3 * hidden, :hidden].mT.contiguous()
        of_state, of_weights = incoming.new_zeros(incoming.shape[1:]), torch.zeros_like(weights)
        of_inputs = torch.empty_like(read[:, :, hidden:]) if ctx.needs_input_grad[0] else None
        rows = max(BLOCK // of_state.numel(), 1) if read.is_cpu else len(read)
        with torch.inference_mode():
            for first in reversed(range(0, len(read), rows)):
                block = slice(first, first + rows)
                parts = (each[block] for each in (incoming, read[:, :, :hidden], *kept))
                of_products = _back_through(of_state, from_state, *parts)
                of_weights += _over_steps(of_products, read[block])
                if of_inputs is not None:
                    of_inputs[block] = weights[..., hidden:].mT @ of_products
        to_update, to_reset, to_recalled, to_new = of_weights.chunk(4, 1)
        to_new[..., :hidden] = to_recalled[..., :hidden]
        return of_inputs, torch.cat([to_reset, to_update, to_new], 1)


class JointLoop(Loop):
    """States [T, N, B] of h = lerp(h, candidate, σ(gate + U h)), from gates and candidates."""

    @staticmethod
    def forward(ctx: Any, gates: Tensor, candidates: Tensor, weight: Tensor) -> Tensor:
        updates, states = gates.clone(), torch.empty_like(gates)
        state = torch.zeros_like(gates[0])
        with torch.inference_mode():
            for update, candidate, after in steps(updates, candidates, states):
                update.addmm_(weight, state).sigmoid_()
                state = torch.lerp(state, candidate, update, out=after)
        ctx.save_for_backward(updates, candidates, states, weight)
        return states

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        updates, candidates, states, weight = ctx.saved_tensors
        before, from_gate = functional.pad(states[:-1], (0, 0, 0, 0, 1, 0)), weight.T.contiguous()
        of_gates = sigmoid_backward(candidates - before, updates)  # the local derivative, so far
        of_states = incoming.clone(memory_format=torch.contiguous_format)
        with torch.inference_mode():
            later = torch.zeros_like(states[0])
            for of_state, of_gate, kept in reversed(steps(of_states, of_gates, 1 - updates)):
                of_gate.mul_(of_state.add_(later))
                later = kept.mul_(of_state).addmm_(from_gate, of_gate)
        return of_gates, of_states * updates, _over_steps(of_gates[:, None], before[:, None])[0]


def _back_through(
    of_state: Tensor,
    from_state: Tensor,
    incoming: Tensor,
    before: Tensor,
    gates: Tensor,
    recalled: Tensor,
    candidates: Tensor,
) -> Tensor:
    """The gradient of some marginal steps' products. `of_state` moves from after them to before."""
    count, groups, hidden, size = candidates.shape
    updates, resets = gates.chunk(2, 2)
    # Each part starts as the local derivative, and the loop multiplies it by what flows back.
    of_products = gates.new_empty(count, groups, 4 * hidden, size)
    of_updates, of_resets, of_recalled, of_new = of_products.chunk(4, 2)
    torch.addcmul(candidates.new_ones(()), candidates, candidates, value=-1, out=of_new)
    torch.mul(of_new, resets, out=of_recalled)
    torch.sub(of_new, of_recalled, out=of_resets).mul_(recalled)
    sigmoid_backward(torch.sub(candidates, before, out=of_updates), updates, grad_input=of_updates)

    by_candidate = of_products[:, :, hidden:].unflatten(2, (3, -1)).movedim(2, 1)
    rows = steps(incoming, updates, of_updates, by_candidate, of_products[:, :, : 3 * hidden])
    for own, update, of_update, of_rest, of_read in reversed(rows):
        of_rest.mul_(torch.addcmul(own, of_state, update))
        of_update.mul_(of_state)
        of_state.addcmul_(of_state, update, value=-1).baddbmm_(from_state, of_read)
    return of_products


def _over_steps(written: Tensor, read: Tensor) -> Tensor:
    """The gradient [G, O, I] of weights that took [T, G, I, B] to [T, G, O, B]."""
    if read.shape[3] >= WIDE_BATCH:
        return (read @ written.mT).sum(0).mT
    return torch.einsum("tgob,tgib->goi", written, read)
