"""Columns of names: ids, variables and labels. They stay text, so `007` is not `7`."""

from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.table import limits
from datamodules.table.numbers import NO_VALUE, Numbers
from datamodules.table.sheet import Sheet, distinct, key, tidy


class Categories(NamedTuple):
    """A column's names, in an order that does not depend on the order of the rows."""

    names: list[str]
    codes: Array  # [N] positions in `names`


class Labels(NamedTuple):
    """One label a series."""

    values: Array  # [n] the class's position or the number to predict; NaN without a label
    classes: tuple[str, ...]  # none for a number to predict


def in_order(names: list[str]) -> list[str]:
    """Sorted, with whole numbers by their size and without regard to case."""
    return sorted(names, key=lambda name: (name.isdigit() * len(name), name.casefold(), name))


def read_names(sheet: Sheet, column: str, role: str) -> Categories:
    """The ids or the variables. Every row must have one."""
    found = _categories(sheet, column)
    if role == "variable":
        advice = "Check data.variable, or give fewer."
        limits.check_limit(
            sheet.source, len(found.names), limits.MOST_CHANNELS, "variables", advice
        )
    if "" in found.names:
        problem = f"is no {role}. Every row needs one: remove rows of units or totals."
        raise sheet.fault(found.codes == found.names.index(""), column, problem)
    return found


def twins(found: Categories) -> tuple[Array, str] | None:
    """If two names differ in case or spacing alone: the rows of the rarer, and the other name."""
    seen: dict[str, int] = {}
    for code, name in enumerate(found.names):
        first = seen.setdefault(key(name).removesuffix(".0"), code)
        if first != code:
            rare, common = sorted((first, code), key=lambda each: (found.codes == each).sum())
            return found.codes == rare, found.names[common]
    return None


def read_labels(sheet: Sheet, column: str, ids: Categories, numbers: Numbers) -> Labels:
    """Each series' label, which any of its rows may give."""
    values, is_text = numbers.read_or_text(column)
    found = _categories(sheet, column)
    absent = np.isin([name.lower() for name in found.names], NO_VALUE)[found.codes]
    classes: list[str] = []
    if is_text.any():
        if twin := twins(found):
            raise sheet.fault(twin[0], column, f"is spelled {twin[1]!r} elsewhere. Use one.")
        used, values = _ranks(np.where(absent, np.nan, found.codes))
        classes = [found.names[int(code)] for code in used]
        advice = "Check data.label."
        limits.check_limit(sheet.source, len(classes), limits.MOST_CLASSES, "classes", advice)
    else:
        used, ranks = _ranks(values)
        if len(used) <= limits.MOST_CLASSES and (used % 1 == 0).all():
            classes = [found.names[found.codes[np.argmax(values == each)]] for each in used]
            classes, values = [name.removesuffix(".0") for name in classes], ranks
    given = np.flatnonzero(~np.isnan(values))
    labels = np.full(len(ids.names), np.nan)
    labels[ids.codes[given[::-1]]] = values[given[::-1]]  # the first row's
    if (differs := ~np.isnan(values) & (values != labels[ids.codes])).any():
        series = ids.names[ids.codes[differs.argmax()]]
        problem = f"is not the label that series {series!r} had before. A series has one label."
        raise sheet.fault(differs, column, problem)
    return Labels(labels, tuple(classes))


def _categories(sheet: Sheet, column: str) -> Categories:
    texts, codes = distinct(sheet.text(column, trimmed=False))
    spellings = [tidy(text) for text in texts.to_pylist()]
    position = {name: code for code, name in enumerate(in_order(list(set(spellings))))}
    return Categories(list(position), np.array([position[s] for s in spellings], np.int32)[codes])


def _ranks(values: Array) -> tuple[Array, Array]:
    used = np.unique(values[~np.isnan(values)])
    return used, np.where(np.isnan(values), np.nan, np.searchsorted(used, values))
