"""From a sheet in any form to series in time order, with a column for each channel."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array, starts_of
from datamodules.errors import InputError
from datamodules.table.categories import (
    Categories,
    Labels,
    in_order,
    read_labels,
    read_names,
    twins,
)
from datamodules.table.clock import Clock, read_times
from datamodules.table.columns import UNNAMED, Roles, find_name, find_roles, names_id
from datamodules.table.gathering import ValueColumns, gathered
from datamodules.table.numbers import Numbers
from datamodules.table.opening import open_sheet
from datamodules.table.reading import Reading
from datamodules.table.sheet import Sheet, flags, listed

LARGEST = float(np.finfo(np.float32).max)
_TOTALS = r"(grand )?totals?:?|sum(me)?|average|mean|gesamt"
_WITH_UNIT = r"^[$€£¥] ?-?\d[\d.,]*$|^-?\d[\d.,]*( ?[%°$€].?|\s\pL[\pL/]{0,6})$"
_ADVICE = "Mend or empty it, or choose other channels with data.channels."


@dataclass(frozen=True)
class Records:
    """n series end to end, in N rows. A row is a time at which its series has a reading."""

    source: str
    roles: Roles
    clock: Clock
    ids: list[str]  # [n]
    lengths: Array  # [n], at least 1
    times: Array  # [N]
    channels: list[str]
    values: Array  # [N, D], NaN where missing
    labels: Labels | None
    warnings: list[str]

    @property
    def starts(self) -> Array:
        """[n] each series' first row."""
        return starts_of(self.lengths)

    @property
    def form(self) -> str:
        """How the table was laid out."""
        return "long" if self.roles.variable else "wide" if self.roles.id else "single series"


def read_records(source: Path | pd.DataFrame, reading: Reading) -> Records:
    """Read a table. What is left out or merged on the way is told in `warnings`."""
    sheet = open_sheet(source, reading)
    roles = find_roles(sheet, reading)
    sheet = _without_blank_rows(sheet, roles.time)
    if roles.variable and reading.channels:
        sheet = _wanted_rows(sheet, roles.variable, reading)
    others = [name for name in sheet.names if name not in roles]
    numeric = [roles.time, *([roles.value] if roles.value else others)]
    numbers = Numbers(sheet, numeric, reading.decimal)
    ids = _ids(sheet, roles)
    variables = read_names(sheet, roles.variable, "variable") if roles.variable else None
    streams = ids.codes
    if variables:
        streams = ids.codes.astype(np.int64) * len(variables.names) + variables.codes
    times, clock = read_times(sheet, roles, reading, numbers, streams)
    if variables:
        found = _long(sheet, roles, variables, reading, numbers)
    else:
        found = _wide(sheet, [roles.value] if roles.value else others, reading, numbers)
    _warn_of_unused(sheet, roles, [name for name in others if variables or name not in found[0]])
    labels = read_labels(sheet, roles.label, ids, numbers) if roles.label else None
    name, warnings = sheet.source, sheet.warnings
    del sheet, numbers, streams  # the text is the larger part of the memory
    pa.default_memory_pool().release_unused()

    series, times, values = gathered(name, ids.codes, times, found, warnings)
    lengths = np.bincount(series, minlength=len(ids.names))
    if empty := [ids.names[code] for code in np.flatnonzero(lengths == 0)]:
        warnings.append(f"Left out {len(empty):,} series without any reading: {listed(empty)}.")
    kept = np.flatnonzero(lengths)
    labels = labels and labels._replace(values=labels.values[kept])
    names = [ids.names[code] for code in kept]
    return Records(
        name, roles, clock, names, lengths[kept], times, found.channels, values, labels, warnings
    )


def _without_blank_rows(sheet: Sheet, time: str) -> Sheet:
    blank = np.ones(len(sheet.table), bool)
    for name in (time, *sheet.names):
        if blank.any():
            blank &= _is_empty(sheet, name)
    if blank.all():
        raise InputError(f"{sheet.source}: there are no rows below the header.")
    return sheet.where(~blank)


def _is_empty(sheet: Sheet, name: str) -> Array:
    column = sheet.table[name]
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return flags(column.is_null())
    return flags(column.is_null()) | flags(pc.equal(column, "")) | flags(pc.utf8_is_space(column))


def _ids(sheet: Sheet, roles: Roles) -> Categories:
    if roles.id is None:
        return Categories([""], np.zeros(len(sheet.table), np.int32))
    ids = read_names(sheet, roles.id, "id")
    is_last = ids.codes == ids.codes[-1]
    if re.fullmatch(_TOTALS, ids.names[ids.codes[-1]].lower()) and is_last.sum() == 1:
        raise sheet.fault(is_last, roles.id, "marks a row of totals. Remove it.")
    if twin := twins(ids):
        rare = ids.names[ids.codes[twin[0].argmax()]]
        sheet.warnings.append(f"The ids {rare!r} and {twin[1]!r} were read as different series.")
    return ids


def _chosen(sheet: Sheet, names: list[str], reading: Reading) -> list[str]:
    """The table's spellings of the channels that are asked for."""
    found = {wanted: find_name(wanted, names) for wanted in reading.channels}
    absent = [wanted for wanted, name in found.items() if name is None]
    if len(absent) == len(found) or (absent and not reading.of_a_run):
        whose = "The run's channels" if reading.of_a_run else "data.channels"
        raise InputError(f"{whose}: {sheet.source} has no {listed(absent)}, but {listed(names)}.")
    return list({name for name in found.values() if name})


def _wanted_rows(sheet: Sheet, column: str, reading: Reading) -> Sheet:
    variables = read_names(sheet, column, "variable")
    wanted = np.isin(variables.names, _chosen(sheet, variables.names, reading))
    if unwanted := [name for name, keep in zip(variables.names, wanted, strict=True) if not keep]:
        count = (~wanted)[variables.codes].sum()
        sheet.warnings.append(f"Left out {count:,} rows of other variables: {listed(unwanted)}.")
    return sheet.where(wanted[variables.codes])


def _long(
    sheet: Sheet, roles: Roles, variables: Categories, reading: Reading, numbers: Numbers
) -> ValueColumns:
    assert roles.variable and roles.value
    if not reading.channels and (twin := twins(variables)):
        problem = f"is spelled {twin[1]!r} elsewhere. Use one spelling, or list both in "
        raise sheet.fault(twin[0], roles.variable, problem + "data.channels.")
    values = _single_precision(sheet, roles.value, numbers.read(roles.value, _ADVICE))
    seen = np.bincount(variables.codes[~np.isnan(values)], minlength=len(variables.names)) > 0
    if not seen.any():
        raise InputError(f"{sheet.source}: column {roles.value!r} holds no number.")
    names = np.array(variables.names, object)
    if not seen.all():
        sheet.warnings.append(f"Left out variables without a value: {listed(list(names[~seen]))}.")
    return ValueColumns(
        list(names[seen]), [values], (np.cumsum(seen, dtype=np.int16) - 1)[variables.codes]
    )


def _wide(sheet: Sheet, names: list[str], reading: Reading, numbers: Numbers) -> ValueColumns:
    def columns(names: list[str], must: bool) -> Iterator[tuple[str, Array]]:
        for name in in_order(names):
            if pa.types.is_nested(sheet.table[name].type) and not must:
                continue
            values, is_text = numbers.read_or_text(name)
            if must or np.isfinite(values).any() or _has_units(sheet, name):
                numbers.refuse(is_text, name, _ADVICE)
            if np.isfinite(values).any():
                yield name, _single_precision(sheet, name, values)

    if reading.channels:
        found = dict(columns(_chosen(sheet, names, reading), must=True))
    else:
        measured = [name for name in names if not names_id(name) and not name.startswith(UNNAMED)]
        found = dict(columns(measured, must=len(measured) == 1))
    if not found:
        raise InputError(f"{sheet.source}: no column holds values, of {listed(sheet.names)}.")
    return ValueColumns(list(found), list(found.values()))


def _has_units(sheet: Sheet, name: str) -> bool:
    """Whether a column of text is of measurements all the same, such as `12 kg`."""
    text = sheet.text(name)
    return bool(
        pc.all(pc.match_substring_regex(text.filter(pc.not_equal(text, "")), _WITH_UNIT)).as_py()
    )


def _single_precision(sheet: Sheet, name: str, values: Array) -> Array:
    if (huge := np.abs(values) > LARGEST).any():
        raise sheet.fault(huge, name, "is too large to compute with. Empty it if it means missing.")
    return values.astype(np.float32)


def _warn_of_unused(sheet: Sheet, roles: Roles, names: list[str]) -> None:
    unused = [n for n in names if not (n.startswith(UNNAMED) and _is_empty(sheet, n).all())]
    if unused:
        hint = "" if roles.id else " The table is one series, unless data.id names one of them."
        sheet.warnings.append(f"Columns that are not used: {listed(unused)}.{hint}")
