"""What a forecast reads from its input, before any weight is used.

A forecast is made relative to each channel's level, its mean over the input. The network sees that
level only within the range of the training levels, so a series that drifts out of that range is
forecast like one at its edge, and shifted.
"""

from typing import NamedTuple

import torch
from torch import Tensor, nn

from datamodules.batch import Batch, Query, Series
from datamodules.info import DataInfo
from lit_models.twoview.channel_view import Statistics, faded_means
from lit_models.twoview.history import History, kernel_rates
from lit_models.twoview.readings import Readings, Taming, as_numbers, asinh
from lit_models.twoview.season import PROFILES, Profiles


class Context(NamedTuple):
    """The anchors and the seasons are relative to the level, in each channel's `unit`."""

    level: Tensor  # [B, 1, D]
    statistics: Tensor  # [B, 1, F, D] for the tokens
    seen: Tensor  # [B, 1, 1, D]
    anchors: Tensor  # [B, A, D] the values of which a forecast is in part a weighted sum
    seasons: Tensor  # [B, Q, PROFILES, D]
    bounds: tuple[Tensor, Tensor]  # [B, D] the range of the recent values and both levels
    history: History


class ContextReader(nn.Module):
    """Gives the `Context` of a series and a query."""

    rates: Tensor
    unit: Tensor  # [D] how far the training targets lie from the level
    levels: Tensor  # [4, D] the training levels' mean, deviation, minimum and maximum

    def __init__(self, info: DataInfo) -> None:
        super().__init__()
        self.span, self.taming, self.profiles = info.time_span, Taming(info), Profiles(info)
        ones = torch.ones(len(info.channels))
        self.register_buffer("rates", kernel_rates(info), persistent=False)
        self.register_buffer("unit", ones)
        self.register_buffer("levels", torch.tensor([[0.0], [1.0], [-3.0], [3.0]]) * ones)
        # The anchors: the last reading, the fading kernels' means, the level, the deviation, and
        # the season at the last row.
        self.anchors = len(self.rates) + 2 + PROFILES
        self.statistics = Statistics.width(len(self.rates)) + self.anchors

    def fit(self, batches: list[Batch]) -> None:
        """Measure the scales on these training batches."""
        self.taming.fit(batches)
        self.profiles.fit(batches)
        levels = torch.cat([self._level(batch.series)[:, 0] for batch in batches])
        seen = torch.cat([batch.series.mask.any(1) for batch in batches])
        mean = (levels * seen).sum(0) / seen.sum(0).clamp(min=1)
        levels = levels.where(seen, mean)
        self.levels.copy_(torch.stack([mean, levels.std(0, correction=0), *levels.aminmax(dim=0)]))
        errors = [(b.target.values - self._level(b.series)) * b.target.mask for b in batches]
        squares = torch.cat([error.flatten(0, 1) for error in errors]).square().sum(0)
        counts = torch.cat([batch.target.mask.flatten(0, 1) for batch in batches]).sum(0)
        # One more target of the pooled size serves a channel that has none, or only constant ones.
        pooled = (squares.sum() + 1e-8) / (counts.sum() + 1)
        self.unit.copy_(((squares + pooled) / (counts + 1)).sqrt())

    def forward(self, series: Series, query: Query) -> Context:
        mean, spread, lowest, highest = self.levels
        level = self._level(series)
        familiar = level.clamp(lowest, highest)
        shifted = series._replace(values=series.values + (familiar - level))
        readings = Readings.of(self.taming(shifted), series.mask)
        history = History(series, self.span, self.rates)
        found, mask = Statistics.of(readings, history), readings.mask

        values = (series.values - level) * (mask / self.unit)
        last = values.gather(1, readings.last_rows(history))  # [B, 1, D]
        counts = history.sums(mask)
        recent = faded_means(history.sums(values), counts, last[:, :, None])[:, 0, :-1]
        deviation = (history.total(values.square()) / counts[:, :, -1].clamp(min=1)).sqrt()
        wanted = torch.cat([series.times[:, -1:], query.times], 1)
        seasons = self.profiles(values, mask, series.times, wanted)
        height = (familiar - mean) / spread.hypot(self.unit)
        anchors = torch.cat([last, recent, height, asinh(deviation), seasons[:, 0]], 1)
        statistics = torch.cat([*found, asinh(anchors)[:, None]], 2)
        usual = (mean - familiar) / self.unit
        bounds = torch.cat([last, recent, usual, torch.zeros_like(last)], 1).aminmax(dim=1)
        return Context(level, statistics, found.seen, anchors, seasons[:, 1:], bounds, history)

    def _level(self, series: Series) -> Tensor:
        """[B, 1, D] each channel's mean, or the usual level if it has no reading."""
        ones = torch.ones_like(series.times[:, None])  # a product sums faster than `sum` does
        counts = ones @ as_numbers(series.mask, ones)
        return (ones @ series.values / counts.clamp(min=1)).where(counts > 0, self.levels[0])
