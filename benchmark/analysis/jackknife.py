"""A run's metric with each block of test units left out in turn: the luck of the test split."""

import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array

MOST_BLOCKS = 100
AREAS = ("auroc", "auprc", "auroc_micro", "auprc_micro")


class Jackknife(NamedTuple):
    """Its blocks depend on the test split alone, so those of two runs are paired."""

    left_out: Array  # [G] the metric without each block
    units: int
    labelled: bool  # then units are independent; otherwise they may follow each other in time


def read_scores(path: Path) -> dict[str, Array]:
    """A run's per-sample scores; none if the file is absent or damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, EOFError, ValueError, zipfile.BadZipFile):
        return {}


def jackknife_of_file(path: Path, metric: str) -> Jackknife | None:
    """`jackknife` of a file of scores, computed once for the terminal, W&B and the report."""
    try:
        status = path.stat()
    except OSError:
        return None
    return _remembered(path.resolve(), metric, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=50_000)
def _remembered(path: Path, metric: str, version: tuple[int, int]) -> Jackknife | None:
    return jackknife(read_scores(path), metric)


def jackknife(scores: dict[str, Array], metric: str) -> Jackknife | None:
    """None if the scores do not hold the metric's parts, as for a user's own metric."""
    try:
        units, labelled = int(scores["unit"].max()) + 1, "truth" in scores
        block = blocks_of(units, labelled)[scores["unit"]]
        with np.errstate(invalid="ignore", divide="ignore"):
            return Jackknife(
                _left_out(scores, metric, block, int(block.max()) + 1), units, labelled
            )
    except (KeyError, ValueError, IndexError):
        return None


def score_among(scores: dict[str, Array], metric: str, samples: Array) -> float | None:
    """The metric of the `samples` [n] that are true. None if the scores do not hold its parts."""
    try:
        with np.errstate(invalid="ignore", divide="ignore"):
            return float(_left_out(scores, metric, (~samples).astype(int), blocks=2)[1])
    except KeyError:
        return None


def blocks_of(units: int, labelled: bool) -> Array:
    """[units] each one's block. Neighbours share one, but labelled files may be sorted by class."""
    # RandomState, because its stream is frozen and the shipped reference must pair with new runs.
    order = np.random.RandomState(0).permutation(units) if labelled else np.arange(units)
    return order * min(units, MOST_BLOCKS) // units


def _left_out(scores: dict[str, Array], metric: str, block: Array, blocks: int) -> Array:
    if metric in AREAS:
        areas = np.array(list(_areas(scores, metric, block[scores["label_row"]], blocks)))
        return _mean_of_defined(areas.reshape(-1, blocks), axis=0)
    if metric == "kappa":
        return _kappa(scores, block[scores["label_row"]], blocks)
    terms = scores[f"terms/{'mse' if metric == 'rmse' else metric}"]
    terms = terms.reshape(len(block), -1, 2)  # a macro average has a total and a count a channel
    sums = np.zeros((blocks, *terms.shape[1:]))
    np.add.at(sums, block, terms)
    rest = sums.sum(0) - sums
    means = _mean_of_defined(rest[..., 0] / rest[..., 1], axis=1)
    return np.sqrt(means) if metric == "rmse" else means


def _mean_of_defined(values: Array, axis: int) -> Array:
    """A block may hold all of a rare class or channel."""
    defined = np.isfinite(values)
    mean: Array = np.where(defined, values, 0).sum(axis) / defined.sum(axis)
    return mean


def _kappa(scores: dict[str, Array], block: Array, blocks: int) -> Array:
    """Cohen's kappa with linear weights, from each block's confusion matrix."""
    classes = np.arange(scores["truth"].shape[1])
    own = np.zeros((blocks, len(classes), len(classes)))
    np.add.at(own, (block, scores["truth"].argmax(1), scores["probability"].argmax(1)), 1)
    seen, distance = own.sum(0) - own, np.abs(classes[:, None] - classes)
    chance = (
        seen.sum(2, keepdims=True) * seen.sum(1, keepdims=True) / seen.sum((1, 2), keepdims=True)
    )
    kappa: Array = 1 - (seen * distance).sum((1, 2)) / (chance * distance).sum((1, 2))
    return kappa


def _areas(scores: dict[str, Array], metric: str, block: Array, blocks: int) -> Iterator[Array]:
    """[G] for each class or label that the metric averages."""
    probability, truth = scores["probability"].T, scores["truth"].T
    if metric.endswith("_micro"):
        block = np.tile(block, len(truth))
        probability, truth = probability.reshape(1, -1), truth.reshape(1, -1)
    elif len(truth) == 2 and (truth.sum(0) == 1).all():
        probability, truth = probability[1:], truth[1:]
    for given, holds in zip(probability, truth, strict=True):
        if (holds == 1).any() and (holds == 0).any():
            yield _area(given, holds, block, blocks, metric.startswith("auroc"))


def _area(probability: Array, truth: Array, block: Array, blocks: int, roc: bool) -> Array:
    """[G] AUROC or average precision. Both change only at the positives' probabilities."""
    steps = np.unique(-probability[truth == 1])
    reached, passed = (np.searchsorted(steps, -probability, side) for side in ("left", "right"))

    def counts(rows: Array) -> Array:
        """[3, steps] positives at each step, and negatives that are at or above, and above it."""
        positive, negative = rows[truth[rows] == 1], rows[truth[rows] == 0]
        places = (reached[positive], reached[negative], passed[negative])
        found = np.array([np.bincount(each, minlength=len(steps) + 1) for each in places])
        found[1:] = found[1:].cumsum(1)
        return found

    order = np.argsort(block, kind="stable")
    whole, areas = counts(order), []
    for rows in np.split(order, np.bincount(block, minlength=blocks).cumsum()[:-1]):
        positives, at_or_above, above = whole - counts(rows)
        found = positives.cumsum()
        if roc:
            merit = 1 - (at_or_above + above) / (2 * above[-1])
        else:
            merit = found / np.maximum(found + at_or_above, 1)
        areas.append(positives @ merit / found[-1])
    return np.array(areas)
