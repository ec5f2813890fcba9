"""Opening a table as one sheet, whatever its format and however many files it has."""

import csv
import io
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from os.path import commonpath
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from datamodules.arrays import starts_of
from datamodules.errors import InputError, require, unknown
from datamodules.formats import tsf
from datamodules.table import limits
from datamodules.table.decoding import as_utf8
from datamodules.table.delimited import from_text
from datamodules.table.files import Part, read_parts, stem, without_suffixes
from datamodules.table.reading import FILE, Reading, names_in
from datamodules.table.sheet import Sheet, column_names, listed


def open_sheet(source: Path | pd.DataFrame, reading: Reading) -> Sheet:
    """The cells of a DataFrame, a file, or the files of a folder, a glob or an archive."""
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, "The DataFrame")
    warnings: list[str] = []
    beside = [reading.label_file, reading.static_file, reading.split_file]
    parts = read_parts(source.expanduser(), warnings, [file for file in beside if file])
    if len(parts) == 1:
        sheet = _opened(parts[0], reading)
        if FILE in names_in(reading.id) and FILE not in sheet.names:
            sheet = _with_file_names(sheet, [len(sheet.table)], parts)
    else:
        joined = _read_at_once(parts, str(source), reading)
        sheet = _with_file_names(*joined or _read_in_turn(parts, str(source), reading), parts)
    return replace(sheet, warnings=warnings + sheet.warnings)


def melted(sheet: Sheet, times: dict[str, str]) -> Sheet:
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


def _opened(part: Part, reading: Reading) -> Sheet:
    source, content = part
    if content.startswith(b"PAR1"):
        return _from_parquet(content, source)
    if content[:1] in b"#@" and b"\n@data" in content[:100_000].lower():
        return _from_frame(tsf.as_frame(tsf.parse(content, source), source), source)
    warnings: list[str] = []
    if content.startswith(b"PK\x03\x04"):
        content = _workbook_as_text(part, reading)
    else:
        content = as_utf8(content, source, reading.encoding, warnings)
    return from_text(content, source, reading, warnings)


def _read_at_once(
    parts: list[Part], source: str, reading: Reading
) -> tuple[Sheet, list[int]] | None:
    """The quick way for many small files: plain text under one header, and a row on each line."""
    header = parts[0].content[: parts[0].content.find(b"\n") + 1]
    if reading.header not in (None, True):
        return None
    if not header or not all(part.content.startswith(header) for part in parts):
        return None
    pieces: list[bytes | memoryview] = [header]
    counts = []
    for _, content in parts:
        end = b"" if content.endswith(b"\n") else b"\n"
        pieces += [memoryview(content)[len(header) :], end]
        counts.append(content.count(b"\n") + len(end) - 1)
    limits.check_shape(source, sum(counts), 0)
    if header.startswith((b"PAR1", b"PK\x03\x04", b"#", b"@")) or b"\0" in header:
        return None
    with suppress(InputError):  # reading in turn will name the file
        sheet = _opened(Part(source, b"".join(pieces)), reading)
        if len(sheet.table) == sum(counts):
            starts, sources = starts_of(np.array(counts)), [part.source for part in parts]

            def place(row: int) -> str:
                file = np.searchsorted(starts, row, "right") - 1
                return f"{sources[file]}, line {row - starts[file] + 2}"

            return replace(sheet, place=place), counts
    return None


def _read_in_turn(parts: list[Part], source: str, reading: Reading) -> tuple[Sheet, list[int]]:
    sheets, rows, cells = [], 0, 0
    for part in parts:
        sheets.append(sheet := _opened(part, reading))
        rows, cells = rows + len(sheet.table), cells + len(sheet.table) * len(sheet.names)
        limits.check_shape(source, rows, 0)
        limits.check_limit(source, cells, limits.MOST_VALUES, "cells", "Give a part.")
    widest = max(sheets, key=lambda sheet: len(sheet.names))
    limits.check_limit(source, rows * len(widest.names), limits.MOST_VALUES, "cells", "Give fewer.")
    for sheet in sheets:
        if extra := [name for name in sheet.names if name not in widest.names]:
            raise InputError(
                f"{sheet.source} has {listed(extra)}, which {widest.source} lacks. Name the parts "
                "of one table with a glob, and other files with data.label_file, "
                "data.static_file or data.split_file."
            )
    warnings = list(dict.fromkeys(warning for sheet in sheets for warning in sheet.warnings))
    if narrower := sum(len(sheet.names) < len(widest.names) for sheet in sheets):
        warnings.append(f"{narrower:,} files lack some columns, which are taken as missing there.")
    try:
        table = pa.concat_tables([sheet.table for sheet in sheets], promote_options="permissive")
    except pa.ArrowException:  # a column has several types
        texts = [pa.table({name: each.text(name) for name in each.names}) for each in sheets]
        table = pa.concat_tables(texts, promote_options="default")
    counts = [len(sheet.table) for sheet in sheets]
    starts, places = starts_of(np.array(counts)), [(each.source, each.place) for each in sheets]

    def place(row: int) -> str:
        file = np.searchsorted(starts, row, "right") - 1
        name, within_file = places[file]
        return f"{name}, {within_file(int(row - starts[file]))}"

    return Sheet(source, table, place, widest.separator, warnings), counts


def _with_file_names(sheet: Sheet, counts: list[int], parts: list[Part]) -> Sheet:
    """With a column `file`. Folders are part of its names only where files share a name."""
    names = [stem(part.source) for part in parts]
    if len(set(names)) < len(names):
        shared = len(commonpath([part.source for part in parts]))
        names = [without_suffixes(part.source[shared:].lstrip("/")) for part in parts]
    column = FILE if FILE not in sheet.names else "source file"
    cells = pa.array(names).take(np.arange(len(names)).repeat(counts))
    return replace(sheet, table=sheet.table.append_column(column, cells), file_column=column)


def _workbook_as_text(part: Part, reading: Reading) -> bytes:
    """One sheet as CSV, so that titles and blank rows are treated as in any file."""
    openpyxl, text = require("openpyxl", "xlsx"), io.StringIO()
    try:
        book = openpyxl.load_workbook(io.BytesIO(part.content), read_only=True, data_only=True)
        filled = {each.title: each for each in book if any(map(any, islice(each.values, 100)))}
        if reading.sheet is None and len(filled) > 1:
            raise InputError(
                f"{part.source} has the sheets {listed(list(filled))}. Set data.sheet."
            )
        title = reading.sheet or next(iter(filled), "")
        if title not in filled:
            raise unknown(f"sheet of {part.source}:", title, filled)
        filled[title].reset_dimensions()  # some programs state them wrongly
        rows, width = [], 0
        for row in filled[title].values:
            rows.append(row)
            width = max(width, len(row))
            limits.check_limit(part.source, len(rows) * width, limits.MOST_VALUES, "cells", "")
    except InputError:
        raise
    except Exception as error:  # the library lets the errors of its XML parser through
        raise InputError(f"{part.source} is no sound .xlsx workbook. Save it as CSV.") from error
    csv.writer(text, lineterminator="\n").writerows([*r, *[""] * (width - len(r))] for r in rows)
    return text.getvalue().encode()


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
