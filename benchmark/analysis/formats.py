"""How tables and rows are written. In every format, a user's text stays text."""

import csv
import io
import json
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from rich.cells import cell_len

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # after \\ they would be its arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "±": r"$\pm$",
    "×": r"$\times$",
    "²": r"$^2$",
    "√": r"$\surd$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "−": "$-$",
    **{
        sign: "$\\" + unicodedata.name(sign).split()[-1].lower().replace("lamda", "lambda") + "$"
        for sign in "αβγδεζηθικλμνξπρστυφχψω"
    },
    "Δ": r"$\Delta$",
}
_SHRUNK_TO_FIT = (
    r"\providecommand{\resizebox}[3]{#3}% if graphicx is not loaded",
    r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
)


class TextTable(NamedTuple):
    """A table whose cells are text already."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    text_columns: int = 1  # these come first and are set left; numbers are set right


def as_text(table: TextTable) -> str:
    """For a terminal. Nothing is cut or wrapped to fit, since half a number misleads."""
    lines = [[_one_line(cell) for cell in row] for row in (table.columns, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])

    def padded(index: int, cell: str) -> str:
        space = " " * (widths[index] - cell_len(cell))
        return cell + space if index < table.text_columns else space + cell

    body = ["  ".join(padded(*each) for each in enumerate(line)).rstrip() for line in lines]
    return "\n".join([_one_line(table.title), *body, *map(_one_line, table.notes), ""])


def as_markdown(table: TextTable) -> str:
    """GitHub's Markdown."""

    def escaped(text: str) -> str:
        plain = _one_line(text).strip().replace("&", "&amp;").replace("<", "&lt;")
        return re.sub(r"[\\`*\[\]|~$]|\b_|_\b|^[#>]", lambda sign: "\\" + sign[0], plain)

    rule = [":--" if i < table.text_columns else "--:" for i in range(len(table.columns))]
    head, *rows = ([escaped(cell) for cell in row] for row in (table.columns, *table.rows))
    body = "\n".join(f"| {' | '.join(line)} |" for line in (head, rule, *rows))
    return "\n\n".join([f"**{escaped(table.title)}**", body, *map(escaped, table.notes)]) + "\n"


def as_latex(table: TextTable) -> str:
    """A `table` environment, which needs booktabs. With graphicx, a wide one shrinks to fit."""

    def escaped(text: str) -> str:
        return _one_line(text).strip().translate(str.maketrans(_LATEX))

    head, *rows = (" & ".join(map(escaped, row)) + r" \\" for row in (table.columns, *table.rows))
    layout = ("l" * table.text_columns).ljust(len(table.columns), "r")
    caption = " ".join(map(escaped, [f"{table.title}.", *table.notes]))
    opening = [r"\begin{table}", rf"\caption{{{caption}}}", *_SHRUNK_TO_FIT]
    body = [rf"\begin{{tabular}}{{{layout}}}", r"\toprule", head, r"\midrule", *rows]
    return "\n".join([*opening, *body, r"\bottomrule", r"\end{tabular}}", r"\end{table}", ""])


def as_json(rows: list[dict[str, Any]]) -> str:
    """Strict JSON: a number that is not finite becomes null."""

    def strict(value: Any) -> Any:
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps([{key: strict(v) for key, v in row.items()} for row in rows], indent=1)


def inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else value


def as_csv(rows: list[dict[str, Any]]) -> str:
    """With a column for each key of any row."""
    columns = list(dict.fromkeys(key for row in rows for key in row))
    text = io.StringIO()
    lines: list[list[Any]] = [columns, *([row.get(column) for column in columns] for row in rows)]
    csv.writer(text, lineterminator="\n").writerows(map(inert, line) for line in lines)
    return text.getvalue().removesuffix("\n")


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


TABLE_FORMATS = {"table": as_text, "markdown": as_markdown, "latex": as_latex}
ROW_FORMATS = {"json": as_json, "csv": as_csv}
