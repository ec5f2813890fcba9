"""How far each model is behind the best, with intervals that hold for all rows together.

docs/statistics.md has the method, and its error rates in a simulation.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from benchmark.analysis.tukey import critical_value, exceedance
from datamodules.arrays import Array

FEWEST_UNITS = 10
MARGIN = 0.01  # a model is as good if it is surely behind by less than this share of the best
MOST_AUTOCORRELATION = 0.9
_MOST_POOLED = 100  # models, so that a sweep of thousands does not fill the memory with pairs

Finding = Literal["as good", "worse", "undecided"]


class Evidence(NamedTuple):
    """What one model's runs say, with the sign that makes lower better."""

    scores: Array  # [S] for each seed
    left_out: Array  # [G] the mean over seeds, without each block of test units
    erratic: bool  # its own seeds may be too few to show how much it varies
    by_period: Array | None = (
        None  # [K] the mean over seeds in each fold, if it was refitted for each
    )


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


class Variance(NamedTuple):
    """An estimate, with its degrees of freedom."""

    value: float
    freedom: float


class Gap(NamedTuple):
    """How far a model is behind the first one, and what makes that uncertain."""

    behind: float
    of_split: Variance
    of_seeds: tuple[Variance, Variance]  # the model's own, and the first one's
    least_reach: float  # of an interval, to each side

    @property
    def variance(self) -> Variance:
        """That of all the parts together."""
        return _sum([self.of_split, *self.of_seeds])

    def error(self, critical: float) -> float:
        """The standard error, for a test with this critical value."""
        return float(max(self.variance.value**0.5, self.least_reach / critical, 1e-300))

    def difference(self, models: int) -> Difference:
        """With an interval that holds for all the pairs of so many models."""
        freedom = self.variance.freedom
        critical = critical_value(models, freedom)
        behind, error = self.behind, self.error(critical)
        p_value = exceedance(abs(behind) / error, models, freedom)
        return Difference(behind, behind - critical * error, behind + critical * error, p_value)


def behind_best(models: Sequence[Evidence], units: float, labelled: bool) -> list[Difference]:
    """The differences of all other models from the first, which may be picked for its score."""
    return [gap.difference(len(models)) for gap in gaps_from_first(models, units, labelled)]


def gaps_from_first(models: Sequence[Evidence], units: float, labelled: bool) -> list[Gap]:
    """One for each other model. Unless the units are `labelled`, they may follow each other."""
    of_split, of_seeds = _split_variances(centred(models), not labelled), _seed_variances(models)
    # Models that agree on every label may yet differ on 3 in n: the rule of three.
    first, least, gaps = models[0], 3 / units if labelled else 0.0, []
    for model, split, seeds in zip(models[1:], of_split, of_seeds[1:], strict=True):
        if model.by_period is not None and first.by_period is not None:
            split = _wider(split, model.by_period - first.by_period, len(models))
        behind = float(model.scores.mean() - first.scores.mean())
        gaps.append(Gap(behind, split, (seeds, of_seeds[0]), least))
    return gaps


def centred(models: Sequence[Evidence]) -> Array:
    """[M, G] how far each model's score moves without each block."""
    left_out = np.array([each.left_out for each in models])
    moves: Array = left_out - left_out.mean(1, keepdims=True)
    return moves


def _wider(jackknife: Variance, by_period: Array, models: int) -> Variance:
    """The jackknife does not see the luck of each refit. A t interval over the periods does."""
    count = len(by_period)
    between = Variance(float(by_period.var(ddof=1)) / count, count - 1)
    return max(
        (jackknife, between),
        key=lambda each: each.value * critical_value(models, _sum([each]).freedom) ** 2,
    )


def _split_variances(moves: Array, ordered: bool) -> list[Variance]:
    """Of each difference from the first model: the jackknife's, widened as for an AR(1) series."""
    blocks, apart = moves.shape[1], moves[1:] - moves[0]
    widening, freedom = np.ones(len(apart)), np.full(len(apart), blocks - 1.0)
    if ordered:
        # Among many pairs, some look independent by chance.
        one, other = np.triu_indices(min(len(moves), _MOST_POOLED), 1)
        usual = np.median(_autocorrelation(moves[one] - moves[other]))
        correlation = np.maximum(_autocorrelation(apart), usual)
        correlation = correlation.clip(0, MOST_AUTOCORRELATION)
        widening = (1 + correlation) / (1 - correlation)
        freedom = np.maximum(freedom / (1 + widening), 2)  # the correlation is an estimate too
    variances = (blocks - 1) * np.square(apart).mean(1) * widening
    return list(map(Variance, variances, freedom))


def _autocorrelation(series: Array) -> Array:
    """[P] of centred series [P, G] at lag 1, less its bias of -(1 + 4ρ) / G."""
    blocks = series.shape[1]
    seen = (series[:, 1:] * series[:, :-1]).sum(1) / np.square(series).sum(1).clip(min=1e-300)
    unbiased: Array = (seen * blocks + 1) / (blocks - 4)
    return unbiased


def _seed_variances(models: Sequence[Evidence]) -> list[Variance]:
    """Of each mean over seeds. No erratic model counts as steadier than their median."""
    own = [float(m.scores.var(ddof=1)) if len(m.scores) > 1 else 0.0 for m in models]
    known = [at for at, model in enumerate(models) if model.erratic and len(model.scores) > 1]
    usual = float(np.median([own[at] for at in known])) if known else 0.0
    usual_seeds = min((len(models[at].scores) for at in known), default=2)
    variances = []
    for model, variance in zip(models, own, strict=True):
        seeds = len(model.scores)
        variance = max(variance, usual) if model.erratic else variance
        variances.append(Variance(variance / seeds, (seeds if seeds > 1 else usual_seeds) - 1))
    return variances


def _sum(parts: list[Variance]) -> Variance:
    """With Satterthwaite's degrees of freedom, rounded so that critical values can be reused."""
    total = sum(part.value for part in parts)
    if total == 0:
        return Variance(0.0, parts[0].freedom)
    freedom = 1 / sum((part.value / total) ** 2 / part.freedom for part in parts)
    return Variance(float(total), float(f"{freedom:.2g}"))
