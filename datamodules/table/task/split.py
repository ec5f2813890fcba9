"""Which of a table's series, or which of their rows, are for training, validation and test."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.splitting import (
    SHARES,
    TRAIN_AND_VAL,
    Shares,
    boundaries,
    split_by_unit,
    split_into_fold,
    with_validation,
)
from datamodules.table.options import TableOptions, names_in
from datamodules.table.records.records import Records
from datamodules.table.schema import Problem
from datamodules.table.task.windows import Cutter, Stretches

TESTED_IN_FOLDS = 0.5  # the most of the rows that rolling origins test on, all together


def is_by_date(records: Records, problem: Problem) -> bool:
    """Whether the split divides series in time, as the user's own may."""
    is_own = records.parts is not None
    return problem.split == "date" or (is_own and bool(np.less(*_own_parts(records)).any()))


def of_series(
    records: Records,
    series: Array,
    options: TableOptions,
    rng: np.random.Generator,
    strata: Array | None = None,
    needed: Sequence[Array] = (),
) -> list[Array]:
    """For each split, its positions in `series`. Cut dates go by the series' first rows.

    Each of `needed` marks the series that have a class, of which a drawn part gets at least one.
    """
    units = units_of(records, series)
    if options.cuts:
        first = records.times[records.starts[series]]
        parts = np.searchsorted(_periods(records, first, options)[1:3], first, "right")
        return [np.flatnonzero(parts == part) for part in range(3)]
    if records.parts is not None:
        lowest, highest = (each[series] for each in _own_parts(records))
        if (lowest < highest).any():
            raise InputError(f"{records.source}: a labelled series must lie in one split.")
        train, val, test = (np.flatnonzero(lowest == part) for part in range(3))
        if len(val):
            return [train, val, test]
        train, val = with_validation(train, units, rng, strata)
    elif options.folds:
        train, val, test = split_into_fold(units, rng, options.folds, options.fold, strata)
    else:
        return _with_each_class(split_by_unit(units, rng, strata=strata), units, needed)
    return [*_with_each_class([train, val], units, needed), test]


def of_dates(cutter: Cutter, options: TableOptions) -> list[Stretches]:
    """For each split, the rows of its period."""
    edges = _periods(cutter.records, cutter.records.times, options)
    return [cutter.between(*period) for period in pairwise(edges)]


def units_of(records: Records, series: Array) -> Array:
    """What must stay whole: these series' groups, or else the series themselves."""
    return series if records.groups is None else records.groups[series]


def in_own_split(records: Records) -> Array:
    """[n], false on the series that the user's own split leaves out."""
    if records.parts is None:
        return np.ones(len(records.ids), bool)
    for part, name in ((0, "train"), (2, "test")):
        if not (records.parts == part).any():
            raise InputError(f"{records.source}: the split of your own has no {name} part.")
    return ~np.isnan(_own_parts(records)[0])


def validation_notes(records: Records) -> list[str]:
    """The note that the user's own split has no validation part, if so."""
    if records.parts is None or (records.parts == 1).any():
        return []
    return ["The split has no validation part, so 1/8 of its training part is used for that."]


def own_rows(cutter: Cutter, series: Array) -> list[Stretches]:
    """For each split, the rows of these series that the user's column gives it."""
    records, parts = cutter.records, cutter.records.parts
    assert parts is not None
    if not (parts == 1).any():
        late = records.times >= _cuts(records.times[parts == 0], TRAIN_AND_VAL)[0]
        parts = np.where((parts == 0) & late, 1, parts)
    rows = np.arange(len(parts))
    edges = [cutter.starts]
    for part in (1, 2):
        first = np.minimum.reduceat(np.where(parts >= part, rows, len(rows)), cutter.starts)
        edges.append(np.minimum(first, cutter.ends))
        if ((parts < part) & (rows >= edges[-1].repeat(records.lengths))).any():
            raise InputError(
                f"{records.source}: within a series, the split must go from train to val to test. "
                "Otherwise a model would be trained on the future of what it is tested on."
            )
    return [Stretches(series, a[series], b[series]) for a, b in pairwise([*edges, cutter.ends])]


def _own_parts(records: Records) -> tuple[Array, Array]:
    """[n] each series' earliest and latest part."""
    assert records.parts is not None
    lowest, highest = (end.reduceat(records.parts, records.starts) for end in (np.fmin, np.fmax))
    return lowest, highest


def _cuts(times: Array, shares: Shares) -> list[float]:
    if not len(times):
        raise InputError("There are too few times to split. Give more data, or fewer data.folds.")
    cuts = np.minimum(boundaries(len(times), shares), len(times) - 1)
    return list(np.partition(times, cuts)[cuts])


def _with_each_class(parts: list[Array], units: Array, needed: Sequence[Array]) -> list[Array]:
    """A part without a class gets a unit that has it, from a part with one to spare."""
    for has_class in needed:
        for taker in range(len(parts)):
            holders = [np.unique(units[part[has_class[part]]]) for part in parts]
            giver = int(np.argmax([len(each) for each in holders]))
            if not len(holders[taker]) and len(holders[giver]) > 1:
                moved = np.flatnonzero(units == holders[giver][-1])
                parts[giver] = np.setdiff1d(parts[giver], moved)
                parts[taker] = np.union1d(parts[taker], moved)
    return parts


def _periods(records: Records, times: Array, options: TableOptions) -> list[float]:
    """When training, validation and test begin, and when the test ends."""
    if given := names_in(options.cuts):
        cuts = [records.clock.read("cuts", cut) for cut in given]
        is_within = times.min() < cuts[0] <= cuts[-1] <= times.max()
        if len(cuts) > 2 or cuts != sorted(set(cuts)) or not is_within:
            first, last = records.clock.written(np.array([times.min(), times.max()]))
            raise InputError(
                f"data.cuts={','.join(given)}: expected the start of the test, or of validation "
                f"and then the test, between {first} and {last}."
            )
        before = _cuts(times[times < cuts[0]], TRAIN_AND_VAL) if len(cuts) == 1 else []
        return [-np.inf, *before, *cuts, np.inf]
    if not options.folds:
        return [-np.inf, *_cuts(times, SHARES), np.inf]
    test = min(SHARES[2], TESTED_IN_FOLDS / options.folds)
    folds = _cuts(times, (1 - test * options.folds, *[test] * options.folds))
    start, end = [*folds, np.inf][options.fold : options.fold + 2]
    return [-np.inf, *_cuts(times[times < start], TRAIN_AND_VAL), start, end]
