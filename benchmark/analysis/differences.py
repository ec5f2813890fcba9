"""How far each model is behind the best, with intervals that hold for all rows together.

docs/statistics.md has the method, and its error rates in a simulation.
"""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import chdtri, ndtr

from datamodules.arrays import Array

LEVEL = 0.05
FEWEST_UNITS = 10
MARGIN = 0.01  # a model is as good if it is surely behind by less than this share of the best
MOST_AUTOCORRELATION = 0.9
_MOST_POOLED = 100  # models, so that a sweep of thousands does not fill the memory with pairs
_RANGES = np.linspace(0, 12, 481)
_QUANTILES = (np.arange(2000) + 0.5) / 2000

Finding = Literal["as good", "worse", "undecided"]


class Evidence(NamedTuple):
    """What one model's runs say, with the sign that makes lower better."""

    scores: Array  # [S] for each seed
    left_out: Array  # [G] the mean over seeds, without each block of test units
    erratic: bool  # its own seeds may be too few to show how much it varies


class Difference(NamedTuple):
    """How much worse than the best a model is."""

    behind: float
    low: float
    high: float
    p_value: float  # of no difference, corrected as the interval is

    def finding(self, margin: float) -> Finding:
        """What the interval shows, given a margin in the metric's units."""
        if self.high <= margin:
            return "as good"
        return "worse" if self.low > 0 else "undecided"


class _Variance(NamedTuple):
    value: float
    freedom: float


def behind_best(models: Sequence[Evidence], units: int, labelled: bool) -> list[Difference]:
    """The differences of all other models from the first, which may be picked for its score."""
    left_out = np.array([each.left_out for each in models])
    centred = left_out - left_out.mean(1, keepdims=True)
    of_split, of_seeds = _split_variances(centred, not labelled), _seed_variances(models)
    # Models that agree on every label may yet differ on 3 in n: the rule of three.
    least = 3 / units if labelled else 0.0
    differences = []
    for model, split, seeds in zip(models[1:], of_split, of_seeds[1:], strict=True):
        behind = float(model.scores.mean() - models[0].scores.mean())
        variance, freedom = _sum([split, seeds, of_seeds[0]])
        critical = critical_value(len(models), freedom)
        error = max(variance**0.5, least / critical, 1e-300)
        p_value = _exceedance(abs(behind) / error, len(models), freedom)
        reach = critical * error
        differences.append(Difference(behind, behind - reach, behind + reach, p_value))
    return differences


def _split_variances(centred: Array, ordered: bool) -> list[_Variance]:
    """Of each difference from the first model: the jackknife's, widened as for an AR(1) series."""
    blocks, apart = centred.shape[1], centred[1:] - centred[0]
    widening, freedom = np.ones(len(apart)), np.full(len(apart), blocks - 1.0)
    if ordered:
        # Among many pairs, some look independent by chance.
        one, other = np.triu_indices(min(len(centred), _MOST_POOLED), 1)
        usual = np.median(_autocorrelation(centred[one] - centred[other]))
        correlation = np.maximum(_autocorrelation(apart), usual)
        correlation = correlation.clip(0, MOST_AUTOCORRELATION)
        widening = (1 + correlation) / (1 - correlation)
        freedom = np.maximum(freedom / (1 + widening), 2)  # the correlation is an estimate too
    variances = (blocks - 1) * np.square(apart).mean(1) * widening
    return list(map(_Variance, variances, freedom))


def _autocorrelation(series: Array) -> Array:
    """[P] of centred series [P, G] at lag 1, less its bias of -(1 + 4ρ) / G."""
    blocks = series.shape[1]
    seen = (series[:, 1:] * series[:, :-1]).sum(1) / np.square(series).sum(1).clip(min=1e-300)
    unbiased: Array = (seen * blocks + 1) / (blocks - 4)
    return unbiased


def _seed_variances(models: Sequence[Evidence]) -> list[_Variance]:
    """Of each mean over seeds. No erratic model counts as steadier than their median."""
    own = [float(m.scores.var(ddof=1)) if len(m.scores) > 1 else 0.0 for m in models]
    known = [at for at, model in enumerate(models) if model.erratic and len(model.scores) > 1]
    usual = float(np.median([own[at] for at in known])) if known else 0.0
    usual_seeds = min((len(models[at].scores) for at in known), default=2)
    variances = []
    for model, variance in zip(models, own, strict=True):
        seeds = len(model.scores)
        variance = max(variance, usual) if model.erratic else variance
        variances.append(_Variance(variance / seeds, (seeds if seeds > 1 else usual_seeds) - 1))
    return variances


def _sum(parts: list[_Variance]) -> _Variance:
    """With Satterthwaite's degrees of freedom, rounded so that critical values can be reused."""
    total = sum(part.value for part in parts)
    if total == 0:
        return _Variance(0.0, parts[0].freedom)
    freedom = 1 / sum((part.value / total) ** 2 / part.freedom for part in parts)
    return _Variance(float(total), float(f"{freedom:.2g}"))


@cache
def critical_value(models: int, freedom: float) -> float:
    """The standard errors that no pair of equal models exceeds: Tukey's range over √2.

    SciPy's `studentized_range` takes a tenth of a second for each, and the tests compare with it.
    """
    low, high = 0.0, 1000.0
    while high - low > 1e-4:
        middle = (low + high) / 2
        low, high = (
            (middle, high) if _exceedance(middle, models, freedom) > LEVEL else (low, middle)
        )
    return high


def _exceedance(errors: float, models: int, freedom: float) -> float:
    ranges = min(errors, 1e9) * 2**0.5 * _deviations(freedom)
    return float(np.interp(ranges, _RANGES, _range_exceedance(models), right=0).mean())


@cache
def _deviations(freedom: float) -> Array:
    """Evenly likely values of an estimated deviation, when the true one is 1."""
    deviations: Array = np.sqrt(chdtri(freedom, _QUANTILES) / freedom)
    return deviations


@cache
def _range_exceedance(models: int) -> Array:
    """The chance that so many standard normals span more than each of `_RANGES`."""
    top, step = np.linspace(-8, 8, 161, retstep=True)
    density = models * np.exp(-top * top / 2) / np.sqrt(2 * np.pi)
    within = density * (ndtr(top) - ndtr(top - _RANGES[:, None])) ** (models - 1)
    chance: Array = (1 - step * within.sum(1)).clip(0, 1)
    return chance
