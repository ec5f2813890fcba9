"""What keeps a table from deciding on a row, and about how much more of it would do."""

from typing import Literal, NamedTuple

from benchmark.analysis.differences import Gap, Variance

FACTORS = (1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 50, 100)
_MOST_FREEDOM = 50  # that more units bring, since they are put in a bounded number of blocks

Limit = Literal["seeds", "test data", "seeds and test data"]


class Shortfall(NamedTuple):
    """So many times as much of the `limit` would decide, if the gap stayed as it was measured."""

    limit: Limit
    factor: float | None  # None if the largest of `FACTORS` would not do


def shortfall(gap: Gap, models: int, margin: float) -> Shortfall:
    """The one of seeds and test data that needs to grow less; or both, if neither does alone."""

    def decides(seeds: float, units: float) -> bool:
        return _grown(gap, seeds, units).difference(models).finding(margin) != "undecided"

    for factor in FACTORS:
        if decides(factor, 1):
            return Shortfall("seeds", factor)
        if decides(1, factor):
            return Shortfall("test data", factor)
    both = next((factor for factor in FACTORS if decides(factor, factor)), None)
    has_seed_noise = any(each.value for each in gap.of_seeds)
    return Shortfall("seeds and test data" if has_seed_noise else "test data", both)


def _grown(gap: Gap, seeds: float, units: float) -> Gap:
    own, first = (Variance(value / seeds, (free + 1) * seeds - 1) for value, free in gap.of_seeds)
    value, free = gap.of_split
    of_split = Variance(value / units, min(free * units, max(free, _MOST_FREEDOM)))
    return Gap(gap.behind, of_split, (own, first), gap.least_reach / units)
