"""What the values suggest: codes for missing, mixed units, and series of unlike scales."""

import re
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
import pyarrow as pa

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.table.column_names import matches
from datamodules.table.columns.channels import ValueColumns
from datamodules.table.options import NONE, FileOptions
from datamodules.table.parse.categories import categories_of
from datamodules.table.sheet import Sheet, listed

UNIT_SIGNS = "[/%°µ]"
_FILL = 1e19  # from here on even a lone value is a fill value, as NetCDF's 9.97e36 is
_MOST_CODES = 3  # at each end of a channel's range
_REPEATED = 3
_TOP_ROWS = 100_000


def by_channel(found: ValueColumns, rows: int | None = None) -> Iterator[tuple[str, Array, Array]]:
    """Each channel's name, with the positions and the values of its rows among the first `rows`."""
    if found.channel_of is None:
        for name, column in zip(found.channels, found.columns, strict=True):
            yield name, np.arange(len(column[:rows])), column[:rows]
        return
    order = np.argsort(found.channel_of[:rows], kind="stable")
    starts = np.searchsorted(found.channel_of[order], np.arange(len(found.channels)))
    for name, positions in zip(found.channels, np.split(order, starts)[1:], strict=True):
        yield name, positions, found.columns[0][positions]


def code_notes(source: str, name: str, values: Array, options: FileOptions) -> list[str]:
    """A warning of values that behave like codes for missing; an error if they wreck the scale."""
    readings = values[np.isfinite(values)]
    if options.missing_values == NONE or not len(readings) or not len(codes := _codes(readings)):
        return []
    rest, option = readings[~np.isin(readings, codes)], ",".join(f"{code:.7g}" for code in codes)
    count = len(readings) - len(rest)
    found = f"{name!r} has {option} in {count:,} readings, apart from the rest"
    largest = float(np.abs(codes).max())
    if largest > 1e6 * max(float(np.abs(rest).max()), 1) and (
        count >= _REPEATED or largest > _FILL
    ):
        raise InputError(
            f"{source}: {found}, which would wreck its scale. Set data.missing_values={option}, "
            "or to keep them data.missing_values=none."
        )
    return [f"{found}. If that means missing, set data.missing_values={option}."]


def unit_notes(spare: Sheet, found: ValueColumns) -> Iterator[str]:
    """Warnings of channels that are in several units, as a column without a role tells."""
    top = spare.head(_TOP_ROWS)
    for column in top.names:
        if not pa.types.is_string(top.table[column].type) or column == spare.file_column:
            continue
        words, codes = categories_of(top, column)
        if not 1 < len(words) <= 5 * len(found.channels) + 1:
            continue
        is_named = matches(r"(.* )?(units?|uom)( .*)?|valueuom", column)
        for name, rows, values in by_channel(found, _TOP_ROWS):
            readings = pd.Series(np.abs(values), codes[rows]).dropna()
            readings = readings[[words[code] != "" for code in readings.index]]
            units = [words[code] for code in readings.index.unique()]
            has_signs = any(re.search(UNIT_SIGNS, unit) for unit in units)
            could_be = is_named or has_signs or found.channel_of is not None
            if 1 < len(units) <= 4 and could_be and ((is_named and has_signs) or _parted(readings)):
                yield (
                    f"{name!r} seems to be in several units, which are pooled: {column!r} says "
                    f"{listed(sorted(units))}. Convert its readings to one."
                )


def has_unlike_scales(values: Array, lengths: Array) -> bool:
    """Whether in some channel the series differ far more than a good part of them ever vary."""
    top = pd.DataFrame(values[:_TOP_ROWS, :20], dtype=float)
    own = top.groupby(np.searchsorted(np.cumsum(lengths), top.index, "right")).std()
    return bool((top.std() > 100 * own[own > 0].quantile(0.25)).any())


def _parted(readings: "pd.Series[float]") -> bool:
    """Whether the groups of the index lie apart by a clear factor."""
    groups = readings.groupby(level=0)
    enough = groups.size() >= _REPEATED
    return bool(groups.quantile(0.25)[enough].max() > 1.3 * groups.quantile(0.75)[enough].min())


def _codes(readings: Array) -> Array:
    """The most of the lowest and the highest values that all lie apart from the rest."""
    sample = np.append(
        readings[:: len(readings) // _TOP_ROWS + 1], [readings.min(), readings.max()]
    )
    values, counts = np.unique(sample.astype(np.float64), return_counts=True)
    counts[[0, -1]] = [np.count_nonzero(readings == end) for end in values[[0, -1]]]
    ends = sorted(product(range(_MOST_CODES + 1), repeat=2), key=sum, reverse=True)
    for low, high in (each for each in ends if 0 < sum(each) < len(values)):
        inner, outer = slice(low, len(values) - high), [*range(low), *range(-high, 0)]
        is_rare = counts[inner].sum() >= 5 * sum(counts[outer] < _REPEATED)
        if is_rare and all(_lies_apart(values[at], counts[at], values[inner]) for at in outer):
            codes: Array = values[outer]
            return codes
    return np.empty(0)


def _lies_apart(value: float, count: int, others: Array) -> bool:
    """`others` are the different values of the rest, in order."""
    low, high = others[0], others[-1]
    gap, spread = max(low - value, value - high), high - low
    if abs(value) >= _FILL:
        return bool(abs(value) > 1e6 * max(-low, high))
    if value < 0 <= low and (gap > 10 * max(spread, 1) or (count >= _REPEATED and high > 2)):
        return bool(-value >= 1)
    is_varied = len(others) >= 10  # among a few values, such as grades, a gap says little
    times = (1 if is_varied else 20) if count >= _REPEATED else (20 if is_varied else 100)
    return bool(gap > times * spread > 0)
