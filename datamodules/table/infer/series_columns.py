"""Finding the columns that are no channel: static and known inputs, the group and the split."""

import re

import numpy as np
import pyarrow as pa

from datamodules.table import limits
from datamodules.table.column_names import names_id, split_part
from datamodules.table.columns.covariates import PRESENT
from datamodules.table.columns.keyed import Keyed
from datamodules.table.columns.read import Sheets
from datamodules.table.io.files import is_meds_split, stem
from datamodules.table.options import FIRST_READING, ROW, SPLITS, TableOptions, names_in
from datamodules.table.parse.categories import categories_of, read_names
from datamodules.table.parse.numbers import NO_VALUE
from datamodules.table.schema import Covariate, Place, Roles, SheetName
from datamodules.table.sheet import Sheet, find_name, listed

USUAL_ORDER: tuple[SheetName, ...] = ("path", "static_file", "label_file")


def start_column(options: TableOptions) -> str | None:
    """The column that `data.start` names, if it is no word or number."""
    start = str(options.start)
    return (
        None if options.start in (None, FIRST_READING, ROW) or re.match(r"-?\d", start) else start
    )


def claimed_columns(sheet: Sheet, options: TableOptions) -> dict[str, str]:
    """The role of each of the sheet's columns that one of these options names."""
    wanted = {
        "static": names_in(options.static, sheet.names),
        "known": names_in(options.known, sheet.names),
        "group": [options.group or ""],
        "split": [] if options.split in SPLITS else [options.split],
        "start": [start_column(options) or ""],
    }
    found = {
        role: [find_name(n, sheet.names) for n in names if n] for role, names in wanted.items()
    }
    return {name: role for role, names in found.items() for name in names if name}


def find_place(
    option: str, wanted: str, sheets: Sheets, order: tuple[SheetName, ...] = USUAL_ORDER
) -> Place:
    """The first of the sheets that has a column, and its spelling of the name."""
    present = [name for name in order if name in sheets]
    for name in present:
        if column := find_name(wanted, sheets[name].sheet.names):
            return Place(name, column)
    raise sheets[present[0]].sheet.lacks(f"data.{option}={wanted} is no column")


def timeless_variables(table: Keyed, roles: Roles) -> tuple[list[str], list[str], list[str]]:
    """A long table's variables that are no channel, those of them that are static, and notes.

    They are static if they are named so, or by default if they never have a time.
    """
    if not (roles.variable and roles.value and roles.id and roles.time):
        return [], [], []
    timeless, given = table.sheet.is_empty(roles.time[0]), table.options.static
    if not timeless.any() and given is None:
        return [], [], []
    names, codes = read_names(table.sheet, roles.variable, "variable")
    never = [
        names[at] for at in np.flatnonzero(np.bincount(codes[~timeless], None, len(names)) == 0)
    ]
    if len(never) == len(names):
        return [], [], []
    named = {find_name(name, names) for name in names_in(given, names)}
    static = never if given is None else [name for name in names if name in named]
    fates = {
        "are static": [name for name in never if name in static],
        "were left out": [name for name in never if name not in static],
    }
    notes = [f"Variables without a time {fate}: {listed(n)}." for fate, n in fates.items() if n]
    return list(dict.fromkeys([*never, *static])), static, notes


def static_columns(sheets: Sheets) -> list[str]:
    """The names of `data.static`, or else all that the static file has to offer."""
    options, file = sheets["path"].options, sheets.get("static_file")
    if file is None or options.static is not None:
        return names_in(options.static, [n for each in sheets.values() for n in each.sheet.names])
    claimed = claimed_columns(file.sheet, options)
    return [name for name in file.others if name not in claimed and not names_id(name)]


def infer_covariate(keyed: Keyed, place: Place, variable: str | None = None) -> Covariate:
    """Text is categories, and so are the numbers of `data.categories`."""
    sheet, numbers, name = keyed.sheet, keyed.numbers, variable or place.column
    if variable and sheet.is_empty(place.column).all():
        return Covariate(place, variable, (PRESENT,))
    values, is_text = numbers.read_or_text(place.column)
    is_declared = find_name(name, names_in(numbers.options.categories))
    if not (is_declared or (is_text.any() and np.isnan(numbers.without_codes(values)).all())):
        return Covariate(place, variable)
    words = categories_of(sheet, place.column).names
    given = (word for word in words if word.lower() not in (*NO_VALUE, *numbers.declared))
    categories = tuple(dict.fromkeys(word.removesuffix(".0") for word in given))
    what = f"categories of {name!r}"
    limits.check_limit(sheet.source, len(categories), limits.MOST_CLASSES, what, "Leave it out.")
    return Covariate(place, variable, categories)


def infer_split(sheets: Sheets) -> tuple[Place | None, dict[str, int], list[str]]:
    """The column of the user's own split, the part that each of its words means, and notes."""
    given = sheets["path"].options.split
    if given not in SPLITS:
        order = ("split_file",) if "split_file" in sheets else USUAL_ORDER
        place = find_place("split", given, sheets, order)
    elif "split_file" in sheets:
        place = Place("split_file", _split_column(sheets["split_file"]))
    else:
        return None, {}, []
    sheet = sheets[place.sheet].sheet
    (words, codes), is_file = categories_of(sheet, place.column), place.column == sheet.file_column
    meant = [split_part(stem(word) if is_file else word, is_file) for word in words]
    parts = {word: part for word, part in zip(words, meant, strict=True) if part is not None}
    strange = [at for at, word in enumerate(words) if word and word not in parts]
    if not strange:
        return place, parts, []
    if not is_meds_split(sheet.source):
        raise sheet.fault(np.isin(codes, strange), place.column, "is none of train, val and test.")
    # MEDS allows any name. The largest parts stand in for those that it does not name as usual.
    strange.sort(key=lambda at: -np.count_nonzero(codes == at))
    lacking = [part for part in (0, 2, 1) if part not in parts.values()]
    taken = {words[at]: part for at, part in zip(strange, lacking, strict=False)}
    uses = ("training", "validation", "the test")
    notes = [f"The part {word!r} of the split is for {uses[part]}." for word, part in taken.items()]
    return place, parts | taken, notes


def holds_split(sheet: Sheet, name: str) -> bool:
    """Whether a column's top holds words such as `train` and `test`, and nothing else."""
    if pa.types.is_nested(sheet.table[name].type):
        return False
    words = set(sheet.first_cells(name)) - {""}
    return bool(words) and all(split_part(word) is not None for word in words)


def _split_column(file: Keyed) -> str:
    """The one column of such words; or the files' names, if they are a list for each part."""
    names = [name for name in file.others if holds_split(file.sheet, name)]
    if is_meds_split(file.sheet.source) and "split" in file.others:
        names = ["split"]
    if not names and file.sheet.file_column:
        names = [file.sheet.file_column]
    if len(names) != 1:
        raise file.sheet.lacks("say with data.split which column holds train, val and test")
    return names[0]
