"""The options that say how a table is to be read. Without them, the table itself decides."""

from dataclasses import dataclass
from typing import Literal

Decimal = Literal[".", ",", "point", "comma"]
DateOrder = Literal["dmy", "mdy", "ymd"]
TimeUnit = Literal["ms", "s", "min", "h", "d", "w", "spreadsheet"]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options of `Table` that bear on reading, which documents them."""

    id: str | None = None
    time: str | None = None
    variable: str | None = None
    value: str | None = None
    label: str | None = None
    channels: tuple[str, ...] = ()
    encoding: str | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    timezone: str | None = None
    time_unit: TimeUnit | None = None
    # A finished run's channels and column names come from another file, so they may be absent.
    of_a_run: bool = False
