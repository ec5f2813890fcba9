"""Numbers as people write them: either decimal mark, grouped digits, and words for missing."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.table.options import TableOptions, names_in
from datamodules.table.sheet import Sheet, distinct, flags

NO_VALUE = ("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "\\n", "?")
MISSING = (*NO_VALUE, "none", "nil", "missing", ".", "-", "--", "–", "—")  # these may be classes
OTHER_MARK = {".": ",", ",": "."}
MARK_NAMES = {".": "point", ",": "comma"}
BOUND = r"^(?:[<>]=?|[≤≥]) ?"
_GAPS = " '’\u00a0\u2009\u202f"  # group digits under either decimal mark


@dataclass(frozen=True)
class Numbers:
    """Reads a sheet's numeric columns, given the decimal mark of each."""

    sheet: Sheet
    decimals: Mapping[str, str]
    options: TableOptions

    @property
    def declared(self) -> list[str]:
        """The words and numbers of `data.missing_values`."""
        return [code.lower() for code in names_in(self.options.missing_values)]

    def where(self, keep: Array) -> "Numbers":
        """The reader of the rows under a true mask."""
        return Numbers(self.sheet.where(keep), self.decimals, self.options)

    def head(self, rows: int) -> "Numbers":
        """The reader of the first rows."""
        return Numbers(self.sheet.head(rows), self.decimals, self.options)

    def read(self, name: str, advice: str = "") -> Array:
        """[N], NaN where missing. Text is refused, with this advice."""
        values, is_text = self.read_or_text(name)
        self.refuse(is_text, name, advice)
        return values

    def refuse(self, is_text: Array, name: str, advice: str) -> None:
        """Raise the error for the first cell that is no number, if there is one."""
        if not is_text.any():
            return
        cells = self.sheet.where(is_text)
        if (bounded := flags(pc.match_substring_regex(cells.text(name), BOUND))).any():
            advice = "Set data.censored=limit, half or missing."
            raise cells.fault(bounded, name, f"is not a number. {advice}")
        raise self.sheet.unreadable(is_text, name, f"is not a number. {advice}".strip())

    def without_codes(self, values: Array, spare_flags: bool = False) -> Array:
        """NaN for `data.missing_values`. With `spare_flags`, 0 and 1 are kept all the same."""
        for code in pd.to_numeric(pd.Series(self.declared), errors="coerce").dropna():
            if not (spare_flags and code in (0, 1)):
                # A fill value is written with any number of its digits.
                near = 1e-5 * abs(code) if abs(code) > 1e15 else 0
                values = np.where(np.abs(values - code) <= near, np.nan, values)
        return values

    def read_or_text(self, name: str) -> tuple[Array, Array]:
        """[N] the numbers, and [N] where there is text instead."""
        mark, censored = self.decimals[name] or ".", self.options.censored
        values = _plain(self.sheet.table[name]) if mark == "." else None
        if values is not None:
            return values, np.isinf(values)
        texts, codes = distinct(self.sheet.text(name))
        texts = pc.replace_substring(pc.utf8_lower(texts), "\u2212", "-")
        for word, digit in (("^true$", "1"), ("^false$", "0")):
            texts = pc.replace_substring_regex(texts, word, digit)
        below, bounded = (flags(pc.match_substring_regex(texts, sign)) for sign in ("^[<≤]", BOUND))
        is_missing = flags(pc.is_in(texts, pa.array([*MISSING, *self.declared])))
        if censored:
            texts = pc.replace_substring_regex(texts, BOUND, "")
        valid = are_numbers(texts, mark)
        if (foreign := are_numbers(texts, OTHER_MARK[mark]) & ~valid & ~is_missing).any():
            problem = f"has no decimal {MARK_NAMES[mark]}, unlike the rest or data.decimal."
            raise self.sheet.fault(foreign[codes], name, problem)
        digits = pc.replace_substring_regex(texts, f"^\\+|[{OTHER_MARK[mark]}{_GAPS}]", "")
        digits = pc.if_else(valid, pc.replace_substring(digits, mark, "."), "nan")
        values = np.asarray(digits.cast(pa.float64()))
        is_text = ~valid & ~is_missing | np.isinf(values)
        if censored == "half":
            values = np.where(below, values / 2, values)
        elif censored == "missing":
            values = np.where(bounded, np.nan, values)
        return values[codes], is_text[codes]


def looks_numeric(text: str) -> bool:
    """Whether one cell is a number under either decimal mark."""
    return any(re.match(_pattern(mark), text.replace("\u2212", "-"), re.ASCII) for mark in ".,")


def are_numbers(texts: pa.Array, mark: str) -> Array:
    """[n], true on the texts that are numbers under this decimal mark."""
    return flags(pc.match_substring_regex(texts, _pattern(mark)))


def _pattern(mark: str) -> str:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{OTHER_MARK[mark]}{_GAPS}]\d{{3}})+|\d+)"
    return rf"^[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?$"


def _plain(column: pa.ChunkedArray) -> Array | None:
    """The quick way, for typed columns and for text as a program writes it."""
    if column.type == pa.float32():  # 0.1 is then the same as in a text file
        column = column.cast(pa.string())
    elif pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        return np.asarray(column.cast(pa.float64(), safe=False))
    elif column.type != pa.string():
        return None
    with suppress(pa.ArrowInvalid):
        absent = pc.is_in(column, pa.array(["", "NA"]))
        return np.asarray(pc.if_else(absent, None, column).cast(pa.float64()))
    return None
