"""Reading each column of a table in its role. The rows stay in the order of the file."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.categories import Categories, categories_of, read_ids, read_names, twins
from datamodules.table.clock import Clock
from datamodules.table.covariates import Features, encoded, joined, static_variables
from datamodules.table.gathering import ValueColumns
from datamodules.table.guessing.columns import Roles, files_are_series, find_roles
from datamodules.table.guessing.layout import times_across
from datamodules.table.guessing.names import names_id
from datamodules.table.keyed import Keyed, find_column, open_beside
from datamodules.table.labels import Labels, labels_in_file, labels_in_table
from datamodules.table.numbers import Numbers
from datamodules.table.opening import melted, open_sheet
from datamodules.table.reading import Reading, names_in
from datamodules.table.rounding import needs_wall_clock
from datamodules.table.series_columns import SeriesColumns, claimed_columns, holds_split
from datamodules.table.sheet import UNNAMED, Sheet, find_name, listed, with_ids
from datamodules.table.times import read_times
from datamodules.table.values import long_values, wide_values

UNUSED = "not used"
_TOTALS = r"(grand )?totals?:?|sum(me)?|average|mean|gesamt"


@dataclass(frozen=True)
class Contents:
    """M rows of n series. `Records` documents the fields."""

    spare: Sheet  # the columns that are not used
    roles: Roles
    clock: Clock
    ids: Categories  # [M] codes
    times: Array  # [M]
    found: ValueColumns
    kept: Array  # [M], true where a row has something to keep
    begins: Array  # [n]
    labels: Labels | None  # [n] or [M]
    static: Features | None  # [n, S]
    known: Features | None  # [M, K]
    groups: Array | None  # [n]
    parts: Array | None  # [M]
    uses: dict[str, str]


def read_contents(source: Path | pd.DataFrame, reading: Reading) -> Contents:
    """Open a table and the files beside it, and read all that the options ask for."""
    sheet, reading = _with_times_down(_without_blank_rows(open_sheet(source, reading)), reading)
    if needs_wall_clock(reading.every):
        reading = replace(reading, wall_clock=True)
    claimed = claimed_columns(sheet, reading)
    roles = find_roles(sheet, reading, list(claimed))
    if sheet.file_column and not roles.id and (reading.id is None or "id" in reading.inherited):
        roles = _by_file(sheet, roles, reading)
    table, timeless = _without_static_rows(
        Keyed(sheet, _ids(sheet, roles), roles.id, reading), roles
    )
    sheet, ids, uses = table.sheet, table.ids, claimed | roles.by_column()

    others = [name for name in table.sheet.names if name not in (*uses, sheet.file_column)]
    numbers = Numbers(sheet, [*roles.time, *([roles.value] if roles.value else others)], reading)
    known_names = names_in(reading.known, sheet.names)
    if roles.variable and roles.value:
        variables = read_names(sheet, roles.variable, "variable")
        streams = ids.codes.astype(np.int64) * len(variables.names) + variables.codes
        times, clock = read_times(sheet, roles.time, reading, numbers, streams)
        listed_too = [name for name in known_names if find_name(name, variables.names)]
        wanted = replace(reading, channels=reading.channels and (*reading.channels, *listed_too))
        found = long_values(sheet, (roles.variable, roles.value), variables, wanted, numbers)
        known_names = [name for name in known_names if not find_name(name, found.channels)]
    else:
        times, clock = read_times(sheet, roles.time, reading, numbers, ids.codes)
        found = wide_values(sheet, [roles.value] if roles.value else others, reading, numbers)
        uses |= dict.fromkeys(found.channels, "channel")
    uses = {name: uses.get(name, UNUSED) for name in sheet.names}

    label_file = open_beside(reading.label_file, table) if reading.label_file else None
    columns = SeriesColumns(table, label_file)
    known = [encoded(*find_column("known", name, [table]), static=False) for name in known_names]
    begins = columns.starts(clock)
    if begins is None:
        np.minimum.at(begins := np.full(len(ids.names), np.inf), ids.codes, times)
    contents = Contents(
        spare=_spare(table, roles, uses),
        roles=roles,
        clock=clock,
        ids=ids,
        times=times,
        found=found,
        kept=found.given() | (reading.all_rows and not roles.variable),
        begins=begins,
        labels=labels_in_table(table, roles.label) if roles.label else None,
        static=columns.static(timeless),
        known=joined(known),
        groups=columns.groups(),
        parts=columns.parts(),
        uses=uses,
    )
    return _with_rows_to_keep(_with_labels_of(label_file, contents) if label_file else contents)


def _with_times_down(sheet: Sheet, reading: Reading) -> tuple[Sheet, Reading]:
    """A table with a column for each time, turned so that it has a row for each."""
    times = times_across(sheet.names, reading)
    if not times:
        return sheet, reading
    sheet.guesses["time"] = "columns"
    others = [name for name in sheet.names if name not in (*times, sheet.file_column)]
    series = others if len(others) == 1 and reading.id is None else reading.id
    return melted(sheet, times), replace(reading, id=series, time="time", value="value")


def _without_blank_rows(sheet: Sheet) -> Sheet:
    blank = np.ones(len(sheet.table), bool)
    for name in sheet.names:
        if blank.any() and name != sheet.file_column:
            blank &= sheet.is_empty(name)
    if blank.all():
        raise InputError(f"{sheet.source}: there are no rows below the header.")
    return sheet.where(~blank)


def _by_file(sheet: Sheet, roles: Roles, reading: Reading) -> Roles:
    """The roles in several files without an id: each is a series, or they are parts of one."""
    assert sheet.file_column is not None
    if not (reading.label or reading.label_file):
        timed = replace(sheet, warnings=[], guesses={})
        timed = timed.where(~timed.is_empty(roles.time[0])) if roles.time else timed
        files = categories_of(timed, sheet.file_column).codes
        numbers = Numbers(timed, list(roles.time), reading)
        if not files_are_series(files, read_times(timed, roles.time, reading, numbers, files)[0]):
            sheet.warnings.append(
                "The files follow one another in time, and were read as one series. If each is a "
                f"series, set data.id={sheet.file_column}."
            )
            return roles
    sheet.guesses["id"] = sheet.file_column
    return roles._replace(id=(sheet.file_column,))


def _ids(sheet: Sheet, roles: Roles) -> Categories:
    ids = read_ids(sheet, roles.id)
    is_last = ids.codes == ids.codes[-1]
    if re.fullmatch(_TOTALS, ids.names[ids.codes[-1]].lower()) and is_last.sum() == 1:
        raise sheet.fault(is_last, roles.id[0], "marks a row of totals. Remove it.")
    if twin := twins(ids):
        warning = "Ids that differ in case or spacing alone were read as different series."
        sheet.warnings.append(with_ids(warning, [ids.names[ids.codes[twin[0].argmax()]], twin[1]]))
    return ids


def _without_static_rows(table: Keyed, roles: Roles) -> tuple[Keyed, Features | None]:
    """A long table's variables are static if they are named so, or never have a time."""
    if not (roles.variable and roles.value and roles.id and roles.time):
        return table, None
    timeless, given = table.sheet.is_empty(roles.time[0]), table.reading.static
    if not timeless.any() and given is None:
        return table, None
    variables = read_names(table.sheet, roles.variable, "variable")
    never_timed = np.bincount(variables.codes[~timeless], minlength=len(variables.names)) == 0
    named = [find_name(name, variables.names) for name in names_in(given, variables.names)]
    is_static = never_timed if given is None else np.isin(variables.names, [*filter(None, named)])
    if never_timed.all():
        return table, None
    for chosen, fate in ((is_static, "are static"), (never_timed & ~is_static, "were left out")):
        if (chosen & never_timed).any():
            names = listed(list(np.array(variables.names, object)[chosen & never_timed]))
            table.sheet.warnings.append(f"Variables without a time {fate}: {names}.")
    rows = is_static[variables.codes]
    static = (
        static_variables(table.where(rows), roles.variable, roles.value) if rows.any() else None
    )
    return table.where(~(is_static | never_timed)[variables.codes]), static


def _spare(table: Keyed, roles: Roles, uses: dict[str, str]) -> Sheet:
    """The columns that are not used, with a warning of what they might be for."""
    sheet, reading = table.sheet, table.reading
    names = [name for name, use in uses.items() if use == UNUSED]
    unused = [n for n in names if not (n.startswith(UNNAMED) and sheet.is_empty(n).all())]
    unused = [name for name in unused if name != sheet.file_column]
    if unused and not roles.id and names_in(reading.id) and "id" not in reading.guessed:
        raise sheet.lacks(
            f"the run's data.id={','.join(names_in(reading.id))} is no column. Set data.id"
        )
    if unused:
        hint = "" if roles.id else " The table is one series, unless data.id names one of them."
        sheet.warnings.append(f"Columns that are not used: {listed(unused)}.{hint}")
    for name in unused if not reading.of_a_run else ():
        if holds_split(sheet, name):
            sheet.warnings.append(f"To split as column {name!r} does, set data.split={name}.")
        elif names_id(name) and roles.id and reading.group is None:
            codes = categories_of(sheet, name).codes
            if (
                1 < codes.max() + 1 < len(table.ids.names)
                and not table.firsts(codes + 0.0)[1].any()
            ):
                sheet.warnings.append(
                    f"Several series share a {name!r}. To keep them in one split, set "
                    f"data.group={name}."
                )
    # It has no `place`, which would keep the whole text in memory.
    return replace(sheet, table=sheet.table.select(names), place=str)


def _with_labels_of(file: Keyed, read: Contents) -> Contents:
    """A label with a time is a row of its own, which then merges with any at that time."""
    labels, times = labels_in_file(file, read.roles, read.clock)
    read.spare.guesses.update(file.sheet.guesses | read.spare.guesses)
    if times is None:
        return replace(read, labels=labels)

    def longer(column: Array, fill: float = np.nan) -> Array:
        return np.concatenate(
            [column, np.full((len(times), *column.shape[1:]), fill, column.dtype)]
        )

    found, known = read.found, read.known
    channel_of = None if found.channel_of is None else longer(found.channel_of, 0)
    parts = read.parts
    if parts is not None:
        of_series = np.full(len(read.ids.names), np.nan)
        of_series[read.ids.codes] = parts
        parts = np.concatenate([parts, of_series[file.ids.codes]])
    return replace(
        read,
        ids=read.ids._replace(codes=np.concatenate([read.ids.codes, file.ids.codes])),
        times=np.concatenate([read.times, times]),
        found=ValueColumns(found.channels, [longer(each) for each in found.columns], channel_of),
        kept=longer(read.kept, False),
        begins=np.where(np.isinf(read.begins), times.min(), read.begins),
        labels=labels._replace(values=np.append(np.full(len(read.times), np.nan), labels.values)),
        known=known and known._replace(values=longer(known.values)),
        parts=parts,
    )


def _with_rows_to_keep(read: Contents) -> Contents:
    """Also rows with just a label or a known input, and series with static values alone."""
    kept = read.kept
    if read.labels and read.labels.per_step:
        kept = kept | ~np.isnan(read.labels.values)
    if read.known:
        kept = kept | ~np.isnan(read.known.values).all(1)
    if read.static:
        has_rows = np.bincount(read.ids.codes[kept], minlength=len(read.ids.names)) > 0
        kept = kept | ~has_rows[read.ids.codes]
    return replace(read, kept=kept)
