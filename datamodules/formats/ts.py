"""The `.ts` format of the UEA and UCR archives, sktime and aeon.

After the header, a line is one case: its channels and then its label, separated by colons. A
channel is a list of values, or of `(time,value)` pairs, whose times may hold colons themselves.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.formats.cases import Cases, Listing, content_lines, numbers
from datamodules.readings import pivot
from datamodules.samples import Spans, Track

_COLON_OUTSIDE_PAIRS = re.compile(rb":(?![^()]*\))")
_PAIR = re.compile(rb"\(([^(),]*),([^(),]*)\)")


class _Header(NamedTuple):
    stamped: bool
    width: int | None
    equal: bool
    length: int | None
    classes: list[str] | None  # None for a regression target


def parse(content: bytes, source: str) -> Cases:
    """The cases of a file."""
    tags, lines = content_lines(content, source)
    header = _header(tags, source)
    listing = Listing(source, header.width)
    for number, line in lines:
        *channels, label = _COLON_OUTSIDE_PAIRS.split(line) if header.stamped else line.split(b":")
        listing.add(number, channels, label)
    labels = listing.labels(header.classes)
    series = _stamped(listing) if header.stamped else listing.on_grid(header.equal, header.length)
    return Cases(series, labels, tuple(header.classes or ()), regular=not header.stamped)


def _header(tags: list[tuple[int, str]], source: str) -> _Header:
    given = {line.split()[0].lower(): (number, line.split()[1:]) for number, line in tags}

    def setting(key: str, pattern: str, expected: str) -> str | None:
        if key.lower() not in given:
            return None
        number, words = given[key.lower()]
        if not words or not re.fullmatch(pattern, words[0], re.IGNORECASE):
            raise InputError(f"{source}, line {number}: expected {expected} after {key}.")
        return words[0].lower()

    def flag(key: str) -> bool:
        return setting(key, "true|false", "true or false") == "true"

    def count(key: str) -> int | None:  # some writers put 0 or -1 for a length that varies
        return max(int(setting(key, "-?[0-9]+", "a whole number") or 0), 0) or None

    classes = None
    if flag("@classLabel"):
        number, (_, *classes) = given["@classlabel"]
        if not classes:
            raise InputError(f"{source}, line {number}: expected the labels after true.")
    elif not flag("@targetLabel"):
        raise InputError(
            f"{source}, line {tags[-1][0]}: the cases have nothing to predict. The header needs "
            "'@classLabel true' and the labels, or '@targetLabel true'."
        )
    width = count("@dimensions") or count("@dimension") or (1 if flag("@univariate") else None)
    equal = flag("@equalLength")
    return _Header(flag("@timeStamps"), width, equal, count("@seriesLength"), classes)


def _stamped(listing: Listing) -> Spans:
    """Rows at the union of each case's times, counted from its first."""
    pairs: list[tuple[bytes, bytes]] = []
    counts = []
    for index, text in enumerate(listing.channels):
        found = _PAIR.findall(text)
        if b"".join(_PAIR.sub(b"x", text).split()) != b",".join([b"x"] * len(found)):
            raise listing.fault(index, "expected (time,value) pairs, as @timeStamps is true")
        pairs += found
        counts.append(len(found))
    owner = np.arange(len(counts)).repeat(counts)
    texts = [value.strip() or b"?" for _, value in pairs]
    values, _ = numbers(texts, lambda index, why: listing.fault(owner[index], why))
    times = _times([time.decode(errors="replace").strip() for time, _ in pairs])
    if (bad := ~np.isfinite(times)).any():
        index = int(bad.argmax())
        shown = pairs[index][0].decode(errors="replace")
        why = f"{shown!r} is no time; expected all numbers, or all dates as in 2024-01-31 08:00"
        raise listing.fault(owner[index], why)
    case, channel = np.divmod(owner, listing.width)
    spans, _ = pivot(case, times, channel, values, len(listing.lines), listing.width)
    own_clock = spans.track.times - spans.track.times[spans.start.repeat(spans.length)]
    return Spans(Track(own_clock, spans.track.values), spans.start, spans.length)


def _times(texts: list[str]) -> Array:
    """Numbers as they are, or dates as hours; NaN for a text unlike the first."""
    column = pd.Series(texts, dtype=object)
    if pd.to_numeric(column[:1], errors="coerce").notna().all():
        return np.asarray(pd.to_numeric(column, errors="coerce"), np.float64)
    dates = pd.to_datetime(column, format="ISO8601", errors="coerce", utc=True)
    return np.asarray((dates - dates.min()) / pd.Timedelta(hours=1), np.float64)
