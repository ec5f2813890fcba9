"""The options that say how a table is to be read. Without them, the table itself decides."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Decimal = Literal[".", ",", "point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
TimeUnit = Literal["ns", "us", "ms", "s", "min", "h", "d", "w", "spreadsheet"]
Censored = Literal["limit", "half", "missing"]
Merging = Literal["mean", "sum", "last"]
Rounding = Literal["nearest", "down"]
LabelTask = Literal["forecast", "classify", "regress"]
Names = list[str] | str | None  # a list, or names joined by commas

NONE = "none"  # as an option's value: there is no such column, so none is guessed
ROW = "row"  # as the time or the step: each row is the next step
FILE = "file"  # the column that is added to hold the names of files
FIRST_READING = "reading"  # as a series' start
SPLITS = ("auto", "id", "date")  # any other value of `split` names a column


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options of `Table` that bear on reading, which documents them."""

    id: Names = None
    time: Names = None
    variable: str | None = None
    value: str | None = None
    label: str | None = None
    channels: tuple[str, ...] = ()
    static: Names = None
    known: Names = None
    categories: Names = None
    group: str | None = None
    split: str = "auto"
    start: str | None = None
    task: LabelTask | None = None
    positive: bool | str | None = None
    label_file: Path | None = None
    static_file: Path | None = None
    split_file: Path | None = None
    header: bool | Names = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: Decimal | None = None
    missing_values: Names = None
    censored: Censored | None = None
    date_order: DateOrder | None = None
    time_format: str | None = None
    timezone: str | None = None
    time_unit: TimeUnit | None = None
    every: str | None = None
    rounding: Rounding | None = None
    repeats: Merging | None = None
    wall_clock: bool | None = None  # whether steps follow the local clock; it is never an option
    all_rows: bool = False  # rows without a reading are kept, as under a label at each step
    # A finished run's channels come from another file, so some may be absent. What that file
    # settled is `inherited`, and gives way where this one is plainly written otherwise.
    of_a_run: bool = False
    as_stated: bool = False  # names and clock times are taken at their word, as early runs did
    inherited: frozenset[str] = frozenset()
    guessed: frozenset[str] = frozenset()  # those of them that nobody gave


def names_in(given: object, whole: Sequence[str] = ()) -> list[str]:
    """The names that an option lists. One of `whole` is a single name, whatever commas it has."""
    if given in (None, NONE, ""):
        return []
    if not isinstance(given, list | tuple):
        given = [given] if given in whole else str(given).split(",")
    return [str(name).strip() for name in given]
