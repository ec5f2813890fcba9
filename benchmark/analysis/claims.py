"""A test of the claim that one model, which was named beforehand, is the best."""

from collections.abc import Sequence
from typing import Generic, Literal, NamedTuple, TypeVar

import numpy as np
from scipy.special import ndtr, stdtrit

from benchmark.analysis.differences import Evidence, Gap, centred, gaps_from_first
from benchmark.analysis.tukey import LEVEL
from datamodules.arrays import Array

_DRAWS = 20_000

Rival = TypeVar("Rival")
Answer = Literal["yes", "no", "undecided"]


class Claim(NamedTuple, Generic[Rival]):
    """What the tests found of the rivals."""

    ahead: list[Rival]  # clearly, of the named model
    unbeaten: list[Rival]  # that it is not clearly ahead of

    def by_name(self: "Claim[int]", names: Sequence[str]) -> "Claim[str]":
        """The same, with names in place of positions among the models."""
        return Claim([names[at] for at in self.ahead], [names[at] for at in self.unbeaten])

    @property
    def answer(self) -> Answer:
        """Whether it is the best."""
        return "no" if self.ahead else "undecided" if self.unbeaten else "yes"


def first_is_best(models: Sequence[Evidence], units: float, labelled: bool) -> Claim[int]:
    """One rival that is ahead refutes the claim, so those tests are corrected, as Hsu's are.

    To prove it, each rival must be beaten, which needs no correction.
    """
    if len(models) < 2:
        return Claim([], [])
    gaps = gaps_from_first(models, units, labelled)
    corrected = float(ndtr(_largest_by_chance(_correlation(models, gaps))))

    def exceeds(gap: Gap, sign: int, confidence: float) -> bool:
        critical = float(stdtrit(gap.variance.freedom, confidence))
        return sign * gap.behind > critical * gap.error(critical)

    rivals = list(enumerate(gaps, start=1))
    return Claim(
        [at for at, gap in rivals if exceeds(gap, -1, max(corrected, 1 - LEVEL))],
        [at for at, gap in rivals if not exceeds(gap, 1, 1 - LEVEL)],
    )


def _correlation(models: Sequence[Evidence], gaps: list[Gap]) -> Array:
    """[R, R] of the gaps, which share the test split and the first model's seeds."""
    moves = centred(models)
    apart = moves[1:] - moves[0]
    of_split = np.array([gap.of_split.value for gap in gaps])
    apart *= np.sqrt(of_split / np.square(apart).sum(1).clip(min=1e-300))[:, None]
    covariance = apart @ apart.T + gaps[0].of_seeds[1].value
    errors = np.sqrt([gap.variance.value for gap in gaps]).clip(min=1e-150)
    correlation: Array = covariance / np.outer(errors, errors)
    np.fill_diagonal(correlation, 1)
    return correlation


def _largest_by_chance(correlation: Array) -> float:
    """What the largest of standard normals with this correlation seldom exceeds."""
    sizes, axes = np.linalg.eigh(correlation)
    draws = np.random.default_rng(0).standard_normal((len(sizes), _DRAWS), np.float32)
    return float(np.quantile(((axes * np.sqrt(sizes.clip(min=0))) @ draws).max(0), 1 - LEVEL))
