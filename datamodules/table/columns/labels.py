"""Reading a column of labels."""

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.table.columns.keyed import Keyed
from datamodules.table.parse.categories import categories_of, positions_in
from datamodules.table.schema import Label


def read_labels(keyed: Keyed, label: Label) -> Array:
    """[M] at each step, or else [n]: the class's position or the number; NaN without a label."""
    numbers = keyed.numbers
    if label.classes and not label.numbers:
        values = positions_in(label.classes, categories_of(keyed.sheet, label.name))
    else:
        values = numbers.read(label.name, "data.task=regress needs numbers.")
        values = numbers.without_codes(values, spare_flags=True)
    if label.numbers:
        positions = pd.Index(label.numbers).get_indexer(pd.Index(values))
        values = np.where(positions < 0, np.nan, positions)
    return values if label.per_step else keyed.by_series("label", label.name, values)
