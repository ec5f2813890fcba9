"""How tables and rows are written. In every format, a user's text stays text."""

import csv
import io
import json
import math
import re
import shutil
import textwrap
import unicodedata
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from rich.cells import cell_len

TERMINAL_COLUMNS = 80
_GAP = 2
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
    "†": r"$\dagger$",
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


class Unwrapped(str):
    """A note that stays on one line, such as an error that a user will search for."""


class TextTable(NamedTuple):
    """A table whose cells are text already."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    text_columns: int = 1  # these come first and are set left; numbers are set right
    bold: Collection[tuple[int, int]] = ()  # rows and columns
    together: int = 0  # leading columns that a narrow terminal must not part
    row_kinds: Sequence[str] = ()  # for each row, "best", "tied" or nothing, for a page to style


def as_text(table: TextTable) -> str:
    """For a terminal. Columns that do not fit follow below, since half a number misleads."""
    room = max(shutil.get_terminal_size().columns, TERMINAL_COLUMNS)
    lines = [[_one_line(cell) for cell in row] for row in (table.columns, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    # A table that is mostly text would repeat all of it in each part.
    of_numbers, blocks = table.text_columns <= min(2, len(widths) - 1), []
    for shown in _parts(table, widths, room) if of_numbers else [list(range(len(widths)))]:
        own = [widths[at] for at in shown]
        if of_numbers:
            own[0] = min(own[0], max(room - sum(own[1:]) - _GAP * (len(own) - 1), 5))
        head, *rows = ([line[at] for at in shown] for line in lines)
        laid_out = (
            _laid_out(cells, own, table.text_columns, room)
            for cells in (head, ["-" * width for width in own], *rows)
        )
        blocks.append("\n".join(laid_out))
    title, *notes = (_wrapped(text, room) for text in (table.title, *table.notes))
    return "\n".join([title, "\n\n".join(blocks), *notes, ""])


def _parts(table: TextTable, widths: list[int], room: int) -> list[list[int]]:
    """The columns of each part of a table. Every part begins with the text columns."""
    names = list(range(table.text_columns))
    first = min(max(table.together, len(names) + 1), len(widths))
    parts, taken = [list(range(first))], [min(widths[0], room // 2), *widths[1:]]
    for column in range(first, len(widths)):
        if sum(taken[at] + _GAP for at in parts[-1]) + taken[column] > room:
            parts.append(names.copy())
        parts[-1].append(column)
    return parts


def _laid_out(cells: list[str], widths: list[int], text_columns: int, room: int) -> str:
    """A name that is too long for its column gets a line of its own."""
    above = ""
    if cell_len(cells[0]) > widths[0]:
        above, cells = _wrapped(cells[0], room) + "\n", ["", *cells[1:]]
    padded = []
    for at, (cell, width) in enumerate(zip(cells, widths, strict=True)):
        space = " " * (width - cell_len(cell))
        padded.append(cell + space if at < text_columns else space + cell)
    return above + (" " * _GAP).join(padded).rstrip()


def _wrapped(text: str, room: int) -> str:
    """A path is left whole, so that it can be copied."""
    if isinstance(text, Unwrapped):
        return _one_line(text)
    return textwrap.fill(
        _one_line(text),
        room,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _marked_up(table: TextTable, escaped: Callable[[str], str], bold: str) -> list[list[str]]:
    """The head and the rows. `bold` is a %-format."""
    lines = [[escaped(cell) for cell in row] for row in (table.columns, *table.rows)]
    for row, column in table.bold:
        lines[row + 1][column] = bold % lines[row + 1][column]
    return lines


def as_markdown(table: TextTable) -> str:
    """GitHub's Markdown."""

    def escaped(text: str) -> str:
        plain = _one_line(text).strip().replace("&", "&amp;").replace("<", "&lt;")
        return re.sub(r"[\\`*\[\]|~$]|\b_|_\b|^[#>]", lambda sign: "\\" + sign[0], plain)

    rule = [":--" if i < table.text_columns else "--:" for i in range(len(table.columns))]
    head, *rows = _marked_up(table, escaped, "**%s**")
    body = "\n".join(f"| {' | '.join(line)} |" for line in (head, rule, *rows))
    return "\n\n".join([f"**{escaped(table.title)}**", body, *map(escaped, table.notes)]) + "\n"


def as_latex(table: TextTable) -> str:
    """A `table` environment, which needs booktabs. With graphicx, a wide one shrinks to fit."""

    def escaped(text: str) -> str:
        return _one_line(text).strip().translate(str.maketrans(_LATEX))

    head, *rows = (" & ".join(row) + r" \\" for row in _marked_up(table, escaped, r"\textbf{%s}"))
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


def escape_formula(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula else value


def as_csv(rows: list[dict[str, Any]]) -> str:
    """With a column for each key of any row."""
    columns = list(dict.fromkeys(key for row in rows for key in row))
    text = io.StringIO()
    lines: list[list[Any]] = [columns, *([row.get(column) for column in columns] for row in rows)]
    csv.writer(text, lineterminator="\n").writerows(map(escape_formula, line) for line in lines)
    return text.getvalue().removesuffix("\n")


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


TABLE_FORMATS = {"table": as_text, "markdown": as_markdown, "latex": as_latex}
ROW_FORMATS = {"json": as_json, "csv": as_csv}
