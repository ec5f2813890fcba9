"""`uea`: any set of the UEA archive, or any labelled set in its formats."""

from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from datamodules.arrays import Array, starts_of
from datamodules.base import Loaded
from datamodules.folds import CrossValidated
from datamodules.formats.cases import Cases
from datamodules.info import DataInfo
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.splitting import split_by_unit
from datamodules.uea.files import find_set, read_set
from datamodules.uea.shapes import SHAPES

DEFAULT_SET = "BasicMotions"
SetName = Annotated[str, Field(pattern=r"^\w[\w.-]*$")]
Split = Literal["archive", "random"]


class UEA(CrossValidated):
    """A classification or regression set in `.ts` or ARFF files, as in the UEA archive.

    Args:
        name: The set's name in the archive; BasicMotions if neither this nor `path` is given.
        path: A folder or zip with NAME_TRAIN and NAME_TEST files, either of those, or one file
            of all the cases, which is then split at random.
        split: `archive` tests on TEST and validates on a stratified 15 % of TRAIN. `random` pools
            all the cases and splits them 70/15/15, as the CoGRUODE paper does.
    """

    def __init__(
        self,
        *,
        name: SetName | None = None,
        path: Path | None = None,
        split: Split = "archive",
        **shared: Any,
    ) -> None:
        super().__init__(**shared)
        self.name, self.path, self.split = name, path, split

    def load(self) -> Loaded:
        name = self.name or (None if self.path else DEFAULT_SET)
        path = Path(self.path).expanduser() if self.path else find_set(self.locator, str(name))
        files = read_set(path, name)
        classes = tuple(dict.fromkeys(each for file in files for each in file.classes))
        labels = np.concatenate([file.labels for file in files])
        if classes:
            labels = (labels[:, None] == np.array(classes)).argmax(1)
        series, regular = self.series(files)
        samples = Samples(series, Spans.labels(series, labels), np.arange(len(labels)))

        notes: tuple[str, ...] = ()
        rng, known = self.rng("split"), len(files[0].labels)
        if self._folds:
            parts = self._fold_parts(samples.units, labels if classes else None)
            notes = ("The folds are of all the cases, not of an archive's TRAIN and TEST.",)
        elif self.split == "archive" and len(files) == 2:
            strata = labels[:known] if classes else None
            parts = split_by_unit(samples.units[:known], rng, (0.85, 0.15), strata)
            parts.append(samples.units[known:])
        else:
            parts = split_by_unit(samples.units, rng, (0.7, 0.15, 0.15))
            notes = ("Random 70/15/15 split of all the cases, not an archive's TRAIN and TEST.",)
        info = DataInfo(
            task="classify" if classes else "regress",
            channels=tuple(f"dim_{index}" for index in range(series.track.values.shape[1])),
            outputs=classes or ("target",),
            regular=regular,
            headline="accuracy" if classes else "rmse",
            notes=notes,
            folding=self._folding(samples),
        )
        return Loaded(Splits(*map(samples.take, parts)), info)

    def published_shape(self) -> tuple[Splits, DataInfo] | None:
        """Zeros in the shape of a large set of the archive, without its files."""
        shapes = {name.lower(): shape for name, shape in SHAPES.items()}
        if self.path or (shape := shapes.get(str(self.name).lower())) is None:
            return None
        train, test, channels, steps, classes = shape
        one = Spans.stacked(np.arange(steps), np.zeros((1, steps, channels), np.float32))
        sample = Samples(one, Spans.labels(one, np.zeros(1)), np.zeros(1))
        counts = np.array([0.85 * train, 0.15 * train, test])
        if self.split == "random":
            counts = (train + test) * np.array([0.7, 0.15, 0.15])
        info = DataInfo(
            task="classify",
            channels=tuple(map(str, range(channels))),
            outputs=tuple(map(str, range(classes))),
            regular=True,
            steps=steps,
            horizon=1,
            time_span=steps - 1,
        )
        return Splits(*(sample.take(np.zeros(round(count), int)) for count in counts)), info

    def series(self, files: list[Cases]) -> tuple[Spans, bool]:
        """All the files' series without the padding at their ends, and whether on a grid."""
        times = np.concatenate([file.series.track.times for file in files])
        values = np.concatenate([file.series.track.values for file in files])
        length = np.concatenate([file.series.length for file in files])
        start = starts_of(length)
        used = _last_observed_before(values)[start + length] + 1 - start
        regular = all(file.regular for file in files)
        return Spans(Track(times, values), start, np.maximum(used, 0)), regular


def _last_observed_before(values: Array) -> Array:
    """[N + 1] for each row and for the end, the latest earlier row with a value, or -1."""
    rows = np.where(np.isnan(values).all(1), -1, np.arange(len(values)))
    return np.maximum.accumulate(np.concatenate([[-1], rows]))
