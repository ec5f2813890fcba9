"""Opening delimited text, Parquet or a DataFrame as a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv
from pyarrow import parquet

from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.columns import UNNAMED, names_time
from datamodules.table.decoding import as_utf8, unpacked
from datamodules.table.reading import Reading
from datamodules.table.sheet import Sheet, flags, tidy

SEPARATORS = ",;\t|"
HEADER_WITHIN = 100  # rows from the top
BLOCK_BYTES = 2**23


class _Header(NamedTuple):
    separator: str
    cells: list[str]
    above: int  # lines before it
    lines: int  # lines up to its end


def open_sheet(source: Path | pd.DataFrame, reading: Reading) -> Sheet:
    """The cells of a file or a DataFrame."""
    if isinstance(source, pd.DataFrame):
        return _from_frame(source, "The DataFrame")
    content = unpacked(source)
    if content.startswith(b"PAR1"):
        return _from_parquet(content, str(source))
    warnings: list[str] = []
    content = as_utf8(content, str(source), reading.encoding, warnings)
    return _from_text(content, str(source), reading, warnings)


def _from_parquet(content: bytes, source: str) -> Sheet:
    try:
        file = parquet.ParquetFile(pa.BufferReader(content))
        rows, columns = file.metadata.num_rows, file.metadata.num_columns
        _check_shape(source, rows, columns)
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
    _check_shape(source, *frame.shape)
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
    return Sheet(source, pa.table(plain, _names(names, source)), lambda row: f"row {row + 1}")


def _from_text(content: bytes, source: str, reading: Reading, warnings: list[str]) -> Sheet:
    _check_shape(source, content.count(b"\n") - 1, 0)
    header = _find_header(content, source, reading)
    separator, width = header.separator, len(header.cells)
    _check_shape(source, 0, width)
    if header.above:
        warnings.append(f"Skipped {header.above} lines above the header.")
    quoted = b'"' in content
    if quoted and f'{separator} "'.encode() in content:  # Arrow sees a quote only at once
        content = re.sub(rb'(?<=[%b]) +(?=")' % separator.encode(), b"", content)
    start = sum(map(len, islice(io.BytesIO(content), header.lines)))
    names, ragged, comments = _names(header.cells, source), [], []

    def on_ragged(row: arrow_csv.InvalidRow) -> str:
        if row.text.startswith("# "):
            comments.append(row)
        elif row.text.replace(separator, "").strip():
            ragged.append(row)
            return "error"
        return "skip"

    def place(row: int) -> str:
        whole = (line for line, cells in _rows(content, separator) if len(cells) == width)
        line = next(islice((line for line in whole if line > header.lines), row, None), None)
        return f"line {line}" if line else f"row {row + 1} below the header"

    if start >= len(content):
        raise InputError(f"{source}: there are no rows below the header.")
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)[start:]),
            arrow_csv.ReadOptions(use_threads=False, block_size=BLOCK_BYTES, column_names=names),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values=quoted, invalid_row_handler=on_ragged
            ),
            arrow_csv.ConvertOptions(
                check_utf8=False, column_types=dict.fromkeys(names, pa.string())
            ),
        )
    except pa.ArrowInvalid as error:
        if not ragged:
            raise InputError(f"{source}: a quote is never closed, or a row is too long.") from error
        raise _ragged(content, source, header, ragged[0].actual_columns) from error
    if comments:
        warnings.append(f"Skipped {len(comments):,} comment lines.")
    sheet = Sheet(source, table, place, separator, warnings)
    if quoted:
        _refuse_swallowed_rows(sheet, separator)
    return sheet


def _rows(content: bytes, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's first line and its cells. It is slow, so it serves the header and errors only."""
    lines = map(bytes.decode, io.BytesIO(content))
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    with suppress(csv.Error):
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1


def _find_header(content: bytes, source: str, reading: Reading) -> _Header:
    """Of the top rows under each separator, the first with a time column and the most names."""

    def merit(header: _Header) -> tuple[bool, int, int]:
        words = [cell for cell in map(tidy, header.cells) if re.match(r"\W*[^\W\d]", cell)]
        has_time = any(names_time(word, reading.time) for word in words)
        return has_time, len(words) if has_time else len(header.cells), -header.above

    candidates = [
        _Header(separator, cells, line - 1, line + "".join(cells).count("\n"))
        for separator in SEPARATORS
        for line, cells in islice(_rows(content, separator), HEADER_WITHIN)
        if len(cells) > 1 and "".join(cells).strip() and not cells[0].startswith("# ")
    ]
    if not content or content.isspace():
        raise InputError(f"{source}: the file is empty.")
    if not candidates:
        raise InputError(
            f"{source}, line 1: this is no table. Expected a time column and values, separated "
            "by commas, semicolons, tabs or bars."
        )
    best = max(candidates, key=merit)
    if not merit(best)[0]:
        return best
    # In long form a variable may be called `day`. A row of readings is told by its numbers.
    rivals = [each for each in candidates if each.separator == best.separator]
    top = next(each for each in rivals if len(each.cells) == len(best.cells))
    is_reading = sum(bool(re.match(r"\s*-?\d", cell)) for cell in best.cells) > 1
    return top if is_reading and all(top.cells[1:]) else best


def _names(cells: list[str], source: str) -> list[str]:
    names = [re.sub(r"^(Unnamed: \d+|__index_level_\d+__)$", "", tidy(cell)) for cell in cells]
    names = [name or f"{UNNAMED}{position + 1}" for position, name in enumerate(names)]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{source}: two columns are called {repeated[0]!r}. Rename one.")
    return names


def _ragged(content: bytes, source: str, header: _Header, found: int) -> InputError:
    line = next(
        (
            f"line {line}"
            for line, cells in _rows(content, header.separator)
            if line > header.lines and len(cells) == found and "".join(cells).strip()
        ),
        "a row",
    )
    more = "Put quotes around text or numbers that hold the separator."
    fewer = "Is it a footer, or is the file cut short?"
    return InputError(
        f"{source}, {line}: {found} cells, where the header on line {header.above + 1} has "
        f"{len(header.cells)}. {more if found > len(header.cells) else fewer}"
    )


def _refuse_swallowed_rows(sheet: Sheet, separator: str) -> None:
    whole_row = rf"\n(?:[^\n]*[{separator}]){{{min(len(sheet.names) - 1, 100)}}}"
    for name, column in zip(sheet.names, sheet.table.columns, strict=True):
        if pc.any(pc.match_substring(column, "\n")).as_py():
            swallowed = flags(pc.match_substring_regex(column, whole_row))
            if swallowed.any():
                raise sheet.fault(swallowed, name, "runs over other rows: close its quote.")


def _check_shape(source: str, rows: int, columns: int) -> None:
    limits.check_limit(source, rows, limits.MOST_ROWS, "rows", "Give a part of it.")
    beside_roles = columns - 3  # id, time and label
    limits.check_limit(source, beside_roles, limits.MOST_CHANNELS, "channels", "Give fewer.")
