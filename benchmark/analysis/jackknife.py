"""A run's metric with each block of test units left out in turn: the luck of the test split."""

import zipfile
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from lit_models.metrics.definitions import metric_of

MOST_BLOCKS = 100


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
            left_out = metric_of(metric).left_out(scores, block, int(block.max()) + 1)
        return Jackknife(left_out, units, labelled)
    except (KeyError, ValueError, IndexError):
        return None


def score_among(scores: dict[str, Array], metric: str, samples: Array) -> float | None:
    """The metric of the `samples` [n] that are true. None if the scores do not hold its parts."""
    try:
        with np.errstate(invalid="ignore", divide="ignore"):
            return float(metric_of(metric).left_out(scores, (~samples).astype(int), blocks=2)[1])
    except KeyError:
        return None


def blocks_of(units: int, labelled: bool) -> Array:
    """[units] each one's block. Neighbours share one, but labelled files may be sorted by class."""
    # RandomState, because its stream is frozen and the shipped reference must pair with new runs.
    order = np.random.RandomState(0).permutation(units) if labelled else np.arange(units)
    return order * min(units, MOST_BLOCKS) // units
