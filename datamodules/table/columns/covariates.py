"""Static values, and inputs that are known in advance, as numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.columns.keyed import Keyed
from datamodules.table.parse.categories import categories_of, positions_in
from datamodules.table.schema import Covariate, Feature
from datamodules.table.sheet import find_name, listed

PRESENT = ""  # the category of a variable that never has a value, and is there or not


class Features(NamedTuple):
    """Covariates of series or of rows."""

    names: list[Feature]
    values: Array  # [n or N, F], NaN where missing

    @property
    def columns(self) -> list[str]:
        """The columns or variables that they come from."""
        return list(dict.fromkeys(column for column, _ in self.names))

    @property
    def labels(self) -> tuple[str, ...]:
        """Names such as `age` and `sex=Female`."""
        return tuple(f"{name}={category}" if category else name for name, category in self.names)

    def take(self, rows: Array) -> "Features":
        """Those of some series or rows."""
        return self._replace(values=self.values[rows])


def joined(parts: Sequence[Features | None]) -> Features | None:
    """The features side by side, if there are any."""
    given = [part for part in parts if part and part.names]
    if not given:
        return None
    names = [name for part in given for name in part.names]
    return Features(names, np.hstack([part.values for part in given]))


def read_covariate(keyed: Keyed, covariate: Covariate, static: bool) -> Features:
    """Numbers as they are, and categories as a 0/1 feature for each: of series, or of rows."""
    (_, column), variable, categories = covariate
    sheet, numbers, name = keyed.sheet, keyed.numbers, variable or column
    if categories == (PRESENT,):
        has_it = np.bincount(keyed.ids.codes, minlength=len(keyed.ids.names))[:, None] > 0
        return Features([(name, PRESENT)], has_it.astype(float))
    if categories is None:
        values = numbers.read(column, f"If they are categories, set data.categories={name}.")
        values = numbers.without_codes(values, spare_flags=True)
    else:
        found = categories_of(sheet, column)
        bare = [each.removesuffix(".0") for each in found.names]
        values = positions_in(categories, found._replace(names=bare))
    values = (keyed.by_series("static", column, values) if static else values)[:, None]
    if categories is None:
        return Features([(name, None)], values)
    size = len(values) * len(categories)
    limits.check_limit(sheet.source, size, limits.MOST_VALUES, "0/1 values", f"Leave {name} out.")
    flags = np.where(np.isnan(values), values, values == np.arange(len(categories)))
    return Features([(name, category) for category in categories], flags.astype(np.float32))


def as_in_run(
    found: Features | None, names: Sequence[Feature], count: int
) -> tuple[Array, list[str]]:
    """[count, F] a run's features, of those that another table has; and notes."""
    found = found or Features([], np.empty((count, 0)))
    values, used = np.full((count, len(names)), np.nan), set()
    for position, (column, category) in enumerate(names):
        own = find_name(column, found.columns)
        if (own, category) in found.names:
            used.add(at := found.names.index((str(own), category)))
            values[:, position] = found.values[:, at]
        elif own and category is None and (own, PRESENT) not in found.names:
            raise InputError(f"{column!r} held numbers in the run, and here it holds text.")
        elif category is not None:
            siblings = [at for at, name in enumerate(found.names) if name[0] == own]
            if siblings or category == PRESENT:
                values[:, position] = 0 * found.values[:, siblings].sum(1)  # NaN stays NaN
    new = [name for at, name in enumerate(found.labels) if at not in used]
    note = f"The run never saw {listed(new)}, which cannot bear on its predictions."
    return values, [note] if new else []
