"""The `.tsf` format of the Monash forecasting archive (Godahewa et al. 2021).

A header of `@` lines declares the attributes. After `@data`, a line is one series: its attributes
and then its values, joined by colons. Values are joined by commas, and `?` is a missing one.
"""

import re
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array, within
from datamodules.errors import InputError

VERSION = 1
_DATE = "%Y-%m-%d %H-%M-%S"
_STEPS = {"hourly": "1_hours", "half_hourly": "30_minutes", "minutely": "1_minutes"}
_STEPS |= {"daily": "1_days", "weekly": "7_days"}
_STEPS |= {"monthly": "1_months", "quarterly": "3_months", "yearly": "12_months"}


class Tsf(NamedTuple):
    """A file's n series."""

    attributes: dict[str, Array]  # [n] each: text, floats or datetime64[s], as declared
    values: list[Array]  # n series, each of its own length, NaN where missing
    settings: dict[str, str]  # the other header lines, such as {"frequency": "hourly"}


def parse(content: bytes, source: str) -> Tsf:
    """Parse a file. `source` names it in errors."""
    kinds: dict[str, str] = {}
    settings: dict[str, str] = {}
    rows, values, in_data = [], [], False
    # Some of the archive's comments are in Windows-1252.
    for number, raw in enumerate(content.decode(errors="replace").split("\n"), start=1):
        line = raw.strip()
        if not line or line.startswith("#"):
            continue
        try:
            if in_data:
                *fields, readings = _fields(line, len(kinds) + 1)
                rows.append(list(map(_attribute, kinds.values(), fields)))
                values.append(_readings(readings))
            elif line.lower() == "@data":
                in_data = True
            else:
                _declare(line, kinds, settings)
        except ValueError as error:
            raise InputError(f"{source}, line {number}: {error}.") from error
    if not values:
        raise InputError(f"{source}: there is no series after an @data line. Is it truncated?")
    columns = map(np.array, zip(*rows, strict=True))
    return Tsf(dict(zip(kinds, columns, strict=True)), values, settings)


def as_frame(file: Tsf, source: str) -> pd.DataFrame:
    """A row for each value: `unique_id`, `time`, `value` and the other attributes.

    The id is the first attribute. Times count steps, unless there is a start and a frequency.
    """
    lengths = np.array([len(values) for values in file.values])
    columns = {name: values.repeat(lengths) for name, values in file.attributes.items()}
    dated = [name for name, values in columns.items() if values.dtype.kind == "M"]
    named = [name for name in columns if name not in dated]
    ids = columns.pop(named[0]) if named else np.arange(len(lengths)).repeat(lengths)
    times, frequency = within(lengths), file.settings.get("frequency")
    if dated and frequency:
        step = re.fullmatch(
            r"(\d+)_(second|minute|hour|day|month)s", _STEPS.get(frequency, frequency)
        )
        if not step:
            raise InputError(f"{source}: @frequency {frequency} is none of the format's.")
        start, ahead = columns.pop(dated[0]), times * int(step[1])
        if step[2] == "month":
            month = start.astype("M8[M]")
            last_day = (month + ahead + 1).astype("M8[D]") - 1
            times = np.minimum(
                month + ahead + (start - month), last_day + (start - start.astype("M8[D]"))
            )
        else:
            times = start + ahead * pd.Timedelta(1, step[2]).as_unit("s").to_timedelta64()
    values = np.concatenate(file.values)
    return pd.DataFrame(columns | {"unique_id": ids, "time": times, "value": values})


def _declare(line: str, kinds: dict[str, str], settings: dict[str, str]) -> None:
    match line.split():
        case [tag, name, "string" | "numeric" | "date" as kind] if tag.lower() == "@attribute":
            kinds[name] = kind
        case [tag, *words] if tag.startswith("@") and tag.lower() != "@attribute":
            settings[tag[1:].lower()] = " ".join(words)
        case _:
            raise ValueError(
                "expected `@attribute NAME string|numeric|date`, another @ line or @data, "
                f"and found {line[:40]!r}"
            )


def _fields(line: str, count: int) -> list[str]:
    fields = [field.strip() for field in line.split(":")]
    if len(fields) != count:
        raise ValueError(f"expected {count} fields between colons, and found {len(fields)}")
    return fields


def _attribute(kind: str, text: str) -> str | float | np.datetime64:
    if kind == "date":
        return np.datetime64(datetime.strptime(text, _DATE), "s")
    return float(text) if kind == "numeric" else text


def _readings(text: str) -> Array:
    readings = np.array(text.replace("?", "nan").split(","), np.float64)
    if np.isinf(readings).any():
        raise ValueError("a value is infinite")
    return readings
