"""The files that a table's options name: the table, and those beside it."""

from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from datamodules.table.io.files import Files, read_files
from datamodules.table.options import TableOptions
from datamodules.table.schema import SheetName


def files_of(options: TableOptions, wants_split: bool = True) -> dict[SheetName, Files]:
    """The table comes first. A MEDS folder brings its own split, unless an option makes another."""
    named = {name: getattr(options, name) for name in get_args(SheetName)}
    table, beside = named.pop("path"), {k: v for k, v in named.items() if v is not None}
    paths = [Path(each) for each in beside.values() if not isinstance(each, pd.DataFrame)]
    files: dict[SheetName, Files] = {"path": read_files(table, options.sheet, paths)}
    files |= {name: read_files(source) for name, source in beside.items()}
    is_open = options.split == "auto" and not (
        options.cuts or options.folds or "split_file" in files
    )
    if (part := files["path"].own_split) and wants_split and is_open:
        note = "The folder's own split was used. data.split=id or date makes another."
        files["split_file"] = Files(part.source, [part], notes=(note,))
    return files


def without_files(options: TableOptions) -> TableOptions:
    """The options as a schema holds them, without any path or DataFrame."""
    none: dict[str, Any] = dict.fromkeys(get_args(SheetName))
    return replace(options, **none)
