"""The recurrent half of a GRU step, for loops that project all their inputs beforehand."""

import torch
from torch import Tensor, nn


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
        gates, candidate = self.input(inputs.transpose(0, 1)).split(2 * len(self.to_gates), -1)
        return list(zip(gates.unbind(), candidate.unbind(), strict=True))

    def forward(self, projected: tuple[Tensor, Tensor], state: Tensor) -> Tensor:
        reset, update = torch.addmm(projected[0], state, self.to_gates).sigmoid().chunk(2, -1)
        candidate = torch.addmm(projected[1], reset * state, self.to_candidate).tanh()
        return torch.addcmul(state, update, candidate - state)
