"""Reading each column of a table, and of the files beside it, in the role that the schema gives."""

from dataclasses import dataclass, replace

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.columns.channels import ValueColumns, long_values, wide_values
from datamodules.table.columns.covariates import Features, joined, read_covariate
from datamodules.table.columns.keyed import Keyed, TableRows
from datamodules.table.columns.labels import read_labels
from datamodules.table.parse.categories import Categories, categories_of, read_names, shown
from datamodules.table.parse.clock import Clock
from datamodules.table.parse.times import Times
from datamodules.table.schema import Label, Layout, Place, SheetName
from datamodules.table.sheet import prefixed

Sheets = dict[SheetName, Keyed]


@dataclass(frozen=True)
class Columns:
    """M rows of n series. `Records` documents the fields that it shares."""

    source: str
    clock: Clock
    ids: Categories  # [M] codes
    times: Array  # [M]
    found: ValueColumns
    listed: Array  # [M], true on the rows of channels, even if they are empty
    kept: Array  # [M], true where a row has something to keep
    begins: Array  # [n]
    labels: Array | None  # [n] or [M]
    static: Features | None  # [n, S]
    known: Features | None  # [M, K]
    groups: Array | None  # [n]
    parts: Array | None  # [M]
    notes: tuple[str, ...]


def read_columns(
    rows: TableRows, times: Times, beside: Sheets, layout: Layout, label: Label | None
) -> Columns:
    """All that the layout names."""
    table, notes = rows.timed, [*rows.timed.sheet.notes, *times.notes]
    sheets: Sheets = {"path": table, **beside}
    for name, file in beside.items():
        notes += [prefixed(f"data.{name}", note) for note in file.sheet.notes]
        if name == "static_file" and (
            absent := len(file.ids.names) - len(np.unique(file.ids.codes))
        ):
            notes.append(f"data.static_file lacks {absent:,} series. They get the training means.")
    if rows.variables and layout.roles.value:
        found, more = long_values(
            table.numbers, layout.roles.value, rows.variables, layout.channels
        )
        notes += more
    else:
        found = wide_values(table.numbers, layout.channels)
    sound = np.ones(len(times.values), bool)
    sound[list(layout.stray_rows)] = False
    listed = sound if found.channel_of is None else sound & (found.channel_of >= 0)
    columns = Columns(
        source=table.sheet.source,
        clock=times.clock,
        ids=table.ids,
        times=times.values,
        found=found,
        listed=listed,
        kept=listed if layout.keeps_empty_rows else listed & found.given(),
        begins=_begins(sheets, layout, times, sound),
        labels=read_labels(sheets[layout.label.sheet], label) if layout.label and label else None,
        static=_static(rows, sheets, layout),
        known=joined([read_covariate(table, each, static=False) for each in layout.known]),
        groups=_groups(sheets, layout.group) if layout.group else None,
        parts=_parts(sheets, layout.split, layout.parts) if layout.split else None,
        notes=tuple(notes),
    )
    if layout.label_time:
        file = sheets["label_file"]
        columns = _with_label_rows(
            columns, file.ids.codes, file.times(layout.label_time, times.clock)
        )
    return _with_rows_to_keep(columns, bool(label and label.per_step), layout.stray_rows)


def _static(rows: TableRows, sheets: Sheets, layout: Layout) -> Features | None:
    parts = []
    if rows.timeless:
        names, codes = categories_of(rows.timeless.sheet, str(layout.roles.variable))
        for each in (each for each in layout.static if each.variable):
            own = rows.timeless.where(codes == names.index(str(each.variable)))
            parts.append(read_covariate(own, each, static=True))
    for each in (each for each in layout.static if not each.variable):
        parts.append(read_covariate(sheets[each.place.sheet], each, static=True))
    return joined(parts)


def _begins(sheets: Sheets, layout: Layout, times: Times, sound: Array) -> Array:
    if layout.start is None:
        ids, values = sheets["path"].ids, times.values
        begins = np.full(len(ids.names), np.inf)
        np.minimum.at(begins, ids.codes, values if sound.all() else np.where(sound, values, np.inf))
        return begins
    (sheet, name), form = layout.start
    keyed = sheets[sheet].where(~sheets[sheet].sheet.is_empty(name))
    return _for_all(keyed, name, keyed.by_series("start", name, keyed.times(form, times.clock)))


def _groups(sheets: Sheets, place: Place) -> Array:
    keyed, name = sheets[place.sheet], place.column
    codes = read_names(keyed.sheet, name, "group").codes.astype(float)
    return _for_all(keyed, name, keyed.by_series("group", name, codes)).astype(int)


def _parts(sheets: Sheets, place: Place, meanings: dict[str, int]) -> Array:
    keyed, name = sheets[place.sheet], place.column
    words, codes = categories_of(keyed.sheet, name)
    parts: Array = np.array([meanings.get(word, np.nan) for word in words], float)[codes]
    if place.sheet != "path":
        parts = keyed.by_series("split", name, parts)[sheets["path"].ids.codes]
    return parts


def _for_all(keyed: Keyed, name: str, values: Array) -> Array:
    if (absent := np.isnan(values)).any():
        series = shown(keyed.ids.names[absent.argmax()])
        raise InputError(f"{keyed.sheet.source} has no {name!r} for series {series!r}.")
    return values


def _with_label_rows(read: Columns, series: Array, times: Array) -> Columns:
    """A label with a time is a row of its own, which then merges with any at that time."""
    assert read.labels is not None

    def longer(column: Array, fill: float = np.nan) -> Array:
        return np.concatenate(
            [column, np.full((len(times), *column.shape[1:]), fill, column.dtype)]
        )

    found, known, parts = read.found, read.known, read.parts
    channel_of = None if found.channel_of is None else longer(found.channel_of, -1)
    if parts is not None:
        of_series = np.full(len(read.ids.names), np.nan)
        of_series[read.ids.codes] = parts
        parts = np.concatenate([parts, of_series[series]])
    return replace(
        read,
        ids=read.ids._replace(codes=np.concatenate([read.ids.codes, series])),
        times=np.concatenate([read.times, times]),
        found=ValueColumns(found.channels, [longer(each) for each in found.columns], channel_of),
        listed=longer(read.listed, False),
        kept=longer(read.kept, False),
        begins=np.where(np.isinf(read.begins), times.min(), read.begins),
        labels=np.append(np.full(len(read.times), np.nan), read.labels),
        known=known and known._replace(values=longer(known.values)),
        parts=parts,
    )


def _with_rows_to_keep(read: Columns, per_step: bool, strays: tuple[int, ...]) -> Columns:
    """Also rows with just a label or a known input, and series with static values alone."""
    kept = read.kept.copy()
    if read.labels is not None and per_step:
        kept |= ~np.isnan(read.labels)
    if read.known:
        kept |= ~np.isnan(read.known.values).all(1)
    if read.static:
        has_rows = np.bincount(read.ids.codes[kept], minlength=len(read.ids.names)) > 0
        kept |= ~has_rows[read.ids.codes]
    kept[list(strays)] = False
    return replace(read, kept=kept)
