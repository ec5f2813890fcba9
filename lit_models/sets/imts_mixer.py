"""IMTS-Mixer: each channel's readings pooled into a vector, and those vectors mixed by an MLP."""

from typing import Any, ClassVar, Literal

import torch
from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.segments import attend_by_segment
from lit_models.search import Around, OneOf, Space

INNER = 32  # the hidden layer of the networks that read a reading or a query time


class IMTSMixer(Model):
    """IMTS-Mixer (Klötergens et al. 2026, [Mixing It Up: Exploring Mixer Networks for Irregular
    Multivariate Time Series Forecasting](https://arxiv.org/abs/2502.11816)), with the layers of
    the authors' code.

    Each channel's readings are pooled into one vector, under a softmax for each coordinate. Mixer
    blocks then act along the channels and along the features in turn. A forecast is a channel's
    vector, weighted by a network of the query time.

    Departures from that code:

    - AdamW with a cosine schedule replaces schedule-free AdamW.
    - The loss pools the targets, as the scores do. There, each channel weighs the same.
    - Calendar covariates join the time, of a reading and of a query. Static covariates shift each
      channel's vector, by a map of that channel's own.

    Args:
        info: The data set's description.
        hidden: The width of a channel's vector.
        output_width: Its width after the last block.
        layers: Mixer blocks.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    search: ClassVar[Space] = {"layers": OneOf((1, 2, 3)), "weight_decay": Around(10)}
    trainer_defaults: ClassVar[dict[str, Any]] = {"max_epochs": 20, "patience": 20}
    reads_covariates = ("calendar", "static")

    def __init__(
        self,
        info: DataInfo,
        *,
        hidden: PositiveInt = 64,
        output_width: PositiveInt = 128,
        layers: PositiveInt = 2,
        learning_rate: PositiveFloat = 0.01,
        weight_decay: NonNegativeFloat = 0.01,
        optimizer: Literal["adam", "adamw", "rmsprop"] = "adamw",
        schedule: Literal["constant", "cosine"] = "cosine",
        **shared: Any,
    ) -> None:
        super().__init__(
            info,
            learning_rate=learning_rate,
            weight_decay=weight_decay,
            optimizer=optimizer,
            schedule=schedule,
            **shared,
        )
        channels, clock = len(info.channels), 1 + info.calendar
        self.embed_reading, self.score_reading = _mlp(1 + clock, hidden), _mlp(1 + clock, hidden)
        self.channel_bias = nn.Parameter(torch.randn(channels, hidden))
        self.embed_static = None
        if info.static:
            self.embed_static = nn.Linear(info.static, channels * hidden, bias=False)
        self.blocks = nn.ModuleList(MixerBlock(channels, hidden, hidden) for _ in range(layers - 1))
        self.last_block = MixerBlock(channels, hidden, output_width)
        self.embed_query = _mlp(clock, channels * output_width)
        self.output = nn.Linear(output_width, 1)

    def predict(self, series: Series, query: Query) -> Prediction:
        states = self._pool(series)  # [B, D, H]
        for block in self.blocks:
            across, along = block(states)
            states = states + across + along.relu()  # `across` holds `states` too, as in the paper
        _, states = self.last_block(states)  # [B, D, O]
        gates = self.embed_query(self._clock(query)).unflatten(-1, states.shape[1:])  # [B, Q, D, O]
        return Prediction(self.output(states[:, None] * gates)[..., 0])

    def _pool(self, series: Series) -> Tensor:
        """[B, D, H] from the flat list of the N readings. An empty channel gets its bias alone."""
        count, _, channels = series.values.shape
        sample, row, channel = series.mask.nonzero(as_tuple=True)
        values = series.values[sample, row, channel][:, None]
        readings = torch.cat([values, self._clock(series)[sample, row]], -1)  # [N, 2 + C]
        pooled = attend_by_segment(
            self.score_reading(readings),
            self.embed_reading(readings),
            sample * channels + channel,
            count * channels,
        )
        states = pooled.view(count, channels, -1) + self.channel_bias
        if self.embed_static is None:
            return states
        return states + self.embed_static(series.static).view_as(states)

    def _clock(self, rows: Series | Query) -> Tensor:
        """[B, R, 1 + C] the time as a share of the training span, and the calendar."""
        times = rows.times[..., None] / self.info.time_span
        return times if rows.calendar is None else torch.cat([times, rows.calendar], -1)


class MixerBlock(nn.Module):
    """Gives the states after mixing across channels, and a map of those along the features."""

    def __init__(self, channels: int, width: int, outputs: int) -> None:
        super().__init__()
        self.gains = nn.Parameter(torch.ones(2, channels, width))
        self.across, self.along = nn.Linear(channels, channels), nn.Linear(width, outputs)

    def forward(self, states: Tensor) -> tuple[Tensor, Tensor]:
        first, second = self.gains.unbind()
        across = states + self.across(_normalised(states, first).mT).mT.relu()
        return across, self.along(_normalised(across, second))


def _normalised(states: Tensor, gain: Tensor) -> Tensor:
    """Divided by the root mean square of all of a series' D × H entries."""
    return functional.rms_norm(states, gain.shape, gain, torch.finfo(torch.float32).eps)


def _mlp(inputs: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, INNER), nn.ReLU(), nn.Linear(INNER, outputs))
