"""Reading delimited text as a sheet."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from datamodules.archives import with_plain_line_ends
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.schema import TextFormat
from datamodules.table.sheet import SKIP_ROWS, Sheet, column_names, flags

BLOCK_BYTES = 2**23


def as_utf8(content: bytes, source: str, encoding: str) -> bytes:
    """The text in UTF-8 without a byte-order mark, with every line ending in LF."""
    content = content.removeprefix(codecs.BOM_UTF8)
    if encoding != "utf-8" or not content.isascii():
        try:
            content = content.decode(encoding).encode()
        except UnicodeDecodeError as error:
            raise undecodable(content, error, source, encoding) from error
    return with_plain_line_ends(content)


def undecodable(content: bytes, error: UnicodeDecodeError, source: str, name: str) -> InputError:
    """The error for text that is not in the encoding of this name."""
    line = content.count(b"\n", 0, error.start) + 1
    return InputError(
        f"{source}, line {line}: the text is not {name}. Set data.encoding to the file's code "
        "page, such as cp1252, cp1251, gbk, cp932 or cp949, or save it as UTF-8."
    )


def single_spaced(content: bytes) -> bytes:
    """Columns that are aligned with blanks, with one blank between cells and none around them."""
    return re.sub(rb" {2,}", b" ", re.sub(rb"(?m)^ +| +$", b"", content))


def rows_of(content: bytes, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's first line and its cells. It is slow, so it serves the header and errors only."""
    lines = map(bytes.decode, io.BytesIO(content))
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    with suppress(csv.Error):
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1


def from_text(content: bytes, source: str, form: TextFormat, skip_ragged: bool) -> Sheet:
    """The cells of a file, all as text."""
    content = as_utf8(content, source, form.encoding)
    limits.check_shape(source, content.count(b"\n") - 1, 0)
    separator, width = form.separator, len(form.names)
    # Many programs quote the names alone, and text without quotes is much quicker to read.
    quoted = content.find(b'"', _offset(content, form.lines)) >= 0
    if separator == " ":
        content = single_spaced(content)
    elif quoted and f'{separator} "'.encode() in content:  # Arrow sees a quote only at once
        content = re.sub(rb'(?<=[%b]) +(?=")' % separator.encode(), b"", content)
    start = _offset(content, form.lines)
    names, ragged, comments = column_names(list(form.names), source), [], []

    def on_ragged(row: arrow_csv.InvalidRow) -> str:
        if row.text.startswith("# "):
            comments.append(row.number)
        elif row.text.replace(separator, "").strip():
            ragged.append(row.actual_columns)
            if not skip_ragged or "\n" in row.text:  # an open quote has swallowed other rows
                return "error"
        return "skip"

    def place(row: int) -> str:
        whole = (line for line, cells in rows_of(content, separator) if len(cells) == width)
        line = next(islice((line for line in whole if line > form.lines), row, None), None)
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
        advice = "" if skip_ragged else f" {SKIP_ROWS}"
        raise InputError(_ragged(content, source, form, ragged[-1]) + advice) from error
    if len(ragged) > len(table):
        raise InputError(_ragged(content, source, form, ragged[0]))
    counts = {
        "lines above the header": form.above,
        "comment lines": len(comments),
        "rows with too few or too many cells": len(ragged),
    }
    notes = tuple(f"Skipped {count:,} {what}." for what, count in counts.items() if count)
    sheet = Sheet(source, table, place, separator, notes)
    if quoted:
        _refuse_swallowed_rows(sheet, separator)
    return sheet


def _offset(content: bytes, lines: int) -> int:
    return sum(map(len, islice(io.BytesIO(content), lines)))


def _ragged(content: bytes, source: str, form: TextFormat, found: int) -> str:
    line = next(
        (
            f"line {line}"
            for line, cells in rows_of(content, form.separator)
            if line > form.lines and len(cells) == found and "".join(cells).strip()
        ),
        "a row",
    )
    more = "Put quotes around text or numbers that hold the separator."
    fewer = "Is it a footer, or is the file cut short?"
    return (
        f"{source}, {line}: {found} cells, where the header on line {form.above + 1} has "
        f"{len(form.names)}. {more if found > len(form.names) else fewer}"
    )


def _refuse_swallowed_rows(sheet: Sheet, separator: str) -> None:
    whole_row = rf"\n(?:[^\n]*[{separator}]){{{min(len(sheet.names) - 1, 100)}}}"
    for name, column in zip(sheet.names, sheet.table.columns, strict=True):
        if pc.any(pc.match_substring(column, "\n")).as_py():
            swallowed = flags(pc.match_substring_regex(column, whole_row))
            if swallowed.any():
                raise sheet.fault(swallowed, name, "runs over other rows: close its quote.")
