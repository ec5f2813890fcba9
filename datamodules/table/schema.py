"""All that is decided about a table, as plain data. `infer/` makes it; `apply.py` follows it."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from datamodules.table.calendars import Calendar
from datamodules.table.column_names import date_field
from datamodules.table.options import DateOrder, Rounding, TableOptions

SheetName = Literal["path", "label_file", "static_file", "split_file"]  # the option that gives it
Feature = tuple[str, str | None]  # a covariate's name, and the category if it is a 0/1 flag
UNUSED = "not used"


class TextFormat(NamedTuple):
    """How a delimited file is written."""

    encoding: str
    separator: str
    names: tuple[str, ...]
    above: int  # lines before the header
    lines: int  # lines up to the header's end


class TimeFormat(NamedTuple):
    """How times are written. Further columns hold the rest of the date, or parts of the day."""

    columns: tuple[str, ...]
    kind: Literal[
        "rows",  # there is no column, and each row is a step
        "typed",  # timestamps or durations, from Parquet or pandas
        "fields",  # a year, a month and so on
        "pattern",  # as `data.time_format` says
        "date",
        "month-year",
        "elapsed",  # hours:minutes
        "overnight",  # hours:minutes that pass midnight, in the order of the rows
        "number",
        "year-week",
        "spreadsheet",
        "compact",  # 20240131
    ]
    order: DateOrder | None = None  # None where it makes no difference
    first_year: int = 69  # the lowest two-digit year that is of the 1900s
    newest_first: bool = False


class Place(NamedTuple):
    """A column of the table or of a file beside it."""

    sheet: SheetName
    column: str


class Covariate(NamedTuple):
    """A static or a known input."""

    place: Place
    variable: str | None = None  # if it is in the rows of one variable of a long table
    categories: tuple[str, ...] | None = None  # None for numbers


class Roles(NamedTuple):
    """The table's key columns. With a `variable` it is in long form."""

    time: tuple[str, ...]  # none, if rows are steps
    id: tuple[str, ...]
    variable: str | None
    value: str | None
    label: str | None

    @property
    def time_name(self) -> str:
        """What to call the time in a single column."""
        in_fields = len(self.time) > 1 and date_field(self.time[0])
        return "time" if in_fields or not self.time else self.time[0]

    @property
    def form(self) -> str:
        """How the table is laid out."""
        return "long" if self.variable else "wide" if self.id else "single series"

    def by_column(self) -> dict[str, str]:
        """Each of these columns' role."""
        return {
            name: role
            for role, names in self._asdict().items()
            for name in ([names] if isinstance(names, str) else names or ())
        }


@dataclass(frozen=True)
class SheetLayout:
    """How the files of one option become a sheet."""

    formats: dict[str, TextFormat | None]  # by file; None for Parquet and .tsf
    across: dict[str, str] = field(default_factory=dict)  # columns that are times, and those times
    skipped_rows: tuple[int, ...] = ()
    id: tuple[str, ...] = ()
    decimals: dict[str, str] = field(default_factory=dict)  # by column; empty if it shows no mark


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Where everything is in these very files. It may name people, so no run stores it."""

    sheets: dict[SheetName, SheetLayout]
    roles: Roles
    uses: dict[str, str]  # the one role of each of the table's columns
    time: TimeFormat
    on_wall: bool = False  # steps follow the local clock
    channels: tuple[str, ...] = ()  # columns, or in long form variables
    timeless: tuple[str, ...] = ()  # variables that are static, or never have a time
    stray_rows: tuple[int, ...] = ()  # rows whose time is a slip
    keeps_empty_rows: bool = False
    static: tuple[Covariate, ...] = ()
    known: tuple[Covariate, ...] = ()
    label: Place | None = None
    label_time: TimeFormat | None = None  # in the label file
    group: Place | None = None
    start: tuple[Place, TimeFormat] | None = None
    split: Place | None = None
    parts: dict[str, int] = field(default_factory=dict)  # 0, 1 or 2 for the split column's words
    id_types: tuple[str | None, ...] = ()  # Arrow's name for each id column's type, unless text


class Label(NamedTuple):
    """What is predicted."""

    name: str
    classes: tuple[str, ...] = ()  # none for a number. Of two, the second is the positive
    numbers: tuple[float, ...] = ()  # of the classes, if they are written as numbers
    per_step: bool = False
    type: str | None = None  # Arrow's name for the column's type, unless that is text


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What a table means, whichever file holds it. A run stores this for `predict`."""

    options: TableOptions  # as given, but for the files
    guesses: dict[str, Any] = field(default_factory=dict)  # by the option that overrides each
    label: Label | None = None
    static: tuple[Feature, ...] = ()
    known: tuple[Feature, ...] = ()
    known_channels: tuple[str, ...] = ()  # those of them that are read as channels
    targets: tuple[str, ...] = ()
    cycles: tuple[str, ...] = ()

    rounding: Rounding | None = None  # None if the times are on the steps of `every` already
    longest_gap: float | None = None  # in steps; a sum whose readings stop sooner is incomplete
    calendar: Calendar | None = None
    step: float | None = None  # on the table's clock, or in the calendar's steps; None if irregular
    coarse_times: bool = False  # they are written with fewer digits than the step needs

    split: Literal["id", "date", "own"] = "id"
    context: int | str | None = None
    horizon: int | str | None = None
    start: str | None = None


class Schema(NamedTuple):
    """With it, reading a table needs no guess."""

    layout: Layout
    problem: Problem
