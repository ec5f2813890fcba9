"""A new table, cut and scaled as a finished run's data was."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.samples import Samples, Spans, Track
from datamodules.scaling import apply_scaler
from datamodules.table import sampling
from datamodules.table.clock import SECONDS
from datamodules.table.columns import find_name
from datamodules.table.cutting import Cutter
from datamodules.table.reading import Reading
from datamodules.table.records import Records, read_records
from datamodules.table.sampling import Extent, extent
from datamodules.table.sheet import listed

log = logging.getLogger(__name__)


class Window(NamedTuple):
    """The `context` and `horizon` options of a run on a table."""

    context: int | str | None
    horizon: int | str | None


class Questions(NamedTuple):
    """What to ask a model about a table. A sample's unit is its series' position in `records`."""

    records: Records
    samples: Samples  # the targets hold the query times alone
    times: Array  # on the table's clock, for each row of the targets' track


def questions(
    source: Path | pd.DataFrame, reading: Reading, info: DataInfo, window: Window | None
) -> Questions:
    """Ask for each series' future, its label or its gaps. Built-in data has no `window`."""
    if info.calendar:
        raise InputError("The run used calendar covariates, which a table does not give.")
    records = read_records(source, replace(reading, channels=info.channels, of_a_run=True))
    records, scale = _on_the_clock(_with_channels(records, info), reading, info, window)
    if info.regular:
        records = _on_the_grid(records, info.time_step * scale)
    cutter = Cutter(records, scale)
    step, times = info.time_step * scale if info.regular else None, records.times
    context = None
    if window and window.context is not None:
        context = extent("context", window.context, records.clock, step)
    every = np.arange(len(records.ids))
    if info.task == "forecast":
        samples, times = _forecasts(cutter, info, context, window)
    elif info.task == "interpolate" or info.per_step:
        rows = int(records.lengths.max()) if info.per_step else info.steps
        samples = cutter.tiles(cutter.whole(every), rows)
    else:
        inputs = cutter.beginnings(context)
        samples = Samples(inputs, Spans.labels(inputs, np.zeros(len(every))), every)
    if info.static:
        records.warnings.append("The run used static covariates. Their training means stand in.")
        samples = replace(samples, static=np.zeros((len(samples), info.static)))
    for warning in records.warnings:
        log.warning("%s: %s", records.source, warning)
    return Questions(records, samples, times)


def _with_channels(records: Records, info: DataInfo) -> Records:
    """The run's channels, in its order and on its scale."""
    values = np.full((len(records.times), len(info.channels)), np.nan, np.float32)
    found = [find_name(channel, records.channels) for channel in info.channels]
    for position, name in enumerate(found):
        if name is not None:
            values[:, position] = records.values[:, records.channels.index(name)]
    if absent := [channel for channel, name in zip(info.channels, found, strict=True) if not name]:
        records.warnings.append(f"It has no reading of {listed(absent)}, taken as missing.")
    return replace(records, channels=list(info.channels), values=apply_scaler(values, info.scaler))


def _on_the_clock(
    records: Records, reading: Reading, info: DataInfo, window: Window | None
) -> tuple[Records, float]:
    """The records, and the time in them that is 1 on the model's clock."""
    clock = records.clock
    if info.time_unit == "months":
        if (monthly := sampling.in_months(records)) is None:
            raise InputError(f"{records.source}: the run's data was monthly, and this is not.")
        return monthly, 1.0
    if info.time_unit == "hours":
        if clock.per_hour is None:
            raise InputError(f"{records.source}: say what the times count with data.time_unit.")
        return records, clock.per_hour
    if clock.per_hour is None or clock.kind == "numbers":
        return records, 1.0
    if reading.time_unit in SECONDS:
        return records, clock.per_hour * SECONDS[reading.time_unit] / 3600
    if window is None and info.regular and (step := sampling.grid_step(records)):
        every = sampling.spelled(step, clock)
        records.warnings.append(f"Took {every} as one step of the run; or set data.time_unit.")
        return records, step / info.time_step
    raise InputError(
        f"{records.source} has dates, and the run's times were numbers. Say what they counted "
        "with data.time_unit."
    )


def _on_the_grid(records: Records, step: float) -> Records:
    if (off := sampling.off_grid(records, step)).any():
        time = records.clock.written(records.times[off][:1])[0]
        raise InputError(
            f"{records.source}: the run's data had a row every "
            f"{sampling.spelled(step, records.clock)}, and the time {time} is between two steps."
        )
    return sampling.on_grid(records, step)


def _forecasts(
    cutter: Cutter, info: DataInfo, context: Extent | None, window: Window | None
) -> tuple[Samples, Array]:
    """From each series' end, at the training data's typical step as far as the run's horizon."""
    records, step, steps = cutter.records, info.time_step * cutter.scale, info.horizon
    if window and window.horizon is not None and not info.regular:
        horizon = extent("horizon", window.horizon, records.clock, None)
        steps = steps if horizon.rows else max(int(horizon.time / step + sampling.TOLERANCE), 1)
        step = min(step, horizon.time or step)
    if context is None:
        reach = (info.time_span - info.horizon * info.time_step) * cutter.scale
        context = Extent(info.steps) if window or info.regular or reach <= 0 else Extent(time=reach)
    every, ahead = np.arange(len(records.ids)), step * np.arange(1, steps + 1)
    samples = cutter.before(every, Spans(cutter.track, cutter.ends, 0 * every), context)
    when = (cutter.track.times[cutter.ends - 1, None] + ahead / cutter.scale).ravel()
    future = Track(when, np.full((len(when), 1), np.nan))
    targets = Spans(future, every * steps, np.full(len(every), steps))
    return replace(samples, targets=targets), (records.times[cutter.ends - 1, None] + ahead).ravel()
