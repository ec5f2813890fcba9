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
from datamodules.table.aligning import aligned
from datamodules.table.categories import shown
from datamodules.table.covariates import as_in_run
from datamodules.table.cutting import Cutter
from datamodules.table.cycles import calendar_of
from datamodules.table.dates import DAY
from datamodules.table.grid import TOLERANCE
from datamodules.table.posing import beginnings
from datamodules.table.reading import FIRST_READING, NONE, Reading
from datamodules.table.records import Records, read_records
from datamodules.table.sampling import Extent, extent
from datamodules.table.sheet import find_name, listed

log = logging.getLogger(__name__)

# These say how a file is read. The rest of a table's options belong to the run.
_COLUMNS = ("id", "time", "variable", "value")
_SPELLINGS = ("header", "sheet", "encoding", "decimal", "missing_values", "censored", "repeats")
_TIMES = ("date_order", "time_format", "timezone", "time_unit", "every", "rounding", "start")
READING_OPTIONS = (*_COLUMNS, *_SPELLINGS, *_TIMES, "static_file")


class Window(NamedTuple):
    """The `context` and `horizon` options of a run on a table."""

    context: int | str | None
    horizon: int | str | None


class Questions(NamedTuple):
    """What to ask a model about a table. A sample's unit is its series' position in `records`."""

    records: Records
    samples: Samples  # the targets hold the query times alone
    times: Array  # on the table's clock, for each row of the targets' track
    reach: float = 0.0  # of a forecast, as a share of the run's own horizon


def reading_for(info: DataInfo, own: dict[str, Any], given: dict[str, Any]) -> Reading:
    """How to read a table for a run: as is `given`, or as by its `own` options and its guesses."""
    stored = info.reading
    settled = stored.get("guesses", {}) | {k: v for k, v in own.items() if v is not None}
    inherited = {k: v for k, v in settled.items() if k in READING_OPTIONS}
    static, known = (stored.get(kind, []) for kind in ("static", "known"))
    is_early = bool(own) and not stored  # a run on a table that did not store its guesses
    if not stored:
        inherited["start"] = FIRST_READING
    if is_early:
        inherited |= {"repeats": "mean", "missing_values": NONE}
    is_named = own.get("static") is not None or own.get("static_file") is not None
    options = inherited | given
    if options.get("start") is not None:
        options["start"] = str(options["start"])
    return Reading(
        **options,
        channels=info.channels,
        static=[*dict.fromkeys(name for name, _ in static)]
        if is_named
        else None
        if static
        else NONE,
        known=[*dict.fromkeys(name for name, _ in known)],
        categories=[*dict.fromkeys(name for name, category in static + known if category)],
        wall_clock=bool(settled.get("wall_clock")),
        all_rows=bool(stored) and info.per_step,
        of_a_run=True,
        as_stated=is_early,
        inherited=frozenset(inherited.keys() - given.keys()),
        guessed=frozenset(name for name in inherited if own.get(name) is None),
    )


def questions(
    source: Path | pd.DataFrame,
    reading: Reading,
    info: DataInfo,
    window: Window | None,
    horizon: int | str | None = None,
) -> Questions:
    """Ask for each series' future, its label or its gaps. Built-in data has no `window`."""
    if info.calendar and not info.reading:
        raise InputError("The run used calendar covariates, which a table does not give.")
    records = _with_channels(read_records(source, reading), info)
    records, scale = aligned(records, reading, info, is_table=window is not None)
    records, scaling = _scaled(records, info)
    cutter = Cutter(records, scale, _calendar(records, info))
    step, every = info.time_step * scale if info.regular else None, np.arange(len(records.ids))
    if info.task == "forecast":
        asked = _forecasts(cutter, info, window, horizon)
    elif info.task == "interpolate" or info.per_step:
        rows = int(records.lengths.max()) if info.per_step else info.steps
        asked = Questions(records, cutter.tiles(cutter.whole(every), rows), records.times)
    else:
        inputs = beginnings(cutter, window.context if window else None, step, reading)
        samples = Samples(inputs, cutter.labelled(inputs, np.zeros(len(every))), every)
        asked = Questions(records, samples, records.times)
    series, static = asked.samples.units, _static(records, info)
    samples = replace(
        asked.samples,
        static=None if static is None else static[series],
        scaling=None if scaling is None else scaling[series],
    )
    for warning in records.warnings:
        log.warning("%s: %s", records.source, warning)
    return asked._replace(samples=samples)


def _with_channels(records: Records, info: DataInfo) -> Records:
    """The run's channels, in its order."""
    values = np.full((len(records.times), len(info.channels)), np.nan, records.values.dtype)
    found = [find_name(channel, records.channels) for channel in info.channels]
    for position, name in enumerate(found):
        if name is not None:
            values[:, position] = records.values[:, records.channels.index(name)]
    if absent := [channel for channel, name in zip(info.channels, found, strict=True) if not name]:
        records.warnings.append(f"It has no reading of {listed(absent)}, taken as missing.")
    return replace(records, channels=list(info.channels), values=values)


def _scaled(records: Records, info: DataInfo) -> tuple[Records, Array | None]:
    """On the run's scale; or under scaling by series, each by its whole past in this table."""
    if info.scaler.kind != "series":
        return replace(records, values=apply_scaler(records.values, info.scaler)), None
    track = Track(records.times, records.values, starts=records.starts)
    scaling = fit_by_series(track, np.ones(len(records.times), bool))
    return replace(records, values=apply_by_series(track, scaling)), scaling


def _static(records: Records, info: DataInfo) -> Array | None:
    count, names = len(records.ids), [tuple(name) for name in info.reading.get("static", [])]
    if not info.static:
        return None
    values = (
        as_in_run(records.static, names, count, records.warnings)
        if names
        else np.full((count, info.static), np.nan)
    )
    if np.isnan(values).all(0).any():
        records.warnings.append("It lacks static values of the run. Their training means stand in.")
    return apply_scaler(values, info.static_scaler)


def _calendar(records: Records, info: DataInfo) -> Array | None:
    if not info.known:
        return calendar_of(records.clock, records.times, info.cycles)
    names = [tuple(name) for name in info.reading["known"]]
    known = as_in_run(records.known, names, len(records.times), records.warnings)
    calendar = calendar_of(records.clock, records.times, info.cycles, known)
    assert calendar is not None
    return with_known_scaled(calendar, info.known_scaler)


def _forecasts(
    cutter: Cutter, info: DataInfo, window: Window | None, horizon: int | str | None
) -> Questions:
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
        return Questions(records, samples, records.times, step * steps / trained)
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
    return Questions(records, replace(samples, targets=targets), times, step * steps / trained)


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
