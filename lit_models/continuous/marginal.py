"""CoGRUODE's marginal block: a GRU-ODE with a memory for each variable."""

from typing import Literal

import torch
from torch import Tensor, nn

from lit_models.layers.gru import Update, negated_update

Approach = Literal["matrix", "vector"]


class MarginalBlock(nn.Module):
    """Equations 5 to 7. A memory is [n, Ds], with each variable's s units side by side.

    Both approaches are one batched product over G groups of M units. The hidden matrix has a group
    for each variable, so no weight joins two of them; the hidden vector has one group of all.
    Inside, the series are columns, [G, M, n], which keeps the arithmetic on long contiguous runs
    however small M is. Equation 5's W ⊛ X(t) is left out, as X(t) is 0 between observations.

    Args:
        channels: D.
        units: s.
        approach: The paper's hidden matrix (HM) or hidden vector (HV).
    """

    def __init__(self, channels: int, units: int, approach: Approach) -> None:
        super().__init__()
        self.units = units
        if approach == "matrix":
            inputs = torch.randn(channels, 3 * units, 1)
        else:  # eq. 7 with a = 1, transposed
            inputs = torch.eye(channels).repeat_interleave(units, 0).repeat(3, 1)[None]
        self.groups, size = len(inputs), inputs.shape[1] // 3
        self.ode, self.bayes = (_Recurrence(self.groups, size, approach) for _ in range(2))
        self.input = nn.Parameter(inputs)  # W of the jump: reset, update, candidate

    def drift(self, memory: Tensor) -> tuple[Tensor, Tensor]:
        """dh^M/dt and the candidate h̃^M(t), by eq. 5."""
        state = self._columns(memory)
        update, candidate = self.ode(state)
        change = candidate - state
        return _rows(torch.addcmul(change, update, change, value=-1)), _rows(candidate)

    def jump(self, values: Tensor, mask: Tensor, memory: Tensor) -> tuple[Tensor, Tensor]:
        """h^M(t₊) and h̃^M(t₊) after a row [n, D], by eq. 6.

        The paper gives a variable that is not observed no candidate. It keeps that of the drift.
        """
        state = self._columns(memory)
        observed = self._columns(mask.T.repeat_interleave(self.units, 0).T)
        update, candidate = self.bayes(state, torch.bmm(self.input, self._columns(values)))
        jumped = torch.addcmul(candidate, update, state - candidate).where(observed, state)
        return _rows(jumped), _rows(candidate.where(observed, self.ode(state)[1]))

    def as_updates(self, values: Tensor) -> tuple[Update, Update]:
        """The drift, and the jump at each row of values [N, D], with dense matrices."""
        jump, inputs = self.bayes.as_update(), _dense(self.input, 3)
        in_gates, in_candidate = inputs.split(len(jump.gates), 1)
        gates = torch.addmm(jump.gates, values, negated_update(in_gates))
        candidate = torch.addmm(jump.candidate, values, in_candidate)
        return self.ode.as_update(), jump._replace(gates=gates, candidate=candidate)

    def joining_share(self) -> float:
        """The share of the recurrent weights' squares that join two variables' memories."""
        parts = (self.ode.as_update(), self.bayes.as_update())
        weights = [matrix for each in parts for matrix in (each.to_gates, each.to_candidate)]
        squares = torch.cat(weights, 1).square()  # [Ds, 6Ds]
        variable = torch.arange(len(squares)) // self.units
        joins = variable[:, None] != variable.repeat(squares.shape[1] // len(squares))
        return float(squares[joins].sum() / squares.sum())

    def _columns(self, rows: Tensor) -> Tensor:
        return rows.T.contiguous().view(self.groups, -1, len(rows))


class _Recurrence(nn.Module):
    """The update gate z and the candidate h̃ of a GRU in each group."""

    def __init__(self, groups: int, size: int, approach: Approach) -> None:
        super().__init__()
        if approach == "matrix":  # orthogonal
            weights = torch.linalg.qr(torch.randn(3, groups, size, size)).Q
        else:
            weights = torch.eye(size).repeat(3, groups, 1, 1)
        reset, update, candidate = weights
        self.to_gates = nn.Parameter(torch.cat([reset, update], 1).contiguous())
        self.to_candidate = nn.Parameter(candidate.clone(memory_format=torch.contiguous_format))
        self.gate_bias = nn.Parameter(torch.zeros(groups, 2 * size, 1))
        self.candidate_bias = nn.Parameter(torch.zeros(groups, size, 1))

    def forward(self, state: Tensor, projected: Tensor | None = None) -> tuple[Tensor, Tensor]:
        gates: Tensor = self.gate_bias
        candidate: Tensor = self.candidate_bias
        if projected is not None:
            in_gates, in_candidate = projected.split(gates.shape[1], 1)
            gates, candidate = in_gates + gates, in_candidate + candidate
        reset, update = torch.baddbmm(gates, self.to_gates, state).sigmoid().chunk(2, 1)
        return update, torch.baddbmm(candidate, self.to_candidate, reset * state).tanh()

    def as_update(self) -> Update:
        gate_bias = self.gate_bias.view(len(self.gate_bias), 2, -1).transpose(0, 1).flatten()
        to_gates, to_candidate = negated_update(_dense(self.to_gates, 2)), _dense(self.to_candidate)
        return Update(
            negated_update(gate_bias), self.candidate_bias.flatten(), to_gates, to_candidate
        )


def _dense(weights: Tensor, parts: int = 1) -> Tensor:
    """Block-diagonal matrices side by side [GI, PGM], from each group's P parts [G, PM, I]."""
    blocks = weights.unflatten(1, (parts, -1)).permute(3, 1, 2, 0)  # [I, P, M, G]
    return blocks.diag_embed(dim1=0, dim2=3).flatten(2).flatten(0, 1)


def _rows(columns: Tensor) -> Tensor:
    return columns.flatten(0, 1).T
