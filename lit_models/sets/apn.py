"""APN: each channel averaged under learned soft windows, and the windows pooled by attention."""

import math
from typing import Any, ClassVar, Literal

import torch
from pydantic import PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.encoder import Dropout
from lit_models.layers.time_embedding import TimeEmbedding
from lit_models.search import Around, Space


class APN(Model):
    """APN (Liu et al. 2026, [Rethinking Irregular Time Series Forecasting: A Simple yet Effective
    Baseline](https://arxiv.org/abs/2505.11250)), with the layers of the authors' code and their
    sizes for PhysioNet.

    A patch is the mean of a channel's readings under a soft window, whose edges are parameters of
    that channel. A learned query pools the patches, and a network of the result and the query time
    gives the forecast. No channel sees another.

    Departures from that code:

    - The step size follows a cosine. There, it falls by a fifth each epoch.
    - The time embedding starts at higher frequencies, and also reads calendar covariates.
    - Static covariates shift each channel's summary, by a map of that channel's own.

    Args:
        info: The data set's description.
        hidden: The width of a patch's state.
        patches: Windows for each channel. They start by tiling the context and the horizon.
        embedding: The width of the time embedding.
        dropout: In the patches' feed-forward layer and in the read-out.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    search: ClassVar[Space] = {"patches": Around(3)}
    trainer_defaults: ClassVar[dict[str, Any]] = {"max_epochs": 15, "patience": 15}
    reads_covariates = ("calendar", "static")
    positions: Tensor

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 24,
        patches: PositiveInt = 20,
        embedding: PositiveInt = 8,
        dropout: Dropout = 0.1,
        learning_rate: PositiveFloat = 0.03,
        schedule: Literal["constant", "cosine"] = "cosine",
        **shared: Any,
    ) -> None:
        super().__init__(info, learning_rate=learning_rate, schedule=schedule, **shared)
        channels, feature = len(info.channels), torch.arange(hidden)
        self.embed_time = TimeEmbedding(info.time_span, embedding, info.calendar)
        self.windows = SoftWindows(channels, patches)
        self.embed_patch = nn.Linear(1 + embedding, hidden)
        self.feed_forward = _mlp(hidden, 2 * hidden, hidden, nn.GELU(), dropout)
        self.patch_norm, self.summary_norm = nn.LayerNorm(hidden), nn.LayerNorm(hidden)
        angles = torch.arange(patches)[:, None] / 10_000 ** (feature // 2 * 2 / hidden)
        positions = angles.sin().where(feature % 2 == 0, angles.cos())
        self.register_buffer("positions", positions, persistent=False)
        self.queries = nn.Parameter(torch.randn(channels, hidden))
        self.embed_static = None
        if info.static:
            self.embed_static = nn.Linear(info.static, channels * hidden, bias=False)
        self.output = _mlp(hidden + embedding, 2 * hidden, 1, nn.ReLU(), dropout)

    def predict(self, series: Series, query: Query) -> Prediction:
        states = self.embed_patch(self._patch_means(series))  # [B, D, P, H]
        states = self.patch_norm(states + self.feed_forward(states)) + self.positions
        scores = (states * self.queries[:, None]).sum(-1, keepdim=True) / states.shape[-1] ** 0.5
        summary = self.summary_norm((scores.softmax(2) * states).sum(2))  # [B, D, H]
        if self.embed_static is not None:
            summary = summary + self.embed_static(series.static).view_as(summary)
        when = self.embed_time(query.times, query.calendar)  # [B, Q, E]
        pairs = [
            summary[:, None].expand(-1, when.shape[1], -1, -1),
            when[:, :, None].expand(-1, -1, summary.shape[1], -1),
        ]
        return Prediction(self.output(torch.cat(pairs, -1))[..., 0])

    def _patch_means(self, series: Series) -> Tensor:
        """[B, D, P, 1 + E] the mean value and time embedding in each window, or 0."""
        count, _, channels = series.values.shape
        sample, row, channel = series.mask.nonzero(as_tuple=True)  # the flat list of N readings
        weights = self.windows(series.times[sample, row] / self.info.time_span, channel)  # [N, P]
        values = series.values[sample, row, channel][:, None]
        when = self.embed_time(series.times, series.calendar)[sample, row]
        readings = torch.cat([torch.ones_like(values), values, when], -1)  # 1 sums the weights
        terms = weights[..., None] * readings[:, None]  # [N, P, 2 + E]
        sums = terms.new_zeros(count * channels, *terms.shape[1:])
        sums = sums.index_add(0, sample * channels + channel, terms).unflatten(0, (count, channels))
        return sums[..., 1:] / (sums[..., :1] + 1e-9)


class SoftWindows(nn.Module):
    """Each channel's P windows on a clock from 0 to 1, with sigmoid edges of one softness."""

    starts: Tensor

    def __init__(self, channels: int, patches: int) -> None:
        super().__init__()
        self.register_buffer("starts", torch.arange(patches) / patches, persistent=False)
        self.shifts = nn.Parameter(torch.zeros(channels, patches))
        self.log_widths = nn.Parameter(torch.full((channels, patches), -math.log(patches)))
        self.softness = nn.Parameter(torch.zeros(channels, 1))  # before a softplus

    def forward(self, times: Tensor, channel: Tensor) -> Tensor:
        """[N, P] the weights of N readings, from their times and channels [N]."""
        left = self.starts + self.shifts
        right = left + self.log_widths.exp() + 1e-6
        softness = functional.softplus(self.softness) + 1e-6
        left, right, softness = (each.index_select(0, channel) for each in (left, right, softness))
        times = times[:, None]
        return torch.sigmoid((right - times) / softness) * torch.sigmoid((times - left) / softness)


def _mlp(
    inputs: int, width: int, outputs: int, activation: nn.Module, dropout: float
) -> nn.Sequential:
    first, second = nn.Linear(inputs, width), nn.Linear(width, outputs)
    return nn.Sequential(first, activation, nn.Dropout(dropout), second)
