"""A table's cells before they mean anything, and where each row is in its file."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError


@dataclass(frozen=True)
class Sheet:
    """Named columns: of text from a delimited file, and of any type from Parquet or pandas."""

    source: str
    table: pa.Table
    place: Callable[[int], str]  # "line 7" or "row 7", of a row as it was read
    separator: str | None = None
    warnings: list[str] = field(default_factory=list)  # what was skipped, merged or assumed

    @property
    def names(self) -> list[str]:
        """The column names."""
        return list(self.table.column_names)

    def text(self, name: str, trimmed: bool = True) -> pa.ChunkedArray:
        """A column as text, which is empty where the column is null."""
        try:
            text = self.table[name].cast(pa.string())
        except pa.ArrowException as error:
            kind = self.table[name].type
            raise InputError(f"{self.source}: column {name!r} holds {kind}, not text.") from error
        text = text.fill_null("") if text.null_count else text
        return pc.utf8_trim_whitespace(text) if trimmed else text

    def first_cells(self, name: str) -> list[str]:
        """The top of a column as text, to tell what it holds."""
        return list(replace(self, table=self.table[:100]).text(name).to_pylist())

    def where(self, keep: Array) -> "Sheet":
        """The rows under a true mask. They keep their places."""
        if keep.all():
            return self
        rows, place = np.flatnonzero(keep), self.place
        return replace(self, table=self.table.filter(keep), place=lambda row: place(int(rows[row])))

    def fault(self, bad: Array, name: str, problem: str) -> InputError:
        """The error for the first cell under a true mask. `problem` goes on from its text."""
        row = int(np.argmax(bad))
        text = "" if (cell := self.table[name][row].as_py()) is None else str(cell).strip()
        shown = repr(text[:60]) if text else "an empty cell"
        return InputError(f"{self.source}, {self.place(row)}: {shown} in column {name!r} {problem}")


def distinct(text: pa.ChunkedArray) -> tuple[pa.Array, Array]:
    """A column's different texts, and for each row the position of its own."""
    encoded = pc.dictionary_encode(text).combine_chunks()
    return encoded.dictionary, encoded.indices.to_numpy()


def flags(truths: pa.Array | pa.ChunkedArray) -> Array:
    """Arrow's booleans as NumPy's, with false for null."""
    return np.asarray(truths.fill_null(False))


def tidy(name: str) -> str:
    """A name without stray spaces or control characters, and with its accents composed."""
    return " ".join(re.sub(r"[\x00-\x1f\ufeff]", " ", unicodedata.normalize("NFC", name)).split())


def key(name: str) -> str:
    """What the spellings of one name share: `Heart Rate`, `heart_rate` and `heartrate.`."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_]|(?<=\w)-(?=[^\W\d])|\.$", "", plain)


def listed(names: list[str], most: int = 8) -> str:
    """Names for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(name[:40]) for name in names[:most]) + more
