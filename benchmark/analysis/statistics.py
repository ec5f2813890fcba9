"""A score's spread over seeds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Spread(NamedTuple):
    """A metric over seeds. With one seed, only the mean is known."""

    mean: float
    deviation: float | None = None


def spread(values: Sequence[float]) -> Spread:
    """The mean and the sample deviation."""
    deviation = float(np.std(values, ddof=1)) if len(values) > 1 else None
    return Spread(float(np.mean(values)), deviation)
