"""Columns of names: ids, variables and categories. They stay text, so `007` is not `7`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from datamodules.arrays import Array
from datamodules.table.sheet import Sheet, distinct, key, tidy

JOINT = "\x1f"  # between the columns of one id; `tidy` leaves none in a name


class Categories(NamedTuple):
    """A column's names, in an order that does not depend on the order of the rows."""

    names: list[str]
    codes: Array  # [N] positions in `names`


def in_order(names: list[str]) -> list[str]:
    """Sorted, with whole numbers by their size and without regard to case."""

    def place(name: str) -> tuple[int, str, str]:
        return len(name) if name.isdigit() else 0, name.casefold(), name

    return sorted(names, key=place)


def categories_of(sheet: Sheet, column: str) -> Categories:
    """A column's names, of which the empty one may be one."""
    texts, codes = distinct(sheet.text(column, trimmed=False))
    spellings = [tidy(text) for text in texts.to_pylist()]
    position = {name: code for code, name in enumerate(in_order(list(set(spellings))))}
    return Categories(
        list(position), np.array([position[s] for s in spellings], np.int32).take(codes)
    )


def read_names(sheet: Sheet, column: str, role: str) -> Categories:
    """The ids or the variables. Every row must have one."""
    found = categories_of(sheet, column)
    if "" in found.names:
        problem = f"is no {role}. Every row needs one."
        raise sheet.unreadable(found.codes == found.names.index(""), column, problem)
    return found


def read_ids(sheet: Sheet, columns: tuple[str, ...]) -> Categories:
    """The series that these columns tell apart together. Without a column there is one."""
    if not columns:
        return Categories([""], np.zeros(len(sheet.table), np.int32))
    ids = read_names(sheet, columns[0], "id")
    for column in columns[1:]:
        more = read_names(sheet, column, "id")
        codes, used = pd.factorize(ids.codes.astype(np.int64) * len(more.names) + more.codes, True)
        pairs = zip(*np.divmod(used, len(more.names)), strict=True)
        ids = Categories([ids.names[a] + JOINT + more.names[b] for a, b in pairs], codes)
    return ids


def shown(id: str) -> str:
    """An id of several columns as one text."""
    return id.replace(JOINT, "/")


def positions_in(names: Sequence[str], found: Categories) -> Array:
    """[N] the position of each row's name among these, or NaN."""
    position = {name: at for at, name in enumerate(names)}
    positions: Array = np.array([position.get(name, np.nan) for name in found.names], float)
    return positions.take(found.codes)


def type_of(sheet: Sheet, column: str) -> str | None:
    """Arrow's name for the type of a column of numbers, truths or days; None for any other."""
    kind, types = sheet.table[column].type, pa.types
    tests = (types.is_integer, types.is_floating, types.is_boolean, types.is_date32)
    return str(kind) if any(test(kind) for test in tests) else None


def as_type(names: Sequence[str], kind: str | None) -> Array:
    """Names as the values that they were, in a column of this type."""
    if kind is None:
        return np.array(names, object)
    return np.asarray(pa.array(names, pa.string()).cast(pa.type_for_alias(kind)))


def twins(found: Categories, among: Sequence[str] | None = None) -> tuple[Array, str] | None:
    """If two names differ in case or spacing alone: the rows of the rarer, and the other name."""
    seen: dict[str, int] = {}
    compared = set(found.names if among is None else among)
    for code, name in (each for each in enumerate(found.names) if each[1] in compared):
        first = seen.setdefault(key(name).removesuffix(".0"), code)
        if first != code:
            rare, common = sorted((first, code), key=lambda each: (found.codes == each).sum())
            return found.codes == rare, found.names[common]
    return None
