"""Which of a table's series, or which of their rows, are for training, validation and test."""

from dataclasses import dataclass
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
from datamodules.table.cutting import Cutter, Stretches
from datamodules.table.guessing.problem import MANY_SERIES, shares_calendar
from datamodules.table.reading import SPLITS
from datamodules.table.records import Records

TESTED_IN_FOLDS = 0.5  # the most of the rows that rolling origins test on, all together


@dataclass(frozen=True)
class Partition:
    """The options of `Table` that bear on the split, which documents them."""

    split: str
    cuts: list[str]
    folds: int | None
    fold: int

    def kind(self, records: Records) -> str:
        """`id`, `date` or `own`. Options that contradict each other are refused."""
        is_own, is_grouped = records.parts is not None, records.groups is not None
        if (is_own or self.folds or self.split == "id") and self.cuts:
            raise InputError("data.cuts makes a split by date. Leave out the other split or folds.")
        if is_own and (self.folds or self.split in SPLITS[1:]):
            raise InputError("A split of your own takes no data.folds, and no other data.split.")
        if self.fold >= (self.folds or 1):
            raise InputError(f"data.fold={self.fold} counts from 0, and needs more data.folds.")
        if is_grouped and (self.cuts or self.split == "date"):
            raise InputError("data.group keeps series together, and a split by date cuts them.")
        if records.labels and self.split == "date" and not self.cuts:
            raise InputError("data.split=date is for forecasts. Split labels by id, or data.cuts.")
        if is_own or self.cuts or self.split != "auto":
            return "own" if is_own else "date" if self.cuts else self.split
        if records.labels or is_grouped:
            return "id"
        by_date = len(records.ids) < MANY_SERIES or shares_calendar(records)
        records.guesses["split"] = "date" if by_date else "id"
        return str(records.guesses["split"])

    def of_series(
        self, records: Records, series: Array, rng: np.random.Generator, strata: Array | None = None
    ) -> list[Array]:
        """For each split, its positions in `series`. Cut dates go by the series' first rows."""
        units = units_of(records, series)
        if self.cuts:
            first = records.times[records.starts[series]]
            parts = np.searchsorted(self._periods(records, first)[1:3], first, "right")
            return [np.flatnonzero(parts == part) for part in range(3)]
        if records.parts is not None:
            lowest, highest = (each[series] for each in _own_parts(records))
            if (lowest < highest).any():
                raise InputError(f"{records.source}: a labelled series must lie in one split.")
            train, val, test = (np.flatnonzero(lowest == part) for part in range(3))
            if len(val):
                return [train, val, test]
            records.warnings.append("The split has no validation part. An eighth of training is.")
            return [*with_validation(train, units, rng, strata), test]
        if self.folds:
            return split_into_fold(units, rng, self.folds, self.fold, strata)
        return split_by_unit(units, rng, strata=strata)

    def of_dates(self, cutter: Cutter) -> list[Stretches]:
        """For each split, the rows of its period."""
        edges = self._periods(cutter.records, cutter.records.times)
        return [cutter.between(*period) for period in pairwise(edges)]

    def _periods(self, records: Records, times: Array) -> list[float]:
        """When training, validation and test begin, and when the test ends."""
        if self.cuts:
            cuts = [records.clock.read("cuts", cut) for cut in self.cuts]
            if (
                len(cuts) > 2
                or cuts != sorted(set(cuts))
                or not times.min() < cuts[0] <= cuts[-1] <= times.max()
            ):
                first, last = records.clock.written(np.array([times.min(), times.max()]))
                raise InputError(
                    f"data.cuts={','.join(self.cuts)}: expected the start of the test, or of "
                    f"validation and then the test, between {first} and {last}."
                )
            before = _cuts(times[times < cuts[0]], TRAIN_AND_VAL) if len(cuts) == 1 else []
            return [-np.inf, *before, *cuts, np.inf]
        if not self.folds:
            return [-np.inf, *_cuts(times, SHARES), np.inf]
        test = min(SHARES[2], TESTED_IN_FOLDS / self.folds)
        folds = _cuts(times, (1 - test * self.folds, *[test] * self.folds))
        start, end = [*folds, np.inf][self.fold : self.fold + 2]
        return [-np.inf, *_cuts(times[times < start], TRAIN_AND_VAL), start, end]


def units_of(records: Records, series: Array) -> Array:
    """What must stay whole: these series' groups, or else the series themselves."""
    return series if records.groups is None else records.groups[series]


def cuts_series(records: Records) -> bool:
    """Whether the user's own split divides some series."""
    return records.parts is not None and bool(np.less(*_own_parts(records)).any())


def in_own_split(records: Records) -> Array:
    """[n], false on the series that the user's own split leaves out."""
    if records.parts is None:
        return np.ones(len(records.ids), bool)
    for part, name in ((0, "train"), (2, "test")):
        if not (records.parts == part).any():
            raise InputError(f"{records.source}: the split of your own has no {name} part.")
    absent = np.isnan(_own_parts(records)[0])
    records.leave_out(absent, "that are in no split")
    return ~absent


def own_rows(cutter: Cutter, series: Array) -> list[Stretches]:
    """For each split, the rows of these series that the user's column gives it."""
    records, parts = cutter.records, cutter.records.parts
    assert parts is not None
    if not (parts == 1).any():
        records.warnings.append("The split has no validation part. The last eighth of training is.")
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
