"""The recurrent networks of MR-HDMM's inference network: one for each rate and direction."""

from collections.abc import Sequence
from typing import Literal

import torch
from torch import Tensor, nn

from lit_models.fused.guard import Draw, Fusable
from lit_models.fused.readers import read_together
from lit_models.layers.sequences import reversed_rows

Inference = Literal["filtering", "smoothing", "bidirectional"]
# Table 1. For each direction that is read, whether it is backward.
BACKWARD = {"filtering": (False,), "smoothing": (True,), "bidirectional": (False, True)}


class Readers(Fusable):
    """GRUs that each read one rate's channels in one direction.

    Args:
        inputs: The width of each rate's input.
        hidden: Units in a layer.
        layers: Layers in each GRU.
        inference: Which directions are read.
    """

    def __init__(self, inputs: list[int], hidden: int, layers: int, inference: Inference) -> None:
        super().__init__()
        self.backward, self.inputs, self.layers = BACKWARD[inference], inputs, layers
        self.width = hidden * len(self.backward)
        self.grus = nn.ModuleList(
            nn.GRU(width, hidden, layers, batch_first=True)
            for width in inputs
            for _ in self.backward
        )

    def forward(self, inputs: list[Tensor], lengths: Tensor) -> list[Tensor]:
        """For each rate's input [B, T, I], its h [B, T, width]."""

        def facing(sequence: Tensor, backward: bool) -> Tensor:
            return reversed_rows(sequence, lengths) if backward else sequence

        states = [facing(each, backward) for each in inputs for backward in self.backward]
        if self.fuses():
            states = read_together(list(self.grus), states, self.layers)
        else:
            states = [gru(each)[0] for gru, each in zip(self.grus, states, strict=True)]
        remaining = iter(states)
        return [
            torch.cat([facing(next(remaining), backward) for backward in self.backward], -1)
            for _ in inputs
        ]

    def probe(self, draw: Draw) -> Sequence[Tensor]:
        return self.forward([draw(3, 5, width) for width in self.inputs], torch.tensor([5, 5, 5]))
