"""Which columns are the id, the time, the variable and the value.

A name makes a column a candidate. It is taken only if it also behaves like one.
"""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.errors import InputError
from datamodules.table.column_names import USUAL, could_be, date_field, matches, surely
from datamodules.table.infer.decimals import Decimals
from datamodules.table.infer.prior import Prior
from datamodules.table.infer.times import infer_time_format
from datamodules.table.infer.values import UNIT_SIGNS
from datamodules.table.options import NONE, ROW, TableOptions, names_in
from datamodules.table.parse.categories import categories_of
from datamodules.table.parse.numbers import Numbers, looks_numeric
from datamodules.table.parse.times import is_time_of_day, read_times
from datamodules.table.schema import Roles
from datamodules.table.sheet import UNNAMED, Sheet, find_name, key, listed

FEWEST_ROWS = 20  # to judge a column's behaviour by
TOP_ROWS = 5_000  # mostly enough to judge it by


def find_roles(
    sheet: Sheet,
    options: TableOptions,
    claimed: list[str],
    has_label_file: bool,
    prior: Prior | None,
) -> Roles:
    """The columns that the options name, and guesses for the rest, which spare the `claimed`."""
    finder = _Finder(
        sheet, replace(options, label=None) if has_label_file else options, claimed, prior
    )
    found = finder.found
    finder.find_long_form()
    if "id" not in found:
        # An id may be a static value too.
        finder.settle("id", finder.usual("id") or finder.usual("id", also_claimed=True))
    if "time" not in found:
        finder.find_time()
    single = {
        role: next(iter(found.get(role, ())), None) for role in ("variable", "value", "label")
    }
    return Roles(tuple(found["time"]), tuple(found.get("id", ())), **single)


def with_files_as_series(
    sheet: Sheet, roles: Roles, options: TableOptions, has_label_file: bool
) -> tuple[Roles, list[str]]:
    """In several files without an id, each folder or file is a series, or all are parts of one."""
    if not sheet.file_column or options.id is not None:
        return roles, []
    if roles.id:
        if not _names_files_in_part(sheet, roles.id[0], sheet.file_column):
            return roles, []
        note = f"Some rows lack {roles.id[0]!r}. Each file has one, so the files are the series."
        return roles._replace(id=(sheet.file_column,)), [note]
    timed = sheet.where(~sheet.is_empty(roles.time[0])) if roles.time else sheet
    if (roles.label or has_label_file) and not sheet.partitions:
        return roles._replace(id=(sheet.file_column,)), []
    files = categories_of(timed, sheet.file_column).codes
    numbers = Numbers(timed, Decimals(timed, list(roles.time), options), options)
    times = read_times(numbers, infer_time_format(numbers, roles.time, files)[0], files, False)

    def run_together(column: str) -> bool:
        groups = pd.Series(times.values).groupby(categories_of(timed, column).codes)
        first, last = groups.agg(["min", "max"]).sort_values("min").to_numpy().T
        return bool((first[1:] < last[:-1]).any() or (np.diff(first) == 0).any())

    folders = tuple(name for name in sheet.partitions if name not in roles.by_column())
    if series := tuple(filter(run_together, folders)):
        return roles._replace(id=series), []
    if roles.label or has_label_file or run_together(sheet.file_column):
        return roles._replace(id=(sheet.file_column,)), []
    return roles, [
        "The files follow one another in time, and were read as one series. If each is a series, "
        f"set data.id={sheet.file_column}."
    ]


def _names_files_in_part(sheet: Sheet, name: str, file_column: str) -> bool:
    """Whether a column has gaps, and otherwise one value in each file that no other file has."""
    if not (empty := sheet.is_empty(name)).any():
        return False
    given = sheet.where(~empty).table
    pairs = len(given.group_by([name, file_column]).aggregate([]))
    return bool(pairs == len(pc.unique(given[name])) == len(pc.unique(given[file_column])))


class _Finder:
    def __init__(
        self, sheet: Sheet, options: TableOptions, claimed: list[str], prior: Prior | None
    ) -> None:
        self.sheet, self.options, self.prior = sheet, options, prior
        self.channels = names_in(options.channels)
        self.claimed = [*claimed, *self.channels]
        named = {role: self._named(role) for role in (*USUAL, "label")}
        self.found = {role: names for role, names in named.items() if names is not None}
        if len(set(self.taken())) < len(self.taken()):
            raise InputError(f"One column cannot serve twice: {self.found}.")

    def usual(self, role: str, also_claimed: bool = False) -> list[str]:
        """The free columns with the surest kind of name, of those that behave as they should."""
        if role in self.found:
            return self.found[role]
        claimed = self.channels if also_claimed else self.claimed
        free = [name for name in self.sheet.names if name not in (*self.taken(), *claimed)]
        held = [name for name in free if name not in self.sheet.partitions]
        if any(could_be(role, name) and not is_time_of_day(self.sheet, name) for name in held):
            free = held  # the files' own columns come before their folders' names
        tiers = ([name for name in free if matches(pattern, name)] for pattern in USUAL[role])
        behaving = ([name for name in tier if self._behaves(role, name)] for tier in tiers)
        if role != "id":
            return next(filter(None, behaving), [])
        candidates = list(filter(None, behaving))
        varying = ([name for name in tier if self._count(name) > 1] for tier in candidates)
        return next(filter(None, varying), candidates[0] if candidates else [])

    def settle(self, role: str, names: list[str], together: bool = False) -> None:
        if len(names) > 1 and not together:
            several = f", or to several: data.{role}={','.join(names)}" if role == "id" else ""
            raise InputError(
                f"{self.sheet.source}: each of {listed(names)} could be the {role}. "
                f"Set data.{role} to one{several}."
            )
        if names and role not in self.found:
            self.found[role] = names

    def find_long_form(self) -> None:
        values = self.usual("value")
        if len(values) > 1:  # such as MEDS' `numeric_value` and `text_value`
            values = [name for name in values if self._is_mostly_numbers(name)] or values
        variables = [name for name in self.usual("variable") if self._could_name(name, values)]
        if self.found.get("variable") or (values and variables):
            self.settle("value", values)
            self.settle("variable", variables)
            if "value" not in self.found:
                raise self.sheet.lacks("no column has a usual name for the value. Set data.value")
        elif lone := [name for name in variables if matches("variable( name)?|parameter", name)]:
            raise self.sheet.lacks(
                f"{lone[0]!r} names variables, but no column is their data.value"
            )

    def find_time(self) -> None:
        sheet, times = self.sheet, self.usual("time")
        clocks = [name for name in times if is_time_of_day(sheet, name)]
        if len(times) == 2 and len(clocks) == 1:
            return self.settle("time", sorted(times, key=clocks.__contains__), together=True)
        is_dated = any(surely("time", name) for name in times if name not in clocks)
        if not is_dated and (fields := self._date_fields(with_clock=not clocks)):
            return self.settle("time", fields + clocks[:1], together=True)
        times = times or [name for name in sheet.names[:1] if name.startswith(UNNAMED)]
        if not times and any(matches(USUAL["time"][1], name) for name in sheet.names):
            times = self._counters()  # the one that is named like a time is none
        if not times:
            raise sheet.lacks(
                "no column has a usual name for the time and changes as one does. If each row is "
                "the next step, the time is `row`; if each column is, `columns`. Set data.time"
            )
        return self.settle("time", times)

    def _named(self, role: str) -> list[str] | None:
        """The columns that an option names, or None if it leaves them open."""
        given, names = getattr(self.options, role), self.sheet.names
        if given is None:
            return None
        if given == (ROW if role == "time" else NONE) and given not in names:
            return []
        wanted = names_in(given, names) if role in ("id", "time") else [given]
        found = [find_name(name, names) for name in wanted]
        if None not in found:
            return list(filter(None, found))
        raise self.sheet.lacks(f"data.{role}={wanted[found.index(None)]} is no column")

    def taken(self) -> list[str]:
        """The columns that have a role so far."""
        return [name for names in self.found.values() for name in names]

    def _streams(self) -> list[str]:
        """The columns that tell apart the series of each variable."""
        files = [self.sheet.file_column] if self.sheet.file_column else []
        return [*(self.found.get("id") or files), *self.found.get("variable", ())]

    def _behaves(self, role: str, name: str) -> bool:
        is_stated = surely(role, name) or (self.prior and self.prior.by_name_only)
        if len(self.sheet.table) < FEWEST_ROWS or is_stated:
            return True
        if role == "time":
            return self._varies(name, within=self._streams()) and self._could_be_time(name)
        return role != "id" or self._is_id(name)

    def _could_be_time(self, name: str) -> bool:
        """Numbers must rise or fall within a series, unless the rows seem to be in no order."""
        top, streams = self._top([name, *self._streams()]), self._streams()
        numbers = pd.to_numeric(top[name].str.replace(",", "."), errors="coerce")
        if numbers.isna().mean() > 0.5:
            return True
        keys = [top[each] for each in streams] or [pd.Series(0, top.index)]
        rises = numbers.groupby(keys).diff().dropna()
        if len(rises) < FEWEST_ROWS or min((rises > 0).mean(), (rises < 0).mean()) < 0.2:
            return True
        if self._counters():
            return False
        between = numbers.sort_values().groupby(keys).diff()
        is_even = between[between > 0].round(9).value_counts(normalize=True).max() > 0.75
        is_shuffled = bool(streams) and (keys[0] != keys[0].shift()).mean() > 0.25
        return bool(is_even or is_shuffled or name in ("t", "ts"))

    def _is_mostly_numbers(self, name: str) -> bool:
        cells = [cell for cell in self._top([name])[name].dropna() if cell]
        return 2 * sum(map(looks_numeric, cells)) > len(cells)

    def _is_id(self, name: str) -> bool:
        sheet, rows = self.sheet, len(self.sheet.table)
        if self._count(name) == rows and self.prior is None:
            return False  # it numbers the rows
        if matches(USUAL["id"][1], name):
            return True
        if matches("unit", name):
            variable = self.found.get("variable")
            if variable and not self._varies(name, within=variable):
                return False
            if any(re.search(UNIT_SIGNS, cell) for cell in sheet.first_cells(name)):
                return False
        # Numbers that keep changing while no time comes twice may as well be counts.
        top = self._top([name, *self.usual("time")])
        numbers = pd.to_numeric(top.pop(name), errors="coerce")
        changes = numbers.notna().all() and (numbers.diff() != 0).mean() > 0.5
        if (
            changes
            and len(top.columns)
            and not top.duplicated().any()
            and "value" not in self.found
        ):
            raise InputError(
                f"{sheet.source}: {name!r} could be the id, or a count. Set data.id={name} or "
                "data.id=none."
            )
        return True

    def _could_name(self, name: str, values: list[str]) -> bool:
        """Whether a column with a usual name for variables is not rather part of a wide table."""
        beside_y = [key(value) for value in values] == ["y"]
        if name in self.found.get("variable", ()):
            return True
        if name in values or (beside_y and not surely("variable", name)):
            return False
        return not any(
            re.fullmatch(r"-?\d*[.,]\d*[1-9]0*", c) for c in self.sheet.first_cells(name)
        )

    def _date_fields(self, with_clock: bool) -> list[str]:
        """Columns such as year, month and day, as far as they go on without a gap."""
        free = [name for name in self.sheet.names if name not in (*self.taken(), *self.claimed)]
        named = {date_field(name): name for name in free}
        clock = ["hour", "minute", "second"] if with_clock else []
        chains = (["month", "day", *clock], ["day", *clock], ["week"], ["quarter"])
        for chain in chains if "year" in named else ():
            if fields := list(takewhile(named.__contains__, chain)):
                return [named[field] for field in ("year", *fields)]
        return []

    def _counters(self) -> list[str]:
        """The columns that rise by the same amount from each row of a series to its next."""
        free = [name for name in self.sheet.names if name not in (*self.taken(), *self.claimed)]
        top = self._top([*free, *self._streams()])
        numbers = top[free].apply(pd.to_numeric, errors="coerce")
        keys = [top[name] for name in self._streams()] or np.zeros(len(top))
        rises = numbers.groupby(keys).diff()
        steady = (rises.min() > 0) & (rises.min() == rises.max()) & numbers.notna().all()
        return list(steady.index[steady])

    def _top(self, names: list[str]) -> pd.DataFrame:
        top = self.sheet.head(TOP_ROWS)
        plain = (name for name in names if not pa.types.is_nested(top.table[name].type))
        frame = pd.DataFrame({name: top.text(name).to_pandas() for name in plain})
        return frame.reindex(columns=list(dict.fromkeys(names)))

    def _count(self, name: str) -> int:
        """A column's different values. It is exact only if that is one, or one a row."""
        count = len(pc.unique(self.sheet.table[name][:TOP_ROWS]))
        return count if 1 < count < TOP_ROWS else len(pc.unique(self.sheet.table[name]))

    def _varies(self, name: str, within: list[str]) -> bool:
        """Whether a column changes among rows that agree in others, or no two rows do agree."""
        for table in (self.sheet.table[:TOP_ROWS], self.sheet.table):
            groups = len(table.group_by(within).aggregate([])) if within else 1
            if len(table.group_by([*within, name]).aggregate([])) > groups:
                return True
        return groups == len(self.sheet.table)
