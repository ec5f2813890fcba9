"""The `.tsf` format of the Monash forecasting archive (Godahewa et al. 2021).

A header of `@` lines declares the attributes. After `@data`, a line is one series: its attributes
and then its values, joined by colons. Values are joined by commas, and `?` is a missing one.
"""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError

VERSION = 1
_DATE = "%Y-%m-%d %H-%M-%S"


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
