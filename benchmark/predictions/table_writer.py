"""Writing a table of data or predictions, in which a user's text stays text."""

import sys
from pathlib import Path

import pandas as pd

from benchmark.analysis.formats import escape_formula
from datamodules.atomic import replacing
from datamodules.errors import InputError


def write_table(frame: pd.DataFrame, out: Path | None) -> None:
    """Write CSV or Parquet to a file, or CSV to stdout."""
    if out is None:
        _for_spreadsheets(frame).to_csv(sys.stdout, index=False, lineterminator="\n")
        return
    check_name(out)
    try:
        with replacing(out) as scratch:
            if out.suffix.lower() == ".csv":
                _for_spreadsheets(frame).to_csv(scratch, index=False, lineterminator="\n")
            else:
                frame.to_parquet(scratch, index=False)
    except OSError as error:
        raise InputError(f"Cannot write {out} ({error.strerror or error}).") from error


def check_name(out: Path) -> None:
    """Refuse a file of a kind that cannot be written."""
    if out.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"{out}: the name must end in .csv or .parquet.")


def _for_spreadsheets(frame: pd.DataFrame) -> pd.DataFrame:
    safe = frame.copy(deep=False)
    for name in frame.select_dtypes(["object", "string", "category"]):
        safe[name] = frame[name].map(escape_formula)
    return safe.rename(columns=escape_formula)
