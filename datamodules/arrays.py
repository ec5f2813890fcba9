"""NumPy arrays, and runs of consecutive rows within them. It loads without torch."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def starts_of(lengths: Array) -> Array:
    """Where runs of these lengths begin, when they lie end to end."""
    starts: Array = np.cumsum(lengths) - lengths
    return starts


def within(lengths: Array) -> Array:
    """0, 1, ... up to each length in turn."""
    counts: Array = np.arange(lengths.sum()) - starts_of(lengths).repeat(lengths)
    return counts
