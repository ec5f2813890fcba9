"""Which columns or variables are channels."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.column_names import names_id
from datamodules.table.columns.keyed import Keyed
from datamodules.table.infer.roles import FEWEST_ROWS, TOP_ROWS
from datamodules.table.options import names_in
from datamodules.table.parse.categories import Categories, categories_of, twins
from datamodules.table.parse.numbers import Numbers
from datamodules.table.sheet import UNNAMED, Sheet, find_name, listed

_WITH_UNIT = r"^[$€£¥] ?-?\d[\d.,]*$|^-?\d[\d.,]*( ?[%°$€].?|\s\pL[\pL/]{0,6})$|^[<>]=? ?\d[\d.,]*$"


def named_channels(table: Keyed, names: list[str], of_a_run: bool) -> list[str]:
    """The table's spellings of `data.channels`, of which a run's may lack some."""
    wanted = names_in(table.options.channels)
    found = {name: find_name(name, names) for name in wanted}
    absent = [name for name, own in found.items() if own is None]
    if len(absent) == len(found) or (absent and not of_a_run):
        whose, source = "The run's channels" if of_a_run else "data.channels", table.sheet.source
        raise InputError(f"{whose}: {source} has no {listed(absent)}, but {listed(names)}.")
    return list(dict.fromkeys(filter(None, found.values())))


def measured_columns(
    table: Keyed, names: list[str], has_label: bool
) -> tuple[list[str], list[str]]:
    """Those of these columns that hold measurements, and notes on any that number the rows."""
    sheet = table.sheet
    names = [n for n in names if not (names_id(n) or n.startswith(UNNAMED) or n in sheet.added)]
    if len(names) == 1:
        return names, []
    names = [name for name in names if _holds_numbers(table.numbers, name)]
    files = categories_of(sheet, sheet.file_column).codes if sheet.file_column else None
    firsts = {name: _first_row_number(table, name, files) for name in names}
    counters = {name: first for name, first in firsts.items() if first is not None}
    # One that begins high may be a meter. Only beside a label is that too great a risk.
    sure = [name for name, first in counters.items() if has_label or first <= len(sheet.table)]
    if len(sure) == len(names):
        return names, []
    notes = [
        f"{name!r} numbers the rows, so it is no channel unless data.channels names it."
        if name in sure
        else f"{name!r} seems to number the rows. If so, leave it out of data.channels."
        for name in counters
    ]
    return [name for name in names if name not in sure], notes


def refuse_twins(sheet: Sheet, column: str, variables: Categories, channels: list[str]) -> None:
    """Two channels whose names differ in case or spacing alone are most likely one."""
    if twin := twins(variables, among=channels):
        problem = f"is spelled {twin[1]!r} elsewhere. Use one spelling, or list both in "
        raise sheet.fault(twin[0], column, problem + "data.channels.")


def _holds_numbers(numbers: Numbers, name: str) -> bool:
    """Any number counts. So do measurements such as `12 kg`, which are then refused."""
    if pa.types.is_nested(numbers.sheet.table[name].type):
        return False
    if any(
        np.isfinite(each.read_or_text(name)[0]).any() for each in (numbers.head(TOP_ROWS), numbers)
    ):
        return True
    text = numbers.sheet.text(name)
    return bool(
        pc.all(pc.match_substring_regex(text.filter(pc.not_equal(text, "")), _WITH_UNIT)).as_py()
    )


def _first_row_number(table: Keyed, name: str, files: Array | None) -> float | None:
    """A column's lowest number, if it numbers the rows: none comes twice in a file.

    They mostly follow one another; or if rows were filtered out, they rise through many series.
    """
    for numbers in (table.numbers.head(TOP_ROWS), table.numbers):
        values = numbers.read_or_text(name)[0]
        if len(values) < FEWEST_ROWS or not np.isfinite(values).all() or (values % 1).any():
            return None
        rows = pd.DataFrame(
            {"file": 0 if files is None else files[: len(values)], "number": values}
        )
        if rows.duplicated().any():
            return None
    in_turn = (rows.sort_values(["file", "number"]).number.diff() == 1).mean() > 0.75
    rises = len(table.ids.names) >= 10 and (np.diff(values) > 0).all()
    return float(values.min()) if in_turn or rises else None
