"""Reading the columns that describe a series and are no channel: static values, group and split."""

import re

import numpy as np
import pyarrow as pa

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.categories import categories_of, read_names, shown
from datamodules.table.clock import Clock
from datamodules.table.covariates import Features, encoded, joined
from datamodules.table.files import stem
from datamodules.table.guessing.names import names_id, split_part
from datamodules.table.keyed import Keyed, find_column, open_beside
from datamodules.table.reading import FIRST_READING, ROW, SPLITS, Reading, names_in
from datamodules.table.sheet import Sheet, find_name


def start_column(reading: Reading) -> str | None:
    """The column that `data.start` names, if it is no word or number."""
    start = reading.start
    return None if start in (None, FIRST_READING, ROW) or re.match(r"-?\d", str(start)) else start


def claimed_columns(sheet: Sheet, reading: Reading) -> dict[str, str]:
    """The role of each of the sheet's columns that one of these options names."""
    wanted = {
        "static": names_in(reading.static, sheet.names),
        "known": names_in(reading.known, sheet.names),
        "group": [reading.group or ""],
        "split": [] if reading.split in SPLITS else [reading.split],
        "start": [start_column(reading) or ""],
    }
    found = {
        role: [find_name(n, sheet.names) for n in names if n] for role, names in wanted.items()
    }
    return {name: role for role, names in found.items() for name in names if name}


class SeriesColumns:
    """Finds a column in the table, or else in the static or the label file."""

    def __init__(self, table: Keyed, label_file: Keyed | None) -> None:
        self.table, self.reading = table, table.reading
        path = self.reading.static_file
        self.static_file = open_beside(path, table) if path else None
        self.sheets = [keyed for keyed in (table, self.static_file, label_file) if keyed]

    def static(self, variables: Features | None) -> Features | None:
        """[n, S] the named columns, or all of the static file's, and the table's `variables`."""
        file, reading = self.static_file, self.reading
        names = names_in(reading.static, [n for each in self.sheets for n in each.sheet.names])
        if file and reading.static is None:
            claimed = claimed_columns(file.sheet, reading)
            names = [name for name in file.others if name not in claimed and not names_id(name)]
            self.table.sheet.guesses["static"] = names
        if file and (absent := len(file.ids.names) - len(np.unique(file.ids.codes))):
            file.sheet.warnings.append(f"data.static_file lacks {absent:,} series. Means stand in.")
        names = [n for n in names if not (variables and find_name(n, variables.columns))]
        sheets = [*([file] if file else []), *self.sheets]
        parts = [encoded(*find_column("static", name, sheets), static=True) for name in names]
        return joined([variables, *parts])

    def groups(self) -> Array | None:
        """[n] a number for each series' group."""
        if self.reading.group is None:
            return None
        keyed, name = find_column("group", self.reading.group, self.sheets)
        codes = read_names(keyed.sheet, name, "group").codes.astype(float)
        return self._for_all(keyed, name, keyed.by_series("group", name, codes)).astype(int)

    def starts(self, clock: Clock) -> Array | None:
        """[n] the time at which each series began, if a column has it."""
        if (wanted := start_column(self.reading)) is None:
            return None
        keyed, name = find_column("start", wanted, self.sheets)
        keyed = keyed.where(~keyed.sheet.is_empty(name))
        times = keyed.times((name,), clock) if len(keyed.ids.codes) else np.empty(0)
        return self._for_all(keyed, name, keyed.by_series("start", name, times))

    def parts(self) -> Array | None:
        """[M] 0, 1 or 2 for the table's rows of training, validation and test; or NaN."""
        split, path = self.reading.split, self.reading.split_file
        if path is None and split in SPLITS:
            return None
        sheets = [open_beside(path, self.table)] if path else self.sheets
        keyed, name = (
            _split_column(sheets[0]) if split in SPLITS else find_column("split", split, sheets)
        )
        found, is_file = categories_of(keyed.sheet, name), name == keyed.sheet.file_column
        meant = [split_part(stem(word) if is_file else word, is_file) for word in found.names]
        parts = np.array(meant, float)[found.codes]
        if (strange := np.isnan(parts) & ~keyed.sheet.is_empty(name)).any():
            raise keyed.sheet.fault(strange, name, "is none of train, val and test.")
        if keyed is self.table:
            return parts
        of_rows: Array = keyed.by_series("split", name, parts)[self.table.ids.codes]
        return of_rows

    def _for_all(self, keyed: Keyed, name: str, values: Array) -> Array:
        if (absent := np.isnan(values)).any():
            series = shown(keyed.ids.names[absent.argmax()])
            raise InputError(f"{keyed.sheet.source} has no {name!r} for series {series!r}.")
        return values


def holds_split(sheet: Sheet, name: str) -> bool:
    """Whether a column's top holds words such as `train` and `test`, and nothing else."""
    if pa.types.is_nested(sheet.table[name].type):
        return False
    words = set(sheet.first_cells(name)) - {""}
    return bool(words) and all(split_part(word) is not None for word in words)


def _split_column(file: Keyed) -> tuple[Keyed, str]:
    """The one column of such words; or the files' names, if they are a list for each part."""
    names = [name for name in file.others if holds_split(file.sheet, name)]
    if not names and file.sheet.file_column:
        names = [file.sheet.file_column]
    if len(names) != 1:
        raise file.sheet.lacks("say with data.split which column holds train, val and test")
    return file, names[0]
