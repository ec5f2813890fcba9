"""What `mr-hdmm-plus` adds to training: hidden readings, and a loss on the prior's forecast."""

from collections.abc import Callable

import torch
from torch import Tensor

from datamodules.batch import Series
from lit_models.layers.sequences import take
from lit_models.multirate.hierarchy import Path

ORIGINS = 2  # in each series
HALF = 2  # paths in each half of an origin's ensemble

# From states [N, L, K], the prior's Gaussians there and noise [T, N, L, K], the prior's path.
Roll = Callable[[Tensor, Tensor, Tensor], Path]


def with_slow_hidden(readings: list[Tensor], share: float) -> list[Tensor]:
    """Each rate's readings [B, T, ·], fastest first, less the slow ones of a share of the rows."""
    fastest, *slow = readings
    kept = torch.rand_like(fastest[..., :1]) >= share
    return [fastest, *(each * kept for each in slow)]


def rolled_out(
    roll: Roll,
    mean: Callable[[Tensor], Tensor],
    series: Series,
    states: Tensor,
    priors: Tensor,
    steps: int,
) -> tuple[Tensor, Tensor]:
    """From random rows of the series, the mean squared error of the prior's mean forecast, and how
    many updates of upper layers its paths make.

    The error is estimated as (m₁ - y)(m₂ - y), from the means of two independent halves of an
    ensemble. The square of one mean would add its variance, and so reward a prior with no noise.

    Args:
        roll: Samples the prior.
        mean: The emission's mean [..., D] at states [..., L, K].
        series: What the posterior has read.
        states: [T, B, L, K] the posterior's path.
        priors: [T, B, 2, L, K] the prior's Gaussians along it.
        steps: How far ahead.
    """
    count, rows = series.times.shape
    choices = (series.lengths - steps).clamp(min=1)[:, None]
    origins = (torch.rand(count, ORIGINS, device=states.device) * choices).long()
    start, carried = (
        take(part.transpose(0, 1), origins).flatten(0, 1).repeat(2 * HALF, *[1] * (part.dim() - 2))
        for part in (states, priors)
    )
    future = roll(start, carried, start.new_empty(steps, *start.shape).normal_())
    halves = mean(future.states[1:]).view(steps, 2, HALF, count, ORIGINS, -1).mean(2)

    later = (origins[..., None] + torch.arange(1, steps + 1, device=origins.device)).flatten(1)
    values, mask = (take(part, later.clamp(max=rows - 1)) for part in series[1:3])
    mask = mask & (later < rows)[..., None]
    one, other = (half.permute(1, 2, 0, 3).flatten(1, 2) - values for half in halves.unbind(1))
    updates = future.switches[..., 1:].sum(2).view(steps, -1, count, ORIGINS).sum(1)
    updates = updates.permute(1, 2, 0).flatten(1) * (later < series.lengths[:, None])
    return (one * other * mask).sum() / mask.sum().clamp(min=1), updates.sum()
