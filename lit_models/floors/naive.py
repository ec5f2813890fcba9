"""The floors that learn nothing."""

from typing import Any, ClassVar

import torch
from pydantic import PositiveFloat
from torch import Tensor

from datamodules.batch import Query, Series
from datamodules.info import DataInfo, Task
from lit_models.floors.base import Floor
from lit_models.layers.heads import row_at
from lit_models.layers.sequences import last_observed, last_time, masked_mean, observed_before, take


class Mean(Floor):
    """Each channel's mean over the observed context, or its training mean if it has no reading."""

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")

    def point(self, series: Series, query: Query) -> Tensor:
        mean = masked_mean(series.values, series.mask, 1)
        return mean[:, None].expand(-1, query.times.shape[1], -1)


class LastValue(Floor):
    """Each channel's last reading, or its training mean if it has none."""

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)

    def point(self, series: Series, query: Query) -> Tensor:
        return last_observed(series)[:, None].expand(-1, query.times.shape[1], -1)


class SeasonalNaive(Floor):
    """The reading a whole number of periods earlier, or the latest one before that time.

    A channel with no reading by then gives its last value.

    Args:
        info: The data set's description.
        period: In the data's time units. By default the data's season; where there is none, or
            the context is shorter than it, seven steps, which is a week of daily data.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)

    def __init__(self, info: DataInfo, *, period: PositiveFloat | None = None, **shared: Any):
        super().__init__(info, **shared)
        in_reach = info.season if (info.season or 0) <= info.steps * info.time_step else None
        self.period = period or in_reach or 7 * info.time_step

    def point(self, series: Series, query: Query) -> Tensor:
        rows, reached = periods_earlier(series, query, self.period, self.info.time_step)
        before = observed_before(series)
        found = take(before.found, rows) & reached
        return take(before.values, rows).where(found, before.values[:, -1:])


def periods_earlier(
    series: Series, query: Query, period: float, time_step: float
) -> tuple[Tensor, Tensor]:
    """The input row [B, Q] whole periods before each query, and whether [B, Q, 1] there is one."""
    slack = 1e-3 * time_step  # so that rounding never picks the row before
    periods = torch.ceil((query.times - last_time(series)[:, None] - slack) / period)
    earlier = query.times - periods * period + slack
    return row_at(series, earlier), (earlier >= series.times[:, :1])[..., None]
