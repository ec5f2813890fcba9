"""Static values, inputs that are known in advance, and the cycles of dates, as numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.categories import categories_of
from datamodules.table.guessing.magnitudes import check_codes
from datamodules.table.keyed import Keyed
from datamodules.table.numbers import NO_VALUE
from datamodules.table.reading import NONE, names_in
from datamodules.table.sheet import find_name, listed

PRESENT = ""  # the category of a variable that never has a value, and is there or not
Name = tuple[str, str | None]  # a column, and for a 0/1 feature the category that it stands for


class Features(NamedTuple):
    """Covariates of series or of rows."""

    names: list[Name]
    values: Array  # [n or N, F], NaN where missing

    @property
    def columns(self) -> list[str]:
        """The columns or variables that they come from."""
        return list(dict.fromkeys(column for column, _ in self.names))

    @property
    def spelled(self) -> tuple[str, ...]:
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


def encoded(keyed: Keyed, column: str, static: bool, name: str | None = None) -> Features:
    """A column of numbers as it is, and one of categories as a 0/1 feature for each.

    They are of series if `static`, and else of rows. `name` is the variable's, in long form.
    """
    sheet, numbers, name = keyed.sheet, keyed.numbers, name or column
    values, is_text = numbers.read_or_text(column)
    values, categories = numbers.without_codes(values, spare_flags=True), None
    is_declared = find_name(name, names_in(keyed.reading.categories))
    if is_declared or (is_text.any() and np.isnan(values).all()):
        found = categories_of(sheet, column)
        absent = np.isin([each.lower() for each in found.names], [*NO_VALUE, *numbers.declared])
        categories = [each.removesuffix(".0") for each in np.array(found.names, object)[~absent]]
        values = np.where(absent, np.nan, np.cumsum(~absent) - 1)[found.codes]
        what = f"categories of {name!r}"
        limits.check_limit(
            sheet.source, len(categories), limits.MOST_CLASSES, what, "Leave it out."
        )
    else:
        numbers.refuse(is_text, column, f"If they are categories, set data.categories={name}.")
        if keyed.reading.missing_values != NONE:
            check_codes(sheet, name, values[~np.isnan(values)])
    values = (keyed.by_series("static", column, values) if static else values)[:, None]
    if categories is None:
        return Features([(name, None)], values)
    size = len(values) * len(categories)
    limits.check_limit(sheet.source, size, limits.MOST_VALUES, "0/1 values", f"Leave {name} out.")
    flags = np.where(np.isnan(values), values, values == np.arange(len(categories)))
    return Features([(name, category) for category in categories], flags.astype(np.float32))


def static_variables(rows: Keyed, variable: str, value: str) -> Features | None:
    """From rows of a long table. A variable without any value marks the series that have it."""
    variables, count, parts = categories_of(rows.sheet, variable), len(rows.ids.names), []
    advice, source = "Choose some with data.static.", rows.sheet.source
    limits.check_limit(source, len(variables.names), limits.MOST_CHANNELS, "static values", advice)
    limits.check_limit(source, len(variables.names) * count, limits.MOST_VALUES, "values", advice)
    for code, name in enumerate(variables.names):
        own = rows.where(variables.codes == code)
        if own.sheet.is_empty(value).all():
            has_it = np.bincount(own.ids.codes, minlength=count)[:, None] > 0
            parts.append(Features([(name, PRESENT)], has_it.astype(float)))
        else:
            parts.append(encoded(own, value, static=True, name=name))
    return joined(parts)


def as_in_run(found: Features | None, names: list[Name], count: int, warnings: list[str]) -> Array:
    """[count, F] a run's features, of those that another table has."""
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
    if new := [name for at, name in enumerate(found.spelled) if at not in used]:
        warnings.append(f"The run never saw {listed(new)}, which cannot bear on its predictions.")
    return values
