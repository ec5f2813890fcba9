"""The time loop of DGM²-O's networks. In the backward pass, `of_x` is the gradient of x."""

from typing import Any

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from lit_models.fused.loop import Loop, sigmoid_backward, steps
from lit_models.layers.tanh import tanh_, tanh_backward


class ODERNNLoop(Loop):
    """An ODE-RNN's states [2, T, H, B] just before and just after each row.

    `projected` [T, 3H, B] is the inputs' part in the GRU's reset gate, update gate and candidate.
    The solver has S stages. Each finds the drift where the previous one arrived, and follows it
    from the gap's start for its span [T, S, 1, B]: one stage is Euler's method, two the midpoint's.
    The series come last, so that each gate is contiguous.
    """

    @staticmethod
    def forward(ctx: Any, projected: Tensor, spans: Tensor, *weights: Tensor) -> Tensor:
        inner, inner_bias, outer, outer_bias, to_gates, to_candidate = weights
        rows, stages, _, size = spans.shape
        hidden = len(inner)
        # The products are added in place to these, which start as the inputs' part or the bias.
        cells = projected.clone(memory_format=torch.contiguous_format)
        units = inner_bias[:, None].repeat(rows, stages, 1, size)
        reached = outer_bias[:, None].repeat(rows, stages, 1, size)
        after = cells.new_zeros(rows + 1, hidden, size)
        with torch.inference_mode():
            solver = [steps(*stage) for stage in _by_stage(spans, units, reached)]
            state, parts = after[0], steps(cells[:, : 2 * hidden], *cells.chunk(3, 1), after[1:])
            for (gates, reset, update, candidate, jumped), *row in zip(parts, *solver, strict=True):
                at = state
                for span, unit, slope in row:
                    slope.addmm_(outer, tanh_(unit.addmm_(inner, at)))
                    at = torch.addcmul(state, span, slope, out=slope)
                gates.addmm_(to_gates, at).sigmoid_()
                tanh_(candidate.addmm_(to_candidate, reset * at))
                state = torch.lerp(at, candidate, update, out=jumped)
        ctx.save_for_backward(cells, spans, units, reached, after[:-1], *weights)
        return torch.stack([reached[:, -1], after[1:]])

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor | None, ...]:
        cells, spans, units, reached, starts, *weights = ctx.saved_tensors
        inner, _, outer, _, to_gates, to_candidate = (each.t().contiguous() for each in weights)
        (resets, updates, candidates), before = cells.chunk(3, 1), reached[:, -1]
        # These start as local derivatives, and the loop multiplies them by what flows back.
        of_units, of_cells = tanh_backward(spans.expand_as(units), units), torch.empty_like(cells)
        of_resets, of_updates, of_candidates = of_cells.chunk(3, 1)
        sigmoid_backward(before, resets, grad_input=of_resets)
        sigmoid_backward(candidates - before, updates, grad_input=of_updates)
        tanh_backward(updates, candidates, grad_input=of_candidates)
        of_gates = of_cells[:, : 2 * len(inner)]
        of_mixed = of_cells.unflatten(1, (3, -1))[:, 1:]  # the update gate and the candidate

        of_reached = torch.zeros_like(reached)
        of_after = starts.new_zeros(len(starts) + 1, *starts.shape[1:])
        of_reached[:, -1], of_after[1:] = incoming
        with torch.inference_mode():
            solver = [steps(*stage) for stage in _by_stage(of_units, of_reached)]
            cell = steps(of_mixed, of_gates, of_resets, of_candidates, resets, 1 - updates)
            rows = zip(steps(of_after[:-1], of_after[1:]), cell, *solver, strict=True)
            for (of_start, of_state), own, *row in reversed(list(rows)):
                of_both, of_gate, of_reset, of_candidate, reset, kept = own
                of_both.mul_(of_state)
                of_recalled = to_candidate @ of_candidate
                of_reset.mul_(of_recalled)
                of_before = row[-1][1].addcmul_(of_state, kept).addcmul_(of_recalled, reset)
                of_before.addmm_(to_gates, of_gate)
                for stage, (of_unit, of_arrival) in reversed(list(enumerate(row))):
                    of_start.add_(of_arrival)
                    of_read = row[stage - 1][1] if stage else of_start
                    of_read.addmm_(inner, of_unit.mul_(outer @ of_arrival))

        read, of_slopes = torch.cat([starts[:, None], reached[:, :-1]], 1), of_reached.mul_(spans)
        return (
            of_cells,
            None,
            _of_weight(of_units, read),
            of_units.sum((0, 1, 3)),
            _of_weight(of_slopes, units),
            of_slopes.sum((0, 1, 3)),
            _of_weight(of_gates, before),
            _of_weight(of_candidates, resets * before),
        )


def _by_stage(*sequences: Tensor) -> list[tuple[Tensor, ...]]:
    """For each stage, a view [T, ...] of every sequence [T, S, ...]."""
    return steps(*(sequence.transpose(0, 1) for sequence in sequences))


def _of_weight(of_written: Tensor, read: Tensor) -> Tensor:
    """The gradient [O, I] of a weight that took [..., I, B] to [..., O, B]."""
    return (of_written @ read.mT).flatten(0, -3).sum(0)
