"""Inferring where everything is in a table's files. Each decision is applied before the next."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from datamodules.errors import InputError
from datamodules.table.column_names import could_be, names_id
from datamodules.table.columns.keyed import Keyed, TableRows, keyed_beside, keyed_table, timed_rows
from datamodules.table.columns.read import Columns, Sheets, read_columns
from datamodules.table.infer import series_columns
from datamodules.table.infer.channels import refuse_twins
from datamodules.table.infer.decimals import Decimals
from datamodules.table.infer.formats import infer_formats, times_across
from datamodules.table.infer.inputs import infer_inputs
from datamodules.table.infer.labels import infer_label, label_file_columns
from datamodules.table.infer.prior import Prior
from datamodules.table.infer.roles import find_roles, with_files_as_series
from datamodules.table.infer.strays import find_strays
from datamodules.table.infer.times import follows_wall_clock, infer_time_format
from datamodules.table.io.files import Files
from datamodules.table.io.formats import open_sheet, tidied
from datamodules.table.options import ROW, TableOptions, names_in
from datamodules.table.parse.categories import categories_of, twins, type_of
from datamodules.table.parse.durations import needs_wall_clock
from datamodules.table.parse.times import Times, read_times
from datamodules.table.schema import (
    UNUSED,
    Label,
    Layout,
    Place,
    Roles,
    SheetLayout,
    SheetName,
    TimeFormat,
)
from datamodules.table.sheet import (
    SKIP_ROWS,
    UNNAMED,
    Sheet,
    UnreadableRows,
    find_name,
    listed,
    prefixed,
    with_ids,
)

_TOTALS = r"(grand )?totals?:?|sum(me)?|average|mean|gesamt"


class Found(NamedTuple):
    """A layout, and the columns that it gives."""

    layout: Layout
    label: Label | None
    columns: Columns
    spare: Sheet  # the columns that are not used
    notes: list[str]


def infer_layout(
    files: dict[SheetName, Files], options: TableOptions, prior: Prior | None
) -> Found:
    """Under `data.skip_unreadable`, it begins again without the rows that each fault names."""
    sheets: dict[SheetName, Sheet] = {}
    layouts: dict[SheetName, SheetLayout] = {}
    notes = []
    for name, each in files.items():
        is_table = name == "path"
        own = options if is_table else replace(options, time=ROW, header=None)
        id_names = ["id", *sheets["path"].names] if name == "split_file" else None
        formats, more = infer_formats(each, own, id_names)
        sheets[name], layouts[name] = open_sheet(each, formats, own), SheetLayout(formats)
        notes += more if is_table else [prefixed(f"data.{name}", note) for note in more]
    options = prior.adapted(options, sheets["path"]) if prior else options
    layouts["path"] = replace(layouts["path"], across=times_across(sheets["path"].names, options))
    while True:
        tidy = {name: replace(tidied(sheets[name], layouts[name]), name=name) for name in sheets}
        try:
            found = _infer(tidy, layouts, options, prior)
        except UnreadableRows as error:
            name = next(name for name in tidy if name == error.sheet)
            skipped = np.union1d(layouts[name].skipped_rows, error.rows).astype(int)
            if 2 * len(skipped) > len(tidy[name].table) + len(layouts[name].skipped_rows):
                raise InputError(str(error)) from error  # with most rows at fault, an option is
            if not options.skip_unreadable:
                raise InputError(f"{error} {SKIP_ROWS}") from error
            layouts[name] = replace(layouts[name], skipped_rows=tuple(skipped.tolist()))
        else:
            return found._replace(notes=notes + found.notes)


def _infer(
    cells: dict[SheetName, Sheet],
    layouts: dict[SheetName, SheetLayout],
    options: TableOptions,
    prior: Prior | None,
) -> Found:
    sheet, layouts = cells["path"], dict(layouts)
    if layouts["path"].across:  # they are now in the columns `time` and `value`
        others = [name for name in sheet.names if name not in ("time", "value", *sheet.added)]
        series = others if len(others) == 1 and options.id is None else options.id
        options = replace(options, id=series, time="time", value="value")
    claimed = series_columns.claimed_columns(sheet, options)
    roles = find_roles(sheet, options, list(claimed), "label_file" in cells, prior)
    options = prior.for_times(options, sheet, roles.time[0]) if prior and roles.time else options
    roles, notes = with_files_as_series(sheet, roles, options, "label_file" in cells)
    uses = claimed | roles.by_column()
    free = [name for name in sheet.names if name not in (*uses, sheet.file_column)]
    decimals = Decimals(sheet, [*roles.time, *([roles.value] if roles.value else free)], options)
    layouts["path"] = replace(layouts["path"], id=roles.id, decimals=decimals)

    table = keyed_table(sheet, layouts["path"], options)
    notes += _id_notes(table)
    timeless, static_variables, more = series_columns.timeless_variables(table, roles)
    rows, notes = timed_rows(table, roles, tuple(timeless)), notes + more
    time, times, more = _times(rows, roles, prior)
    strays, of_strays = find_strays(rows.timed.sheet, times, rows.streams)
    notes += more + of_strays
    sheets: Sheets = {"path": rows.timed}
    for name, file in list(cells.items())[1:]:
        marks = Decimals(file, file.names, options)
        layouts[name] = replace(layouts[name], id=_keys_beside(file, table), decimals=marks)
        sheets[name] = keyed_beside(file, layouts[name], table)

    place, label, label_time, more = _label(sheets, roles)
    inputs = infer_inputs(rows, sheets, roles, free, static_variables, label, prior is not None)
    split, parts, of_split = series_columns.infer_split(sheets)
    notes += more + inputs.notes + of_split
    keeps_empty_rows = options.absent is not None or bool(prior and prior.keeps_empty_rows)
    layout = Layout(
        sheets=layouts,
        roles=roles,
        uses={},
        time=time,
        on_wall=times.clock.on_wall,
        channels=tuple(inputs.channels),
        timeless=tuple(timeless),
        stray_rows=strays,
        keeps_empty_rows=keeps_empty_rows,
        static=tuple(inputs.static),
        known=tuple(inputs.known),
        label=place,
        label_time=label_time,
        group=series_columns.find_place("group", options.group, sheets) if options.group else None,
        start=_start(sheets),
        split=split,
        parts=parts,
        id_types=tuple(type_of(sheet, name) for name in roles.id),
    )
    beside: Sheets = {name: keyed for name, keyed in sheets.items() if name != "path"}
    columns = read_columns(rows, times, beside, layout, label)

    if rows.variables and not names_in(options.channels):
        refuse_twins(rows.timed.sheet, str(roles.variable), rows.variables, columns.found.channels)
    if not rows.variables:  # a run's channel is one even if it is empty here
        uses |= dict.fromkeys(inputs.channels if prior else columns.found.channels, "channel")
    uses = {name: uses.get(name, UNUSED) for name in sheet.names}
    unused = [name for name, use in uses.items() if use == UNUSED]
    notes += _unused_notes(rows.timed, unused, prior)
    # The marks are now all known, and a sheet's `place` would keep its whole text in memory.
    layouts = {name: replace(each, decimals=dict(each.decimals)) for name, each in layouts.items()}
    spare = replace(sheet, table=rows.timed.sheet.table.select(unused), place=str, rows=None)
    return Found(replace(layout, sheets=layouts, uses=uses), label, columns, spare, notes)


def _id_notes(table: Keyed) -> list[str]:
    names, codes = table.ids
    is_last = codes == codes[-1]
    if re.fullmatch(_TOTALS, names[codes[-1]].lower()) and is_last.sum() == 1:
        raise table.sheet.unreadable(is_last, table.keys[0], "marks a row of totals. Remove it.")
    if not (twin := twins(table.ids)):
        return []
    note = "Ids that differ in case or spacing alone were read as different series."
    return [with_ids(note, [names[codes[twin[0].argmax()]], twin[1]])]


def _times(
    rows: TableRows, roles: Roles, prior: Prior | None
) -> tuple[TimeFormat, Times, list[str]]:
    numbers, streams = rows.timed.numbers, rows.streams
    form, notes = infer_time_format(numbers, roles.time, streams)
    on_wall = needs_wall_clock(numbers.options.every) or bool(prior and prior.on_wall)
    times = read_times(numbers, form, streams, on_wall)
    if times.clock.zone is not None and not on_wall and prior is None:
        local = read_times(numbers, form, streams, on_wall=True)
        times = local if follows_wall_clock(times.values, local.values) else times
    return form, times, notes


def _keys_beside(file: Sheet, table: Keyed) -> tuple[str, ...]:
    """The columns of another file that hold the table's id."""
    keys = [name for key in table.keys if (name := find_name(key, file.names))]
    if table.keys == (
        table.sheet.file_column,
    ):  # its column of that name tells its own files apart
        keys = [name for name in keys if name != file.file_column]
    if len(table.keys) == 1 and not keys:
        keys = [name for name in file.names if could_be("id", name)] or file.names[:1]
    if len(keys) != len(table.keys):
        raise file.lacks(f"it needs the table's id, {listed(list(table.keys))}")
    return tuple(keys)


def _label(
    sheets: Sheets, roles: Roles
) -> tuple[Place | None, Label | None, TimeFormat | None, list[str]]:
    if file := sheets.get("label_file"):
        column, times = label_file_columns(file, roles)
        label, notes = infer_label(file, column, per_step=bool(times))
        form, more = infer_time_format(file.numbers, times, file.ids.codes)
        return Place("label_file", column), label, form if times else None, notes + more
    if roles.label:
        label, notes = infer_label(sheets["path"], roles.label, per_step=None)
        return Place("path", roles.label), label, None, notes
    return None, None, None, []


def _start(sheets: Sheets) -> tuple[Place, TimeFormat] | None:
    if not (wanted := series_columns.start_column(sheets["path"].options)):
        return None
    name, column = place = series_columns.find_place("start", wanted, sheets)
    keyed = sheets[name].where(~sheets[name].sheet.is_empty(column))
    if not len(keyed.ids.codes):
        raise InputError(f"{keyed.sheet.source}: column {column!r} of data.start is empty.")
    return place, infer_time_format(keyed.numbers, (column,), keyed.ids.codes)[0]


def _unused_notes(table: Keyed, names: list[str], prior: Prior | None) -> Iterator[str]:
    """Warnings of the columns that are not used, and of what they might be for."""
    sheet = table.sheet
    unused = [n for n in names if not (n.startswith(UNNAMED) and sheet.is_empty(n).all())]
    if not (unused := [name for name in unused if name != sheet.file_column]):
        return
    if prior and prior.named_id and not table.keys:
        raise sheet.lacks(f"the run's data.id={prior.named_id} is no column. Set data.id")
    hint = "" if table.keys else " The table is one series, unless data.id names one of them."
    yield f"Columns that are not used: {listed(unused)}.{hint}"
    for name in () if prior else unused:
        if series_columns.holds_split(sheet, name):
            yield f"To split as column {name!r} does, set data.split={name}."
        elif names_id(name) and table.keys and table.options.group is None:
            words, codes = categories_of(sheet, name)
            if 1 < len(words) < len(table.ids.names) and not table.firsts(codes + 0.0)[1].any():
                advice = f"To keep them in one split, set data.group={name}."
                yield f"Several series share a {name!r}. {advice}"
