"""MIMIC-III's tables, streamed: CSV with headers in either letter case, gzipped or not.

Numbers and times come as floats with NaN for an empty field. Times are seconds since 1970, so a
birth date in the 1800s overflows nothing. Text is never missing: `None` is a coma-scale value.
"""

import codecs
import csv
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from datamodules.archives import is_html
from datamodules.errors import InputError

NUMBER, TIME, TEXT = pa.float64(), pa.timestamp("s"), pa.string()
Columns = Mapping[str, pa.DataType]  # by lower-case name

BLOCK_BYTES = 2**21  # Arrow reads up to 32 blocks ahead, which bounds the memory
_HEADER_BYTES = 2**14
_EXPECTED = {NUMBER: "a number", TIME: "a time such as 2130-02-04 04:00:00", TEXT: "UTF-8 text"}


def stream(path: Path, columns: Columns) -> Iterator[pa.RecordBatch]:
    """These columns of a table, a block of rows at a time. The header is checked at once."""
    with _explained(path, columns, []):
        header = _header(path)
    folded = [name.strip().lower() for name in header]
    for name in columns:
        if folded.count(name) != 1:
            raise InputError(
                f"{path}, line 1: {'more than one' if name in folded else 'no'} column "
                f"{name.upper()}. Expected a comma-separated header with "
                f"{', '.join(columns).upper()}."
            )
    return _blocks(path, columns, folded)


def read(path: Path, columns: Columns, filled: tuple[str, ...] = ()) -> pd.DataFrame:
    """A small table, whole. The columns named in `filled` must have no empty field."""
    blocks = list(stream(path, columns))
    if not any(map(len, blocks)):
        raise InputError(f"{path}, line 2: the table has no rows. Download it again.")
    table = pa.Table.from_batches(blocks).to_pandas()
    for name in filled:
        if (empty := table[name].isna()).any():
            raise InputError(f"{path}, line {empty.argmax() + 2}: {name.upper()} is empty.")
    for name in (name for name, kind in columns.items() if kind == NUMBER):
        if (endless := table[name].abs() == math.inf).any():
            raise InputError(f"{path}, line {endless.argmax() + 2}: {name.upper()} is infinite.")
    return table


def _blocks(path: Path, columns: Columns, header: list[str]) -> Iterator[pa.RecordBatch]:
    with _explained(path, columns, header), _open(path) as file:
        written = dict(zip(header, _header(path), strict=True))
        types = {written[name]: kind for name, kind in columns.items()}
        reader = pyarrow.csv.open_csv(
            file,
            # Only the serial reader knows the row of an error.
            pyarrow.csv.ReadOptions(block_size=BLOCK_BYTES, use_threads=False),
            pyarrow.csv.ParseOptions(newlines_in_values=True),
            pyarrow.csv.ConvertOptions(column_types=types, include_columns=list(types)),
        )
        for block in reader:
            arrays = [
                array.cast(pa.int64()).cast(NUMBER) if array.type == TIME else array
                for array in block.columns
            ]
            yield pa.record_batch(arrays, names=list(columns))


def _open(path: Path) -> pa.NativeFile:
    with path.open("rb") as file:
        gzipped = file.read(2) == b"\x1f\x8b"  # browsers unpack a file and keep its name
    return pa.input_stream(str(path), compression="gzip" if gzipped else None)


def _header(path: Path) -> list[str]:
    with _open(path) as file:
        start = file.read(_HEADER_BYTES).removeprefix(codecs.BOM_UTF8)
    if not start.strip() or is_html(start):
        raise InputError(f"{path}, line 1: this is empty or a web page. Download it again.")
    if b"\0" in start:
        raise InputError(f"{path}, line 1: this is not UTF-8 text. Use the publisher's CSV file.")
    return next(csv.reader([start.lstrip(b"\r\n").splitlines()[0].decode(errors="replace")]))


@contextmanager
def _explained(path: Path, columns: Columns, header: list[str]) -> Iterator[None]:
    """Reword Arrow's errors. They quote the row, which is a patient's and stays out of logs."""
    try:
        yield
    except OSError as error:
        cause = f"the file is truncated or damaged ({error}). Download it again"
        if error.strerror:
            cause = f"cannot be read ({error.strerror})"
        raise InputError(f"{path}: {cause}.") from None
    except pa.ArrowInvalid as error:
        row, column, fields = (
            re.search(pattern, str(error))
            for pattern in (r"Row #(\d+)", r"column #(\d+)", r"Expected (\d+) columns, got (\d+)")
        )
        cause = "the file is truncated, or is no CSV table"
        if fields:
            cause = f"{fields[2]} fields where the header has {fields[1]}; {cause}"
        elif column:
            name = header[int(column[1])]
            cause = f"{name.upper()} is not {_EXPECTED[columns[name]]}"
        raise InputError(f"{path}{f', line {row[1]}' if row else ''}: {cause}.") from None
