"""The distribution of the largest gap among equal models: Tukey's studentized range."""

from functools import cache

import numpy as np
from scipy.special import chdtri, ndtr

from datamodules.arrays import Array

LEVEL = 0.05
_RANGES = np.linspace(0, 12, 481)
_QUANTILES = (np.arange(2000) + 0.5) / 2000


@cache
def critical_value(models: int, freedom: float) -> float:
    """The standard errors that no pair of equal models exceeds: Tukey's range over √2.

    SciPy's `studentized_range` takes a tenth of a second for each, and the tests compare with it.
    """
    low, high = 0.0, 1000.0
    while high - low > 1e-4:
        middle = (low + high) / 2
        low, high = (middle, high) if exceedance(middle, models, freedom) > LEVEL else (low, middle)
    return high


def exceedance(errors: float, models: int, freedom: float) -> float:
    """The chance that some pair of equal models is this many standard errors apart."""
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
