"""Sheets whose rows belong to the table's series: the table itself, and the files beside it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.io.files import without_suffixes
from datamodules.table.options import TableOptions
from datamodules.table.parse.categories import Categories, read_ids, read_names, shown
from datamodules.table.parse.clock import Clock
from datamodules.table.parse.numbers import Numbers
from datamodules.table.parse.times import read_times
from datamodules.table.schema import Roles, SheetLayout, TimeFormat
from datamodules.table.sheet import UNNAMED, Sheet, listed


class Keyed(NamedTuple):
    """A sheet of M rows, and the series of each."""

    numbers: Numbers
    ids: Categories  # the table's n ids, and [M] codes
    keys: tuple[str, ...]  # the columns that hold the id

    @property
    def sheet(self) -> Sheet:
        """Its cells."""
        return self.numbers.sheet

    @property
    def options(self) -> TableOptions:
        """The table's options."""
        return self.numbers.options

    @property
    def others(self) -> list[str]:
        """The columns beside the id."""
        names = [name for name in self.sheet.names if not name.startswith(UNNAMED)]
        return [name for name in names if name not in (*self.keys, self.sheet.file_column)]

    def where(self, keep: Array) -> "Keyed":
        """The rows under a true mask."""
        ids = self.ids._replace(codes=self.ids.codes[keep])
        return self._replace(numbers=self.numbers.where(keep), ids=ids)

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

    def times(self, form: TimeFormat, clock: Clock) -> Array:
        """[M] the times in some of its columns, on the table's clock."""
        times, own, _ = read_times(self.numbers, form, self.ids.codes, clock.on_wall)
        if own.kind != clock.kind or (not clock.on_wall and bool(own.zone) != bool(clock.zone)):
            raise InputError(
                f"{self.sheet.source}: the times in {listed([*form.columns])} are not of the "
                "table's kind. Both must be numbers, or dates with offsets, or dates without."
            )
        scale = clock.per_hour / own.per_hour if clock.per_hour and own.per_hour else 1
        on_clock: Array = times * scale + (own.zero - clock.zero)
        return on_clock


class TableRows(NamedTuple):
    """The table's rows with a time, and in long form those of the variables without one."""

    timed: Keyed
    variables: Categories | None  # of the timed rows
    timeless: Keyed | None = None

    @property
    def streams(self) -> Array:
        """[M] a number for each timed row's series and variable."""
        if self.variables is None:
            return self.timed.ids.codes
        return (
            self.timed.ids.codes.astype(np.int64) * len(self.variables.names) + self.variables.codes
        )


def keyed_table(sheet: Sheet, layout: SheetLayout, options: TableOptions) -> Keyed:
    """The table, with its ids read."""
    return Keyed(Numbers(sheet, layout.decimals, options), read_ids(sheet, layout.id), layout.id)


def timed_rows(table: Keyed, roles: Roles, timeless: tuple[str, ...]) -> TableRows:
    """The table's rows, with those of the `timeless` variables apart."""
    if roles.variable is None:
        return TableRows(table, None)
    variables = read_names(table.sheet, roles.variable, "variable")
    if not timeless:
        return TableRows(table, variables)
    apart = np.isin(variables.names, timeless)[variables.codes]
    return timed_rows(table.where(~apart), roles, ())._replace(timeless=table.where(apart))


def keyed_beside(sheet: Sheet, layout: SheetLayout, table: Keyed) -> Keyed:
    """The rows of another file that belong to the table's series."""
    own = read_ids(sheet, layout.id)
    position = {name: code for code, name in enumerate(table.ids.names)}
    by_file = table.keys == (table.sheet.file_column,)
    names = map(without_suffixes, own.names) if by_file else own.names
    known = np.array([position.get(name, -1) for name in names], int)
    if (known < 0).all():
        raise InputError(
            f"{sheet.source} has none of the table's ids: it has {listed(own.names, 3)}, and the "
            f"table has {listed(table.ids.names, 3)}."
        )
    if strangers := (known < 0).sum():
        note = f"It has {strangers:,} series that the table lacks."
        sheet = replace(sheet, notes=(*sheet.notes, note))
    numbers, codes = Numbers(sheet, layout.decimals, table.options), known[own.codes]
    return Keyed(numbers, Categories(table.ids.names, codes), layout.id).where(codes >= 0)
