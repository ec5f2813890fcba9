"""A GRU whose state decays over the interval before each row, as in GRU-D and GRU-I."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.autograd.function import once_differentiable

from lit_models.layers.gru import GRUStep
from lit_models.layers.loops import Loop, sigmoid_backward, steps, tanh_backward


class StateDecay(nn.Linear):
    """exp(-ReLU(W δ + b)) [T, B, H] from intervals δ [B, T, I]."""

    def __init__(self, intervals: int, hidden: int) -> None:
        super().__init__(intervals, hidden)
        # Slow and positive at first: a rate below 0 has no gradient under the ReLU.
        nn.init.uniform_(self.weight, 0.0, 0.02 / intervals)
        nn.init.zeros_(self.bias)

    def forward(self, intervals: Tensor) -> Tensor:
        return super().forward(intervals.transpose(0, 1)).relu_().neg().exp_()


def decaying_states(cell: GRUStep, inputs: Tensor, decays: Tensor) -> Tensor:
    """States [B, T, H] of h_t = cell(x_t, decay_t ⊙ h_t-1), from inputs [B, T, I] and h_0 = 0."""
    projected = cell.project_rows(inputs.transpose(0, 1))
    return _DecayingLoop.run(*projected, decays, cell.to_gates, cell.to_candidate).transpose(0, 1)


class _DecayingLoop(Loop):
    """`GRUStep` over time, in place. In the backward pass, `of_x` is the gradient of x."""

    @staticmethod
    def forward(
        ctx: Any,
        in_gates: Tensor,  # [T, B, 2H]
        in_candidates: Tensor,  # [T, B, H]
        decays: Tensor,
        to_gates: Tensor,
        to_candidate: Tensor,
    ) -> Tensor:
        gates, candidates = in_gates.clone(), in_candidates.clone()
        decayed, recalled, states = (torch.empty_like(decays) for _ in range(3))
        state = torch.zeros_like(decays[0])
        rows = (decays, decayed, gates, *gates.chunk(2, -1), recalled, candidates, states)
        for decay, before, gate, reset, update, recall, candidate, after in steps(*rows):
            torch.mul(decay, state, out=before)
            gate.addmm_(before, to_gates).sigmoid_()
            candidate.addmm_(torch.mul(reset, before, out=recall), to_candidate).tanh_()
            state = torch.lerp(before, candidate, update, out=after)
        weights = (to_gates, to_candidate)
        ctx.save_for_backward(decays, decayed, gates, recalled, candidates, states, *weights)
        return states

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor, ...]:
        decays, decayed, gates, recalled, candidates, states, *weights = ctx.saved_tensors
        from_gates, from_candidate = (weight.T.contiguous() for weight in weights)
        resets, updates = gates.chunk(2, -1)
        # Each starts as the local derivative, and the loop multiplies it by what flows back.
        of_gates = torch.cat([decayed, candidates - decayed], -1)
        sigmoid_backward(of_gates, gates, grad_input=of_gates)
        of_candidates = tanh_backward(updates, candidates)
        of_decayed = 1 - updates

        later = later_decay = torch.zeros_like(states[0])
        rows = (incoming, decays, resets, of_gates, *of_gates.chunk(2, -1), of_candidates)
        for own, decay, reset, of_gate, of_reset, of_update, of_candidate, of_before in reversed(
            steps(*rows, of_decayed)
        ):
            of_state = torch.addcmul(own, later_decay, later)
            of_recall = of_candidate.mul_(of_state) @ from_candidate
            of_reset.mul_(of_recall)
            of_update.mul_(of_state)
            later = of_before.mul_(of_state).addcmul_(of_recall, reset).addmm_(of_gate, from_gates)
            later_decay = decay

        of_decayed[0] = 0
        of_decayed[1:] *= states[:-1]  # which makes it the gradient of the decays
        of_weights = (
            read.flatten(0, 1).T @ written.flatten(0, 1)
            for read, written in ((decayed, of_gates), (recalled, of_candidates))
        )
        return of_gates, of_candidates, of_decayed, *of_weights
