"""PatchTST: a Transformer along the patches of each channel."""

from typing import Any, ClassVar

import torch
from pydantic import PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.errors import InputError
from datamodules.info import DataInfo
from lit_models.encoder import Dropout
from lit_models.layers.sequences import masked_mean
from lit_models.search import OneOf, Space
from lit_models.windowed.base import WindowForecaster


class PatchTST(WindowForecaster):
    """Supervised PatchTST (Nie et al. 2023, [A Time Series is Worth 64 Words: Long-term Forecasting
    with Transformers](https://arxiv.org/abs/2211.14730)), with the layers of the authors' code:
    batch normalisation, and attention scores that each layer passes on to the next.

    Each channel is standardised by its own context and cut into overlapping patches, which a
    Transformer encodes. One linear map of all their states gives the horizon. The channels share
    the weights, and none sees another.

    Departures:

    - The mean and variance are those of the readings alone. A gap holds the mean, and a patch's
      embedding also reads which of its rows are gaps. On complete data this changes nothing.
    - A linear map of the calendar and static values is added to the forecast.
    - The default width is 32 with 4 heads, not 128 with 16, since the contexts here are short.

    Args:
        info: The data set's description.
        hidden: The width of a patch's state, rounded up to a multiple of `heads`.
        layers: Transformer layers. Their feed-forward width is 2 × `hidden`.
        heads: Attention heads.
        patch: The rows in a patch. A shorter context has gaps in front.
        stride: The rows from one patch to the next.
        dropout: On the embedding, and in each layer.
    """

    search: ClassVar[Space] = {"layers": OneOf((1, 2, 3)), "dropout": OneOf((0.0, 0.1, 0.2, 0.3))}

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 32,
        layers: PositiveInt = 3,
        heads: PositiveInt = 4,
        patch: PositiveInt = 16,
        stride: PositiveInt = 8,
        dropout: Dropout = 0.2,
        **shared: Any,
    ) -> None:
        super().__init__(info, max(info.steps, patch), **shared)
        if stride > patch:
            raise InputError(f"model.stride={stride} skips rows: it is over model.patch={patch}.")
        self.patch, self.stride = patch, stride
        width, patches = hidden + -hidden % heads, (self.window - patch) // stride + 2
        self.embed_values = nn.Linear(patch, width)
        self.embed_gaps = nn.Linear(patch, width, bias=False)
        self.positions = nn.Parameter(torch.empty(patches, width).uniform_(-0.02, 0.02))
        self.drop = nn.Dropout(dropout)
        self.layers = nn.ModuleList(Layer(width, heads, dropout) for _ in range(layers))
        self.output = nn.Linear(patches * width, info.horizon)

    def forecast(self, values: Tensor, mask: Tensor) -> Tensor:
        mean = masked_mean(values, mask, -1)[..., None]
        centred = (values - mean) * mask
        std = (masked_mean(centred.square(), mask, -1)[..., None] + 1e-5).sqrt()
        states = self.embed_values(self._patches(centred / std))
        states = states + self.embed_gaps(self._patches((~mask).to(values)))
        states, scores = self.drop(states + self.positions), None  # [B D, N, H]
        for layer in self.layers:
            states, scores = layer(states, scores)
        return mean + std * self.output(states.reshape(*values.shape[:2], -1))

    def _patches(self, rows: Tensor) -> Tensor:
        """[B D, N, patch] from [B, D, T], whose last row is repeated for one more stride."""
        padded = functional.pad(rows, (0, self.stride), mode="replicate")
        return padded.flatten(0, 1).unfold(-1, self.patch, self.stride)


class Layer(nn.Module):
    """A Transformer layer that adds the attention scores of the one before it to its own."""

    def __init__(self, width: int, heads: int, dropout: float) -> None:
        super().__init__()
        self.heads, self.drop = heads, nn.Dropout(dropout)
        self.project, self.merge = nn.Linear(width, 3 * width), nn.Linear(width, width)
        self.feed_forward = nn.Sequential(
            nn.Linear(width, 2 * width), nn.GELU(), nn.Dropout(dropout), nn.Linear(2 * width, width)
        )
        self.attention_norm, self.feed_forward_norm = nn.BatchNorm1d(width), nn.BatchNorm1d(width)

    def forward(self, states: Tensor, earlier: Tensor | None) -> tuple[Tensor, Tensor]:
        """The next states [S, N, H], and the scores [S, heads, N, N]."""
        projected = self.project(states).unflatten(-1, (3, self.heads, -1))
        queries, keys, values = projected.permute(2, 0, 3, 1, 4).unbind()
        scores = queries @ keys.mT / keys.shape[-1] ** 0.5
        scores = scores if earlier is None else scores + earlier
        attended = self.merge((scores.softmax(-1) @ values).transpose(1, 2).flatten(2))
        tokens = self.attention_norm((states + self.drop(attended)).flatten(0, 1))
        tokens = self.feed_forward_norm(tokens + self.drop(self.feed_forward(tokens)))
        return tokens.view_as(states), scores
