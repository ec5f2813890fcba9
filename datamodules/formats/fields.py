"""Delimited files with a publisher's fixed columns, read so that any fault has a line."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from datamodules.archives import Member
from datamodules.arrays import Array
from datamodules.errors import InputError

_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_LARGEST = float(np.finfo(np.float32).max)


class Fields:
    """The rows of any number of files with the same columns, without their blank lines.

    Arrow splits all the files in one pass, and each distinct text of a column is converted once.

    Args:
        files: The files, in order.
        names: The columns.
        header: Whether each file's first line names them.
        separator: What stands between fields.
    """

    def __init__(
        self, files: Sequence[Member], names: Sequence[str], header: bool, separator: str = ","
    ) -> None:
        self._separator = separator
        self._sources, self._names = [file.source for file in files], list(names)
        self._first_line = 2 if header else 1
        bodies = [self._body(file, header) for file in files]
        self._starts = np.cumsum([0, *(body.count(b"\n") for body in bodies)])
        self._columns = self._split(b"".join(bodies))
        blank = np.ones(self._starts[-1], bool)
        for texts, codes in self._columns.values():
            blank &= np.array([not text for text in texts], bool)[codes]
        self._lines = np.flatnonzero(~blank)  # counted over all the bodies

    @property
    def file(self) -> Array:
        """[rows] the position of each row's file."""
        positions: Array = np.arange(len(self._sources)).repeat(np.diff(self._starts))
        return positions[self._lines]

    def column(self, name: str, convert: Callable[[str], Any], expected: str, dtype: Any) -> Array:
        """[rows] a column's values. `convert` refuses a text with a ValueError or LookupError."""
        texts, codes = self._columns[name]
        codes = codes[self._lines]
        values, refused = np.zeros(len(texts), dtype), np.zeros(len(texts), bool)
        for code, text in enumerate(texts):
            try:
                values[code] = convert(text)
            except (ValueError, LookupError, OverflowError):
                refused[code] = True
        if (bad := refused[codes]).any():
            row = int(bad.argmax())
            found = texts[codes[row]][:60]
            raise InputError(f"{self.place(row)}: {name} is {found!r}; expected {expected}.")
        return values[codes]

    def place(self, row: int) -> str:
        """The file and line of a row."""
        return self._place(self._lines[row])

    def _place(self, line: int) -> str:
        file = np.searchsorted(self._starts, line, side="right") - 1
        return f"{self._sources[file]}, line {line - self._starts[file] + self._first_line}"

    def _body(self, file: Member, header: bool) -> bytes:
        body = file.content
        if header:
            first, _, body = body.partition(b"\n")
            expected = self._separator.join(self._names)
            if first.translate(None, b'" \t').lower() != expected.lower().encode():
                found = first[:80].decode(errors="replace")
                raise InputError(f"{file.source}, line 1: the header is {found!r}, not {expected}.")
        return body if body.endswith(b"\n") else body + b"\n"

    def _split(self, content: bytes) -> dict[str, tuple[list[str], Array]]:
        """For each column, its distinct texts and each line's position among them."""
        coded = pa.dictionary(pa.int32(), pa.binary())
        try:
            table = csv.read_csv(
                pa.BufferReader(content),
                csv.ReadOptions(column_names=self._names, use_threads=False, block_size=1 << 24),
                # No field holds a separator, and a stray quote must not swallow later lines.
                csv.ParseOptions(
                    delimiter=self._separator, quote_char=False, ignore_empty_lines=False
                ),
                csv.ConvertOptions(column_types=dict.fromkeys(self._names, coded)),
            )
        except pa.ArrowInvalid as error:
            return self._split(self._without_spacers(content, error))
        columns = (column.combine_chunks() for column in table.unify_dictionaries().columns)
        return {
            name: (list(map(_text, column.dictionary.to_pylist())), column.indices.to_numpy())
            for name, column in zip(self._names, columns, strict=True)
        }

    def _without_spacers(self, content: bytes, error: Exception) -> bytes:
        """Empty the lines that only look blank, and refuse any other with the wrong field count."""
        separator = self._separator.encode()
        kind = "comma-separated" if separator == b"," else f"{self._separator}-separated"
        lines = [
            line if line.strip(b" \t\x1a" + separator) else b"" for line in content.split(b"\n")
        ]
        for index, line in enumerate(lines):
            if line and (found := line.count(separator) + 1) != len(self._names):
                raise InputError(
                    f"{self._place(index)}: {found} {kind} fields; expected "
                    f"{len(self._names)} ({', '.join(self._names)})."
                )
        if (emptied := b"\n".join(lines)) == content:
            raise InputError(f"{self._sources[0]}: cannot be read as CSV ({error}).")
        return emptied


def decimal(text: str) -> float:
    """A finite number in plain or exponent notation; `float` alone would take `inf` and `1_0`."""
    if not _DECIMAL.fullmatch(text) or math.fabs(value := float(text)) > _LARGEST:
        raise ValueError(text)
    return value


def _text(field: bytes) -> str:
    return field.decode(errors="replace").strip().strip('"').strip()
