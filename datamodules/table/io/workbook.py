"""A sheet of an .xlsx workbook as CSV, so that titles and blank rows are read as usual."""

import csv
import io
from datetime import timedelta
from itertools import islice

from datamodules.errors import InputError, require, unknown
from datamodules.table import limits
from datamodules.table.sheet import listed


def workbook_as_csv(content: bytes, source: str, sheet: str | None) -> bytes:
    """The sheet of that name, or the only one with cells. Any other file is returned as it is."""
    if not content.startswith(b"PK\x03\x04"):
        return content
    openpyxl, text = require("openpyxl", "xlsx"), io.StringIO()
    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        filled = {each.title: each for each in book if any(map(any, islice(each.values, 100)))}
        if sheet is None and len(filled) > 1:
            raise InputError(f"{source} has the sheets {listed(list(filled))}. Set data.sheet.")
        title = sheet or next(iter(filled), "")
        if title not in filled:
            raise unknown(f"sheet of {source}:", title, filled)
        filled[title].reset_dimensions()  # some programs state them wrongly
        rows, width = [], 0
        for row in filled[title].values:
            rows.append([_elapsed(cell) if isinstance(cell, timedelta) else cell for cell in row])
            width = max(width, len(row))
            limits.check_limit(source, len(rows) * width, limits.MOST_VALUES, "cells", "")
    except InputError:
        raise
    except Exception as error:  # the library lets the errors of its XML parser through
        raise InputError(f"{source} is no sound .xlsx workbook. Save it as CSV.") from error
    csv.writer(text, lineterminator="\n").writerows([*r, *[""] * (width - len(r))] for r in rows)
    return text.getvalue().encode("utf-8-sig")


def _elapsed(duration: timedelta) -> str:
    """As the format [h]:mm:ss shows it."""
    minutes, rest = divmod(duration, timedelta(minutes=1))
    return f"{minutes // 60}:{minutes % 60:02}:{rest.total_seconds():09.6f}"
