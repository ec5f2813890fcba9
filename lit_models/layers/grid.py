"""Rearranging series for models that advance along a regular grid, at its fastest rate."""

import math
from collections.abc import Callable

import torch
from torch import Tensor
from torch.nn import functional

from datamodules.batch import Batch, Batches, Query, Series
from datamodules.info import DataInfo
from lit_models.layers.sequences import last_time, observed_after, observed_before


def forecast_rows(series: Series, query: Query, time_step: float) -> tuple[Tensor, int]:
    """Each query row's place [B, Q] in the steps that follow the series, and how many are needed.

    Place 0 is the step right after the series' last row.
    """
    rows = _places(series, query, time_step)
    return rows, int(rows.max()) + 1


def channels_by_rate(info: DataInfo) -> dict[int, list[int]]:
    """The channels of each rate, fastest first. Single-rate data has the one rate 1."""
    rates = info.rates or (1,) * len(info.channels)
    return {
        rate: [channel for channel, own in enumerate(rates) if own == rate]
        for rate in sorted(set(rates))
    }


def continued(batch: Batch, info: DataInfo) -> Series:
    """Each context with its horizon's targets as further rows, for training a generative model."""
    series, query, target = batch.series, batch.query, batch.target
    later = _places(series, query, info.time_step)
    # No training series passes the time span. Where the batch fills it, as when all have one
    # shape, that gives the rows to add without waiting for the device.
    room = round(info.time_span / info.time_step) + 1 - series.times.shape[1]
    added = room if 0 <= room - later.shape[1] <= 1 else int(later.max()) + 1
    lengths = series.lengths + ((later + 1) * query.valid).amax(1)
    rows = (series.lengths[:, None] + later)[..., None].expand_as(target.values)
    values, mask = (
        functional.pad(seen, (0, 0, 0, added)).scatter_add(1, rows, later)
        for seen, later in ((series.values, target.values), (series.mask, target.mask))
    )
    steps = torch.arange(values.shape[1], device=values.device)
    times = series.times[:, :1] + info.time_step * steps.minimum(lengths[:, None] - 1).clamp(min=0)
    return Series(times, values, mask, lengths, series.static)


def in_segments(series: Series, rows: int) -> Series:
    """The series cut into equal segments of at most `rows` rows, each a series of its own."""
    count, steps = series.times.shape
    segments = math.ceil(steps / rows)
    rows = math.ceil(steps / segments)
    index = torch.arange(segments * rows, device=series.times.device)
    times = series.times[:, index.clamp(max=steps - 1)].view(-1, rows)
    values, mask = (
        functional.pad(part, (0, 0, 0, len(index) - steps)).reshape(count * segments, rows, -1)
        for part in (series.values, series.mask)
    )
    return Series(
        times, values, mask, (series.lengths[:, None] - index[::rows]).clamp(0, rows).flatten()
    )


def upsampled(series: Series, info: DataInfo) -> Series:
    """The series with its slow channels filled in, as single-rate models are given it.

    A gap is filled linearly from the readings in this series, so never from beyond a context,
    and the first and last readings are held. With a label at each step, only the past is used.
    """
    if max(info.rates, default=1) == 1:
        return series
    before = observed_before(series)
    values, found = before.values, before.found
    if not info.per_step:
        after = observed_after(series)
        span = after.times - before.times
        share = (series.times[..., None] - before.times) / span.where(span > 0, 1.0)
        values = values.lerp(after.values, share.where(found, 1.0) * after.found)
        found = found | after.found
    slow = series.lengths.new_tensor(info.rates) > 1
    filled = slow & found & series.valid[..., None]
    return series._replace(values=values.where(filled, series.values), mask=series.mask | filled)


def spread_sample(
    batches: Batches, rows: int, transform: Callable[[Series], Series] = lambda series: series
) -> Series:
    """A split's inputs as one batch: every n-th series, so as to have about `rows` rows.

    The covariates are left out, so whatever needs them is done by `transform`.
    """
    lengths = torch.cat([batch.series.lengths for batch in batches])
    stride, longest = math.ceil(int(lengths.sum()) / rows), int(lengths.max())
    parts, seen = [], 0
    for batch in batches:
        series = transform(batch.series).cleaned()
        chosen = torch.arange(seen, seen + len(series.lengths)) % stride == 0
        padded = torch.arange(longest).clamp(max=series.times.shape[1] - 1)
        inside = (torch.arange(longest) < series.lengths[chosen, None])[..., None]
        times, values, mask = (part[chosen][:, padded] for part in series[:3])
        parts.append((times, values * inside, mask & inside, series.lengths[chosen]))
        seen += len(chosen)
    return Series(*map(torch.cat, zip(*parts, strict=True)))


def _places(series: Series, query: Query, time_step: float) -> Tensor:
    steps = (query.times - last_time(series)[:, None]) / time_step
    return (steps.round().long() - 1).clamp(min=0)
