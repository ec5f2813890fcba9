"""`activity`: what a person is doing at each moment, from the positions of four tags."""

from typing import Any, Literal

import numpy as np

from datamodules.archives import members
from datamodules.arrays import Array
from datamodules.base import Loaded
from datamodules.cache import cached_arrays, content_key
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.folds import CrossValidated
from datamodules.formats import activity
from datamodules.formats.activity import CLASSES, TAGS, TICKS_A_SECOND, Positions
from datamodules.info import DataInfo
from datamodules.readings import pivot
from datamodules.samples import Samples, Spans, Splits
from datamodules.splitting import split_by_unit

FOLDER, FILE = "activity", "ConfLongDemo_JSI.txt"
REMOTE = Remote(
    FILE,
    (f"https://archive.ics.uci.edu/ml/machine-learning-databases/00196/{FILE}",),
    "sha256:1fbc965b8d7faf499ea854428b2138132d94e6a26404bc8e4b0c62144f513e8a",
)
PUBLISHED_LINES = 164_860
CHANNELS = tuple(f"{tag}_{axis}" for tag in TAGS.values() for axis in "xyz")
BINS_A_SECOND = 100
WINDOW, STRIDE = 50, 25


class Activity(CrossValidated):
    """UCI's Human Activity data: one of 7 classes at each row, from 12 coordinates.

    As in Rubanova et al. 2019, readings are averaged in bins of 10 ms and cut into windows of 50
    rows, one every 25. Times are in seconds. Validation and test windows do not overlap, so that
    each row is scored once.

    Args:
        split: `person` holds out whole people, and `recording` whole recordings, 60/20/20.
            `overlapping` is the CoGRUODE paper's looser protocol: 70/15/15 of the windows.
    """

    def __init__(
        self, *, split: Literal["person", "recording", "overlapping"] = "person", **shared: Any
    ) -> None:
        super().__init__(**shared)
        self.split = split
        if split == "overlapping":
            self._refuse_with_folds("data.split=overlapping")

    def load(self) -> Loaded:
        lines = self._read()
        names, recording = np.unique(lines.recording, return_inverse=True)
        recordings = _recordings(lines, recording, len(names))
        notes = []
        if len(recording) < PUBLISHED_LINES:
            notes.append(
                f"The file holds {len(recording):,} of the data set's {PUBLISHED_LINES:,} lines: "
                "too few to rank models."
            )
        people = names.astype("U1")
        by_person = self.split == "person" and len(set(people)) >= 3
        if self.split != "overlapping" and not by_person:
            cause = " as the file has fewer than three people" if self.split == "person" else ""
            notes.append(f"Split by recording{cause}: the people tested also occur in training.")
        info = DataInfo(
            task="classify",
            channels=CHANNELS,
            outputs=CLASSES,
            per_step=True,
            groups=tuple(map(tuple, np.arange(len(CHANNELS)).reshape(-1, 3).tolist())),
            headline="accuracy",
            notes=tuple(notes),
            folding=self._folding(recordings),
        )
        if self.split == "overlapping":
            overlap = "Overlapping split: most test windows share rows with training windows."
            return Loaded(self._overlapping(recordings), info, overlap)
        return Loaded(self._disjoint(recordings, people if by_person else names), info)

    def _read(self) -> Positions:
        path = self.locator.find(FOLDER, REMOTE, f"{FILE}.gz", "*.zip", f"*/{FILE}")[0]

        def parse() -> dict[str, Array]:
            for file in members(path, lambda name: name == FILE):
                return activity.parse(file)._asdict()
            raise InputError(f"{path} does not hold {FILE}.")

        return Positions(**cached_arrays(FOLDER, content_key([path], activity.VERSION), parse))

    def _disjoint(self, recordings: Samples, units: Array) -> Splits:
        if len(units) < 3:
            raise InputError(
                f"{FILE} has {len(units)} recordings, and three splits need three. Give the whole "
                "file, or use data.split=overlapping."
            )
        if self._folds:
            parts = self._fold_parts(units)
        else:
            count = len(set(units))
            held = max(round(count / 5), 1)
            parts = split_by_unit(units, self.rng("split"), (count - 2 * held, held, held))
        strides = (STRIDE, WINDOW, WINDOW)
        return Splits(*map(_windows, map(recordings.take, parts), strides))

    def _overlapping(self, recordings: Samples) -> Splits:
        windows = _windows(recordings, STRIDE)
        # The papers keep a window only if a row follows it.
        ends = (recordings.inputs.start + recordings.inputs.length)[windows.units]
        kept = np.flatnonzero(windows.inputs.start + WINDOW < ends)
        parts = split_by_unit(kept, self.rng("split"), (0.7, 0.15, 0.15))
        return Splits(*(windows.take(kept[part]) for part in parts))


def _recordings(lines: Positions, recording: Array, count: int) -> Samples:
    """One sample for each whole recording. A row has the label of its latest reading."""
    first = np.full(count, np.iinfo(np.int64).max)
    np.minimum.at(first, recording, lines.ticks)
    bins = np.round((lines.ticks - first[recording]) / (TICKS_A_SECOND // BINS_A_SECOND))
    channel = (3 * lines.tag[:, None] + np.arange(3)).ravel()
    readings = recording.repeat(3), bins.repeat(3) / BINS_A_SECOND, channel, lines.place.ravel()
    inputs, row = pivot(*readings, count, len(CHANNELS))
    newest_first = np.argsort(lines.ticks, kind="stable")[::-1]
    _, latest = np.unique(row[::3][newest_first], return_index=True)
    labels = lines.label[newest_first[latest], None].astype(np.float32)
    return Samples(inputs, inputs.with_values(labels), np.arange(count))


def _windows(recordings: Samples, stride: int) -> Samples:
    """A window every `stride` rows of each recording, cut short at its end."""
    whole = recordings.inputs
    owner, step = np.nonzero(np.arange(0, whole.length.max(), stride) < whole.length[:, None])
    start = whole.start[owner] + step * stride
    length = np.minimum(WINDOW, whole.length[owner] - step * stride)
    inputs, targets = (Spans(s.track, start, length) for s in (whole, recordings.targets))
    return Samples(inputs, targets, recordings.units[owner], origin=whole.track.times[start])
