"""Where a table's header is, and whether its columns are times."""

import re
from itertools import islice
from typing import NamedTuple

from datamodules.errors import InputError
from datamodules.table.decoding import rows_of
from datamodules.table.guessing.names import could_be, names_time
from datamodules.table.reading import ROW, Reading, names_in
from datamodules.table.sheet import find_name, tidy

SEPARATORS = ",;\t|"
HEADER_WITHIN = 100  # rows from the top
COLUMNS = "columns"  # as `data.time`: each column is a time
_DATE = (
    r"(1[89]|2[01])\d\d([-/]\d\d?([-/]\d\d?([ T]\d.*)?)?|-?[QWM]\d\d?)?|\d\d?[./]\d\d?[./]\d{2,4}"
)


class Header(NamedTuple):
    """A text's separator and column names."""

    separator: str
    cells: list[str]
    above: int  # lines before it
    lines: int  # lines up to its end


def find_header(content: bytes, source: str, reading: Reading) -> Header:
    """Of the top rows under each separator, the first with a time column and the most names."""
    if not content or content.isspace():
        raise InputError(f"{source}: the file is empty.")
    rows = [
        Header(separator, cells, line - 1, line + "".join(cells).count("\n"))
        for separator in SEPARATORS
        for line, cells in islice(rows_of(content, separator), HEADER_WITHIN)
        if "".join(cells).strip() and not cells[0].startswith("# ")
    ]
    rows = [row for row in rows if len(row.cells) > 1] or (rows if reading.time == ROW else [])
    if not rows:
        raise InputError(
            f"{source}, line 1: this is no table. Expected a time column and values, separated "
            "by commas, semicolons, tabs or bars. For one column of values, set data.time=row."
        )
    widest = max(rows, key=lambda row: (len(row.cells), _is_filled(row), -row.above))
    if reading.header not in (None, True):
        first = max(rows, key=lambda row: (len(row.cells), -row.above))
        return _without_header(first, source, reading)
    given = names_in(reading.time, [cell for row in rows for cell in row.cells])
    timed = [row for row in rows if any(names_time(word, given) for word in _words(row))]
    if not timed or times_across(widest.cells, reading):
        if reading.header is None and _holds_readings(widest, reading):
            raise InputError(
                f"{source}, line {widest.above + 1}: these look like readings, not names. Name the "
                "columns, as in data.header=time,a,b, or set data.header=false or true."
            )
        return widest
    best = max(timed, key=lambda row: (len(_words(row)), -row.above))
    rivals = [r for r in rows if r.separator == best.separator and len(r.cells) == len(best.cells)]
    above = rivals[: rivals.index(best)]
    if above and not "".join(best.cells[1:]).strip() and all(all(r.cells[1:]) for r in above):
        return _in_levels(above, best)
    # In long form a variable may be called `day`. A row of readings is told by its numbers.
    is_reading = sum(bool(re.match(r"\s*-?\d", cell)) for cell in best.cells) > 1
    return rivals[0] if is_reading and all(rivals[0].cells[1:]) else best


def times_across(names: list[str], reading: Reading) -> dict[str, str]:
    """If most columns are times, the time of each. `d_1` is one only by `data.time=columns`."""
    dated = {name: tidy(name) for name in names if re.fullmatch(_DATE, tidy(name))}
    if reading.time == COLUMNS and COLUMNS not in names:
        numbered = {name: re.fullmatch(r"\D*(\d+)", tidy(name)) for name in names}
        return dated or {name: match[1] for name, match in numbered.items() if match}
    if reading.time is not None and "time" not in reading.inherited:
        return {}
    has_time = any(could_be("time", name) for name in names)
    return dated if len(dated) > max(len(names) / 2, 2) and not has_time else {}


def _words(row: Header) -> list[str]:
    return [cell for cell in map(tidy, row.cells) if re.match(r"\W*[^\W\d]", cell)]


def _is_filled(row: Header) -> bool:
    """A spreadsheet pads a title with empty cells."""
    return sum(bool(cell.strip()) for cell in row.cells) >= min(len(row.cells) - 1, 3)


def _holds_readings(row: Header, reading: Reading) -> bool:
    is_named = any(find_name(name, row.cells) for name in names_in(reading.time))
    if is_named or not row.cells[0].strip() or times_across(row.cells, reading):
        return False
    return len(_words(row)) < len(row.cells) / 2


def _without_header(first: Header, source: str, reading: Reading) -> Header:
    width = len(first.cells)
    if isinstance(reading.header, bool):
        names = [f"column{number}" for number in range(1, width + 1)]
    elif len(names := names_in(reading.header)) != width:
        raise InputError(f"data.header has {len(names)} names, and {source} has {width} columns.")
    return first._replace(cells=names, lines=first.above)


def _in_levels(levels: list[Header], index: Header) -> Header:
    """As pandas writes columns of several levels: those, and then a row with the index's name."""
    varying = [row.cells[1:] for row in levels if len(set(row.cells[1:])) > 1]
    names = map(" ".join, zip(*varying or [levels[0].cells[1:]], strict=True))
    return index._replace(cells=[index.cells[0], *names], above=levels[0].above)
