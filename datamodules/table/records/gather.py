"""From a table's columns to its records: sorted, resampled, and with repeats merged."""

from dataclasses import replace

import numpy as np

from datamodules.arrays import Array
from datamodules.table.columns.read import Columns
from datamodules.table.parse.categories import shown
from datamodules.table.parse.durations import step_of
from datamodules.table.records.merge import Rows, sorted_rows
from datamodules.table.records.records import Records
from datamodules.table.records.resample import complete_steps, resampled
from datamodules.table.schema import Problem
from datamodules.table.sheet import with_ids

_TOP_ROWS = 100_000
_VERBS = {"mean": "Averaged", "sum": "Summed", "last": "Kept the last of"}


def exact_rows(read: Columns) -> Rows:
    """A row for each series and time as it is written."""
    return sorted_rows(read.ids.codes, read.times, read.kept)


def gather(read: Columns, exact: Rows, problem: Problem) -> Records:
    """The records, at the steps of `data.every` if that is given, and not yet on a grid."""
    options, how = problem.options, problem.options.repeats or "mean"
    step = step_of(options.every, read.clock)
    rows = resampled(read, exact, step, problem) if step else exact
    values, repeats = rows.values(read.source, read.found, how)
    if values.dtype == np.float64 and not _needs_double(values):
        values = values.astype(np.float32)
    if options.absent is not None:
        values[_absent_cells(read, rows, values, problem)] = options.absent
    lengths, notes = np.bincount(rows.series, minlength=len(read.ids.names)), list(read.notes)
    if repeats:
        notes.append(
            f"{_VERBS[how]} {repeats:,} repeated readings with an earlier one of the same series, "
            f"channel and {'step' if step else 'time'}."
        )
    if empty := [shown(read.ids.names[code]) for code in np.flatnonzero(lengths == 0)]:
        notes.append(with_ids(f"Left out {len(empty):,} series without any reading.", empty))
    kept, known = np.flatnonzero(lengths), read.known
    records = Records(
        source=read.source,
        clock=read.clock,
        ids=[read.ids.names[code] for code in kept],
        lengths=lengths[kept],
        times=rows.times,
        channels=read.found.channels,
        values=values,
        begins=read.begins[kept],
        labels=None,
        step_labels=None,
        static=read.static and read.static.take(kept),
        known=known and known._replace(values=np.stack([*map(rows.merged, known.values.T)], 1)),
        groups=None if read.groups is None else read.groups[kept],
        parts=None if read.parts is None else rows.merged(read.parts, "last"),
        repeats=repeats,
        notes=tuple(notes),
    ).with_known(problem.known_channels)
    if read.labels is not None and problem.label and problem.label.per_step:
        return replace(records, step_labels=rows.merged(read.labels, "last"))
    if read.labels is not None:
        return replace(records, labels=read.labels[kept])
    if step and problem.longest_gap is not None:
        return _without_partial_steps(records, complete_steps(read, exact, rows, step, problem))
    return records


def _without_partial_steps(records: Records, complete: Array) -> Records:
    complete |= ~np.logical_or.reduceat(complete, records.starts).repeat(records.lengths)
    if complete.all():
        return records
    return records.where(complete).noting(
        f"Left out {(~complete).sum():,} first or last steps of series. Their readings cover only "
        "a part of the step, so their sums would be too low."
    )


def _absent_cells(read: Columns, rows: Rows, values: Array, problem: Problem) -> Array:
    """[N, D] the cells that no row of the table names, up to its last reading."""
    is_target = ~np.isin(read.found.channels, problem.known_channels)
    last = rows.times[~np.isnan(values[:, is_target]).all(1)].max(initial=-np.inf)
    absent = np.isnan(values) & is_target & (rows.times <= last)[:, None]
    named, channel_of = read.listed[rows.order], read.found.channel_of
    channels = slice(None) if channel_of is None else channel_of[rows.order][named]
    absent[rows.row[named], channels] = False
    cells: Array = absent
    return cells


def _needs_double(values: Array) -> bool:
    """Whether single precision would blur the change from row to row of values [N, D]."""
    for column in values[:_TOP_ROWS].T:
        readings = column[~np.isnan(column)]
        changes = np.abs(np.diff(readings))
        if changes.any():
            blur = np.abs(readings - readings.astype(np.float32)).max()
            if blur > 1e-3 * np.median(changes[changes > 0]):
                return True
    return False
