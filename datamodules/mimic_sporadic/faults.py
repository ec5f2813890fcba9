"""The faults of the published notebooks, on which the published cohorts depend.

Each function imitates one. `data.faults=false` leaves them all out.
"""

import numpy as np
import pandas as pd

from datamodules.arrays import Array


def inexact_seconds(seconds: Array) -> Array:
    """Before 1.5, pandas multiplied a duration's nanoseconds by 1e-9, which may land too high.

    Some infusions then gain a piece, and some events go into the next bin.
    """
    inexact: Array = seconds * 1e9 * 1e-9
    return inexact


def overflowing_age(days: pd.Series) -> pd.Series:
    """MIMIC-III makes those over 89 some 300 years old, which was negative in pandas 0.23."""
    return days.where(days <= np.iinfo(np.int64).max / 86_400e9, -1)


def with_namesakes(doomed: pd.Series, number: pd.Series) -> pd.Series:
    """Rows were dropped by an index that was not unique, so others of their number went too."""
    return number.isin(number[doomed])


def input_numbers(inputs: pd.DataFrame) -> pd.Series:
    """That index for inputs: each of the four `kind`s was numbered from 0."""
    return inputs.groupby("kind").cumcount()


def value_numbers(values: pd.DataFrame) -> pd.Series:
    """That index for merged values: in each source, the count of the `events` before it."""
    return values.groupby("source").events.cumsum() - values.events


def maximum_with_empty_cells(values: pd.DataFrame) -> pd.Series:
    """A minute's maximum took each other variable's row as a 0, which erased negative values."""
    is_alone = values.groupby(["hadm_id", "tick"]).value.transform("size") == 1
    return values.value.where(is_alone, values.value.clip(lower=0))
