"""Where a forecast's rows lie, for models that advance one grid step at a time."""

from torch import Tensor

from datamodules.batch import Query, Series
from lit_models.layers.sequences import last_time


def forecast_rows(series: Series, query: Query, time_step: float) -> tuple[Tensor, int]:
    """Each query row's place [B, Q] in the steps that follow the series, and how many are needed.

    Place 0 is the step right after the series' last row.
    """
    steps = (query.times - last_time(series)[:, None]) / time_step
    rows = (steps.round().long() - 1).clamp(min=0)
    return rows, int(rows.max()) + 1
