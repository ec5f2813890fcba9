"""A table's cells before they mean anything, and where each row is in its file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import InputError

UNNAMED = "unnamed column "
SKIP_ROWS = "To leave out such rows, set data.skip_unreadable=true."


class UnreadableRows(InputError):
    """A fault that leaving out some rows would mend."""

    sheet: str  # the `name` of their sheet
    rows: Array  # as that was read


@dataclass(frozen=True)
class Sheet:
    """Named columns: of text from a delimited file, and of any type from Parquet or pandas."""

    source: str
    table: pa.Table
    place: Callable[[int], str]  # "line 7" or "row 7", of a row as it was read
    separator: str | None = None
    notes: tuple[str, ...] = ()  # what opening it left out
    file_column: str | None = None  # added to a table of several files, and holds their names
    partitions: tuple[str, ...] = ()  # added for folders that are named `column=value`
    rows: Array | None = None  # [N] each row's position as it was read, if some are gone
    name: str = "path"  # the option that gave it

    @property
    def names(self) -> list[str]:
        """The column names."""
        return list(self.table.column_names)

    @property
    def added(self) -> tuple[str | None, ...]:
        """The columns that no file holds."""
        return self.file_column, *self.partitions

    def head(self, rows: int) -> "Sheet":
        """Its first rows."""
        return replace(self, table=self.table[:rows])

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
        return list(self.head(100).text(name).to_pylist())

    def is_empty(self, name: str) -> Array:
        """[N], true where a column has nothing but spaces."""
        column = self.table[name]
        empty = flags(column.is_null())
        if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
            return empty
        if all("!" <= (end or "") < "\x7f" for end in pc.min_max(column).as_py().values()):
            return empty  # every cell begins with something visible
        return empty | flags(pc.equal(column, "")) | flags(pc.utf8_is_space(column))

    def lacks(self, problem: str) -> InputError:
        """The error for a column that is not there."""
        return InputError(f"{self.source}: {problem}. The columns are {listed(self.names, 20)}.")

    def where(self, keep: Array) -> "Sheet":
        """The rows under a true mask. They keep their places."""
        if keep.all():
            return self
        rows, place = np.flatnonzero(keep), self.place
        return replace(
            self,
            table=self.table.filter(keep),
            place=lambda row: place(int(rows[row])),
            rows=rows if self.rows is None else self.rows[rows],
        )

    def fault(self, bad: Array, name: str, problem: str) -> InputError:
        """The error for the first cell under a true mask. `problem` goes on from its text."""
        row = int(np.argmax(bad))
        text = "" if (cell := self.table[name][row].as_py()) is None else str(cell).strip()
        shown = repr(text[:60]) if text else "an empty cell"
        return InputError(f"{self.source}, {self.place(row)}: {shown} in column {name!r} {problem}")

    def unreadable(self, bad: Array, name: str, problem: str) -> UnreadableRows:
        """The same, where the rows under the mask are at fault and no option is."""
        error, rows = UnreadableRows(str(self.fault(bad, name, problem))), np.flatnonzero(bad)
        error.sheet, error.rows = self.name, rows if self.rows is None else self.rows[rows]
        return error


def column_names(cells: list[str], source: str) -> list[str]:
    """A header's cells as names, each of which is its own."""
    names = [re.sub(r"^(Unnamed: \d+|__index_level_\d+__)$", "", tidy(cell)) for cell in cells]
    names = [name or f"{UNNAMED}{position + 1}" for position, name in enumerate(names)]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{source}: two columns are called {repeated[0]!r}. Rename one.")
    return names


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


def find_name(wanted: str, names: list[str]) -> str | None:
    """The name as it is spelled, or else the only one that differs in case and spacing alone."""
    if wanted in names:
        return wanted
    alike = [name for name in names if key(name) == key(wanted)]
    return alike[0] if len(alike) == 1 else None


class _WarningWithIds(str):
    anonymous: str


def with_ids(warning: str, ids: list[str], kind: str = "Ids") -> str:
    """A warning that names series or their files, in a way that `without_ids` can undo."""
    named = _WarningWithIds(f"{warning} {kind}: {listed(ids)}.")
    named.anonymous = warning
    return named


def without_ids(warning: str) -> str:
    """A warning that is fit for results, which get shared. Ids may be those of people."""
    return warning.anonymous if isinstance(warning, _WarningWithIds) else warning


def prefixed(name: str, warning: str) -> str:
    """A warning about a file beside the table, with that file's name."""
    named = _WarningWithIds(f"{name}: {warning}")
    named.anonymous = f"{name}: {without_ids(warning)}"
    return named


def listed(names: list[str], most: int = 8) -> str:
    """Names for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(repr(name[:40]) for name in names[:most]) + more
