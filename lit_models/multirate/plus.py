"""What `mr-hdmm-plus` adds to training: hidden readings, and a loss on the prior's forecast."""

from collections.abc import Callable
from typing import Annotated, Any

import torch
from pydantic import Field, NonNegativeFloat, PositiveFloat
from torch import Tensor

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.base import Model
from lit_models.layers.grid import channels_by_rate
from lit_models.layers.sequences import take
from lit_models.multirate.emission import Emissions
from lit_models.multirate.hierarchy import Path

ORIGINS = 2  # in each series
HALF = 2  # paths in each half of an origin's ensemble

# From states [N, L, K], the prior's Gaussians there and noise [T, N, L, K], the prior's path.
Roll = Callable[[Tensor, Tensor, Tensor], Path]


class PlusOptions(Model):
    """The options of `mr-hdmm-plus`, all of which are off in the paper's model.

    Args:
        info: The data set's description.
        hiding: In training, the share of rows whose slow readings the RNNs are not given. The
            likelihood keeps them, so the model learns to infer them from the other channels.
        kl_weight: The weight of the KL terms. Lower it only with `hiding`; it is 1 on data with
            one rate, where nothing can be hidden.
        rollout: In a forecaster's loss, the weight of the squared error of the prior's mean
            forecast, from random rows of each segment.
        straight_through: Switches are steps in training too, with the sigmoid's gradient.
        switch_cost: Nats that each update of an upper layer costs, in the rollouts too.
    """

    def __init__(
        self,
        info: DataInfo,
        *,
        hiding: Annotated[float, Field(ge=0, lt=1)] = 0.0,
        kl_weight: PositiveFloat = 1.0,
        rollout: NonNegativeFloat = 0.0,
        straight_through: bool = False,
        switch_cost: NonNegativeFloat = 0.0,
        **shared: Any,
    ) -> None:
        super().__init__(info, **shared)
        self.hiding, self.kl_weight = hiding, kl_weight if len(channels_by_rate(info)) > 1 else 1.0
        self.rollout, self.switch_cost = rollout if info.task == "forecast" else 0.0, switch_cost
        self.straight_through = straight_through

    def with_slow_hidden(self, readings: list[Tensor]) -> list[Tensor]:
        """Each rate's readings [B, T, ·], fastest first, less the slow ones of some rows."""
        if not self.hiding:
            return readings
        fastest, *slow = readings
        kept = torch.rand_like(fastest[..., :1]) >= self.hiding
        return [fastest, *(each * kept for each in slow)]

    def plus_terms(
        self, roll: Roll, emit: Emissions, series: Series, path: Path, priors: Tensor
    ) -> tuple[Tensor | float, Tensor]:
        """The weighted error of the rollouts, and the cost of all the upper layers' updates."""
        updates = (path.switches[..., 1:].sum(2) * series.valid.T).sum()
        if not self.rollout:
            return 0.0, self.switch_cost * updates
        steps = min(self.info.horizon, (len(priors) + 1) // 2)  # half the rows are left as origins
        error, more = rolled_out(roll, lambda z: emit(z)[0], series, path.states[1:], priors, steps)
        return self.rollout * error, self.switch_cost * (updates + more)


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
