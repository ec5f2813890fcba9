"""The fused loop of a GRU whose state decays."""

from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from lit_models.fused.loop import Loop, sigmoid_backward, steps
from lit_models.layers.tanh import tanh_, tanh_backward


class DecayingLoop(Loop):
    """`GRUStep` over time, in place. In the backward pass, `of_x` is the gradient of x."""

    @staticmethod
    def forward(
        ctx: Any,
        inputs: Tensor,  # [T, B, I]
        mask: Tensor,  # [T, B, M]
        decays: Tensor,  # [T, B, H]
        weight: Tensor,  # [3H, I + M]
        bias: Tensor,
        to_gates: Tensor,
        to_candidate: Tensor,
    ) -> Tensor:
        # A column of ones makes the bias and its gradient part of the products.
        read = torch.cat([inputs, mask, torch.ones_like(decays[..., :1])], -1)
        affine = torch.cat([weight, bias[:, None]], 1).split(to_gates.shape[1])
        gates, candidates = (read @ part.T for part in affine)
        decayed, recalled, states = (torch.empty_like(decays) for _ in range(3))
        with torch.inference_mode():
            state = torch.zeros_like(decays[0])
            rows = (decays, decayed, gates, *gates.chunk(2, -1), recalled, candidates, states)
            for decay, before, gate, reset, update, recall, candidate, after in steps(*rows):
                torch.mul(decay, state, out=before)
                gate.addmm_(before, to_gates).sigmoid_()
                tanh_(candidate.addmm_(torch.mul(reset, before, out=recall), to_candidate))
                state = torch.lerp(before, candidate, update, out=after)
        weights = (weight[:, : inputs.shape[2]], to_gates, to_candidate)
        ctx.save_for_backward(read, decays, decayed, gates, recalled, candidates, states, *weights)
        return states

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor | None, ...]:
        read, decays, decayed, gates, recalled, candidates, states, from_inputs, *weights = (
            ctx.saved_tensors
        )
        from_gates, from_candidate = (weight.T.contiguous() for weight in weights)
        (resets, updates), hidden = gates.chunk(2, -1), states.shape[2]
        # Each part starts as the local derivative, and the loop multiplies it by what flows back.
        parts = states.new_empty(*states.shape[:2], 4 * hidden)
        of_resets, of_updates, of_candidates, of_decayed = parts.chunk(4, -1)
        sigmoid_backward(decayed, resets, grad_input=of_resets)
        sigmoid_backward(candidates - decayed, updates, grad_input=of_updates)
        tanh_backward(updates, candidates, grad_input=of_candidates)
        torch.sub(updates.new_ones(()), updates, out=of_decayed)
        of_gates = parts[..., : 2 * hidden]
        by_state = parts[..., hidden:].unflatten(2, (3, -1)).movedim(2, 1)

        with torch.inference_mode():
            later = later_decay = torch.zeros_like(states[0])
            rows = (incoming, decays, resets, of_gates, of_resets, by_state, of_candidates)
            for own, decay, reset, of_gate, of_reset, of_rest, of_candidate, of_before in reversed(
                steps(*rows, of_decayed)
            ):
                of_rest.mul_(torch.addcmul(own, later_decay, later))
                of_recall = of_candidate @ from_candidate
                of_reset.mul_(of_recall)
                later = of_before.addcmul_(of_recall, reset).addmm_(of_gate, from_gates)
                later_decay = decay

        of_decayed[0] = 0
        of_decayed[1:] *= states[:-1]  # which makes it the gradient of the decays
        of_projected = parts[..., : 3 * hidden]
        of_affine, *of_weights = (
            source.flatten(0, 1).T @ written.flatten(0, 1)
            for source, written in (
                (read, of_projected),
                (decayed, of_gates),
                (recalled, of_candidates),
            )
        )
        of_inputs = of_projected @ from_inputs
        return of_inputs, None, of_decayed, of_affine[:-1].T, of_affine[-1], *of_weights
