"""Reading the channels' values, in long or in wide form."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.categories import Categories, in_order, twins
from datamodules.table.gathering import ValueColumns
from datamodules.table.guessing.magnitudes import check_codes, may_need_double
from datamodules.table.guessing.names import names_id
from datamodules.table.numbers import Numbers
from datamodules.table.reading import NONE, Reading
from datamodules.table.sheet import UNNAMED, Sheet, find_name, listed

LARGEST = float(np.finfo(np.float32).max)
_WITH_UNIT = r"^[$€£¥] ?-?\d[\d.,]*$|^-?\d[\d.,]*( ?[%°$€].?|\s\pL[\pL/]{0,6})$"
_ADVICE = "Mend it, list it in data.missing_values, or choose other channels with data.channels."


def long_values(
    sheet: Sheet,
    columns: tuple[str, str],
    variables: Categories,
    reading: Reading,
    numbers: Numbers,
) -> ValueColumns:
    """From the variable's and the value's `columns`. Unwanted variables are NaN, and never read."""
    (variable, value), names = columns, np.array(variables.names, object)
    wanted = np.ones(len(names), bool)
    if reading.channels:
        wanted = np.isin(names, _chosen(sheet, variables.names, reading))
    elif twin := twins(variables):
        problem = f"is spelled {twin[1]!r} elsewhere. Use one spelling, or list both in "
        raise sheet.fault(twin[0], variable, problem + "data.channels.")
    if wanted.all():
        values = _read(numbers, value)
    else:
        rows, values = wanted[variables.codes], np.full(len(sheet.table), np.nan)
        values[rows] = _read(Numbers(sheet.where(rows), numbers.columns, reading), value)
        others = listed(list(names[~wanted]))
        sheet.warnings.append(f"Left out {(~rows).sum():,} rows of other variables: {others}.")
    counts = np.bincount(variables.codes[~np.isnan(values)], minlength=len(names))
    seen, advice = counts > 0, "Check data.variable, or choose some with data.channels."
    limits.check_limit(sheet.source, seen.sum(), limits.MOST_CHANNELS, "variables", advice)
    if not seen.any():
        raise InputError(f"{sheet.source}: column {value!r} holds no number.")
    if bare := list(names[wanted & ~seen]):
        sheet.warnings.append(f"Left out variables without a value: {listed(bare)}.")
    channel_of = (np.cumsum(seen, dtype=np.int16) - 1)[variables.codes]
    given = ~np.isnan(values)
    grouped = values[given][np.argsort(channel_of[given], kind="stable")]
    each = zip(names[seen], np.split(grouped, np.cumsum(counts[seen])[:-1]), strict=True)
    precisions = [_precision(sheet, name, readings, reading) for name, readings in each]
    return ValueColumns(list(names[seen]), [values.astype(np.result_type(*precisions))], channel_of)


def wide_values(sheet: Sheet, names: list[str], reading: Reading, numbers: Numbers) -> ValueColumns:
    """The wanted of these columns, or else those that hold measurements."""
    if reading.channels:
        names = _chosen(sheet, names, reading)
    else:
        names = [name for name in names if not names_id(name) and not name.startswith(UNNAMED)]
    must = bool(reading.channels) or len(names) == 1
    found: dict[str, Array] = {}
    for name in in_order(names):
        if pa.types.is_nested(sheet.table[name].type) and not must:
            continue
        values, is_text = numbers.read_or_text(name)
        if must or np.isfinite(values).any() or _has_units(sheet, name):
            numbers.refuse(is_text, name, _ADVICE)
            values = _within_range(sheet, name, numbers.without_codes(values))
        if (given := np.isfinite(values)).any():
            found[name] = values.astype(_precision(sheet, name, values[given], reading))
    if not found:
        raise InputError(f"{sheet.source}: no column holds values, of {listed(sheet.names)}.")
    return ValueColumns(list(found), list(found.values()))


def _chosen(sheet: Sheet, names: list[str], reading: Reading) -> list[str]:
    """The table's spellings of the channels that are asked for."""
    found = {wanted: find_name(wanted, names) for wanted in reading.channels}
    absent = [wanted for wanted, name in found.items() if name is None]
    if len(absent) == len(found) or (absent and not reading.of_a_run):
        whose = "The run's channels" if reading.of_a_run else "data.channels"
        raise InputError(f"{whose}: {sheet.source} has no {listed(absent)}, but {listed(names)}.")
    return list({name for name in found.values() if name})


def _read(numbers: Numbers, name: str) -> Array:
    return _within_range(numbers.sheet, name, numbers.without_codes(numbers.read(name, _ADVICE)))


def _precision(sheet: Sheet, name: str, readings: Array, reading: Reading) -> type:
    """The type that holds a channel's readings, once they are checked for codes."""
    if reading.missing_values != NONE:
        check_codes(sheet, name, readings)
    return np.float64 if may_need_double(readings) else np.float32


def _has_units(sheet: Sheet, name: str) -> bool:
    """Whether a column of text is of measurements all the same, such as `12 kg` or `<0.5`."""
    text, pattern = sheet.text(name), rf"{_WITH_UNIT}|^[<>]=? ?\d[\d.,]*$"
    return bool(
        pc.all(pc.match_substring_regex(text.filter(pc.not_equal(text, "")), pattern)).as_py()
    )


def _within_range(sheet: Sheet, name: str, values: Array) -> Array:
    if (huge := np.abs(values) > LARGEST).any():
        problem = "is too large to compute with. If it means missing, set data.missing_values."
        raise sheet.fault(huge, name, problem)
    return values
