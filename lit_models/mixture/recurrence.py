"""The two kinds of recurrent network in DGM², behind one interface.

A state first evolves over the gap before a row, and then jumps on that row's input.
"""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional
from torch.nn.utils.rnn import pack_padded_sequence

from lit_models.fused.guard import Draw, Fusable
from lit_models.fused.ode_rnn import ODERNNLoop
from lit_models.layers.gru import GRUStep
from lit_models.layers.ode import Method, drift_network, evolve
from lit_models.layers.sequences import at_last_row

ODE_TIME_A_STEP = 0.1  # so that an untrained drift does not drown the jumps
SLOWEST = 3.0  # the logit of keeping a state, in the slowest unit: a memory of about 20 rows
STAGES = {"euler": (1.0,), "midpoint": (0.5, 1.0)}  # the share of a gap that each one spans


class Trace(NamedTuple):
    """Outputs [B, T, H] just before and just after each row is read."""

    before: Tensor
    after: Tensor
    end: Tensor  # [B, state] after the batch's last row, which for a short series is padding


class LSTMRecurrence(nn.Module):
    """An LSTM, which stands still between rows. Its state is [h; c]."""

    def __init__(self, inputs: int, hidden: int) -> None:
        super().__init__()
        self.lstm = nn.LSTM(inputs, hidden, batch_first=True)

    @torch.no_grad()
    def lengthen_memory(self) -> None:
        """Give the untrained units memories from short to long."""
        admit, keep, _, _ = self.lstm.get_parameter("bias_ih_l0").chunk(4)
        slowness = torch.linspace(0, SLOWEST, len(keep))
        admit -= slowness
        keep += slowness

    def forward(self, inputs: Tensor, gaps: Tensor) -> Trace:
        after, end = self.lstm(inputs)
        return Trace(functional.pad(after[:, :-1], (0, 0, 1, 0)), after, torch.cat(end, -1)[0])

    def final(self, inputs: Tensor, trace: Trace, lengths: Tensor) -> Tensor:
        """The state after each series' last row."""
        on_host = lengths.cpu()
        if on_host.min() == inputs.shape[1]:
            return trace.end
        packed = pack_padded_sequence(inputs, on_host.clamp(min=1), True, False)
        return torch.cat(self.lstm(packed)[1], -1)[0] * (lengths > 0)[:, None]

    def evolve(self, state: Tensor, gap: Tensor) -> Tensor:
        return state

    def jump(self, inputs: Tensor, state: Tensor) -> Tensor:
        # For a single row, the layer's set-up takes several times as long as its cell.
        with torch.autocast(state.device.type, enabled=False):
            halves = torch.lstm_cell(
                inputs.to(state), state.chunk(2, -1), *self.lstm.all_weights[0]
            )
        return torch.cat(halves, -1)

    def output(self, state: Tensor) -> Tensor:
        return state[:, : self.lstm.hidden_size]


class ODERecurrence(Fusable):
    """An ODE-RNN (Rubanova et al. 2019): a learned drift between rows, a GRU step at each."""

    def __init__(self, inputs: int, hidden: int, method: Method) -> None:
        super().__init__()
        self.hidden, self.method = hidden, method
        self.drift = drift_network(hidden, hidden)
        self.cell = GRUStep(inputs, hidden)

    @torch.no_grad()
    def lengthen_memory(self) -> None:
        """Give the untrained units memories from short to long, which no drift disturbs."""
        _, update, _ = self.cell.input.bias.chunk(3)
        update -= torch.linspace(0, SLOWEST, self.hidden)
        for parameter in self.drift[-1].parameters():
            parameter.zero_()

    def forward(self, inputs: Tensor, gaps: Tensor) -> Trace:
        if self.fuses():
            return self._fused_trace(inputs, gaps)
        state, before, after = inputs.new_zeros(len(inputs), self.hidden), [], []
        for row, gap in zip(inputs.unbind(1), gaps[..., None].unbind(1), strict=True):
            before.append(self.evolve(state, gap))
            state = self.jump(row, before[-1])
            after.append(state)
        return Trace(torch.stack(before, 1), torch.stack(after, 1), state)

    def has_fused_loop(self) -> bool:
        return self.method in STAGES

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        return self.forward(draw(3, 5, self.cell.input.in_features), 10 * torch.rand(3, 5))

    def _fused_trace(self, inputs: Tensor, gaps: Tensor) -> Trace:
        cell, rows = self.cell, inputs.shape[1]
        weight, bias = cell.input.weight.expand(rows, -1, -1), cell.input.bias[:, None]
        projected = torch.baddbmm(bias, weight, inputs.permute(1, 2, 0))
        spans = torch.stack([share * ODE_TIME_A_STEP * gaps.T for share in STAGES[self.method]], 1)
        weights = (*self.drift.parameters(), cell.to_gates.T, cell.to_candidate.T)
        states = ODERNNLoop.run(projected, spans[:, :, None], *weights)
        before, after = states.permute(0, 3, 1, 2)
        return Trace(before, after, after[:, -1])

    def final(self, inputs: Tensor, trace: Trace, lengths: Tensor) -> Tensor:
        """The state after each series' last row."""
        return at_last_row(trace.after, lengths)

    def evolve(self, state: Tensor, gap: Tensor) -> Tensor:
        return evolve(self.drift, state, ODE_TIME_A_STEP * gap, self.method)

    def jump(self, inputs: Tensor, state: Tensor) -> Tensor:
        jumped: Tensor = self.cell(self.cell.project_rows(inputs), state)
        return jumped

    def output(self, state: Tensor) -> Tensor:
        return state
