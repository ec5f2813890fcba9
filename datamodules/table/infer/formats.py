"""How each file is written: its encoding, its separator, and where its header is."""

import codecs
import re
from itertools import islice
from typing import NamedTuple

from datamodules.archives import is_html, marked_encoding, with_plain_line_ends
from datamodules.errors import InputError
from datamodules.table import limits
from datamodules.table.column_names import could_be, names_time
from datamodules.table.io.files import Files, Part
from datamodules.table.io.formats import is_text, one_of_several
from datamodules.table.io.text import rows_of, single_spaced, undecodable
from datamodules.table.options import COLUMNS, ROW, FileOptions, names_in
from datamodules.table.parse.numbers import looks_numeric
from datamodules.table.schema import TextFormat
from datamodules.table.sheet import find_name, tidy

SEPARATORS = ",;\t|"
HEADER_WITHIN = 100  # rows from the top
_TOP_BYTES = 2**22
_DATE = (
    r"(1[89]|2[01])\d\d([-/]\d\d?([-/]\d\d?([ T]\d.*)?)?|-?[QWM]\d\d?)?|\d\d?[./]\d\d?[./]\d{2,4}"
)


class Row(NamedTuple):
    """A row near the top, under one separator."""

    separator: str
    cells: list[str]
    above: int  # lines before it
    lines: int  # lines up to its end


def infer_formats(
    files: Files, options: FileOptions, id_names: list[str] | None = None
) -> tuple[dict[str, TextFormat | None], list[str]]:
    """The format of each file that can be read, and notes.

    With `id_names`, a file of one column is a list of ids, unless it begins with such a name.
    """
    by_first_line: dict[tuple[bytes, str], TextFormat] = {}

    def format_of(part: Part) -> TextFormat | None:
        if not is_text(part.content):
            return None
        alike = part.content[: part.content.find(b"\n") + 1], _encoding(part, options)
        form = by_first_line.get(alike) or _text_format(part, alike[1], options, id_names)
        if alike[0] and form.lines == 1:
            by_first_line[alike] = form
        return form

    formats = {}
    for part in files.parts:
        if len(files.parts) == 1:
            formats[part.source] = format_of(part)
        else:
            with one_of_several(options):
                formats[part.source] = format_of(part)
    if options.encoding or not any(form and form.encoding == "cp1252" for form in formats.values()):
        return formats, []
    return formats, [
        "It is not UTF-8, and was read as Western European (cp1252). If names look wrong, set "
        "data.encoding."
    ]


def times_across(names: list[str], options: FileOptions) -> dict[str, str]:
    """If most columns are times, the time of each. `d_1` is one only by `data.time=columns`."""
    dated = {name: tidy(name) for name in names if re.fullmatch(_DATE, tidy(name))}
    if options.time == COLUMNS and COLUMNS not in names:
        numbered = {name: re.fullmatch(r"\D*(\d+)", tidy(name)) for name in names}
        return dated or {name: match[1] for name, match in numbered.items() if match}
    if options.time == ROW or any(find_name(name, names) for name in names_in(options.time, names)):
        return {}
    has_time = any(could_be("time", name) for name in names)
    return dated if len(dated) > max(len(names) / 2, 2) and not has_time else {}


def _encoding(part: Part, options: FileOptions) -> str:
    source, content = part
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is a workbook in an old format. Save it as .xlsx or CSV.")
    if content.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if stated := marked_encoding(content) or options.encoding:
        return stated
    start = content[:200]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4:
            return name
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        # Western text has an accent here and there. Other scripts give runs of high bytes, and
        # a file that is UTF-8 in part is damaged.
        if re.search(rb"[\x80-\xff]{3}|[\xc2-\xdf][\x80-\xbf]|\x00", content):
            raise undecodable(content, error, source, "UTF-8") from error
        return "cp1252"
    return "utf-8"


def _text_format(
    part: Part, encoding: str, options: FileOptions, id_names: list[str] | None
) -> TextFormat:
    try:
        text = part.content[:_TOP_BYTES].decode(encoding, "replace").removeprefix("\ufeff")
    except (LookupError, UnicodeError) as error:
        raise InputError(f"data.encoding={encoding} is no known text encoding.") from error
    top = with_plain_line_ends(text.encode(errors="replace"))
    if not top or top.isspace():
        raise InputError(f"{part.source}: the file is empty.")
    if is_html(top):
        raise InputError(f"{part.source}, line 1: this is a web page, and no table.")
    rows = _top_rows(top, part.source, options)
    first = rows[0].cells[0]
    is_list = id_names and len(rows[0].cells) == 1
    if id_names and is_list and not (could_be("id", first) or find_name(first, id_names)):
        header = rows[0]._replace(cells=id_names[:1], lines=rows[0].above)
    else:
        header = _with_row_names(_header(rows, part.source, options), rows, top)
    if not times_across(header.cells, options):
        limits.check_shape(part.source, 0, len(header.cells))
    return TextFormat(encoding, header.separator, tuple(header.cells), header.above, header.lines)


def _top_rows(top: bytes, source: str, options: FileOptions) -> list[Row]:
    """The rows under each separator that parts them. Blanks do only if nothing else does."""

    def under(separator: str, text: bytes) -> list[Row]:
        return [
            Row(separator, cells, line - 1, line + "".join(cells).count("\n"))
            for line, cells in islice(rows_of(text, separator), HEADER_WITHIN)
            if "".join(cells).strip() and not cells[0].startswith("# ") and cells[0] != "#"
        ]

    rows = [row for separator in SEPARATORS for row in under(separator, top)]
    if parted := [row for row in rows if len(row.cells) > 1]:
        return parted
    spaced = under(" ", single_spaced(top))
    later = spaced[len(spaced) // 2 : -1]
    is_aligned = len({len(row.cells) for row in later}) == 1 and len(later[0].cells) > 1
    are_values = [any(map(looks_numeric, row.cells)) for row in later]
    is_one_number = rows and all(looks_numeric(row.cells[0].strip()) for row in rows[-len(later) :])
    if is_aligned and all(are_values) and not (options.time == ROW and is_one_number):
        return [row for row in spaced if len(row.cells) > 1]
    if not rows or options.time != ROW:
        raise InputError(
            f"{source}, line 1: this is no table. Expected a time column and values, separated by "
            "commas, semicolons, tabs, bars or blanks. For one column of values, set data.time=row."
        )
    return rows


def _header(rows: list[Row], source: str, options: FileOptions) -> Row:
    """Of the top rows, the first with a time column and the most names."""
    widest = max(rows, key=lambda row: (len(row.cells), _is_filled(row), -row.above))
    if options.header not in (None, True):
        first = max(rows, key=lambda row: (len(row.cells), -row.above))
        return _without_header(first, source, options)
    given = names_in(options.time, [cell for row in rows for cell in row.cells])
    timed = [row for row in rows if any(names_time(word, given) for word in _words(row))]
    if not timed or times_across(widest.cells, options):
        names = next(row for row in rows if row.separator == widest.separator)
        is_one_short = len(names.cells) == len(_words(names)) == len(widest.cells) - 1
        if is_one_short and _holds_readings(widest, options):
            return names
        if options.header is None and _holds_readings(widest, options):
            raise InputError(
                f"{source}, line {widest.above + 1}: these look like readings, not names. Name the "
                f"{len(widest.cells)} columns with data.header, as in data.header=id,time,a,b. If "
                "they are names, set data.header=true."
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


def _with_row_names(header: Row, rows: list[Row], top: bytes) -> Row:
    """R writes a name before each row, and none for that column in the header."""
    below = [row for row in rows if row.separator == header.separator and row.above >= header.lines]
    below = below[:-1] or below  # the last may be cut
    if not below or any(len(row.cells) != len(header.cells) + 1 for row in below):
        return header
    if not any(row.cells[-1].strip() for row in below):  # each row ends with a separator
        return header._replace(cells=[*header.cells, ""])
    # Among commas, one more cell may as well come of a decimal comma.
    is_sure = header.separator != "," or top.split(b"\n")[below[0].above].startswith(b'"')
    are_names = len({row.cells[0] for row in below}) == len(below)
    return header._replace(cells=["", *header.cells]) if is_sure and are_names else header


def _words(row: Row) -> list[str]:
    return [cell for cell in map(tidy, row.cells) if re.match(r"\W*[^\W\d]", cell)]


def _is_filled(row: Row) -> bool:
    """A spreadsheet pads a title with empty cells."""
    return sum(bool(cell.strip()) for cell in row.cells) >= min(len(row.cells) - 1, 3)


def _holds_readings(row: Row, options: FileOptions) -> bool:
    is_named = any(find_name(name, row.cells) for name in names_in(options.time))
    if is_named or not row.cells[0].strip() or times_across(row.cells, options):
        return False
    return len(_words(row)) < len(row.cells) / 2


def _without_header(first: Row, source: str, options: FileOptions) -> Row:
    width = len(first.cells)
    if isinstance(options.header, bool):
        names = [f"column{number}" for number in range(1, width + 1)]
    elif len(names := names_in(options.header)) != width:
        raise InputError(f"data.header has {len(names)} names, and {source} has {width} columns.")
    return first._replace(cells=names, lines=first.above)


def _in_levels(levels: list[Row], index: Row) -> Row:
    """As pandas writes columns of several levels: those, and then a row with the index's name."""
    varying = [row.cells[1:] for row in levels if len(set(row.cells[1:])) > 1]
    names = map(" ".join, zip(*varying or [levels[0].cells[1:]], strict=True))
    return index._replace(cells=[index.cells[0], *names], above=levels[0].above)
