"""`physionet` and `physionet-forecast`: the first 48 hours of 12,000 stays in intensive care."""

import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from datamodules.archives import members
from datamodules.arrays import Array
from datamodules.base import DataModule, Loaded
from datamodules.cache import cached_arrays, content_key
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.formats import physionet
from datamodules.formats.physionet import MINUTES, VARIABLES, Stays
from datamodules.info import DataInfo, Scaling
from datamodules.readings import pivot
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.splitting import split_by_unit

FOLDER = "physionet2012"
PUBLISHED_STAYS = 12_000
GRID_MINUTES = 30  # from this width on, a full grid is about as short as a stay's own times
_URL = "https://physionet.org/files/challenge-2012/1.0.0/"
_SHA256 = {
    "set-a.tar.gz": "8cb250f179cd0952b4b9ebcf8954b63d70383131670fac1cfee13deaa13ca920",
    "set-b.tar.gz": "b1637a2a423a8e76f8f087896cfc5fdf28f88519e1f4e874fbda69b2a64dac30",
    "set-c.tar.gz": "a4a56b95bcee4d50a3874fe298bf2998f2ed0dd98a676579573dc10419329ee1",
    "Outcomes-a.txt": "2613ea60ccda29f87571a7d6b09ad130858a8ccd66325bd073365925026883c2",
    "Outcomes-b.txt": "1305f29734da374a809483229a99f33a9230aa8d4fa74b1a2d6ad788136423d5",
    "Outcomes-c.txt": "0b32dcb7753c0f18f2f5fde498a28618b8879c5e527ce0dae8ad120dd7e205c9",
}
# A reading outside these limits is a slip of the keyboard or a disconnected sensor. They are
# fixed, not fitted, and wide: an extreme that a patient can have is kept.
_PRESSURES = ("DiasABP", "MAP", "SysABP", "NIDiasABP", "NIMAP", "NISysABP")
LIMITS = dict.fromkeys(_PRESSURES, (1.0, 400.0)) | {
    "Temp": (20.0, 45.0),
    "WBC": (0.0, 1000.0),
    "Weight": (20.0, 500.0),
    "pH": (6.0, 8.5),
}
HEIGHT_LIMITS = (100.0, 250.0)
ICU_TYPES = (1, 2, 3, 4)

BinMinutes = Annotated[int, Field(ge=1, le=MINUTES // 2)]


class PhysioNet(DataModule):
    """Death in hospital, from 37 variables of the PhysioNet/CinC Challenge 2012.

    Sets A and B train and validate (90/10, stratified), and set C tests. Times are in hours.
    Impossible readings are dropped, and a stay with no reading is kept.

    Args:
        bin_minutes: Readings are averaged in bins this wide. From 30 on, empty bins are kept, so
            that the rows form a regular grid.
        static: Give age, gender, height and the type of ICU as covariates. The CoGRUODE paper
            does not.
    """

    def __init__(
        self,
        *,
        bin_minutes: BinMinutes = 1,
        static: bool = True,
        scaling: Scaling = "asinh",
        **shared: Any,
    ) -> None:
        super().__init__(scaling=scaling, **shared)
        self.bin_minutes, self.static = bin_minutes, static

    def load(self) -> Loaded:
        sets = [read_set(self.locator, letter) for letter in "abc"]
        stays = _joined(sets)
        inputs = _binned(stays, self.bin_minutes)
        static = _covariates(stays.descriptors) if self.static else None
        samples = Samples(inputs, Spans.labels(inputs, stays.died), stays.ids, static)
        first_test = len(samples) - len(sets[-1].ids)
        ids, died = stays.ids[:first_test], stays.died[:first_test]
        parts = split_by_unit(ids, self.rng("split"), (0.9, 0.1), strata=died)
        partial = f"The files hold {len(samples):,} of the challenge's {PUBLISHED_STAYS:,} stays."
        info = DataInfo(
            task="classify",
            channels=VARIABLES,
            outputs=("survived", "died"),
            regular=self.bin_minutes >= GRID_MINUTES,
            headline="auroc",
            notes=(partial,) if len(samples) < PUBLISHED_STAYS else (),
        )
        test = np.arange(first_test, len(samples))
        return Loaded(Splits(*map(samples.take, [*parts, test])), info)


class PhysioNetForecast(PhysioNet):
    """The first 24 hours of a PhysioNet 2012 stay predict its readings in the next 24.

    The stays are split as in `physionet`, and those with nothing to predict are left out.
    """

    def __init__(self, *, scaling: Scaling = "zscore", **shared: Any) -> None:
        super().__init__(scaling=scaling, **shared)

    def load(self) -> Loaded:
        splits, info, _ = super().load()
        asked = {"task": "forecast", "outputs": (), "headline": "mse"}
        return Loaded(Splits(*map(_halved, splits)), info.model_copy(update=asked))


def read_set(locator: Locator, letter: str) -> Stays:
    """Set A, B or C, from its archive or its unpacked folder."""
    name, outcomes_name = f"set-{letter}", f"Outcomes-{letter}.txt"
    forms = (f"{name}.zip", f"{name}.tgz", f"{name}.tar", name)
    path = locator.find(FOLDER, _remote(f"{name}.tar.gz"), *forms)[0]
    outcomes = locator.find(FOLDER, _remote(outcomes_name), f"{outcomes_name}.gz")[0]
    files = sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]

    def parse() -> dict[str, Array]:
        records = list(members(path, lambda base: bool(re.fullmatch(r"\d+\.txt", base))))
        if not records:
            raise InputError(f"{path} holds no record. Records have names such as 132539.txt.")
        return physionet.parse(records, next(members(outcomes)))._asdict()

    return Stays(**cached_arrays(FOLDER, content_key([*files, outcomes], physionet.VERSION), parse))


def _remote(name: str) -> Remote:
    return Remote(name, (_URL + name,), f"sha256:{_SHA256[name]}")


def _joined(sets: list[Stays]) -> Stays:
    offsets = np.cumsum([0, *(len(part.ids) for part in sets[:-1])])
    shifted = (part._replace(stay=part.stay + by) for part, by in zip(sets, offsets, strict=True))
    return Stays(*map(np.concatenate, zip(*shifted, strict=True)))


def _binned(stays: Stays, width: int) -> Spans:
    """Each stay's rows. A bin is stamped with its end, so no row holds a later reading."""
    low, high = np.array([LIMITS.get(name, (0, np.inf)) for name in VARIABLES], np.float32).T
    possible = (stays.value >= low[stays.variable]) & (stays.value <= high[stays.variable])
    stay, minute, variable, value = (part[possible] for part in stays[-4:])
    # Admission joins the first bin, so that 48 hours are 48 hourly bins and not 49.
    bins = minute if width == 1 else np.maximum(-(-minute // width), 1)
    count = len(stays.ids)
    if width >= GRID_MINUTES:  # a reading of NaN in every bin makes the empty rows
        every_stay, every_bin = np.indices((count, -(-MINUTES // width))).reshape(2, -1)
        gaps = every_stay, every_bin + 1, 0 * every_bin, np.full(len(every_bin), np.nan)
        stay, bins, variable, value = map(np.append, (stay, bins, variable, value), gaps)
    spans, _ = pivot(stay, bins, variable, value, count, len(VARIABLES))
    track = Track(spans.track.times.astype(np.float64) * width / 60, spans.track.values)
    return Spans(track, spans.start, spans.length)


def _covariates(descriptors: Array) -> Array:
    """[n, 7]: age, gender, height, and an indicator for each type of ICU."""
    age, gender, height, icu_type = descriptors.T
    height = np.where(height == height.clip(*HEIGHT_LIMITS), height, np.nan)
    return np.column_stack([age, gender, height, icu_type[:, None] == ICU_TYPES])


def _halved(stays: Samples) -> Samples:
    track, start, length = stays.inputs.track, stays.inputs.start, stays.inputs.length
    early = np.concatenate([[0], np.cumsum(track.times <= 24)])
    seen = early[start + length] - early[start]
    inputs, targets = Spans(track, start, seen), Spans(track, start + seen, length - seen)
    halved = Samples(inputs, targets, stays.units, stays.static)
    return halved.take(np.flatnonzero(targets.observed()))
