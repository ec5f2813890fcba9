"""Reading delimited text as a sheet."""

import io
import re
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.decoding import rows_of
from datamodules.table.guessing.layout import Header, find_header, times_across
from datamodules.table.reading import Reading
from datamodules.table.sheet import Sheet, column_names, flags

BLOCK_BYTES = 2**23


def from_text(content: bytes, source: str, reading: Reading, warnings: list[str]) -> Sheet:
    """The cells of UTF-8 text, all as text."""
    limits.check_shape(source, content.count(b"\n") - 1, 0)
    header = find_header(content, source, reading)
    separator, width = header.separator, len(header.cells)
    if not times_across(header.cells, reading):
        limits.check_shape(source, 0, width)
    if header.above:
        warnings.append(f"Skipped {header.above} lines above the header.")
    # Many programs quote the names alone, and text without quotes is much quicker to read.
    quoted = content.find(b'"', _offset(content, header.lines)) >= 0
    if quoted and f'{separator} "'.encode() in content:  # Arrow sees a quote only at once
        content = re.sub(rb'(?<=[%b]) +(?=")' % separator.encode(), b"", content)
    start = _offset(content, header.lines)
    names, ragged, comments = column_names(header.cells, source), [], []

    def on_ragged(row: arrow_csv.InvalidRow) -> str:
        if row.text.startswith("# "):
            comments.append(row)
        elif row.text.replace(separator, "").strip():
            ragged.append(row)
            return "error"
        return "skip"

    def place(row: int) -> str:
        whole = (line for line, cells in rows_of(content, separator) if len(cells) == width)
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


def _offset(content: bytes, lines: int) -> int:
    return sum(map(len, islice(io.BytesIO(content), lines)))


def _ragged(content: bytes, source: str, header: Header, found: int) -> InputError:
    line = next(
        (
            f"line {line}"
            for line, cells in rows_of(content, header.separator)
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
