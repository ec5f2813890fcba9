"""From a table's records to the three splits of its task."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.samples import Samples, Spans, Splits
from datamodules.table.parse.categories import in_order
from datamodules.table.parse.durations import extent
from datamodules.table.records.records import Records
from datamodules.table.schema import Label, Problem
from datamodules.table.task import split
from datamodules.table.task.windows import Cutter

FEWEST_LABELLED = 10  # series


class Built(NamedTuple):
    """The splits, and what was left out of them."""

    splits: Splits
    notes: list[str]
    overlap: str | None = None


def window_splits(
    cutter: Cutter, problem: Problem, rng: np.random.Generator, interpolate: bool
) -> Built:
    """Forecast windows, or the pieces to interpolate in."""
    records, clock = cutter.records, cutter.records.clock
    assert problem.context is not None and problem.horizon is not None
    horizon = extent("horizon", problem.horizon, clock, problem.step)
    context = extent("context", problem.context, clock, problem.step)
    if interpolate and context.rows is None:
        raise InputError("To interpolate irregular times, give data.context in steps.")
    is_short = (cutter.first_cuts(context) == cutter.ends) & (not interpolate)
    in_split = split.in_own_split(records)
    notes = records.left_out(is_short, "that are no longer than data.context")
    notes += records.left_out(~in_split, "that are in no split")
    notes += split.validation_notes(records)
    usable, by_date = np.flatnonzero(~is_short & in_split), split.is_by_date(records, problem)
    if problem.split == "date":
        parts = split.of_dates(cutter, problem.options)
    elif by_date:
        parts = split.own_rows(cutter, usable)
    else:
        series = split.of_series(records, usable, problem.options, rng)
        parts = [cutter.whole(usable[part]) for part in series]
    if interpolate:
        samples = [cutter.tiles(part, context.rows or 1) for part in parts]
    else:
        samples = [cutter.windows(p, context, horizon, overlap=p is parts[0]) for p in parts]
    for name, part in zip(Splits._fields, samples, strict=True):
        if not len(part):
            raise InputError(
                f"{records.source}: the {name} split, by {problem.split}, has no window with "
                f"data.context={problem.context} and data.horizon={problem.horizon}. It has "
                f"{len(records.ids):,} series of up to {records.lengths.max():,} steps. "
                "Change those options or data.split, or give more data."
            )
    samples, overlap = [_of_series(records, part) for part in samples], None
    if by_date:
        samples = [replace(part, units=records.times[part.targets.start]) for part in samples]
        if any(a.units.max() >= b.units.min() for a, b in pairwise(samples)):
            overlap = "The split cuts series at different times, so its periods overlap."
    return Built(Splits(*samples), notes, overlap)


def labelled_splits(cutter: Cutter, problem: Problem, rng: np.random.Generator) -> Built:
    """A sample for each series that has a label."""
    records, label = cutter.records, problem.label
    assert label is not None
    inputs, notes = beginnings(cutter, problem, label.per_step)
    if records.step_labels is not None:
        targets = inputs.with_values(records.step_labels[:, None].astype(np.float32))
        seen = np.where(inputs.covered(), records.step_labels, np.nan)
        lowest, highest = (end.reduceat(seen, records.starts) for end in (np.fmin, np.fmax))
    else:
        assert records.labels is not None
        lowest = highest = seen = records.labels
        targets = cutter.labelled(inputs, highest)
    in_split = split.in_own_split(records)
    notes += records.left_out(np.isnan(highest), "without a label")
    notes += records.left_out(~in_split, "that are in no split")
    notes += split.validation_notes(records)
    known = np.flatnonzero(~np.isnan(highest) & in_split)
    count = len(np.unique(seen[~np.isnan(seen)]))
    if len(known) < FEWEST_LABELLED or count < 2:
        raise InputError(
            f"{records.source}: data.label needs at least {FEWEST_LABELLED} series with a "
            f"label, and two different labels. There are {len(known)} and {count}."
        )
    inputs = inputs.take(known)
    targets = targets.take(known) if label.per_step else cutter.labelled(inputs, highest[known])
    samples = _of_series(records, Samples(inputs, targets, known))
    both = [lowest[known] == 0, highest[known] == 1] if len(label.classes) == 2 else []
    strata = _strata(highest[known], label)
    parts = split.of_series(records, known, problem.options, rng, strata, both)
    return Built(Splits(*map(samples.take, parts)), notes)


def beginnings(cutter: Cutter, problem: Problem, per_step: bool) -> tuple[Spans, list[str]]:
    """Each series' rows within the context from its start, or all its rows; and notes."""
    records, context = cutter.records, problem.context
    if context is None:
        return Spans(cutter.track, cutter.starts, records.lengths), []
    reach = extent("context", context, records.clock, problem.step)
    inputs = cutter.beginnings(reach, records.context_starts(problem.start), problem.step)
    if not per_step:  # a grid's empty rows at the end would tell that readings follow
        inputs = cutter.until_last_reading(inputs)
    if not (empty := int((inputs.length == 0).sum())):
        return inputs, []
    found = f"{empty:,} of {len(inputs.start):,} series have no row within data.context={context}"
    if problem.options.start is None and empty > 0.75 * len(inputs.start):
        raise InputError(
            f"{records.source}: {found} of their start. Say when they start with data.start: "
            "a column, a time, `row` for their first row or `reading` for their first reading."
        )
    return inputs, [f"{found} of their start, and are judged without one."]


def _of_series(records: Records, samples: Samples) -> Samples:
    """Samples whose units are series, with those series' static values and groups."""
    static = None if records.static is None else records.static.values[samples.units]
    return replace(samples, static=static, units=split.units_of(records, samples.units))


def _strata(labels: Array, label: Label) -> Array | None:
    """The classes by their names, so that the choice of the positive one leaves the split alone."""
    if len(label.classes) != 2:
        return labels if label.classes else None
    return labels if list(label.classes) == in_order(list(label.classes)) else 1 - labels
