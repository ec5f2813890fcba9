"""Numbers as people write them: either decimal mark, grouped digits, and words for missing."""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.table.reading import Reading, names_in
from datamodules.table.sheet import Sheet, distinct, flags

NO_VALUE = ("", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "\\n", "?")
MISSING = (*NO_VALUE, "none", "nil", "missing", ".", "-", "--", "–", "—")  # these may be classes
_BOUND = r"^(?:[<>]=?|[≤≥]) ?"
_SAMPLE = 10_000  # rows in which another column's decimal mark is looked for
_GAPS = " '’\u00a0\u2009\u202f"  # group digits under either decimal mark
_OTHER = {".": ",", ",": "."}
_MARKS: dict[str | None, str] = {".": ".", ",": ",", "point": ".", "comma": ","}
_SPELLED = {".": "point", ",": "comma"}


class Numbers:
    """Reads a sheet's numeric columns, which tell each other the decimal mark if need be."""

    def __init__(self, sheet: Sheet, columns: list[str], reading: Reading | None = None) -> None:
        reading = reading or Reading()
        self.sheet, self.columns, self.censored = sheet, columns, reading.censored
        self.fallback: str | None = _MARKS.get(reading.decimal)  # where the numbers leave it open
        self.decimal = None if "decimal" in reading.inherited else self.fallback
        self.declared = [code.lower() for code in names_in(reading.missing_values)]
        self.codes = pd.to_numeric(pd.Series(self.declared), errors="coerce").dropna().tolist()

    def read(self, name: str, advice: str = "") -> Array:
        """[N], NaN where missing. Text is refused, with this advice."""
        values, is_text = self.read_or_text(name)
        self.refuse(is_text, name, advice)
        return values

    def refuse(self, is_text: Array, name: str, advice: str) -> None:
        """Raise the error for the first cell that is no number, if there is one."""
        if is_text.any():
            if re.match(_BOUND, str(self.sheet.table[name][int(is_text.argmax())]).strip()):
                advice = "Set data.censored=limit, half or missing."
            raise self.sheet.fault(is_text, name, f"is not a number. {advice}".strip())

    def without_codes(self, values: Array, spare_flags: bool = False) -> Array:
        """NaN for `data.missing_values`. With `spare_flags`, 0 and 1 are kept all the same."""
        for code in self.codes:
            if not (spare_flags and code in (0, 1)):
                # A fill value is written with any number of its digits.
                near = 1e-5 * abs(code) if abs(code) > 1e15 else 0
                values = np.where(np.abs(values - code) <= near, np.nan, values)
        return values

    def read_or_text(self, name: str) -> tuple[Array, Array]:
        """[N] the numbers, and [N] where there is text instead."""
        values = self._plain(name)
        if values is not None:
            return values, np.isinf(values)
        texts, codes = distinct(self.sheet.text(name))
        texts = pc.replace_substring(pc.utf8_lower(texts), "\u2212", "-")
        for word, digit in (("^true$", "1"), ("^false$", "0")):
            texts = pc.replace_substring_regex(texts, word, digit)
        below, bounded = (
            flags(pc.match_substring_regex(texts, sign)) for sign in ("^[<≤]", _BOUND)
        )
        is_missing = flags(pc.is_in(texts, pa.array([*MISSING, *self.declared])))
        if self.censored:
            texts = pc.replace_substring_regex(texts, _BOUND, "")
        valid = {mark: _is_number(texts, mark) for mark in ".,"}
        mark = self.decimal or self._mark(name, texts, valid, codes)
        if (foreign := valid[_OTHER[mark]] & ~valid[mark]).any():
            problem = f"has no decimal {_SPELLED[mark]}, unlike the rest or data.decimal."
            raise self.sheet.fault(foreign[codes], name, problem)
        digits = pc.replace_substring_regex(texts, f"^\\+|[{_OTHER[mark]}{_GAPS}]", "")
        digits = pc.if_else(valid[mark], pc.replace_substring(digits, mark, "."), "nan")
        values = np.asarray(digits.cast(pa.float64()))
        is_text = ~valid[mark] & ~is_missing | np.isinf(values)
        if self.censored == "half":
            values = np.where(below, values / 2, values)
        elif self.censored == "missing":
            values = np.where(bounded, np.nan, values)
        return values[codes], is_text[codes]

    def _plain(self, name: str) -> Array | None:
        """The quick way, for typed columns and for text as a program writes it."""
        column = self.sheet.table[name]
        if column.type == pa.float32():  # 0.1 is then the same as in a text file
            column = column.cast(pa.string())
        elif pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
            return np.asarray(column.cast(pa.float64(), safe=False))
        elif column.type != pa.string() or self.decimal == ",":
            return None
        # Without other evidence, 1.234 may be over a thousand.
        if not self.decimal and _evidence(column[:_SAMPLE]) == {"."}:
            self.sheet.guesses.setdefault("decimal", "point")
        elif not self.decimal and pc.any(pc.match_substring(column, ".")).as_py():
            return None
        with suppress(pa.ArrowInvalid):
            absent = pc.is_in(column, pa.array(["", "NA"]))
            return np.asarray(pc.if_else(absent, None, column).cast(pa.float64()))
        return None

    def _mark(self, name: str, texts: pa.Array, valid: dict[str, Array], codes: Array) -> str:
        votes = {mark: (valid[mark] & ~valid[_OTHER[mark]]).sum() for mark in ".,"}
        if any(votes.values()):
            mark = max(votes, key=lambda mark: votes[mark])
            self.sheet.guesses.setdefault("decimal", _SPELLED[mark])
            return mark
        commas, points = (valid["."] & flags(pc.match_substring(texts, mark)) for mark in ",.")
        if not (commas | points).any():
            return "."
        if len(self._elsewhere) == 1:
            return next(iter(self._elsewhere))
        if self.fallback:
            return self.fallback
        if not commas.any() and self.sheet.separator != ";":
            return "."
        raise self.sheet.fault(
            (commas if commas.any() else points)[codes],
            name,
            "is ambiguous: the mark may set off decimals or thousands. "
            "Set data.decimal=comma or data.decimal=point.",
        )

    @cached_property
    def _elsewhere(self) -> set[str]:
        columns = (self.sheet.table[name][:_SAMPLE] for name in self.columns)
        return {mark for each in columns if each.type == pa.string() for mark in _evidence(each)}


def looks_numeric(text: str) -> bool:
    """Whether one cell is a number under either decimal mark."""
    return any(_is_number(pa.array([text.replace("\u2212", "-")]), mark)[0] for mark in ".,")


def _is_number(texts: pa.Array, mark: str) -> Array:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{_OTHER[mark]}{_GAPS}]\d{{3}})+|\d+)"
    pattern = rf"^[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?$"
    return flags(pc.match_substring_regex(texts, pattern))


def _evidence(texts: pa.ChunkedArray) -> set[str]:
    """The decimal marks under which some cell is a number that it is not under the other."""
    valid = {mark: _is_number(pc.utf8_trim_whitespace(texts), mark) for mark in ".,"}
    return {mark for mark in ".," if (valid[mark] & ~valid[_OTHER[mark]]).any()}
