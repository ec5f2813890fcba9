"""Where the label is, and whether it is a class or a number."""

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.column_names import matches, surely
from datamodules.table.columns.keyed import Keyed
from datamodules.table.infer.values import code_notes
from datamodules.table.parse.categories import categories_of, twins, type_of
from datamodules.table.parse.numbers import NO_VALUE, looks_numeric
from datamodules.table.schema import Label, Roles
from datamodules.table.sheet import find_name, listed

_TRUTHS = {True: ("yes", "true", "on", "1"), False: ("no", "false", "off", "0")}  # YAML's words
_MANY_CLASSES = 10


def label_file_columns(file: Keyed, roles: Roles) -> tuple[str, tuple[str, ...]]:
    """A label file's column of labels, and its time columns if it has any."""
    times = [name for time in roles.time if (name := find_name(time, file.others))]
    if len(times) < len(roles.time) or not times:
        times = [n for n in file.others if surely("time", n) or matches("prediction time", n)][:1]
    if given := file.options.label:
        if not (column := find_name(given, file.sheet.names)):
            raise file.sheet.lacks(f"data.label={given} is no column")
        return column, tuple(times)
    names = [n for n in file.others if n not in times and not file.sheet.is_empty(n).all()]
    if len(names) != 1:
        raise file.sheet.lacks("say with data.label which column is the label")
    return names[0], tuple(times)


def infer_label(keyed: Keyed, column: str, per_step: bool | None) -> tuple[Label, list[str]]:
    """Without `per_step`, it is a label at each step if it changes within a series."""
    values, label, notes = _classes_or_numbers(keyed, column)
    each, differs = keyed.firsts(values)
    if per_step is None and differs.any():
        changing = len(np.unique(keyed.ids.codes[differs]))
        notes.append(
            f"{column!r} changes within {changing:,} series, so it is a label at each step."
        )
    per_step = bool(differs.any()) if per_step is None else per_step
    label = label._replace(per_step=per_step, type=type_of(keyed.sheet, column))
    if _first_is_positive(label, values if per_step else each, keyed.options.positive):
        label = label._replace(classes=label.classes[::-1], numbers=label.numbers[::-1])
    return label, notes


def _classes_or_numbers(keyed: Keyed, column: str) -> tuple[Array, Label, list[str]]:
    """[M] each row's number or the position of its class, which are in sorted order."""
    sheet, numbers, task = keyed.sheet, keyed.numbers, keyed.options.task
    values, is_text = numbers.read_or_text(column)
    values = numbers.without_codes(values, spare_flags=True)
    notes = code_notes(sheet.source, column, values, numbers.options)
    used, has_text = np.unique(values[~np.isnan(values)]), is_text.any()
    are_classes = has_text or (len(used) <= limits.MOST_CLASSES and (used % 1 == 0).all())
    if task == "regress" or (task is None and not are_classes):
        return values, Label(column), notes
    if task is None and not has_text and len(used) > _MANY_CLASSES:
        notes.append(
            f"The whole numbers in {column!r} were taken as {len(used)} classes. If they are "
            "amounts, set data.task=regress."
        )
    found = categories_of(sheet, column)
    if has_text:
        if twin := twins(found):
            raise sheet.fault(twin[0], column, f"is spelled {twin[1]!r} elsewhere. Use one.")
        absent = np.isin([name.lower() for name in found.names], [*NO_VALUE, *numbers.declared])
        values = np.where(absent[found.codes], np.nan, found.codes)
    given = np.flatnonzero(~np.isnan(values))
    used, first = np.unique(values[given], return_index=True)
    limits.check_limit(sheet.source, len(used), limits.MOST_CLASSES, "classes", "Check data.label.")
    classes = tuple(found.names[code] for code in found.codes[given[first]])
    ranks = np.where(np.isnan(values), np.nan, np.searchsorted(used, values))
    if has_text:
        return ranks, Label(column, classes), notes
    classes = tuple(name.removesuffix(".0") for name in classes)
    return ranks, Label(column, classes, tuple(used.tolist())), notes


def _first_is_positive(label: Label, ranks: Array, given: bool | str | None) -> bool:
    """Of two classes, the positive is the one that is given, or of two words the rarer."""
    classes = label.classes
    if len(classes) != 2:
        if given is not None:
            raise InputError(f"data.positive needs two classes, and there are {len(classes)}.")
        return False
    if given is None:
        are_flags = all(
            name.lower() in ("true", "false") or looks_numeric(name) for name in classes
        )
        return not are_flags and bool((ranks == 0).sum() < (ranks == 1).sum())
    words = _TRUTHS[given] if isinstance(given, bool) else (given,)
    named = [name for word in words if (name := find_name(word, list(classes)))]
    if not named:
        raise InputError(f"data.positive={given} is none of {listed(list(classes))}.")
    return named[0] == classes[0]
