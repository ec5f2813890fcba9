"""Spread over seeds, and a paired bootstrap over the test split's independent units."""

import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from datamodules.arrays import Array

RESAMPLES = 1000
LEVEL = 0.05
_CELLS_AT_ONCE = 4_000_000


class Spread(NamedTuple):
    """A metric over seeds. With one seed, only the mean is known."""

    mean: float
    deviation: float | None = None
    interval: tuple[float, float] | None = None  # 95 %, by Student's t


def spread(values: Sequence[float]) -> Spread:
    """The mean, the sample deviation and the mean's 95 % interval."""
    mean, count = float(np.mean(values)), len(values)
    if count == 1:
        return Spread(mean)
    deviation = float(np.std(values, ddof=1))
    margin = float(stdtrit(count - 1, 1 - LEVEL / 2)) * deviation / count**0.5
    return Spread(mean, deviation, (mean - margin, mean + margin))


class Resampled(NamedTuple):
    """A metric on the test split as it is, then on each bootstrap resample of its units."""

    values: Array  # [1 + RESAMPLES]
    units: int


def read_scores(path: Path) -> dict[str, Array]:
    """A run's per-sample scores; none if the file is absent or damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, EOFError, ValueError, zipfile.BadZipFile):
        return {}


def resample(score_files: Sequence[Path], metric: str) -> Resampled | None:
    """A model's metric, averaged over its seeds' score files; None if they cannot give it.

    A single unit cannot be resampled. The resamples depend on the number of units alone, so those
    of two models are paired.
    """
    by_seed = []
    for path in score_files:
        try:
            scores = read_scores(path)
            units = int(scores["unit"].max()) + 1
            draws = np.random.default_rng(0).multinomial(units, [1 / units] * units, RESAMPLES)
            by_seed.append(weighted_metric(scores, metric, np.vstack([np.ones(units), draws])))
        except (KeyError, ValueError):
            return None
    return Resampled(np.mean(by_seed, 0), units) if units > 1 else None


def weighted_metric(scores: dict[str, Array], metric: str, weights: Array) -> Array:
    """[R] the metric when each unit counts as many times as a row of weights [R, U] says."""
    with np.errstate(invalid="ignore", divide="ignore"):
        if metric in ("auroc", "auprc"):
            return _macro_area(scores, metric, weights)
        if metric == "kappa":
            return _kappa(scores, weights)
        terms = scores[f"terms/{'mse' if metric == 'rmse' else metric}"]
        total, count = (weights @ np.bincount(scores["unit"], column) for column in terms.T)
        ratio: Array = np.sqrt(total / count) if metric == "rmse" else total / count
    return ratio


def p_value(one: Resampled, other: Resampled) -> float:
    """Two-sided, of the difference over its bootstrap standard error, by Student's t."""
    difference, units = one.values - other.values, one.units
    if difference[0] == 0:
        return 1.0
    error = np.nanstd(difference[1:]) * (units / (units - 1)) ** 0.5
    return float(2 * stdtr(units - 1, -abs(difference[0]) / error)) if error else 0.0


def holm(p_values: Sequence[float]) -> list[float]:
    """P-values corrected for multiple comparisons (Holm 1979)."""
    order = np.argsort(p_values)
    steps = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    return [float(p) for p in np.maximum.accumulate(steps).clip(max=1)[np.argsort(order)]]


def _kappa(scores: dict[str, Array], weights: Array) -> Array:
    """Cohen's kappa with linear weights, from each unit's confusion matrix."""
    classes = np.arange(scores["truth"].shape[1])
    by_unit = np.zeros((weights.shape[1], len(classes), len(classes)))
    unit = scores["unit"][scores["label_row"]]
    np.add.at(by_unit, (unit, scores["truth"].argmax(1), scores["probability"].argmax(1)), 1)
    seen, distance = np.tensordot(weights, by_unit, 1), np.abs(classes[:, None] - classes)
    chance = (
        seen.sum(2, keepdims=True) * seen.sum(1, keepdims=True) / seen.sum((1, 2), keepdims=True)
    )
    kappa: Array = 1 - (seen * distance).sum((1, 2)) / (chance * distance).sum((1, 2))
    return kappa


def _macro_area(scores: dict[str, Array], metric: str, weights: Array) -> Array:
    unit, areas = scores["unit"][scores["label_row"]], []
    columns = list(zip(scores["probability"].T, scores["truth"].T, strict=True))
    exclusive = len(columns) == 2 and (scores["truth"].sum(1) == 1).all()
    for probability, truth in columns[1:] if exclusive else columns:
        chunks = np.array_split(weights, 1 + len(weights) * len(unit) // _CELLS_AT_ONCE)
        if (truth == 1).any() and (truth == 0).any():
            parts = (_area(probability, truth, chunk[:, unit], metric) for chunk in chunks)
            areas.append(np.concatenate(list(parts)))
    defined = np.isfinite(areas)  # a resample may miss a rare class
    macro: Array = np.nansum(areas, 0) / defined.sum(0)
    return macro


def _area(probability: Array, truth: Array, weights: Array, metric: str) -> Array:
    """scikit-learn's weighted AUROC or average precision, for many weightings [R, m] at once."""
    order = np.argsort(-probability)
    ties = np.flatnonzero(np.diff(probability[order], prepend=np.inf))
    positive, negative = (
        np.add.reduceat((weights * (truth == side))[:, order], ties, axis=1) for side in (1, 0)
    )
    found = positive.cumsum(1)
    if metric == "auroc":
        area = (negative * (found - positive / 2)).sum(1) / negative.sum(1)
    else:
        area = (positive * found / np.maximum(found + negative.cumsum(1), 1)).sum(1)
    share: Array = area / found[:, -1]
    return share
