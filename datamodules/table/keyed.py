"""Sheets whose rows belong to the table's series: the table itself, and the files beside it."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.categories import Categories, read_ids, shown
from datamodules.table.clock import Clock
from datamodules.table.files import without_suffixes
from datamodules.table.guessing.names import could_be
from datamodules.table.numbers import Numbers
from datamodules.table.opening import open_sheet
from datamodules.table.reading import ROW, Reading
from datamodules.table.sheet import UNNAMED, Sheet, find_name, listed
from datamodules.table.times import read_times


class Keyed(NamedTuple):
    """A sheet of M rows, and the series of each."""

    sheet: Sheet
    ids: Categories  # the table's n ids, and [M] codes
    keys: tuple[str, ...]  # the columns that hold the id
    reading: Reading

    @property
    def others(self) -> list[str]:
        """The columns beside the id."""
        names = [name for name in self.sheet.names if not name.startswith(UNNAMED)]
        return [name for name in names if name not in (*self.keys, self.sheet.file_column)]

    @property
    def numbers(self) -> Numbers:
        """The reader of its numbers."""
        return Numbers(self.sheet, self.others, self.reading)

    def where(self, keep: Array) -> "Keyed":
        """The rows under a true mask."""
        ids = self.ids._replace(codes=self.ids.codes[keep])
        return self._replace(sheet=self.sheet.where(keep), ids=ids)

    def firsts(self, values: Array) -> tuple[Array, Array]:
        """[n] each series' first value or NaN, and [M] where a row has another."""
        given, each = np.flatnonzero(~np.isnan(values))[::-1], np.full(len(self.ids.names), np.nan)
        each[self.ids.codes[given]] = values[given]
        return each, ~np.isnan(values) & (values != each[self.ids.codes])

    def by_series(self, option: str, name: str, values: Array) -> Array:
        """[n] from the values [M] of a column, which must not change within a series."""
        each, differs = self.firsts(values)
        if differs.any():
            series = shown(self.ids.names[self.ids.codes[differs.argmax()]])
            problem = f"is not what series {series!r} had before. data.{option} takes one a series."
            raise self.sheet.fault(differs, name, problem)
        return each

    def times(self, names: tuple[str, ...], clock: Clock) -> Array:
        """[M] the times in these columns, on the table's clock."""
        reading = replace(self.reading, wall_clock=clock.on_wall)
        times, own = read_times(self.sheet, names, reading, self.numbers, self.ids.codes)
        if own.kind != clock.kind or (not clock.on_wall and bool(own.zone) != bool(clock.zone)):
            raise InputError(
                f"{self.sheet.source}: the times in {listed(list(names))} are not of the table's "
                "kind. Both must be numbers, or dates with offsets, or dates without."
            )
        scale = clock.per_hour / own.per_hour if clock.per_hour and own.per_hour else 1
        on_clock: Array = times * scale + (own.zero - clock.zero)
        return on_clock


def open_beside(path: Path, table: Keyed) -> Keyed:
    """The rows of another file that belong to the table's series."""
    files = {"label_file": None, "static_file": None, "split_file": None}
    reading = replace(table.reading, time=ROW, header=None, sheet=None, **files)  # type: ignore[arg-type]
    sheet = open_sheet(path, reading)
    keys = [name for key in table.keys if (name := find_name(key, sheet.names))]
    by_file = table.keys == (table.sheet.file_column,)
    if by_file:  # its own column of that name tells its own files apart
        keys = [name for name in keys if name != sheet.file_column]
    if len(table.keys) == 1 and not keys:
        keys = [name for name in sheet.names if could_be("id", name)] or sheet.names[:1]
    if len(keys) != len(table.keys):
        raise sheet.lacks(f"it needs the table's id, {listed(list(table.keys))}")
    sheet = sheet.where(~np.logical_and.reduce([sheet.is_empty(name) for name in sheet.names]))
    own = read_ids(sheet, tuple(keys))
    position = {name: code for code, name in enumerate(table.ids.names)}
    names = map(without_suffixes, own.names) if by_file else own.names
    known = np.array([position.get(name, -1) for name in names], int)
    if (known < 0).all():
        raise InputError(
            f"{sheet.source} has none of the table's ids: it has {listed(own.names, 3)}, and the "
            f"table has {listed(table.ids.names, 3)}."
        )
    table.sheet.warnings.extend(f"{path.name}: {warning}" for warning in sheet.warnings)
    if (strangers := (known < 0).sum()) and not reading.of_a_run:
        table.sheet.warnings.append(f"{path.name} has {strangers:,} series that the table lacks.")
    sheet = replace(sheet, warnings=table.sheet.warnings)
    codes = known[own.codes]
    return Keyed(sheet, Categories(table.ids.names, codes), tuple(keys), reading).where(codes >= 0)


def find_column(option: str, wanted: str, sheets: list[Keyed]) -> tuple[Keyed, str]:
    """The first of the sheets that has a column, and its spelling of the name."""
    for keyed in sheets:
        if name := find_name(wanted, keyed.sheet.names):
            return keyed, name
    raise sheets[0].sheet.lacks(f"data.{option}={wanted} is no column")
