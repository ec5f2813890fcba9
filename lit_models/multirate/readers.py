"""The recurrent networks of MR-HDMM's inference network: one for each rate and direction."""

from typing import Literal

import torch
from torch import Tensor, nn
from torch.nn import functional

from lit_models.layers.sequences import reversed_rows

Inference = Literal["filtering", "smoothing", "bidirectional"]
# Table 1. For each direction that is read, whether it is backward.
BACKWARD = {"filtering": (False,), "smoothing": (True,), "bidirectional": (False, True)}


class Readers(nn.Module):
    """GRUs that each read one rate's channels in one direction, all advanced by one product.

    Args:
        inputs: The width of each rate's input.
        hidden: Units in a layer.
        layers: Layers in each GRU.
        inference: Which directions are read.
    """

    def __init__(self, inputs: list[int], hidden: int, layers: int, inference: Inference) -> None:
        super().__init__()
        self.backward, self.layers = BACKWARD[inference], layers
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
        for layer in range(self.layers):
            states = self._layer(states, layer)
        remaining = iter(states)
        return [
            torch.cat([facing(next(remaining), backward) for backward in self.backward], -1)
            for _ in inputs
        ]

    def _layer(self, inputs: list[Tensor], layer: int) -> list[Tensor]:
        input_weights, weights, input_biases, biases = (
            tuple(gru.get_parameter(f"{name}_l{layer}") for gru in self.grus)
            for name in ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
        )
        projected = torch.stack(list(map(functional.linear, inputs, input_weights, input_biases)))
        weight, bias = torch.stack(weights).mT, torch.stack(biases)[:, None]
        sizes = [2 * weight.shape[1], weight.shape[1]]
        gating, fresh = projected.permute(2, 0, 1, 3).split(sizes, -1)  # [T, G, B, ·]

        state, states = torch.zeros_like(fresh[0]), []
        for own_gating, own_fresh in zip(gating.unbind(), fresh.unbind(), strict=True):
            recurrent, recalled = torch.baddbmm(bias, state, weight).split(sizes, -1)
            reset, keep = (own_gating + recurrent).sigmoid().chunk(2, -1)
            state = torch.addcmul(own_fresh, reset, recalled).tanh().lerp(state, keep)
            states.append(state)
        return list(torch.stack(states, 2).unbind())
