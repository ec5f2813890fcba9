"""Random changes to a training batch. No shape depends on a draw, so a GPU is never waited for."""

import math

import torch
from torch import Tensor

from datamodules.batch import Batch, Query, Series, Target
from lit_models.layers.sequences import take
from lit_models.twoview.readings import as_numbers

MOST_LOST = 0.2  # of a series' readings
MOST_QUERIES = 1024  # query rows in a batch
CUT_SHARE = 0.85  # of the series
STRETCH = 0.2  # the deviation of the logarithm of a series' random scale


def with_lost_readings(series: Series) -> Series:
    """Each series loses a share of its readings, which is drawn from 0 to `MOST_LOST`."""
    share = MOST_LOST * torch.rand_like(series.values[:, :1, :1])
    mask = series.mask & (torch.rand_like(series.values) >= share)
    return series._replace(values=series.values * as_numbers(mask, series.values), mask=mask)


def with_earlier_cuts(batch: Batch) -> Batch:
    """Most series end at a random row of their second half, and forecast the next rows."""
    series, query, target = batch.series, batch.query, batch.target
    draws = torch.rand(2, len(series.lengths), device=series.times.device)
    is_cut = (draws[0] < CUT_SHARE) & (series.lengths > 1)
    lengths = (series.lengths * (1 + draws[1]) / 2).long().where(is_cut, series.lengths)
    rows = lengths[:, None] + torch.arange(query.times.shape[1], device=lengths.device)  # [B, Q]
    exists = rows < series.lengths[:, None]
    rows = rows.clamp(max=series.times.shape[1] - 1)

    def moved(inputs: Tensor, targets: Tensor) -> Tensor:
        return take(inputs, rows).where(is_cut.view(-1, *[1] * (targets.dim() - 1)), targets)

    calendar = query.calendar
    if series.calendar is not None and calendar is not None:
        calendar = moved(series.calendar, calendar)
    query_lengths = exists.sum(1).where(is_cut, query.lengths)
    query = Query(moved(series.times, query.times), query_lengths, query.seeds, calendar)
    mask = moved(series.mask, target.mask) & query.valid[..., None]
    target = Target(moved(series.values, target.values) * as_numbers(mask, target.values), mask)
    return batch._replace(series=_shortened(series, lengths), query=query, target=target)


def with_other_scales(batch: Batch, center: Tensor, shift: Tensor) -> Batch:
    """Stretches each series about `center` [D], and moves its channels by about `shift` [D]."""
    series, target = batch.series, batch.target
    scale = (STRETCH * torch.randn_like(series.values[:, :1, :1])).exp()
    offset = center * (1 - scale) + shift * torch.randn_like(series.values[:, :1])

    def changed(part: Series | Target) -> Tensor:
        return offset.addcmul(scale, part.values) * as_numbers(part.mask, offset)

    return batch._replace(
        series=series._replace(values=changed(series)),
        target=target._replace(values=changed(target)),
    )


def query_stride(query: Query) -> int:
    """The least n for which every n-th query row makes about `MOST_QUERIES` rows or fewer."""
    return min(math.ceil(query.times.numel() / MOST_QUERIES), query.times.shape[1])


def with_fewer_queries(batch: Batch) -> tuple[Batch, Tensor]:
    """Keeps every n-th query row, each with the same chance. It also gives those rows [B, Q']."""
    query, target, stride = batch.query, batch.target, query_stride(batch.query)
    first = torch.randint_like(query.lengths[:, None], stride)
    steps = query.times.shape[1]
    rows = first + torch.arange(0, steps, stride, device=first.device)
    exists, rows = rows < query.lengths[:, None], rows.clamp(max=steps - 1)
    calendar = None if query.calendar is None else take(query.calendar, rows)
    query = Query(take(query.times, rows), exists.sum(1), query.seeds, calendar)
    target = Target(take(target.values, rows), take(target.mask, rows) & exists[..., None])
    return batch._replace(query=query, target=target), rows


def _shortened(series: Series, lengths: Tensor) -> Series:
    """The series with its later rows turned into padding."""
    series = series._replace(lengths=lengths)
    mask = series.mask & series.valid[..., None]
    end = series.times.gather(1, (lengths[:, None] - 1).clamp(min=0))
    values = series.values * as_numbers(mask, series.values)
    return series._replace(times=series.times.minimum(end), values=values, mask=mask)
