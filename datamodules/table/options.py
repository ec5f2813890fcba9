"""The options of a table. Each is declared here, and nowhere else."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from pydantic import FiniteFloat, NonNegativeInt, PositiveInt

from datamodules.options import FoldCount

DateOrder = Literal["dmy", "mdy", "ymd"]
TimeUnit = Literal["ns", "us", "ms", "s", "min", "h", "d", "w", "spreadsheet"]
Merging = Literal["mean", "sum", "last"]
Rounding = Literal["nearest", "down"]
Names = list[str] | str | None  # a list, or names joined by commas
Moment = str | datetime | date  # YAML makes a date of 2024-01-31

NONE = "none"  # as an option's value: there is no such column, so none is guessed
ROW = "row"  # as the time or the step: each row is the next step
COLUMNS = "columns"  # as the time: each column is a time
FILE = "file"  # the column that is added to hold the names of files
FIRST_READING = "reading"  # as a series' start
SPLITS = ("auto", "id", "date")  # any other value of `split` names a column


@dataclass(frozen=True, kw_only=True)
class FileOptions:
    """How a file is read. `predict` takes all of these from the run, and lets each be changed.

    Args:
        id: The columns that tell the series apart; `file` for one file a series, or `none`. Like
            the next three, it is by default found by its usual names.
        time: The columns of numbers or dates; `row` if rows are steps, `columns` if columns are.
        variable: In long form, the column that names the channel.
        value: In long form, the column of readings.
        static_file: A table with the id and static values.
        start: Where a labelled series' context begins: a column, a time, its first `row` or its
            first `reading`. By default 0 for elapsed times, and else its first row.
        every: Rounds or resamples the times: `5min`, `1d`, `month`, `business-day` or a number.
            `row` keeps them irregular.
        rounding: To the `nearest` step or `down`; by default the nearest if all times are near one.
        repeats: Merges all readings of one series, channel and time, whatever tells them apart.
        absent: The reading at a step without a row, such as 0 for sales. By default it is missing.
        missing_values: Numbers or words that mean missing; `none` keeps every number.
        censored: Reads `<0.5` as its `limit`, as `half` of that, or as `missing`.
        skip_unreadable: Leaves out the rows and files that cannot be read, and counts them.
        header: `false` if the file has none, or the names for its columns.
        sheet: Which sheet of a workbook.
        encoding: The code page of a file that is not Unicode, such as `cp1251`.
        decimal: The decimal mark, where the numbers leave it open.
        date_order: The order of day, month and year, where the dates leave it open.
        time_format: A format of `strptime`; or `year-week`, `month-year` or `number`.
        timezone: Where times without an offset were taken, such as `Europe/Berlin`.
        time_unit: What numeric times count; `spreadsheet` reads them as serial dates.
    """

    id: Names = None
    time: Names = None
    variable: str | None = None
    value: str | None = None
    static_file: Path | None = None
    start: Moment | None = None
    every: str | None = None
    rounding: Rounding | None = None
    repeats: Merging | None = None
    absent: FiniteFloat | None = None
    missing_values: Names = None
    censored: Literal["limit", "half", "missing"] | None = None
    skip_unreadable: bool = False
    header: bool | Names = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ",", "point", "comma"] | None = None
    date_order: DateOrder | None = None
    time_format: str | None = None
    timezone: str | None = None
    time_unit: TimeUnit | None = None


@dataclass(frozen=True, kw_only=True)
class TableOptions(FileOptions):
    """Also which problem the table poses.

    Args:
        path: A file, a folder, a glob or an archive.
        channels: The only channels to use.
        targets: The only channels to forecast. The others are inputs.
        known: Inputs that are known in advance, such as a promotion.
        static: Columns with one value a series; by default all of `static_file`.
        categories: Those of the static and known columns whose numbers stand for categories.
        calendar: Adds cycles of the dates as covariates: some of `day`, `week` and `year`, or
            `true` for those that suit the step.
        label: The column to predict: for each series, or at each step if it changes within one.
        task: `classify` or `regress`; by default up to 100 whole numbers are classes.
        positive: The positive one of two classes; by default the rarer word or the greater number.
        label_file: A table with the id, the label, and for a label at each step the time.
        context: Steps observed, or a duration such as `36h`; by default twice the horizon. With
            a label, how much of each series' beginning is used; by default all.
        horizon: Steps forecast, or a duration; by default 12, or less if the series are short.
        split: By `id`, by `date`, or by a column of `train`, `val` and `test`. `auto` splits
            forecasts by date, unless there are ten series or more with times of their own.
        split_file: A table with the id and `train`, `val` or `test`.
        cuts: When the test begins; or when validation and the test do.
        group: A column whose series must stay in one split, such as the patient.
        folds: Cross-validates: over series, or by date from rolling origins.
        fold: Which of the folds, from 0.
    """

    path: Path | str | None = None
    channels: Names = None
    targets: Names = None
    known: Names = None
    static: Names = None
    categories: Names = None
    calendar: bool | Names = False
    label: str | None = None
    task: Literal["forecast", "classify", "regress"] | None = None
    positive: str | bool | None = None
    label_file: Path | None = None
    context: PositiveInt | str | None = None
    horizon: PositiveInt | str | None = None
    split: str = "auto"
    split_file: Path | None = None
    cuts: list[Moment] | Moment | None = None
    group: str | None = None
    folds: FoldCount | None = None
    fold: NonNegativeInt = 0


def names_in(given: object, whole: Sequence[str] = ()) -> list[str]:
    """The names that an option lists. One of `whole` is a single name, whatever commas it has."""
    if given in (None, NONE, ""):
        return []
    if not isinstance(given, list | tuple):
        given = [given] if given in whole else str(given).split(",")
    return [str(name).strip() for name in given]
