"""Whether readings of one series, channel and time are repeats, or a column tells them apart."""

import numpy as np
import pandas as pd
import pyarrow as pa

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.column_names import could_be, surely
from datamodules.table.columns.channels import ValueColumns
from datamodules.table.columns.read import Columns
from datamodules.table.infer.roles import FEWEST_ROWS
from datamodules.table.options import ROW, TableOptions
from datamodules.table.parse.categories import shown
from datamodules.table.parse.times import TIME_OF_DAY
from datamodules.table.records.merge import Rows
from datamodules.table.schema import Problem, Roles
from datamodules.table.sheet import UNNAMED, Sheet, listed

_MOST_ROWS = 200_000  # of those that collide, to judge by
_MERGE = "If they are repeats all the same, set data.repeats=mean."


def check_collisions(
    spare: Sheet, roles: Roles, rows: Rows, read: Columns, options: TableOptions
) -> None:
    """Refuse readings that differ and are not repeats. `spare` has the columns without a role."""
    found = read.found
    at, cell, readings = _disputed(rows, found)
    if not len(at):
        return
    share = len(at) / min(len(rows.order), _MOST_ROWS)
    columns = _keys(spare, at, share)
    if found.channel_of is None:  # here a column of numbers may just as well be measured
        numbers = {n: pd.to_numeric(c, errors="coerce") for n, c in columns.items()}
        numbers = {n: c for n, c in numbers.items() if c.notna().any() and not _is_named(n)}
        columns = {n: c for n, c in columns.items() if n not in numbers}
        whole = dict(zip(found.channels, found.columns, strict=True))
        if len(whole) > 1:  # one with a gap could be no id
            filled = (name for name in whole if not np.isnan(whole[name]).any())
            numbers |= {name: readings[name] for name in filled}
        columns |= {
            name: column
            for name, column in numbers.items()
            if _is_numeric_key(name, column, cell, share) or _comes_in_blocks(whole.get(name))
        }
    left = before = _repeats(cell)
    telling = {}
    while columns and left:
        splits = {name: _split(cell, column) for name, column in columns.items()}
        # Of columns that do equally well, one with a telling name and few values is the key.
        best = min(
            splits, key=lambda n: (_repeats(splits[n]), not _is_named(n), columns[n].nunique())
        )
        if _repeats(splits[best]) == left:
            break
        cell, left = splits[best], _repeats(splits[best])
        telling[best] = columns.pop(best)
    problem = f"{spare.source}: rows of one series and time have different readings"
    useful = roles if np.ptp(rows.times) else roles._replace(time=())
    if telling and left <= before / 3:
        raise InputError(
            f"{problem}, and differ in {listed(list(telling))}. "
            f"Set {_advice(useful, telling)}. {_MERGE}"
        )
    is_doubtful = options.time is None and not any(surely("time", name) for name in roles.time)
    if is_doubtful and share > 0.5 and len(at) >= FEWEST_ROWS:
        raise InputError(
            f"{problem}, as most do. Is {listed(list(roles.time))} the time? Set data.time, and "
            f"data.id if there are several series. {_MERGE}"
        )


def check_step_labels(read: Columns, rows: Rows, problem: Problem) -> None:
    """Refuse two labels of one series and time, unless an option says to merge rows."""
    merges = problem.options.repeats or problem.options.every not in (None, ROW)
    if read.labels is None or not (problem.label and problem.label.per_step) or merges:
        return
    differs = np.abs(rows.merged(read.labels, "last")[rows.row] - read.labels[rows.order]) > 0
    if differs.any():
        row = rows.row[differs.argmax()]
        raise InputError(
            f"{read.source}: series {shown(read.ids.names[rows.series[row]])!r} has two labels at "
            f"the time {read.clock.written(rows.times[[row]])[0]}. Check data.id and data.time."
        )


def _comes_in_blocks(column: Array | None) -> bool:
    """Whether each value has one run of rows, as an id has where rows are sorted by it."""
    if column is None:
        return False
    runs = 1 + np.count_nonzero(column[1:] != column[:-1])
    return bool(1 < runs <= 0.75 * len(column) and runs == len(pd.unique(column)))


def _disputed(rows: Rows, found: ValueColumns) -> tuple[Array, Array, pd.DataFrame]:
    """The sheet's rows whose readings collide and differ, their cells, and those readings."""
    tied = np.flatnonzero(np.bincount(rows.row)[rows.row] > 1)
    at, cell = rows.order[tied], rows.row[tied]
    if found.channel_of is not None:
        cell = cell * len(found.channels) + found.channel_of[at]
    given = found.given()[at]
    at, cell = at[given], cell[given]
    again = pd.Series(cell).duplicated(keep=False).to_numpy()
    at, cell = at[again][:_MOST_ROWS], cell[again][:_MOST_ROWS]
    names = found.channels if found.channel_of is None else ["value"]
    readings = pd.DataFrame({name: c[at] for name, c in zip(names, found.columns, strict=True)})
    by_cell = readings.groupby(cell)
    differ = (by_cell.transform("max") > by_cell.transform("min")).any(axis=1).to_numpy()
    differ = (
        differ
        & ~pd.concat([pd.Series(cell), readings], axis=1, ignore_index=True).duplicated().to_numpy()
    )
    return at[differ], cell[differ], readings[differ]


def _keys(spare: Sheet, at: Array, share: float) -> dict[str, pd.Series]:
    """The spare columns that could be keys. Row numbers and remarks tell any rows apart."""
    columns = {}
    for name, whole in zip(spare.names, spare.table.columns, strict=True):
        if pa.types.is_nested(whole.type) or whole.null_count == len(whole):
            continue
        column = whole.take(at).to_pandas().astype(str)
        is_reused = len(whole.unique()) <= len(whole) / 2
        is_time = _is_time(name, column) and share > 0.2
        if is_time or (is_reused and not name.startswith(UNNAMED)):
            columns[name] = column
    return columns


def _is_numeric_key(name: str, column: pd.Series, cell: Array, share: float) -> bool:
    """A key comes back in cell after cell, and has hardly more values than one cell has rows.

    Or it has many, and agrees within a cell far less often than a measurement would by chance.
    """
    if column.hasnans or len(column) < 4:
        return False
    if _is_named(name) and share > 0.2:
        return True
    shares, sizes = column.value_counts(normalize=True), np.unique(cell, return_counts=True)[1]
    by_chance = (shares**2).sum() * (sizes - 1).sum()
    never_agrees = by_chance >= 5 and _repeats(_split(cell, column)) <= by_chance / 10
    return bool(never_agrees or len(shares) <= min(3 * sizes.max(), len(column) / 5))


def _split(cell: Array, column: pd.Series) -> Array:
    codes, values = pd.factorize(column)
    return np.asarray(pd.factorize(cell * len(values) + codes)[0])


def _repeats(cell: Array) -> int:
    return len(cell) - len(pd.unique(cell))


def _is_named(name: str) -> bool:
    return could_be("id", name) or could_be("time", name)


def _is_time(name: str, column: pd.Series) -> bool:
    is_clock = column[:100].astype(str).str.match(TIME_OF_DAY).all()
    return bool(could_be("time", name) or is_clock)


def _advice(roles: Roles, telling: dict[str, pd.Series]) -> str:
    times = [name for name, column in telling.items() if _is_time(name, column)]
    ids = [name for name in telling if name not in times]
    options = {
        "id": (*roles.id, *ids) if ids else (),
        "time": (*roles.time, *times) if times else (),
    }
    return " and ".join(
        f"data.{role}={','.join(names)}" for role, names in options.items() if names
    )
