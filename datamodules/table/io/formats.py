"""Opening a table as one sheet, whatever its format and however many files it has."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from os.path import commonpath, dirname
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from datamodules.arrays import starts_of
from datamodules.errors import InputError
from datamodules.formats import tsf
from datamodules.table import limits
from datamodules.table.io.files import Files, Part, stem, without_suffixes
from datamodules.table.io.text import from_text
from datamodules.table.options import FILE, FileOptions, names_in
from datamodules.table.schema import SheetLayout, TextFormat
from datamodules.table.sheet import SKIP_ROWS, Sheet, column_names, listed, with_ids

Formats = Mapping[str, TextFormat | None]


def is_text(content: bytes) -> bool:
    """Whether a file is neither Parquet nor .tsf, which state their own format."""
    is_tsf = content[:1] in b"#@" and b"\n@data" in content[:100_000].lower()
    return not (is_tsf or content.startswith(b"PAR1"))


def open_sheet(files: Files, formats: Formats, options: FileOptions) -> Sheet:
    """The cells of a DataFrame, or of the files that have a format."""
    if files.frame is not None:
        return _from_frame(files.frame, files.source)
    parts = [part for part in files.parts if part.source in formats]
    if len(files.parts) == 1:
        sheet, counts = _opened(parts[0], formats[parts[0].source], options), None
    else:
        sheet, counts = _read_at_once(parts, files.source, formats, options) or _read_in_turn(
            parts, files.source, formats, options
        )
    if counts or (FILE in names_in(options.id) and FILE not in sheet.names):
        sheet = _with_file_names(sheet, counts or {files.source: len(sheet.table)})
    notes = [*files.notes, *sheet.notes]
    if unread := [each.source for each in files.parts if counts and each.source not in counts]:
        note = f"Left out {len(unread):,} of {len(files.parts):,} files, which cannot be read."
        notes.append(with_ids(note, [re.split(r"[/\\]", name)[-1] for name in unread], "Files"))
    return replace(sheet, notes=tuple(notes))


def tidied(sheet: Sheet, layout: SheetLayout) -> Sheet:
    """The sheet without its blank and its skipped rows, and with its times down a column."""
    blank = np.ones(len(sheet.table), bool)
    for name in sheet.names:
        if blank.any() and name not in sheet.added:
            blank &= sheet.is_empty(name)
    if blank.all():
        raise InputError(f"{sheet.source}: there are no rows below the header.")
    sheet = replace(sheet.where(~blank), rows=None)
    sheet = _melted(sheet, layout.across) if layout.across else sheet
    if not layout.skipped_rows:
        return sheet
    count, first = len(layout.skipped_rows), sheet.place(layout.skipped_rows[0])
    note = f"Left out {count:,} of {len(sheet.table):,} rows, which cannot be read."
    kept = sheet.where(~np.isin(np.arange(len(sheet.table)), layout.skipped_rows))
    return replace(kept, notes=(*sheet.notes, with_ids(note, [first], "The first")))


@contextmanager
def one_of_several(options: FileOptions) -> Iterator[None]:
    """Around the reading of one file among others: a fault skips it, or says how it could."""
    try:
        yield
    except limits.LimitError:
        raise
    except InputError as error:
        if options.skip_unreadable:
            return
        if SKIP_ROWS in str(error):
            raise
        raise InputError(f"{error} To leave it out, set data.skip_unreadable=true.") from error


def _melted(sheet: Sheet, times: dict[str, str]) -> Sheet:
    """A sheet with a column for each of these times, as one with `time` and `value` columns."""
    rows, kept = len(sheet.table), [name for name in sheet.names if name not in times]
    limits.check_shape(sheet.source, rows * len(times), 0)
    same_type = len({sheet.table[name].type for name in times}) == 1
    cells = [sheet.table[name] if same_type else sheet.text(name) for name in times]
    columns = [
        *sheet.table.select(kept).take(np.tile(np.arange(rows), len(times))).columns,
        pa.array(list(times.values())).take(np.arange(len(times)).repeat(rows)),
        pa.chunked_array([chunk for column in cells for chunk in column.chunks]),
    ]
    table = pa.table(columns, column_names([*kept, "time", "value"], sheet.source))
    place, names = sheet.place, list(times)
    return replace(sheet, table=table, place=lambda at: f"{place(at % rows)}, {names[at // rows]}")


def _opened(part: Part, form: TextFormat | None, options: FileOptions) -> Sheet:
    source, content = part
    if form:
        return from_text(content, source, form, options.skip_unreadable)
    if content.startswith(b"PAR1"):
        return _from_parquet(content, source)
    return _from_frame(tsf.as_frame(tsf.parse(content, source), source), source)


def _read_at_once(
    parts: list[Part], source: str, formats: Formats, options: FileOptions
) -> tuple[Sheet, dict[str, int]] | None:
    """The quick way for many small files: plain text under one header, and a row on each line."""
    if len(set(formats.values())) != 1 or not (form := formats[parts[0].source]):
        return None
    header = parts[0].content[: parts[0].content.find(b"\n") + 1]
    if form.lines != 1 or not header or b"\0" in header:
        return None
    if not all(part.content.startswith(header) for part in parts):
        return None
    pieces: list[bytes | memoryview] = [header]
    counts = {}
    for name, content in parts:
        end = b"" if content.endswith(b"\n") else b"\n"
        pieces += [memoryview(content)[len(header) :], end]
        counts[name] = content.count(b"\n") + len(end) - 1
    limits.check_shape(source, sum(counts.values()), 0)
    with suppress(InputError):  # reading in turn will name the file
        sheet = _opened(Part(source, b"".join(pieces)), form, options)
        if len(sheet.table) == sum(counts.values()):
            starts, sources = starts_of(np.array(list(counts.values()))), list(counts)

            def place(row: int) -> str:
                file = np.searchsorted(starts, row, "right") - 1
                return f"{sources[file]}, line {row - starts[file] + 2}"

            return replace(sheet, place=place), counts
    return None


def _read_in_turn(
    parts: list[Part], source: str, formats: Formats, options: FileOptions
) -> tuple[Sheet, dict[str, int]]:
    sheets, rows, cells = [], 0, 0
    for part in parts:
        with one_of_several(options):
            sheets.append(sheet := _opened(part, formats[part.source], options))
            rows, cells = rows + len(sheet.table), cells + len(sheet.table) * len(sheet.names)
        limits.check_shape(source, rows, 0)
        limits.check_limit(source, cells, limits.MOST_VALUES, "cells", "Give a part.")
    if not sheets:
        raise InputError(f"{source}: no file can be read. Leave out data.skip_unreadable for why.")
    widest = max(sheets, key=lambda sheet: len(sheet.names))
    limits.check_limit(source, rows * len(widest.names), limits.MOST_VALUES, "cells", "Give fewer.")
    for sheet in sheets:
        if extra := [name for name in sheet.names if name not in widest.names]:
            raise InputError(
                f"{sheet.source} has {listed(extra)}, which {widest.source} lacks. Name the parts "
                "of one table with a glob, and other files with data.label_file, "
                "data.static_file or data.split_file."
            )
    notes = list(dict.fromkeys(note for sheet in sheets for note in sheet.notes))
    if narrower := sum(len(sheet.names) < len(widest.names) for sheet in sheets):
        notes.append(f"{narrower:,} files lack some columns, which are taken as missing there.")
    try:
        table = pa.concat_tables([sheet.table for sheet in sheets], promote_options="permissive")
    except pa.ArrowException:  # a column has several types
        texts = [pa.table({name: each.text(name) for name in each.names}) for each in sheets]
        table = pa.concat_tables(texts, promote_options="default")
    counts = {sheet.source: len(sheet.table) for sheet in sheets}
    starts = starts_of(np.array(list(counts.values())))
    places = [(each.source, each.place) for each in sheets]

    def place(row: int) -> str:
        file = np.searchsorted(starts, row, "right") - 1
        name, within_file = places[file]
        return f"{name}, {within_file(int(row - starts[file]))}"

    return Sheet(source, table, place, widest.separator, tuple(notes)), counts


def _with_file_names(sheet: Sheet, counts: dict[str, int]) -> Sheet:
    """With a column `file`, and one for each level of folders that are named `column=value`.

    Folders are part of a file's name only where files share a name.
    """
    shared = len(commonpath([dirname(source) for source in counts]))
    paths = [source[shared:].lstrip("/") for source in counts]
    names = [stem(path) for path in paths]
    names = names if len(set(names)) == len(names) else list(map(without_suffixes, paths))
    levels = [dict(re.findall(r"([^/=]+)=([^/]*)/", path)) for path in paths]
    partitions = [name for name in levels[0] if name not in (*sheet.names, FILE)]
    added = {name: [unquote(each.get(name, "")) for each in levels] for name in partitions}
    added[column := FILE if FILE not in sheet.names else "source file"] = names
    table, file_of = sheet.table, np.arange(len(names)).repeat(list(counts.values()))
    for name, cells in added.items():
        table = table.append_column(name, pa.array(cells).take(file_of))
    return replace(sheet, table=table, file_column=column, partitions=tuple(partitions))


def _from_parquet(content: bytes, source: str) -> Sheet:
    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        rows, columns = file.metadata.num_rows, file.metadata.num_columns
        limits.check_shape(source, rows, columns)
        limits.check_limit(source, rows * columns, limits.MOST_VALUES, "cells", "Give a part.")
        table = file.read()
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        if any(isinstance(each, dict) and each.get("name") for each in index):
            return _from_frame(table.to_pandas(), source)  # a named range is stored as no column
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"{source}: the Parquet file is truncated or damaged ({error})."
        ) from error
    return _typed(source, table.column_names, table.columns)


def _from_frame(frame: pd.DataFrame, source: str) -> Sheet:
    limits.check_shape(source, *frame.shape)
    named = [(str(name), column) for name, column in frame.items()]
    for level, name in enumerate(frame.index.names):
        index = frame.index.get_level_values(level)
        if name not in frame.columns and (name is not None or index.dtype.kind not in "iu"):
            named.insert(0, ("" if name is None else str(name), index.to_series()))
    return _typed(source, [name for name, _ in named], [_arrow(column) for _, column in named])


def _arrow(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    try:
        return pa.array(column, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # numbers mixed with text
        return pa.array(column.astype("string"), from_pandas=True)


def _typed(source: str, names: list[str], columns: list[pa.Array]) -> Sheet:
    plain = [c.cast(c.type.value_type) if pa.types.is_dictionary(c.type) else c for c in columns]
    return Sheet(source, pa.table(plain, column_names(names, source)), lambda row: f"row {row + 1}")
