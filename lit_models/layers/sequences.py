"""Loop-free operations on padded, masked series."""

from typing import NamedTuple

import torch
from torch import Tensor

from datamodules.batch import Series


class Neighbour(NamedTuple):
    """For each row and channel [B, T, D], the nearest reading on one side, the row included."""

    values: Tensor  # 0 where there is none
    times: Tensor  # the first row's time where there is none
    found: Tensor


def take(sequence: Tensor, rows: Tensor) -> Tensor:
    """[B, Q, H]: the rows [B, Q] of a sequence [B, T, H]."""
    return sequence[torch.arange(len(rows), device=rows.device)[:, None], rows]


def at_last_row(states: Tensor, lengths: Tensor) -> Tensor:
    """[B, H] from states [B, T, H], 0 for an empty series. States [B, H] pass through."""
    if states.dim() == 2:
        return states
    last = take(states, (lengths - 1).clamp(min=0)[:, None])[:, 0]
    return last * (lengths > 0)[:, None]


def last_time(series: Series) -> Tensor:
    """[B] the time of each series' last row."""
    return at_last_row(series.times[..., None], series.lengths)[:, 0]


def gaps(times: Tensor) -> Tensor:
    """[B, T] the time since the previous row; 0 at the first row and on padding."""
    return times.diff(dim=1, prepend=times[:, :1])


def observed_before(series: Series) -> Neighbour:
    """Each channel's latest reading at or before each row."""
    steps = torch.arange(series.mask.shape[1], device=series.mask.device)
    # A scan along the last, contiguous axis is several times as fast.
    rows = (series.mask.mT.contiguous() * steps).cummax(-1).values.mT.contiguous()
    return _neighbour(series, rows, rows.bool() | series.mask[:, :1])


def observed_after(series: Series) -> Neighbour:
    """Each channel's next reading at or after each row."""
    count = series.mask.shape[1]
    steps = torch.arange(count, device=series.mask.device)
    rows = torch.where(series.mask.mT.contiguous(), steps, count).flip(-1).cummin(-1).values
    rows = rows.flip(-1).mT
    return _neighbour(series, rows % count, rows < count)


def last_observed(series: Series) -> Tensor:
    """[B, D] each channel's last reading, or 0, the training mean, if it has none."""
    return observed_before(series).values[:, -1]


def time_since_observed(series: Series, latest: Neighbour | None = None) -> Tensor:
    """[B, T, D] the time since each channel's last reading before each row, or since the start.

    `latest` is `observed_before(series)`, if that is at hand.
    """
    seen = (latest or observed_before(series)).times
    return series.times[..., None] - torch.cat([seen[:, :1], seen[:, :-1]], 1)


def masked_mean(values: Tensor, mask: Tensor, dim: int | tuple[int, ...] | None = None) -> Tensor:
    """The mean of the values under a true mask of their shape, or 0 where there are none."""
    return values.where(mask, 0.0).sum(dim) / mask.sum(dim).clamp(min=1)


def trailing_mean(series: Series, rows: int) -> tuple[Tensor, Tensor]:
    """[B, D] the mean over each series' last `rows` rows, and whether they hold any reading."""
    steps = torch.arange(series.mask.shape[1], device=series.mask.device)
    mask = series.mask & (steps >= series.lengths[:, None] - rows)[..., None]
    return masked_mean(series.values, mask, 1), mask.any(1)


def reversed_rows(sequence: Tensor, lengths: Tensor) -> Tensor:
    """A sequence [B, T, H] with each series' own rows reversed, and its padding left behind."""
    steps = torch.arange(sequence.shape[1], device=sequence.device)
    return take(
        sequence, torch.where(steps < lengths[:, None], lengths[:, None] - 1 - steps, steps)
    )


def trailing_rows(series: Series, rows: int) -> tuple[Tensor, Tensor]:
    """Values and mask [B, rows, D] of each series' last rows; a short one is masked in front."""
    index = series.lengths[:, None] - rows + torch.arange(rows, device=series.lengths.device)
    mask = take(series.mask, index.clamp(min=0)) & (index >= 0)[..., None]
    return take(series.values, index.clamp(min=0)) * mask, mask


def values_and_mask(series: Series) -> Tensor:
    """[B, T, 2D]: how a model with no notion of missingness is given a sparse series."""
    return torch.cat([series.values, series.mask.to(series.values.dtype)], -1)


def _neighbour(series: Series, rows: Tensor, found: Tensor) -> Neighbour:
    times = series.times[..., None].expand_as(rows).gather(1, rows)
    return Neighbour(series.values.gather(1, rows).where(found, 0.0), times, found)
