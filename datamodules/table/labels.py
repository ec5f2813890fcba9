"""Labels: one for a series or one for each step, in the table or in a file of their own."""

from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.categories import categories_of, twins
from datamodules.table.clock import Clock
from datamodules.table.guessing.columns import Roles
from datamodules.table.guessing.magnitudes import check_codes
from datamodules.table.guessing.names import matches, surely
from datamodules.table.keyed import Keyed, find_column
from datamodules.table.numbers import NO_VALUE, looks_numeric
from datamodules.table.reading import NONE
from datamodules.table.sheet import find_name, listed

_TRUTHS = {True: ("yes", "true", "on", "1"), False: ("no", "false", "off", "0")}  # YAML's words
_MANY_CLASSES = 10


class Labels(NamedTuple):
    """A label for each series, or for each row."""

    name: str
    values: Array  # the class's position or the number to predict; NaN without a label
    classes: tuple[str, ...]  # none for a number to predict. Of two, the second is the positive
    per_step: bool = False


def labels_in_table(table: Keyed, column: str) -> Labels:
    """[n] if each series has one label, on any of its rows, and else [M]."""
    labels = _read(table, column)
    each, differs = table.firsts(labels.values)
    if not differs.any():
        return _with_positive(table, labels._replace(values=each))
    changing = len(np.unique(table.ids.codes[differs]))
    table.sheet.warnings.append(
        f"{column!r} changes within {changing:,} series, so it is a label at each step."
    )
    return _with_positive(table, labels._replace(per_step=True))


def labels_in_file(file: Keyed, roles: Roles, clock: Clock) -> tuple[Labels, Array | None]:
    """[n] labels; or if the file has times, [M] labels and their times."""
    times = [name for time in roles.time if (name := find_name(time, file.others))]
    if len(times) < len(roles.time) or not times:
        times = [n for n in file.others if surely("time", n) or matches("prediction time", n)][:1]
    column = file.reading.label
    if column is None:
        names = [n for n in file.others if n not in times and not file.sheet.is_empty(n).all()]
        if len(names) != 1:
            raise file.sheet.lacks("say with data.label which column is the label")
        column = file.sheet.guesses["label"] = names[0]
    labels = _read(file, find_column("label", column, [file])[1])
    if times:
        return _with_positive(file, labels._replace(per_step=True)), file.times(tuple(times), clock)
    each = file.by_series("label", labels.name, labels.values)
    return _with_positive(file, labels._replace(values=each)), None


def _read(keyed: Keyed, column: str) -> Labels:
    """[M] classes in sorted order, or numbers."""
    sheet, task, numbers = keyed.sheet, keyed.reading.task, keyed.numbers
    values, is_text = numbers.read_or_text(column)
    values, found = numbers.without_codes(values, spare_flags=True), categories_of(sheet, column)
    if keyed.reading.missing_values != NONE:
        check_codes(sheet, column, values[np.isfinite(values)])
    if task == "regress":
        numbers.refuse(is_text, column, "data.task=regress needs numbers.")
        return Labels(column, values, ())
    if is_text.any():
        if twin := twins(found):
            raise sheet.fault(twin[0], column, f"is spelled {twin[1]!r} elsewhere. Use one.")
        absent = np.isin([name.lower() for name in found.names], [*NO_VALUE, *numbers.declared])
        values = np.where(absent[found.codes], np.nan, found.codes)
    given = np.flatnonzero(~np.isnan(values))
    used, first = np.unique(values[given], return_index=True)
    if task is None and not is_text.any():
        is_classes = len(used) <= limits.MOST_CLASSES and (used % 1 == 0).all()
        sheet.guesses["task"] = "classify" if is_classes else "regress"
        if not is_classes:
            return Labels(column, values, ())
        if len(used) > _MANY_CLASSES:
            sheet.warnings.append(
                f"The whole numbers in {column!r} were taken as {len(used)} classes. If they are "
                "amounts, set data.task=regress."
            )
    limits.check_limit(sheet.source, len(used), limits.MOST_CLASSES, "classes", "Check data.label.")
    classes = [found.names[code] for code in found.codes[given[first]]]
    classes = classes if is_text.any() else [name.removesuffix(".0") for name in classes]
    ranks = np.where(np.isnan(values), np.nan, np.searchsorted(used, values))
    return Labels(column, ranks, tuple(classes))


def _with_positive(keyed: Keyed, labels: Labels) -> Labels:
    """With the positive class second: the one that is given, or of two words the rarer."""
    given, classes = keyed.reading.positive, labels.classes
    if len(classes) != 2:
        if given is not None:
            raise InputError(f"data.positive needs two classes, and there are {len(classes)}.")
        return labels
    if given is None:
        are_words = not all(map(_is_flag, classes))
        is_first = are_words and (labels.values == 0).sum() < (labels.values == 1).sum()
        keyed.sheet.guesses["positive"] = classes[0] if is_first else classes[1]
    else:
        words = _TRUTHS[given] if isinstance(given, bool) else (given,)
        named = [name for word in words if (name := find_name(word, list(classes)))]
        if not named:
            raise InputError(f"data.positive={given} is none of {listed(list(classes))}.")
        is_first = named[0] == classes[0]
    return labels._replace(values=1 - labels.values, classes=classes[::-1]) if is_first else labels


def _is_flag(name: str) -> bool:
    return name.lower() in ("true", "false") or looks_numeric(name)
