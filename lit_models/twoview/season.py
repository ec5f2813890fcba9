"""A series' own seasonal pattern: what it did at the same phase of earlier periods."""

from typing import Any

import torch
from torch import Tensor, nn

from datamodules.batch import Batch, Series
from datamodules.info import DataInfo

PROFILES = 3
FEWEST_BINS, MOST_BINS = 48, 288
SMOOTH = 0.07  # the width of the smooth profile's window, in periods
SHRINKAGE = 0.3  # readings of 0 that each mean starts with
CLEAR = 0.1  # how much the autocorrelation must rise again for a lag to count as a period


class Profiles(nn.Module):
    """Means of a series' readings by phase: a sharp one, one of recent periods and a smooth one.

    They are 0 unless the training inputs repeat themselves, since noise in their place costs.
    """

    period: Tensor  # [1], in the data's time units; 0 if there is no season

    def __init__(self, info: DataInfo) -> None:
        super().__init__()
        self.step, self.stated = info.time_step, info.season or 0.0
        steps = round(self.stated / self.step)
        self.bins = min(max(steps if steps <= info.steps else 0, FEWEST_BINS), MOST_BINS)
        self.register_buffer("period", torch.zeros(1))
        self.found = False  # whether `period` is set, so that no step has to ask a GPU

    def fit(self, batches: list[Batch]) -> None:
        """Take the data's stated season, unless the training inputs show another more clearly."""
        rises = _rises([batch.series for batch in batches], self.step)
        # Multiples of a period rise about as much, so take the top of the first such peak.
        lag = int((rises >= 0.8 * rises.max()).nonzero()[0])
        while lag + 1 < len(rises) and rises[lag + 1] > rises[lag]:
            lag += 1
        stated = round(self.stated / self.step)
        agrees = stated < len(rises) and rises[stated] > rises[lag] / 2
        self.found = bool(rises[lag] > CLEAR)
        self.period.fill_((self.stated if agrees else lag * self.step) if self.found else 0)

    def phase(self, times: Tensor) -> Tensor:
        """The times in periods, or 0 if there is no season."""
        return times / self.period if self.found else torch.zeros_like(times)

    def forward(self, values: Tensor, mask: Tensor, times: Tensor, wanted: Tensor) -> Tensor:
        """[B, Q, PROFILES, D] at the `wanted` times [B, Q], from centred values [B, T, D]."""
        if not self.found:
            return values.new_zeros(*wanted.shape, PROFILES, values.shape[-1])
        periods = self.phase(times - times[:, -1:])  # [B, T], at most 0
        values = _detrended(values, mask, periods[..., None])
        rows = torch.cat([values, mask], -1)
        rows = torch.cat([rows, rows * torch.exp(periods)[..., None]], -1)
        bins = (periods * self.bins).round().long() % self.bins
        in_bin = rows.new_zeros(len(rows), self.bins, rows.shape[1]).scatter_(1, bins[:, None], 1)
        every, recent = (in_bin @ rows).chunk(2, -1)

        phases = torch.arange(self.bins, device=times.device) / self.bins
        apart = self.phase(wanted - times[:, -1:])[..., None] - phases
        apart = (apart - apart.round()).abs()  # [B, Q, bins], in periods
        sharp = (1 - apart / (self.step / self.period).clamp(min=1 / self.bins)).relu()
        smooth = torch.exp(-0.5 * (apart / SMOOTH).square())
        sums, counts = torch.stack([sharp @ every, sharp @ recent, smooth @ every], 2).chunk(2, -1)
        return sums / (counts + SHRINKAGE)

    def _load_from_state_dict(self, *arguments: Any, **named: Any) -> None:
        super()._load_from_state_dict(*arguments, **named)
        self.found = bool(self.period > 0)


def _detrended(values: Tensor, mask: Tensor, times: Tensor) -> Tensor:
    """Centred values [B, T, D] less their straight line, which would look like a season."""
    count = mask.sum(1, keepdim=True).clamp(min=1)
    times = (times - (mask * times).sum(1, keepdim=True) / count) * mask
    spread = times.square().sum(1, keepdim=True) + 0.1 * count
    return values - times * ((values * times).sum(1, keepdim=True) / spread)


def _rises(inputs: list[Series], step: float) -> Tensor:
    """For each lag in steps, how far the autocorrelation lies above its lowest at a shorter lag."""
    spans = torch.cat([series.times[:, -1] - series.times[:, 0] for series in inputs])
    steps = min(int(spans.median() / step) + 1, 4096)
    sums = torch.zeros(2, steps + 1, dtype=torch.float64, device=spans.device)
    for series in inputs:
        # Put the rows on a grid that runs back from the last, and standardise each channel.
        places = ((series.times[:, -1:] - series.times) / step).round().long()
        mask = series.mask & (places < steps)[..., None]
        count = mask.sum(1, keepdim=True).clamp(min=1)
        values = (series.values - (series.values * mask).sum(1, keepdim=True) / count) * mask
        deviation = (values.square().sum(1, keepdim=True) / count).sqrt()
        varies = deviation > 1e-5
        rows = torch.stack([values / (deviation + 1e-6), mask.to(values.dtype)]) * varies
        places = places.clamp(max=steps - 1)[None, ..., None].expand_as(rows)
        grid = rows.new_zeros(*rows.shape[:2], steps, rows.shape[3]).scatter_add_(2, places, rows)
        sums += torch.view_as_real(torch.fft.rfft(grid, 2 * steps, 2)).square().sum((1, 3, 4))
    products, pairs = torch.fft.irfft(sums)[:, : 2 * steps // 3 + 1]
    correlation = products / (pairs + 0.02 * pairs[0] + 1e-9)  # a lag with few pairs says little
    return correlation - correlation.cummin(0).values
