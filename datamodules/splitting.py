"""Ways to split samples, and the check that every data set's splits must pass."""

from itertools import combinations

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.samples import Splits

Shares = tuple[float, ...]
SHARES: Shares = (0.7, 0.1, 0.2)
TRAIN_AND_VAL = SHARES[:2]  # for data that has no validation part of its own


def boundaries(count: int, shares: Shares = SHARES) -> Array:
    """Where `count` items in a row are cut into parts with these shares."""
    cuts: Array = np.round(np.cumsum(shares)[:-1] / sum(shares) * count).astype(int)
    return cuts


def split_by_date(dates: Array, shares: Shares = SHARES) -> list[Array]:
    """Positions of the earliest samples, the next and so on. No date is in two parts."""
    if not len(dates):
        return [np.zeros(0, int) for _ in shares]
    cuts = np.minimum(boundaries(len(dates), shares), len(dates) - 1)
    part = np.searchsorted(np.sort(dates)[cuts], dates, side="right")
    return [np.flatnonzero(part == index) for index in range(len(shares))]


def split_by_unit(
    units: Array, rng: np.random.Generator, shares: Shares = SHARES, strata: Array | None = None
) -> list[Array]:
    """Positions of random parts that keep each unit whole; shares count units.

    With `strata` [n], each part gets its share of each stratum. A unit's stratum is that of its
    first sample.

    >>> import numpy as np
    >>> import imtsbench
    >>> patients = np.repeat(np.arange(10), 3)  # three stays each
    >>> parts = imtsbench.split_by_unit(patients, np.random.default_rng(0))
    >>> [(len(part), len(set(patients[part]))) for part in parts]  # stays, patients
    [(21, 7), (3, 1), (6, 2)]
    """
    names, first, unit_of = np.unique(units, return_index=True, return_inverse=True)
    stratum = np.zeros(len(names)) if strata is None else strata[first]
    # Spreading each stratum evenly over [0, 1] makes any cut of the order a stratified one.
    place = np.empty(len(names))
    for value in np.unique(stratum):
        members = rng.permutation(np.flatnonzero(stratum == value))
        place[members] = (np.arange(len(members)) + 0.5) / len(members)
    parts = np.split(np.argsort(place, kind="stable"), boundaries(len(names), shares))
    return [np.flatnonzero(np.isin(unit_of, part)) for part in parts]


def split_into_fold(
    units: Array, rng: np.random.Generator, folds: int, fold: int, strata: Array | None = None
) -> list[Array]:
    """Positions of one fold's three splits. Over all the folds, each unit is tested once."""
    fewest = folds if folds > 2 else 4  # which leaves two to train and to validate on
    if (count := len(np.unique(units))) < fewest:
        raise InputError(
            f"data.folds={folds} needs {fewest} units (patients, recordings or series) or "
            f"more, and there are {count}."
        )
    test = split_by_unit(units, rng, (1,) * folds, strata)[fold]
    return [*with_validation(np.setdiff1d(np.arange(len(units)), test), units, rng, strata), test]


def with_validation(
    train: Array, units: Array, rng: np.random.Generator, strata: Array | None = None
) -> list[Array]:
    """The positions `train`, parted into training and validation: 1/8, or at least one unit."""
    count = len(np.unique(units[train]))
    shares = (count - 1, 1) if 1 < count <= 4 else TRAIN_AND_VAL
    parts = split_by_unit(units[train], rng, shares, None if strata is None else strata[train])
    return [train[part] for part in parts]


def with_separate_inputs(splits: Splits) -> Splits:
    """Drop each validation or test sample whose input rows an earlier split or sample has."""
    parts = [splits.train]
    for index, part in enumerate(splits[1:], start=1):
        track, kept = part.inputs.track, []
        used = np.zeros(len(track.times), bool)
        for spans in (
            each for earlier in splits[:index] for each in (earlier.inputs, earlier.targets)
        ):
            if spans.track is track:
                used |= spans.covered()
        for position, (start, length) in enumerate(
            zip(part.inputs.start, part.inputs.length, strict=True)
        ):
            if not used[start : start + length].any():
                used[start : start + length] = True
                kept.append(position)
        parts.append(part.take(np.array(kept, int)))
    return Splits(*parts)


def check_disjoint(splits: Splits) -> None:
    """Refuse splits that share a unit or a target row."""
    for (name, one), (other_name, other) in combinations(splits._asdict().items(), 2):
        shared = np.intersect1d(one.units, other.units)
        if len(shared):
            raise InputError(
                f"The {name} and {other_name} splits share {len(shared)} units (patients, "
                f"recordings or dates), such as {shared[0]}. They must be disjoint."
            )
        same_track = one.targets.track is other.targets.track
        if same_track and (one.targets.covered() & other.targets.covered()).any():
            raise InputError(f"The {name} and {other_name} splits share target rows.")


def check_scorable(splits: Splits, info: DataInfo) -> None:
    """Refuse a split without targets, or with one class where the headline metric needs two."""
    for name, part in splits._asdict().items():
        values, rows = part.targets.track.values, np.flatnonzero(part.targets.covered())
        if all(np.isnan(values[some]).all() for some in np.array_split(rows, 16)):
            raise InputError(
                f"The {name} split has {len(part)} samples and nothing to predict. "
                "Give more data, or choose shorter windows."
            )
        if info.headline.startswith(("auroc", "auprc")):
            labels = values[rows, :1] if info.task == "classify" else values[rows]
            if not (np.fmax.reduce(labels) > np.fmin.reduce(labels)).any():
                raise InputError(
                    f"The {name} split holds one class only, so {info.headline} is undefined. "
                    "Give more data, or try another data.split_seed."
                )
