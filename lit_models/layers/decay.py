"""A GRU whose state decays over the interval before each row, as in GRU-D and GRU-I."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from lit_models.fused.decay import DecayingLoop
from lit_models.fused.guard import Draw, Fusable
from lit_models.layers.gru import GRUStep


class StateDecay(nn.Linear):
    """exp(-ReLU(W δ + b)) [T, B, H] from intervals δ [B, T, I]."""

    def __init__(self, intervals: int, hidden: int) -> None:
        super().__init__(intervals, hidden)
        # Slow and positive at first: a rate below 0 has no gradient under the ReLU.
        nn.init.uniform_(self.weight, 0.0, 0.02 / intervals)
        nn.init.zeros_(self.bias)

    def forward(self, intervals: Tensor) -> Tensor:
        return super().forward(intervals.transpose(0, 1)).relu_().neg().exp_()


class DecayingGRU(GRUStep, Fusable):
    """A `GRUStep` that is taken from a decayed state."""

    def step(self, inputs: Tensor, decay: Tensor, state: Tensor) -> Tensor:
        """h_t = GRU(x_t, γ_t ⊙ h_t-1)."""
        after: Tensor = self(self.project_rows(inputs), decay * state)
        return after

    def states(self, inputs: Tensor, decays: Tensor, mask: Tensor | None = None) -> Tensor:
        """[B, T, H] from h_0 = 0, inputs [B, T, I] and decays [T, B, H].

        A `mask` [B, T, M] is read after the inputs, and spared the cost of a gradient.
        """
        mask = inputs[..., :0].detach() if mask is None else mask
        if self.fuses():
            weights = (self.input.weight, self.input.bias, self.to_gates, self.to_candidate)
            rows = (part.transpose(0, 1) for part in (inputs, mask))
            fused: Tensor = DecayingLoop.run(*rows, decays, *weights)
            return fused.transpose(0, 1)
        states = [torch.zeros_like(decays[0])]
        for row, decay in zip(torch.cat([inputs, mask], -1).unbind(1), decays, strict=True):
            states.append(self.step(row, decay, states[-1]))
        return torch.stack(states[1:], 1)

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        decays = draw(5, 3, len(self.to_candidate)).sigmoid()
        return [self.states(draw(3, 5, self.input.in_features), decays)]
