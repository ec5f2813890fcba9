"""What a finished run knows of its table, when another is read for it."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from datamodules.table.infer.decimals import marks_shown
from datamodules.table.infer.times import KEYWORDS
from datamodules.table.options import COLUMNS, NONE, ROW, TableOptions, names_in
from datamodules.table.sheet import Sheet, find_name


@dataclass(frozen=True)
class Prior:
    """The new table may lack some channels, and may be in another form."""

    inherited: frozenset[str]  # options that come from the run, and were not given for this table
    named_id: str | None = None  # the run's id columns, if its user named them
    on_wall: bool = False
    keeps_empty_rows: bool = False
    by_name_only: bool = False  # a column's behaviour is not looked at, as in version 0.1

    def adapted(self, options: TableOptions, sheet: Sheet) -> TableOptions:
        """The options without those of the run that this sheet plainly does not fit."""
        unfit: dict[str, Any] = {}
        for role in self.inherited & {"id", "time", "variable", "value"}:
            names = names_in(getattr(options, role), sheet.names)
            if names != [ROW] and not all(find_name(name, sheet.names) for name in names):
                unfit[role] = COLUMNS if names == [COLUMNS] else None
        if "id" in self.inherited and options.id == NONE and sheet.file_column:
            unfit["id"] = None
        if "decimal" in self.inherited and marks_shown(sheet, sheet.names):
            unfit["decimal"] = None
        return replace(options, **unfit)

    def for_times(self, options: TableOptions, sheet: Sheet, name: str) -> TableOptions:
        """The same for the format of the time column of this name."""
        pattern = options.time_format
        if self.by_name_only and ":" in sheet.first_cells(name)[0] and not options.time_unit:
            return replace(options, time_unit="h")  # so no clock time passes midnight
        if "time_format" not in self.inherited or pattern in (None, *KEYWORDS):
            return options
        start = str(pattern).split()[0]  # the time of day may be in another column
        cell = sheet.first_cells(name)[0].partition(" ")[0]
        fits = not pd.isna(pd.to_datetime(cell, format=start, errors="coerce", utc=True))
        return options if fits else replace(options, time_format=None)
