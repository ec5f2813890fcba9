"""HM-RNN: stacked LSTMs in which a layer runs only when the one below ends a segment."""

from typing import Annotated, Any

import torch
from pydantic import Field, PositiveInt
from torch import Tensor, nn

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.encoder import Encoder
from lit_models.layers.grid import upsampled
from lit_models.layers.sequences import values_and_mask

SLOPE_AN_EPOCH, STEEPEST = 0.04, 5.0


class HMRNN(Encoder):
    """The hierarchical multiscale LSTM (Chung et al. 2017, [Hierarchical Multiscale Recurrent
    Neural Networks](https://arxiv.org/abs/1609.01704)), without layer normalisation.

    It reads the values, up-sampled if they are multi-rate, and the mask. The choice among flush,
    update and copy is written as a product of boundaries, so that their straight-through
    gradient passes through it. The slope of that gradient rises from 1 with the epochs.

    Args:
        info: The data set's description.
        hidden: Units in a layer, and in the output.
        layers: How many layers.
    """

    gradient_estimator = "straight-through boundaries"

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        layers: Annotated[int, Field(ge=2)] = 3,
        **shared: Any,
    ) -> None:
        super().__init__(info, hidden, **shared)
        self.hidden, gates = hidden, 4 * hidden  # forget, input, output, candidate
        self.input = nn.Linear(2 * len(info.channels), gates + 1)
        # Each reads its own state, then the one above, then the one below, where there are such.
        # The last output is the boundary's logit, which the top layer lacks.
        self.cells = nn.ModuleList(
            [
                nn.Linear(2 * hidden, gates + 1, bias=False),
                *(nn.Linear(3 * hidden, gates + 1) for _ in range(layers - 2)),
                nn.Linear(2 * hidden, gates),
            ]
        )
        self.to_weights = nn.Linear(layers * hidden, layers, bias=False)
        self.embed = nn.Linear(layers * hidden, hidden, bias=False)

    def encode(self, series: Series) -> Tensor:
        inputs = values_and_mask(series._replace(values=upsampled(series, self.info).values))
        projected = self.input(inputs.transpose(0, 1))
        slope = min(1 + SLOPE_AN_EPOCH * self.current_epoch, STEEPEST)
        zeros, top = projected.new_zeros(len(inputs), self.hidden), len(self.cells) - 1
        states, memories, ended = ([zero] * (top + 1) for zero in (zeros, zeros, zeros[:, :1]))
        sizes, outputs = [3 * self.hidden, self.hidden], []

        for step in projected.unbind():
            for layer, cell in enumerate(self.cells):
                read = [states[layer]]
                if layer < top:
                    read.append(ended[layer] * states[layer + 1])
                if layer > 0:
                    read.append(ended[layer - 1] * states[layer - 1])
                drive = cell(torch.cat(read, -1))
                drive = drive if layer else drive + step
                gates, candidate, logit = drive.split([*sizes, int(layer < top)], -1)
                forget, write, show = gates.sigmoid().chunk(3, -1)
                kept = 1 - ended[layer]  # 0 flushes
                memory = torch.addcmul(kept * forget * memories[layer], write, candidate.tanh())
                state = show * memory.tanh()
                boundary = _boundary(logit, slope) if layer < top else ended[layer]
                if layer > 0:
                    copied = kept * (1 - ended[layer - 1])
                    memory = torch.addcmul(memory, copied, memories[layer] - memory)
                    state = torch.addcmul(state, copied, states[layer] - state)
                    boundary = boundary * (1 - copied)
                states[layer], memories[layer], ended[layer] = state, memory, boundary
            outputs.append(torch.stack(states, 1))

        stacked = torch.stack(outputs, 1)  # [B, T, L, H]
        weights = self.to_weights(stacked.flatten(2)).sigmoid()
        return torch.relu(self.embed((weights[..., None] * stacked).flatten(2)))


def _boundary(logit: Tensor, slope: float) -> Tensor:
    """A step, with the gradient of a hard sigmoid."""
    soft = (logit * (slope / 2)).clamp(-0.5, 0.5)
    return (logit > 0) + (soft - soft.detach())
