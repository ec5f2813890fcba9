"""The floors that learn nothing."""

from typing import Any, ClassVar

import torch
from pydantic import PositiveFloat

from datamodules.batch import Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.estimator import Estimator
from lit_models.layers.heads import row_at
from lit_models.layers.sequences import last_observed, last_time, masked_mean, observed_before, take


class Mean(Estimator):
    """Each channel's mean over the observed context, or its training mean if it has no reading."""

    tasks: ClassVar[tuple[Task, ...]] = ("forecast", "interpolate")
    floor: ClassVar[bool] = True

    def predict(self, series: Series, query: Query) -> Prediction:
        mean = masked_mean(series.values, series.mask, 1)
        return Prediction(mean[:, None].expand(-1, query.times.shape[1], -1))


class LastValue(Estimator):
    """Each channel's last reading, or its training mean if it has none."""

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    floor: ClassVar[bool] = True

    def predict(self, series: Series, query: Query) -> Prediction:
        return Prediction(last_observed(series)[:, None].expand(-1, query.times.shape[1], -1))


class SeasonalNaive(Estimator):
    """The reading a whole number of periods earlier, or the latest one before that time.

    A channel with no reading by then gives its last value.

    Args:
        info: The data set's description.
        period: In the data's time units. By default the data's season; where there is none, or
            the context is shorter than it, seven steps, which is a week of daily data.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    floor: ClassVar[bool] = True

    def __init__(self, info: DataInfo, *, period: PositiveFloat | None = None, **shared: Any):
        super().__init__(info, **shared)
        in_reach = info.season if (info.season or 0) <= info.steps * info.time_step else None
        self.period = period or in_reach or 7 * info.time_step

    def predict(self, series: Series, query: Query) -> Prediction:
        slack = 1e-3 * self.info.time_step  # so that rounding never picks the row before
        periods = torch.ceil((query.times - last_time(series)[:, None] - slack) / self.period)
        earlier = query.times - periods * self.period + slack
        rows, before = row_at(series, earlier), observed_before(series)
        found = take(before.found, rows) & (earlier >= series.times[:, :1])[..., None]
        return Prediction(take(before.values, rows).where(found, before.values[:, -1:]))
