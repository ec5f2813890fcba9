"""Rounding times to the steps of `data.every`, without letting a label see later readings."""

import numpy as np

from datamodules.arrays import Array
from datamodules.table.columns.read import Columns
from datamodules.table.options import FIRST_READING
from datamodules.table.parse.durations import TOLERANCE, Step, extent
from datamodules.table.records.merge import Rows, at_times, changes
from datamodules.table.records.records import stated_starts
from datamodules.table.schema import Problem

SLACK = 1e-9  # of a step, for the rounding of arithmetic


def resampled(read: Columns, exact: Rows, step: Step, problem: Problem) -> Rows:
    """The rows at their steps. One from after the context's end or a label goes to the next."""
    if problem.rounding is None:
        return exact
    clock, positions = read.clock, step.positions(exact.times, read.clock)
    steps = np.floor(positions + (0.5 if problem.rounding == "nearest" else SLACK))
    if problem.start not in (None, FIRST_READING) and problem.context is not None:
        counting = clock.by_calendar(step.calendar) if step.calendar else clock
        length = extent("context", problem.context, counting, step.size).rows or 0
        begins = stated_starts(read.begins, problem.start, clock)[exact.series]
        ends = step.positions(begins, clock) + length
        steps += (positions >= ends - SLACK) & (steps < ends - TOLERANCE)
    if read.labels is not None and problem.label and problem.label.per_step:
        is_new, rows = changes(exact.series, steps), np.arange(len(steps))
        labelled = np.where(np.isnan(exact.merged(read.labels, "last")), -1, rows)
        last_label = np.maximum.reduceat(labelled, rows[is_new])[np.cumsum(is_new) - 1]
        steps += (last_label >= 0) & (rows > last_label)
    return at_times(exact, step.times(steps, clock))


def complete_steps(read: Columns, exact: Rows, rows: Rows, step: Step, problem: Problem) -> Array:
    """[N], false on a series' first or last step if its readings begin late or end early in it."""
    assert problem.longest_gap is not None
    early = _lead_in(rows, exact, step, read, problem, last=False) >= problem.longest_gap - SLACK
    late = 1 - _lead_in(rows, exact, step, read, problem, last=True) > problem.longest_gap + SLACK
    firsts = np.flatnonzero(np.diff(rows.series, prepend=-1))
    complete = np.ones(len(rows.times), bool)
    complete[firsts[early]] = False
    complete[(np.append(firsts[1:], len(complete)) - 1)[late]] = False
    return complete


def _lead_in(
    rows: Rows, exact: Rows, step: Step, read: Columns, problem: Problem, last: bool
) -> Array:
    """[n] the steps from the start of each series' first or last step to that reading."""

    def at_end(of: Rows) -> Array:
        ends = np.diff(of.series, append=-1) if last else np.diff(of.series, prepend=-1)
        return step.positions(of.times[ends != 0], read.clock)

    readings = at_end(exact)
    if problem.options.absent is not None:  # then each series lasts as long as the table
        readings = readings.max() if last else readings.min()
    lead: Array = readings - at_end(rows).round()
    return lead
