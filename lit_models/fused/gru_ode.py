"""Euler's method for the GRU-ODE family, as one loop with a backward pass of its own.

An Euler step of a GRU-ODE and the jump of a GRU are the same update with other weights. So the
loop knows only that update, and takes a drift and a jump in turn.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import Any, NamedTuple, Self

import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from datamodules.batch import Series
from lit_models.continuous.packing import Packing
from lit_models.fused.loop import Loop, sigmoid_backward
from lit_models.layers.gru import Update
from lit_models.layers.ode import LONGEST_GAP
from lit_models.layers.tanh import tanh_, tanh_backward


class Trajectory(NamedTuple):
    """The states and the candidates h̃ of all N steps, [N, S] each."""

    drifted: Tensor
    drift_candidates: Tensor
    jumped: Tensor
    jump_candidates: Tensor


class EulerSteps:
    """A batch as N packed steps, each a drift of at most 1 and then a jump.

    A row takes one step for each piece of the gap before it, and is read at the last of them.

    Args:
        series: The batch.
        gaps: [B, T] the ODE's time before each row, 0 on padding.
    """

    def __init__(self, series: Series, gaps: Tensor) -> None:
        gaps = gaps.clamp(max=LONGEST_GAP)
        pieces = gaps.ceil().long().clamp(min=1) * series.valid
        ends = pieces.cumsum(1)  # [B, T]
        packing = Packing(ends[:, -1])
        self.sizes = packing.sizes
        self.places = packing.places((ends - 1).clamp(min=0))  # [B, T] the step that reads a row

        steps = torch.arange(len(self.sizes), device=ends.device).repeat(len(ends), 1)
        rows = packing.pack(torch.searchsorted(ends, steps, right=True))
        sample, step = packing.rows
        row = (sample, rows.clamp(max=ends.shape[1] - 1))  # [N] the row that a step leads to
        self.time = (gaps[row] - (step - (ends - pieces)[row])).clamp(0, 1)[:, None]  # [N, 1]
        self.mask = series.mask[row] & (step == ends[row] - 1)[:, None]  # [N, D]
        self.values = series.values[row]  # [N, D]
        self.observed = self.mask.any(1, keepdim=True)  # [N, 1]

    def previous(self, states: Tensor) -> Tensor:
        """[N, S] the state at the start of each step, from those at the ends."""
        return _previous(states, self.sizes)

    def run(self, drift: Update, jump: Update, jumping: Tensor) -> Trajectory:
        """The path from a state of 0. `jumping` [N, 1 or S] is true for the units that jump."""
        return Trajectory(*_GatedLoop.run(self.sizes, self.time, *drift, jumping, *jump))


class _Stage(NamedTuple):
    """The drifts, or the jumps, of all N steps."""

    shares: Tensor  # [N, 1 or S] how much of its update a unit takes
    gates: Tensor  # [N, 2S]
    candidates: Tensor  # [N, S]
    states: Tensor  # [N, S] after the update
    to_gates: Tensor
    to_candidate: Tensor

    @classmethod
    def of(cls, shares: Tensor, *update: Tensor) -> Self:
        """A stage whose gates and candidates hold the inputs' part, for the loop to complete."""
        gates, candidates = (
            part.expand(len(shares), -1).clone(memory_format=torch.contiguous_format)
            for part in update[:2]
        )
        return cls(shares, gates, candidates, torch.empty_like(candidates), *update[2:])

    def steps(self, sizes: list[int]) -> Iterator[Any]:
        rows = (self.shares, self.gates, *self.gates.chunk(2, -1), self.candidates, self.states)
        return zip(repeat(self), _split(rows, sizes))


class _Gradients:
    """A stage's backward pass before and after the loop. `of_x` is the gradient of x.

    Each part starts as a local derivative, and the loop multiplies it by what flows back.
    """

    def __init__(
        self, stage: _Stage, before: Tensor, of_states: Tensor | None, of_outputs: Tensor | None
    ) -> None:
        self.before, size = before, before.shape[1]
        self.from_gates = stage.to_gates.T.contiguous()
        self.from_candidate = stage.to_candidate.T.contiguous()
        self.of_states = torch.zeros_like(before) if of_states is None else of_states.clone()
        # What reaches the candidates as outputs of the loop, and not through the states.
        self.direct = None if of_outputs is None else tanh_backward(of_outputs, stage.candidates)

        parts = before.new_empty(len(before), 4 * size)
        self.of_resets, of_updates, self.of_candidates, self.of_before = parts.chunk(4, -1)
        self.of_gates, self.by_state = parts[:, : 2 * size], parts[:, size:].unflatten(1, (3, size))
        self.resets, updates = stage.gates.chunk(2, -1)
        taken, change = updates * stage.shares, (stage.candidates - before).mul_(stage.shares)
        sigmoid_backward(before, self.resets, grad_input=self.of_resets)
        sigmoid_backward(change, updates, grad_input=of_updates)
        tanh_backward(taken, stage.candidates, grad_input=self.of_candidates)
        torch.sub(taken.new_ones(()), taken, out=self.of_before)

    def steps(self, sizes: list[int]) -> Iterator[Any]:
        rows = (self.of_states, self.direct, self.resets, self.by_state, self.of_gates)
        parts = (self.of_resets, self.of_candidates, self.of_before)
        return zip(repeat(self), _split((*rows, *parts), sizes))

    def of_update(self) -> Update:
        """The gradients of the stage's `Update`, once the loop has run."""
        of_weights = (
            self.before.T @ self.of_gates,
            (self.resets * self.before).T @ self.of_candidates,
        )
        return Update(self.of_gates, self.of_candidates, *of_weights)


class _GatedLoop(Loop):
    """Takes the sizes of the steps, then the shares and the `Update` of each stage."""

    @staticmethod
    def forward(ctx: Any, sizes: list[int], *tensors: Tensor) -> tuple[Tensor, ...]:
        drift, jump = _Stage.of(*tensors[:5]), _Stage.of(*tensors[5:])
        with torch.inference_mode():
            state = torch.zeros_like(drift.states[: sizes[0]])
            for stage, rows in _in_turn(drift.steps(sizes), jump.steps(sizes)):
                share, gate, reset, update, candidate, after = rows
                if after.shape != state.shape:  # some series have ended
                    state = state[: len(after)]
                gate.addmm_(state, stage.to_gates).sigmoid_()
                tanh_(candidate.addmm_(reset * state, stage.to_candidate))
                state = torch.lerp(state, candidate, update * share, out=after)
        ctx.sizes = sizes
        ctx.set_materialize_grads(False)
        ctx.save_for_backward(*drift, *jump)
        return drift.states, drift.candidates, jump.states, jump.candidates

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, *incoming: Tensor | None) -> tuple[Tensor | None, ...]:
        saved, sizes = ctx.saved_tensors, ctx.sizes
        drift, jump = _Stage(*saved[:6]), _Stage(*saved[6:])
        of_drift = _Gradients(drift, _previous(jump.states, sizes), *incoming[:2])
        of_jump = _Gradients(jump, drift.states, *incoming[2:])

        with torch.inference_mode():
            later = torch.zeros_like(jump.states[: sizes[-1]])
            for stage, rows in reversed(_in_turn(of_drift.steps(sizes), of_jump.steps(sizes))):
                of_state, direct, reset, by_state, of_gate, of_reset, of_candidate, of_before = rows
                (of_state if of_state.shape == later.shape else of_state[: len(later)]).add_(later)
                by_state.mul_(of_state.unsqueeze(1))
                if direct is not None:
                    of_candidate.add_(direct)
                of_recall = of_candidate.mm(stage.from_candidate)
                of_reset.mul_(of_recall)
                later = of_before.addcmul_(of_recall, reset).addmm_(of_gate, stage.from_gates)
        return None, None, *of_drift.of_update(), None, *of_jump.of_update()


def _previous(states: Tensor, sizes: list[int]) -> Tensor:
    steps = states.split(sizes)
    carried = (step[:size] for step, size in zip(steps, sizes[1:], strict=False))
    return torch.cat([torch.zeros_like(steps[0]), *carried])


def _split(tensors: Iterable[Tensor | None], sizes: list[int]) -> Iterator[tuple[Any, ...]]:
    """For each step, its rows of every tensor [N, ...]."""
    pieces = ([None] * len(sizes) if each is None else each.split(sizes) for each in tensors)
    return zip(*pieces, strict=True)


def _in_turn(drifts: Iterable[Any], jumps: Iterable[Any]) -> list[Any]:
    return list(chain.from_iterable(zip(drifts, jumps, strict=True)))
