"""A GRU as a step, for loops that project all their inputs beforehand, and as a drift."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn

from lit_models.layers.tanh import tanh


class Update(NamedTuple):
    """The change u ⊙ (h̃ - h) of a state, with [r; u] = σ(a + h U) and h̃ = tanh(c + (r ⊙ h) V)."""

    gates: Tensor  # a, [N, 2H] or the same for all N rows [2H]
    candidate: Tensor  # c, [N, H] or [H]
    to_gates: Tensor  # U, [H, 2H]
    to_candidate: Tensor  # V, [H, H]

    def candidate_at(self, states: Tensor) -> Tensor:
        """h̃ at states [N, H]."""
        hidden = states.shape[1]
        reset = torch.addmm(self.gates[..., :hidden], states, self.to_gates[:, :hidden]).sigmoid_()
        return tanh(torch.addmm(self.candidate, reset * states, self.to_candidate))


def negated_update(gates: Tensor) -> Tensor:
    """Weights [..., 2H] of r and 1 - z, from those of r and z."""
    reset, update = gates.chunk(2, -1)
    return torch.cat([reset, -update], -1)


class GRUStep(nn.Module):
    """A GRU with the reset gate before the recurrent product, as Cho et al. (2014) wrote it.

    Call `project` once on a whole sequence, and the module on each of the steps it returns.
    """

    def __init__(self, inputs: int, hidden: int) -> None:
        super().__init__()
        bound = hidden**-0.5
        self.input = nn.Linear(inputs, 3 * hidden)  # reset, update, candidate
        self.to_gates = nn.Parameter(torch.empty(hidden, 2 * hidden).uniform_(-bound, bound))
        self.to_candidate = nn.Parameter(torch.empty(hidden, hidden).uniform_(-bound, bound))

    def project(self, inputs: Tensor) -> list[tuple[Tensor, Tensor]]:
        """For each step of inputs [B, T, I], their part in the gates and in the candidate."""
        gates, candidate = self.project_rows(inputs.transpose(0, 1))
        return list(zip(gates.unbind(), candidate.unbind(), strict=True))

    def project_rows(self, inputs: Tensor) -> tuple[Tensor, Tensor]:
        """The part of inputs [..., I] in the gates [..., 2H] and in the candidate [..., H]."""
        gates, candidate = self.input(inputs).split(2 * len(self.to_gates), -1)
        return gates, candidate

    def as_update(self, inputs: Tensor) -> Update:
        """The step on each row of inputs [N, I]."""
        return Update(*self.project_rows(inputs), self.to_gates, self.to_candidate)

    def forward(self, projected: Sequence[Tensor], state: Tensor) -> Tensor:
        reset, update = torch.addmm(projected[0], state, self.to_gates).sigmoid().chunk(2, -1)
        candidate = torch.addmm(projected[1], reset * state, self.to_candidate).tanh()
        return torch.addcmul(state, update, candidate - state)


class GRUDrift(nn.Module):
    """dh/dt = (1 - z) ⊙ (h̃ - h): a GRU in continuous time (De Brouwer et al. 2019).

    Args:
        inputs: The size of a continuous input; 0 if there is none.
        hidden: The size of the state.
        minimal: The minimal GRU, in which the update gate z is the reset gate too.
    """

    def __init__(self, inputs: int, hidden: int, minimal: bool = False) -> None:
        super().__init__()
        bound, gates = hidden**-0.5, hidden if minimal else 2 * hidden  # reset, update
        self.minimal, self.sizes = minimal, [gates, hidden]
        self.input = nn.Linear(inputs, gates + hidden, bias=False) if inputs else None
        self.to_gates = nn.Parameter(torch.empty(hidden, gates).uniform_(-bound, bound))
        self.to_candidate = nn.Parameter(torch.empty(hidden, hidden).uniform_(-bound, bound))
        self.gate_bias = nn.Parameter(torch.zeros(gates))
        self.candidate_bias = nn.Parameter(torch.zeros(hidden))

    def as_update(self, inputs: Tensor | None = None) -> Update:
        """The drift at each row of inputs [N, I]."""
        gates = self._signed(self.gate_bias)
        candidate: Tensor = self.candidate_bias
        if self.input is not None and inputs is not None:
            in_gates, in_candidate = self.input.weight.T.split(self.sizes, -1)
            gates = torch.addmm(gates, inputs, self._signed(in_gates))
            candidate = torch.addmm(candidate, inputs, in_candidate)
        return Update(gates, candidate, self._signed(self.to_gates), self.to_candidate)

    def _signed(self, gates: Tensor) -> Tensor:
        return negated_update(torch.cat([gates, gates], -1) if self.minimal else gates)

    def forward(self, state: Tensor, inputs: Tensor | None = None) -> Tensor:
        gates: Tensor = self.gate_bias
        candidate: Tensor = self.candidate_bias
        if self.input is not None:
            in_gates, in_candidate = self.input(inputs).split(self.sizes, -1)
            gates, candidate = in_gates + gates, in_candidate + candidate
        gates = torch.addmm(gates, state, self.to_gates).sigmoid()
        reset, update = (gates, gates) if self.minimal else gates.chunk(2, -1)
        change = torch.addmm(candidate, reset * state, self.to_candidate).tanh() - state
        return torch.addcmul(change, update, change, value=-1)
