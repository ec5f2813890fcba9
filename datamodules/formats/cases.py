"""What `.ts` and ARFF share: a header up to `@data`, then one labelled case a line."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array, starts_of, within
from datamodules.errors import InputError
from datamodules.formats.fields import decimal
from datamodules.samples import Spans, Track

VERSION = 1
CHUNK_BYTES = 1 << 20  # of text converted at once, so that a large file needs little more memory
_COMMENT = (b"#", b"%")

Fault = Callable[[int, str], InputError]  # the error for the text at a position, and why


class Cases(NamedTuple):
    """The n cases of one file."""

    series: Spans
    labels: Array  # [n] names among `classes`, or regression targets
    classes: tuple[str, ...]  # as the header lists them; () for regression
    regular: bool  # times count the steps


def content_lines(
    content: bytes, source: str
) -> tuple[list[tuple[int, str]], list[tuple[int, bytes]]]:
    """The numbered lines of the header, `@data` included, and of the cases. No comments."""
    stripped = enumerate(map(bytes.strip, content.rstrip(b"\x1a").split(b"\n")), start=1)
    lines = ((number, line) for number, line in stripped if line and line[:1] not in _COMMENT)
    tags, number = [], 1
    for number, line in lines:
        if not line.startswith(b"@"):
            break
        tags.append((number, line.decode(errors="replace")))
        if line.lower() == b"@data":
            if cases := list(lines):
                return tags, cases
            raise InputError(f"{source}, line {number}: no case follows @data.")
    raise InputError(f"{source}, line {number}: expected a header of @ lines that ends in @data.")


class Listing:
    """The texts of a file's cases, collected line by line and converted all at once."""

    def __init__(self, source: str, width: int | None) -> None:
        self.source, self.width = source, width or 0
        self.lines: list[int] = []
        self.channels: list[bytes] = []  # `width` for each line
        self._labels: list[bytes] = []

    def add(self, line: int, channels: list[bytes], label: bytes) -> None:
        """Note a case. Unless the header gave it, the first one sets the number of channels."""
        self.width = self.width or max(len(channels), 1)
        if len(channels) != self.width:
            raise InputError(
                f"{self.source}, line {line}: expected {self.width} channels and a label, and "
                f"found {len(channels) + 1} fields in all."
            )
        self.lines.append(line)
        self.channels += channels
        self._labels.append(label)

    def fault(self, index: int, why: str) -> InputError:
        """The error for the text at this position in `channels`."""
        case, channel = divmod(index, self.width)
        return InputError(f"{self.source}, line {self.lines[case]}, channel {channel + 1}: {why}.")

    def labels(self, classes: list[str] | None) -> Array:
        """[n] each case's class as the header spells it, or its target if there are no classes."""
        spelling = {name.lower(): name for name in classes or ()} | {c: c for c in classes or ()}
        meaning: dict[bytes, str | float] = {}
        for label in dict.fromkeys(self._labels):
            text = label.decode(errors="replace").strip()
            try:
                meaning[label] = (
                    decimal(text)
                    if classes is None
                    else spelling.get(text) or spelling[text.lower()]
                )
            except (ValueError, KeyError):
                line = self.lines[self._labels.index(label)]
                wanted = "a number" if classes is None else f"in the header ({' '.join(classes)})"
                message = f"{self.source}, line {line}: the label {text[:40]!r} is not {wanted}."
                raise InputError(message) from None
        return np.array([meaning[label] for label in self._labels])

    def on_grid(self, equal: bool, length: int | None = None) -> Spans:
        """The cases at times 0, 1, 2... A channel shorter than its case is missing at the end."""
        flat, counts = numbers(self.channels, self.fault)
        if equal and (odd := counts != (promised := length or counts[0])).any():
            index = int(odd.argmax())
            why = f"{counts[index]} values, where the header says that all series have {promised}"
            raise self.fault(index, why)
        lengths = counts.reshape(-1, self.width).max(1)
        start = starts_of(lengths)
        if (counts == counts[0]).all():
            values = flat.reshape(len(lengths), self.width, counts[0]).transpose(0, 2, 1)
        else:
            case, channel = np.divmod(np.arange(len(counts)).repeat(counts), self.width)
            values = np.full((lengths.sum(), self.width), np.nan, np.float32)
            values[start[case] + within(counts), channel] = flat
        return Spans(Track(within(lengths), values.reshape(-1, self.width)), start, lengths)


def numbers(texts: list[bytes], fault: Fault) -> tuple[Array, Array]:
    """The values of comma-separated lists end to end, with NaN for `?`, and each list's count."""
    parts = [(np.zeros(0, np.float32), np.zeros(0, np.int64))]
    for first, chunk in _chunks(texts):
        if (part := _converted(chunk)) is None:
            index, text = next((i, t) for i, t in enumerate(chunk) if _converted([t]) is None)
            field = next(f for f in text.split(b",") if not f.strip() or _converted([f]) is None)
            shown = field[:40].decode(errors="replace")
            raise fault(first + index, f"{shown!r} is not a finite number, nor ? for a missing one")
        parts.append(part)
    values, counts = map(np.concatenate, zip(*parts, strict=True))
    return values, counts


def _chunks(texts: list[bytes]) -> Iterator[tuple[int, list[bytes]]]:
    size = max(CHUNK_BYTES * len(texts) // max(sum(map(len, texts)), 1), 1)
    return ((first, texts[first : first + size]) for first in range(0, len(texts), size))


def _converted(texts: list[bytes]) -> tuple[Array, Array] | None:
    """None if anything is not a number. Arrow splits and converts, with no object for a value."""
    joined = b"".join(texts)
    if b"?" in joined:
        texts = [text.replace(b"?", b"nan") for text in texts]
    lists = pc.split_pattern(pa.array([text.strip() or None for text in texts], pa.binary()), ",")
    fields = lists.flatten()
    try:
        if b" " in joined or b"\t" in joined:
            fields = pc.ascii_trim_whitespace(fields.cast(pa.string()))
        values = fields.cast(pa.float32()).to_numpy()
    except pa.ArrowInvalid:
        return None
    return None if np.isinf(values).any() else (values, np.diff(lists.offsets.to_numpy()))
