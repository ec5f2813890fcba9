"""A forecast as the rest of a series, in which nothing is observed."""

import torch
from torch import Tensor
from torch.nn import functional

from datamodules.batch import Query, Series
from lit_models.layers.sequences import take


def with_horizon(series: Series, query: Query) -> tuple[Series, Tensor]:
    """Each series followed by an empty row at each of its query's times, and those rows [B, Q]."""
    steps, asked = series.times.shape[1], query.times.shape[1]
    latest = query.times.amax(1, keepdim=True)
    order = query.times.where(query.valid, latest).argsort(dim=1, stable=True)
    rows = torch.arange(steps + asked, device=order.device)
    beyond = rows - series.lengths[:, None]
    source = rows.where(beyond < 0, steps + order.gather(1, beyond.clamp(0, asked - 1)))

    def joined(seen: Tensor, later: Tensor) -> Tensor:
        return take(torch.cat([seen, later], 1), source)

    values, mask = (functional.pad(part, (0, 0, 0, asked)) for part in (series.values, series.mask))
    calendar = None
    if series.calendar is not None and query.calendar is not None:
        calendar = joined(series.calendar, query.calendar)
    lengths = series.lengths + query.lengths
    whole = Series(
        joined(series.times, query.times), values, mask, lengths, series.static, calendar
    )
    own = series.lengths[:, None] + order.argsort(1)
    return whole, own.minimum(lengths[:, None] - 1).clamp(min=0)
