"""Which decimal mark each column has. Columns tell each other, if need be."""

from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.table.options import FileOptions
from datamodules.table.parse.numbers import BOUND, OTHER_MARK, are_numbers
from datamodules.table.sheet import Sheet, distinct, flags

_TOP_ROWS = 10_000
_MARKS: dict[str | None, str] = {".": ".", ",": ",", "point": ".", "comma": ","}


class Decimals(dict[str, str]):
    """Each column's mark, found when first asked for. It is empty where any mark would do."""

    def __init__(self, sheet: Sheet, columns: list[str], options: FileOptions) -> None:
        super().__init__()
        self.sheet, self.columns, self.given = sheet, columns, _MARKS.get(options.decimal)

    def __missing__(self, name: str) -> str:
        column = self.sheet.table[name]
        is_text = pa.types.is_string(column.type) or pa.types.is_large_string(column.type)
        self[name] = (self.given or self._of_text(name)) if is_text else ""
        return self[name]

    def _of_text(self, name: str) -> str:
        if len(shown := marks_shown(self.sheet, [name])) == 1:
            return shown.pop()
        if not pc.any(pc.match_substring_regex(self.sheet.table[name], "[.,]")).as_py():
            return ""
        texts, codes = distinct(self.sheet.text(name))
        texts = _bare(texts)
        votes = {mark: _only_under(texts, mark).sum() for mark in ".,"}
        if any(votes.values()):
            return max(votes, key=lambda mark: votes[mark])
        numbers = are_numbers(texts, ".")
        commas, points = (numbers & flags(pc.match_substring(texts, mark)) for mark in ",.")
        if not (commas | points).any():
            return ""
        if len(self._elsewhere) == 1:
            return next(iter(self._elsewhere))
        if not commas.any() and self.sheet.separator != ";":
            return ""
        raise self.sheet.fault(
            (commas if commas.any() else points)[codes],
            name,
            "is ambiguous: the mark may set off decimals or thousands. "
            "Set data.decimal=comma or data.decimal=point.",
        )

    @cached_property
    def _elsewhere(self) -> set[str]:
        return marks_shown(self.sheet, self.columns)


def marks_shown(sheet: Sheet, columns: list[str]) -> set[str]:
    """The marks under which a cell near the top is a number that it is not under the other."""
    top = sheet.head(_TOP_ROWS)
    texts = [_bare(top.text(name)) for name in columns if top.table[name].type == pa.string()]
    return {mark for mark in ".," if any(_only_under(each, mark).any() for each in texts)}


def _bare(texts: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(pc.unique(texts), f"{BOUND}|^\u2212", "")


def _only_under(texts: pa.Array, mark: str) -> Array:
    only: Array = are_numbers(texts, mark) & ~are_numbers(texts, OTHER_MARK[mark])
    return only
