"""A series' own seasonal pattern: what it did at the same phase of earlier periods."""

import math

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
    """Means of a series' readings by phase: a sharp one, one of recent periods and a smooth one."""

    period: Tensor  # [1], in the data's time units

    def __init__(self, info: DataInfo) -> None:
        super().__init__()
        self.step, self.stated = info.time_step, info.season
        steps = round((info.season or 0) / info.time_step)
        self.bins = min(max(steps if steps <= info.steps else 0, FEWEST_BINS), MOST_BINS)
        self.register_buffer("period", torch.tensor([info.season or info.time_span]))

    def fit(self, batches: list[Batch]) -> None:
        """Keep the data's stated season, unless the training inputs clearly show another."""
        rises = _rises([batch.series for batch in batches], self.step)
        stated = round((self.stated or math.inf) / self.step) if self.stated else len(rises)
        to_beat = CLEAR + (2 * rises[stated] if stated < len(rises) else 0)
        if rises.max() > to_beat:
            # Multiples of a period rise about as much, so take the top of the first such peak.
            lag = int((rises >= 0.8 * rises.max()).nonzero()[0])
            while lag + 1 < len(rises) and rises[lag + 1] > rises[lag]:
                lag += 1
            self.period.fill_(lag * self.step)

    def forward(self, values: Tensor, mask: Tensor, times: Tensor, wanted: Tensor) -> Tensor:
        """[B, Q, PROFILES, D] at the `wanted` times [B, Q], from values and mask [B, T, D]."""
        periods = (times - times[:, -1:]) / self.period  # [B, T], at most 0
        rows = torch.cat([values, mask], -1)
        rows = torch.cat([rows, rows * torch.exp(periods)[..., None]], -1)
        bins = (periods * self.bins).round().long() % self.bins
        in_bin = rows.new_zeros(len(rows), self.bins, rows.shape[1]).scatter_(1, bins[:, None], 1)
        every, recent = (in_bin @ rows).chunk(2, -1)

        phases = torch.arange(self.bins, device=times.device) / self.bins
        apart = ((wanted - times[:, -1:]) / self.period)[..., None] - phases
        apart = (apart - apart.round()).abs()  # [B, Q, bins], in periods
        sharp = (1 - apart / (self.step / self.period).clamp(min=1 / self.bins)).relu()
        smooth = torch.exp(-0.5 * (apart / SMOOTH).square())
        sums, counts = torch.stack([sharp @ every, sharp @ recent, smooth @ every], 2).chunk(2, -1)
        return sums / (counts + SHRINKAGE)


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
        rows = torch.stack([values / (deviation + 1e-6), mask.to(values.dtype)]) * (deviation > 1e-5)
        places = places.clamp(max=steps - 1)[None, ..., None].expand_as(rows)
        grid = rows.new_zeros(*rows.shape[:2], steps, rows.shape[3]).scatter_add_(2, places, rows)
        sums += torch.view_as_real(torch.fft.rfft(grid, 2 * steps, 2)).square().sum((1, 3, 4))
    products, pairs = torch.fft.irfft(sums)[:, : 2 * steps // 3 + 1]
    correlation = products / (pairs + 0.02 * pairs[0] + 1e-9)  # a lag with few pairs says little
    return correlation - correlation.cummin(0).values
