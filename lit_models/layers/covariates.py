"""Covariates as inputs of each row, for models that advance along a grid."""

import torch
from torch import Tensor
from torch.nn import functional

from datamodules.batch import Query, Series


def row_covariates(calendar: Tensor | None, static: Tensor | None, rows: Tensor) -> Tensor:
    """[B, R, C + S] the calendar and then the static values, for rows [B, R, ...]."""
    known = rows.new_zeros(*rows.shape[:2], 0) if calendar is None else calendar
    if static is None:
        return known
    return torch.cat([known, static[:, None].expand(-1, rows.shape[1], -1)], -1)


def continued_covariates(series: Series, query: Query, places: Tensor, steps: int) -> Tensor:
    """[B, T + steps, C + S] at each series' own rows, and then at the steps that follow them.

    `places` and `steps` are what `forecast_rows` gives. A step that no query names has calendar 0.
    """
    calendar = None
    if series.calendar is not None and query.calendar is not None:
        past = series.calendar.where(series.valid[..., None], 0.0)
        later = query.calendar.where(query.valid[..., None], 0.0)
        rows = (series.lengths[:, None] + places)[..., None].expand_as(later)
        calendar = functional.pad(past, (0, 0, 0, steps)).scatter_add(1, rows, later)
    return row_covariates(calendar, series.static, functional.pad(series.times, (0, steps)))
