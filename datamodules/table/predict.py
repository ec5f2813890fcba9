"""A new table, cut and scaled as a finished run's data was."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array, within
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.samples import Samples, Spans, Track
from datamodules.scaling import apply_by_series, apply_scaler, fit_by_series, with_known_scaled
from datamodules.table import limits
from datamodules.table.calendars import DAY
from datamodules.table.columns.covariates import as_in_run
from datamodules.table.infer.new_table import infer_new_table, problem_of_run
from datamodules.table.io.sources import files_of, without_files
from datamodules.table.parse.categories import shown
from datamodules.table.parse.durations import TOLERANCE, Extent, extent
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem, Schema
from datamodules.table.sheet import find_name, listed
from datamodules.table.task.build import beginnings
from datamodules.table.task.cycles import calendar_of
from datamodules.table.task.windows import Cutter

log = logging.getLogger(__name__)

FAR = 100  # training deviations from the training mean


class Window(NamedTuple):
    """The `context` and `horizon` options of a run on a table."""

    context: int | str | None
    horizon: int | str | None


class Asked(NamedTuple):
    """What to ask a model. A sample's unit is its series' position in the records."""

    samples: Samples  # the targets hold the query times alone
    times: Array  # on the table's clock, for each row of the targets' track
    reach: float = 0.0  # of a forecast, as a share of the run's own horizon
    answered_by: Array | None = None  # for each of those rows its sample, where samples overlap


class Questions(NamedTuple):
    """A table, and what to ask a model about it."""

    schema: Schema
    records: Records
    asked: Asked


def questions(
    source: Path | pd.DataFrame, info: DataInfo, own: dict[str, Any], given: dict[str, Any]
) -> Questions:
    """Ask for each series' future, its label or its gaps.

    Args:
        source: The table.
        info: The run's description of its data.
        own: The run's options, if its data was a table.
        given: Options of `FileOptions` for this table, and perhaps `context` and `horizon`.
    """
    if info.calendar and not info.reading:
        raise InputError("The run used calendar covariates, which a table does not give.")
    run, prior = problem_of_run(info, own, given)
    files = files_of(replace(run.options, path=source), wants_split=False)
    run = replace(run, options=without_files(run.options))
    (schema, records, notes), scale = infer_new_table(files, run, prior, info, bool(own))
    records, scaling = _scaled(_with_channels(records.noting(*notes), info), info)
    (calendar, of_known), (static, of_static) = (
        _calendar(records, run, info),
        _static(records, run, info),
    )
    cutter, every = Cutter(records, scale, calendar), np.arange(len(records.ids))
    notes = [*records.notes, *of_known, *of_static]
    if info.task == "forecast":
        window = Window(run.context, own.get("horizon")) if own else None
        asked = _forecasts(cutter, info, window, given.get("horizon"))
    elif info.task == "interpolate":
        samples, answered_by = cutter.around_each_row(info.steps)
        asked = Asked(samples, records.times, answered_by=answered_by)
    elif info.per_step:
        asked = Asked(cutter.tiles(cutter.whole(every), int(records.lengths.max())), records.times)
    else:
        inputs, more = beginnings(cutter, schema.problem, per_step=False)
        samples = Samples(inputs, cutter.labelled(inputs, np.zeros(len(every))), every)
        asked, notes = Asked(samples, records.times), notes + more
    series = asked.samples.units
    samples = replace(
        asked.samples,
        static=None if static is None else static[series],
        scaling=None if scaling is None else scaling[series],
    )
    for note in notes:
        log.warning("%s: %s", records.source, note)
    return Questions(schema, records, asked._replace(samples=samples))


def _with_channels(records: Records, info: DataInfo) -> Records:
    """The run's channels, in its order."""
    values = np.full((len(records.times), len(info.channels)), np.nan, records.values.dtype)
    found = [find_name(channel, records.channels) for channel in info.channels]
    for position, name in enumerate(found):
        if name is not None:
            values[:, position] = records.values[:, records.channels.index(name)]
    if absent := [channel for channel, name in zip(info.channels, found, strict=True) if not name]:
        records = records.noting(f"It has no reading of {listed(absent)}, taken as missing.")
    return replace(records, channels=list(info.channels), values=values)


def _scaled(records: Records, info: DataInfo) -> tuple[Records, Array | None]:
    """On the run's scale; or under scaling by series, each by its whole past in this table."""
    if info.scaler.kind == "series":
        track = Track(records.times, records.values, starts=records.starts)
        scaling = fit_by_series(track, np.ones(len(records.times), bool))
        return replace(records, values=apply_by_series(track, scaling)), scaling
    values = apply_scaler(records.values, info.scaler)
    is_far = np.abs(values) > (np.arcsinh(10 * FAR) if info.scaler.kind == "asinh" else FAR)
    if info.scaler.kind != "none" and is_far.any():
        names = [info.channels[at] for at in np.flatnonzero(is_far.any(0))]
        records = records.noting(
            f"{is_far.sum():,} readings of {listed(names)} lie far beyond the usual range of the "
            "run's data. Are they in another unit, or codes for data.missing_values?"
        )
    return replace(records, values=values), None


def _static(records: Records, run: Problem, info: DataInfo) -> tuple[Array | None, list[str]]:
    if not info.static:
        return None, []
    values, notes = np.full((len(records.ids), info.static), np.nan), list[str]()
    if run.static:
        values, notes = as_in_run(records.static, run.static, len(records.ids))
    if np.isnan(values).all(0).any():
        notes.append("It lacks static values of the run, which get their training means.")
    return apply_scaler(values, info.static_scaler), notes


def _calendar(records: Records, run: Problem, info: DataInfo) -> tuple[Array | None, list[str]]:
    if not info.known:
        return calendar_of(records.clock, records.times, info.cycles), []
    known, notes = as_in_run(records.known, run.known, len(records.times))
    calendar = calendar_of(records.clock, records.times, info.cycles, known)
    assert calendar is not None
    return with_known_scaled(calendar, info.known_scaler), notes


def _forecasts(
    cutter: Cutter, info: DataInfo, window: Window | None, horizon: int | str | None
) -> Asked:
    """From each series' last reading, at the training data's typical step."""
    records, every = cutter.records, np.arange(len(cutter.starts))
    step, steps = _steps(cutter, info, window.horizon if window else None, is_the_runs=True)
    trained = step * steps
    if horizon is not None:
        step, steps = _steps(cutter, info, horizon, is_the_runs=False)
    if window and window.context is not None:
        context = extent("context", window.context, records.clock, step if info.regular else None)
    else:
        reach = (info.time_span - info.horizon * info.time_step) * cutter.scale
        context = Extent(info.steps) if window or info.regular or reach <= 0 else Extent(time=reach)
    if info.known:
        samples = cutter.before(every, _known_rows(cutter, steps, info.regular), context)
        return Asked(samples, records.times, step * steps / trained)
    limits.check_limit(
        records.source,
        len(every) * steps * len(info.channels),
        limits.MOST_VALUES,
        "values to forecast",
        "Lower data.horizon.",
    )
    samples = cutter.before(every, Spans(cutter.track, cutter.ends, 0 * every), context)
    last, ahead = cutter.ends[:, None] - 1, step * np.arange(1, steps + 1)
    times = (records.times[last] + ahead).ravel()
    future = Track(
        (cutter.track.times[last] + ahead / cutter.scale).ravel(),
        np.full((len(times), 1), np.nan),
        calendar_of(records.clock, times, info.cycles),
    )
    targets = Spans(future, every * steps, np.full(len(every), steps))
    return Asked(replace(samples, targets=targets), times, step * steps / trained)


def _steps(
    cutter: Cutter, info: DataInfo, horizon: int | str | None, is_the_runs: bool
) -> tuple[float, int]:
    """The time between a forecast's rows, and their count."""
    records, step = cutter.records, info.time_step * cutter.scale
    grain = DAY if records.clock.kind == "dates" and not records.clock.calendar else 1
    is_whole = step >= grain * (1 - 1e-9) and not (records.times % grain).any()
    if info.reading and is_whole and (not info.regular or abs(step - round(step)) < 1e-6 * step):
        step = round(step) if info.regular else round(step / grain) * grain
    if horizon is None or (is_the_runs and info.regular):
        return step, info.horizon
    length = extent("horizon", horizon, records.clock, step if info.regular else None)
    if length.rows:
        return step, info.horizon if is_the_runs else length.rows
    return min(step, length.time), max(int(length.time / step + TOLERANCE), 1)


def _known_rows(cutter: Cutter, steps: int, regular: bool) -> Spans:
    """The rows after each series' last reading, which hold what is known in advance."""
    records = cutter.records
    assert records.known is not None
    rows = np.where(np.isnan(records.values).all(1), 0, np.arange(len(records.times)))
    cuts = np.maximum(np.maximum.reduceat(rows, cutter.starts), cutter.starts) + 1
    lengths = np.minimum(cutter.ends - cuts, steps)
    short = lengths < (steps if regular else 1)
    unknown = np.isnan(records.known.values[cuts.repeat(lengths) + within(lengths)]).any(1)
    short[np.arange(len(cuts)).repeat(lengths)[unknown]] = True
    if short.any():
        raise InputError(
            f"{records.source}: the run needs {listed(records.known.columns)} for the {steps} "
            f"steps after the last reading, and series {shown(records.ids[short.argmax()])!r} "
            "lacks some. Add rows with those alone, or lower data.horizon."
        )
    return Spans(cutter.track, cuts, lengths)
