"""Skill scores and win rates over many data sets, as in fev (Shchur et al. 2025), and a test.

A source counts once, however many tables it has, and is the unit of every interval and test.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from benchmark.analysis.claims import Claim, first_is_best
from benchmark.analysis.differences import Evidence
from benchmark.analysis.tukey import LEVEL, critical_value
from datamodules.arrays import Array

MOST_RATIO = 100  # of an error to the floor's, either way, so that no one table decides


class Estimate(NamedTuple):
    """A mean over sources, and its t interval."""

    mean: float
    low: float
    high: float


def log_ratios(errors: Array, floors: Array, sources: Array) -> Array:
    """[M, S] from errors [M, T], the floor's errors [T] and each table's source [T]."""
    return _by_source(np.log((errors / floors).clip(1 / MOST_RATIO, MOST_RATIO)), sources)


def skill_scores(ratios: Array) -> list[Estimate]:
    """One less the geometric mean of each model's errors over the floor's."""
    means = map(_estimate, ratios)
    return [Estimate(*(0.0 - math.expm1(end) for end in (m.mean, m.high, m.low))) for m in means]


def win_rates(errors: Array, sources: Array) -> list[Estimate]:
    """The share of the other models that each is ahead of, where a tie is half a win."""
    wins = (errors[:, None] < errors).sum(1) + ((errors[:, None] == errors).sum(1) - 1) / 2
    rates = _by_source(wins / (len(errors) - 1), sources)
    return [Estimate(*np.clip(_estimate(each), 0, 1)) for each in rates]


def clearly_behind(ratios: Array) -> Array:
    """[M] true for those behind the best, by a step-down Tukey test on the paired log errors."""
    models, sources = ratios.shape
    apart = ratios - ratios[ratios.mean(1).argmin()]
    errors = apart.mean(1) / (apart.std(1, ddof=1) / sources**0.5).clip(min=1e-12)
    behind = np.zeros(models, bool)
    while (left := models - int(behind.sum())) > 1:
        found = errors > critical_value(left, sources - 1)
        if not (found & ~behind).any():
            break
        behind |= found
    return behind


def claim_over_sources(ratios: Array) -> Claim[int]:
    """Whether the first model is the best."""
    left_out = (ratios.sum(1, keepdims=True) - ratios) / (ratios.shape[1] - 1)
    evidence = [Evidence(own.mean(keepdims=True), own, erratic=False) for own in left_out]
    return first_is_best(evidence, units=math.inf, labelled=True)


def _by_source(values: Array, sources: Array) -> Array:
    return np.stack([values[:, sources == each].mean(1) for each in np.unique(sources)], 1)


def _estimate(values: Array) -> Estimate:
    mean, count = float(values.mean()), len(values)
    reach = float(stdtrit(count - 1, 1 - LEVEL / 2) * values.std(ddof=1) / count**0.5)
    return Estimate(mean, mean - reach, mean + reach)
