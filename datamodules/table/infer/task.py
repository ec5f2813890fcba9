"""Which problem a table poses: how to split it, where its series start, and what is known ahead."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from datamodules.errors import InputError
from datamodules.table.calendars import DAY
from datamodules.table.infer.steps import infer_steps
from datamodules.table.options import ROW, SPLITS, TableOptions, names_in
from datamodules.table.parse.durations import extent
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem
from datamodules.table.sheet import find_name, key, listed
from datamodules.table.task.split import is_by_date

MANY_SERIES = 10  # from here on, each split can have series of its own
USUAL_HORIZON = 12
_TOP_ROWS = 200_000


def infer_task(records: Records, problem: Problem) -> tuple[Problem, list[str]]:
    """The covariates, the targets, the split and the window; and notes."""
    options, notes = problem.options, []
    covariates = [name for each in (records.static, records.known) if each for name in each.columns]
    for name in names_in(options.categories):
        if not find_name(name, covariates):
            raise InputError(f"data.categories={name} is none of the static or known columns.")
    if records.known and (gaps := np.isnan(records.known.values).any(1).sum()):
        notes.append(f"{gaps:,} rows lack a known input, and get its training mean.")
    problem = replace(
        problem,
        static=tuple(records.static.names) if records.static else (),
        known=tuple(records.known.names) if records.known else (),
        targets=_targets(records, options),
        cycles=_cycles(records, problem),
        split=_split(records, problem),
    )
    if problem.label:
        return problem, notes + (
            ["data.horizon has no effect with a label."] if options.horizon else []
        )
    by_date = is_by_date(records, problem)
    usual = _usual_horizon(records, by_date)
    horizon = usual if options.horizon is None else options.horizon
    rows = extent("horizon", horizon, records.clock, problem.step).rows or usual
    context = 2 * rows if options.context is None else options.context
    notes += [] if by_date else _sibling_notes(records, problem)
    return replace(problem, horizon=horizon, context=context), notes


def usual_start(records: Records, problem: Problem) -> str:
    """`data.start`; or else the time at which all series start, or `row` if each has its own."""
    if problem.options.start is not None:
        return str(problem.options.start)
    if not _counts_from_start(records):
        return ROW
    step = infer_steps(records, problem)[0].step
    return f"{step:.13g}" if records.begins.min() == step else "0"  # steps may count from 1


def known_ahead(records: Records) -> tuple[tuple[str, ...], list[str]]:
    """The channels that go on after `y` has ended in every series. Other names get a warning."""
    if len(records.channels) < 2 or records.lengths.min() < 3:
        return (), []
    given = ~np.isnan(records.values[np.concatenate([records.lasts, records.lasts - 1])])
    names = np.array(records.channels, object)
    ahead, ended = list(names[given.all(0)]), list(names[~given.any(0)])
    if not ahead or not ended or len(ahead) + len(ended) < len(names):
        return (), []
    if [key(name) for name in ended] == ["y"]:
        return tuple(ahead), []
    if np.isnan(records.values[:_TOP_ROWS, ~given.any(0)]).mean() >= 0.5:
        return (), []
    return (), [
        f"The last rows have {listed(ahead)} and lack {listed(ended)}. If the former are known in "
        f"advance, set data.known={','.join(ahead)}."
    ]


def _targets(records: Records, options: TableOptions) -> tuple[str, ...]:
    channels = records.channels
    found = {name: find_name(name, channels) for name in names_in(options.targets, channels)}
    if absent := [wanted for wanted, name in found.items() if name is None]:
        raise InputError(f"data.targets: {listed(absent)} is none of {listed(channels)}.")
    return tuple(name for name in channels if name in found.values())


def _cycles(records: Records, problem: Problem) -> tuple[str, ...]:
    """By default, the periods that are longer than a step, and that the dates go through."""
    if problem.options.calendar is not True:
        return tuple(names_in(problem.options.calendar or None))
    low, high = records.times.min(), records.times.max()
    first, second, last = records.clock.wall(np.array([low, low + (problem.step or 0), high]))
    days = {"day": 1, "week": 7, "year": 365}
    cycles = [name for name, count in days.items() if second - first < count * DAY <= last - first]
    if not cycles or records.clock.kind != "dates":
        raise InputError("data.calendar needs dates that go through a day, a week or a year.")
    return tuple(cycles)


def _split(records: Records, problem: Problem) -> Literal["id", "date", "own"]:
    """Options that contradict each other are refused."""
    options, split = problem.options, problem.options.split
    is_own, is_grouped = records.parts is not None, records.groups is not None
    if (is_own or options.folds or split == "id") and options.cuts:
        raise InputError("data.cuts makes a split by date. Leave out the other split or folds.")
    if is_own and (options.folds or split in SPLITS[1:]):
        raise InputError("A split of your own takes no data.folds, and no other data.split.")
    if options.fold >= (options.folds or 1):
        raise InputError(f"data.fold={options.fold} counts from 0, and needs more data.folds.")
    if is_grouped and (options.cuts or split == "date"):
        raise InputError("data.group keeps series together, and a split by date cuts them.")
    if problem.label and split == "date" and not options.cuts:
        raise InputError("data.split=date is for forecasts. Split labels by id, or data.cuts.")
    if is_own:
        return "own"
    if options.cuts or split == "date":
        return "date"
    if split == "id" or problem.label or is_grouped:
        return "id"
    return "date" if len(records.ids) < MANY_SERIES or _shares_calendar(records) else "id"


def _usual_horizon(records: Records, by_date: bool) -> int:
    """Twelve steps, or as many as leave each split some windows."""
    spans = records.times[records.lasts] - records.times[records.starts]
    is_cut = by_date and (len(spans) < MANY_SERIES or np.median(spans) > np.ptp(records.times) / 3)
    fitting = int(np.median(records.lengths)) // (10 if is_cut else 3)
    return min(max(fitting, 1), USUAL_HORIZON)


def _sibling_notes(records: Records, problem: Problem) -> list[str]:
    """For windows that are split by series."""
    if problem.options.split == "auto" and problem.split == "id" and records.groups is None:
        note = (
            "Times were taken as each series' own. If all series share them, set data.split=date."
        )
        return [note] if _counts_from_start(records) else []
    note = (
        "Series of different splits run at the same times, so what they share at a test date is "
        "seen in training. A split by date avoids that."
    )
    return [note] if _shares_calendar(records) else []


def _counts_from_start(records: Records) -> bool:
    """Whether times are each series' own, as hours since admission are: numbers from near 0."""
    if records.clock.kind == "dates" or records.clock.zero:
        return False
    first, last = records.times[records.starts], records.times[records.lasts]
    return bool(records.begins.min() <= np.median(last - first) and np.median(first + last) >= 0)


def _shares_calendar(records: Records) -> bool:
    """Whether one series could tell what happens at the same time in another."""
    order = np.argsort(records.times[records.starts])
    latest = np.maximum.accumulate(records.times[records.lasts[order]])
    if not (records.times[records.starts[order][1:]] <= latest[:-1]).any():
        return False
    return not _counts_from_start(records) or _move_together(records)


def _move_together(records: Records) -> bool:
    """Whether series rise and fall at the same times, well beyond chance."""
    rises = pd.DataFrame(np.sign(np.diff(records.values[:_TOP_ROWS, :20], axis=0)), dtype=float)
    rises.loc[rises.index.isin(records.starts - 1)] = np.nan
    rises = (rises - rises.mean()) / rises.std()
    times = records.times[1:_TOP_ROWS]
    counts = rises.groupby(times).count()
    pairs = (counts * (counts - 1)).sum()
    products = (rises.groupby(times).sum() ** 2).sum() - (rises**2).sum()
    return bool((products / pairs > np.maximum(0.1, 5 * np.sqrt(2 / pairs.clip(1)))).any())
