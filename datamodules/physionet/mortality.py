"""`physionet`: death in hospital, from the first 48 hours of a stay."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, NonNegativeInt

from datamodules.arrays import Array
from datamodules.base import Loaded
from datamodules.errors import InputError
from datamodules.folds import CrossValidated
from datamodules.formats.physionet import MINUTES, VARIABLES, WEIGHT, Stays
from datamodules.info import DataInfo, Folding, Scaling
from datamodules.physionet.files import joined, read_set
from datamodules.physionet.splits import raindrop_split, seft_split
from datamodules.readings import pivot
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.splitting import split_by_unit

PUBLISHED_STAYS = 12_000
GRID_MINUTES = 30  # from this width on, a full grid is about as short as a stay's own times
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
ICU_TYPES = {1: "coronary care", 2: "cardiac surgery", 3: "medical", 4: "surgical"}
STATIC_NAMES = (
    *((name, None) for name in ("age", "gender", "height")),
    *(("icu_type", name) for name in ICU_TYPES.values()),
    ("weight", None),
)
RAINDROP_FOLDING = Folding(count=5, overlap=0.1)  # each tests a random tenth of the stays

BinMinutes = Annotated[int, Field(ge=1, le=MINUTES // 2)]


class PhysioNet(CrossValidated):
    """Death in hospital, from 37 variables of the PhysioNet/CinC Challenge 2012.

    Times are in hours, and impossible readings are dropped.

    Args:
        split: `challenge`: sets A and B train and validate (90/10, stratified), and set C tests.
            `seft` and `raindrop`: those papers' splits of all three sets, without the 12 stays
            that have no series. Under `raindrop`, weight is a covariate and not a series.
        fold: Which of the `folds`, or of Raindrop's five splits.
        bin_minutes: Readings are averaged in bins this wide. From 30 on, empty bins are kept, so
            that the rows form a regular grid.
        static: Give age, gender, height and the type of ICU as covariates. The CoGRUODE paper
            does not.
    """

    def __init__(
        self,
        *,
        split: Literal["challenge", "seft", "raindrop"] = "challenge",
        fold: NonNegativeInt = 0,
        bin_minutes: BinMinutes = 1,
        static: bool = True,
        scaling: Scaling = "asinh",
        **shared: Any,
    ) -> None:
        super().__init__(scaling=scaling, fold=0 if split == "raindrop" else fold, **shared)
        if split != "challenge":
            self._refuse_with_folds(f"data.split={split}")
        if split == "raindrop" and fold >= RAINDROP_FOLDING.count:
            raise InputError(f"data.fold={fold}: Raindrop's splits are 0 to 4.")
        self.split, self.fold = split, fold
        self.bin_minutes, self.static = bin_minutes, static

    def load(self) -> Loaded:
        sets = [read_set(self.locator, letter) for letter in "abc"]
        stays = joined(sets)
        channels, static = VARIABLES, _covariates(stays.descriptors)
        if self.split == "raindrop":
            channels = tuple(name for name in VARIABLES if name != "Weight")
            static = np.column_stack([static, _admission_weight(stays)])
        inputs = _binned(stays, channels, self.bin_minutes)
        labels = Spans.labels(inputs, stays.died)
        samples = Samples(inputs, labels, stays.ids, static if self.static else None)
        partial = f"The files hold {len(samples):,} of the challenge's {PUBLISHED_STAYS:,} stays."
        info = DataInfo(
            task="classify",
            channels=channels,
            outputs=("survived", "died"),
            regular=self.bin_minutes >= GRID_MINUTES,
            headline="auroc",
            notes=(partial,) if len(samples) < PUBLISHED_STAYS else (),
            folding=RAINDROP_FOLDING if self.split == "raindrop" else self._folding(samples),
            static_names=STATIC_NAMES[: static.shape[1]] if self.static else (),
        )
        parts = self._parts(stays, first_of_c=len(samples) - len(sets[-1].ids))
        return Loaded(Splits(*map(samples.take, parts)), info)

    def _parts(self, stays: Stays, first_of_c: int) -> list[Array]:
        """Positions of the training, validation and test stays."""
        if self._folds:
            return self._fold_parts(stays.ids, strata=stays.died)
        if self.split == "seft":
            return seft_split(self.locator, stays.ids)
        if self.split == "raindrop":
            return raindrop_split(self.locator, stays.ids, self.fold)
        ids, died = stays.ids[:first_of_c], stays.died[:first_of_c]
        parts = split_by_unit(ids, self.rng("split"), (0.9, 0.1), strata=died)
        return [*parts, np.arange(first_of_c, len(stays.ids))]


def _possible(stays: Stays) -> Array:
    """[M], true for a line with a name and a value within its limits, which -1 never is."""
    limits = [LIMITS.get(name, (0, np.inf)) for name in VARIABLES]
    low, high = np.array([*limits, (np.nan, np.nan)], np.float32).T  # the last is for UNNAMED
    possible: Array = (stays.value >= low[stays.variable]) & (stays.value <= high[stays.variable])
    return possible


def _binned(stays: Stays, channels: tuple[str, ...], width: int) -> Spans:
    """Each stay's rows. A bin is stamped with its end, so no row holds a later reading."""
    wanted = [VARIABLES.index(name) for name in channels]
    kept = _possible(stays) & np.isin(stays.variable, wanted)
    stay, minute, value = stays.stay[kept], stays.minute[kept], stays.value[kept]
    channel = np.searchsorted(wanted, stays.variable[kept])
    # Admission joins the first bin, so that 48 hours are 48 hourly bins and not 49.
    bins = minute if width == 1 else np.maximum(-(-minute // width), 1)
    count = len(stays.ids)
    if width >= GRID_MINUTES:  # a reading of NaN in every bin makes the empty rows
        every_stay, every_bin = np.indices((count, -(-MINUTES // width))).reshape(2, -1)
        gaps = every_stay, every_bin + 1, 0 * every_bin, np.full(len(every_bin), np.nan)
        stay, bins, channel, value = map(np.append, (stay, bins, channel, value), gaps)
    spans, _ = pivot(stay, bins, channel, value, count, len(channels))
    track = Track(spans.track.times.astype(np.float64) * width / 60, spans.track.values)
    return Spans(track, spans.start, spans.length)


def _covariates(descriptors: Array) -> Array:
    """[n, 7]: age, gender, height, and an indicator for each type of ICU."""
    age, gender, height, icu_type = descriptors.T
    height = np.where(height == height.clip(*HEIGHT_LIMITS), height, np.nan)
    return np.column_stack([age, gender, height, icu_type[:, None] == list(ICU_TYPES)])


def _admission_weight(stays: Stays) -> Array:
    """[n], the weight at 00:00, or NaN."""
    lines = np.flatnonzero(_possible(stays) & (stays.variable == WEIGHT) & (stays.minute == 0))
    weighed, first = np.unique(stays.stay[lines], return_index=True)
    weight = np.full(len(stays.ids), np.nan, np.float32)
    weight[weighed] = stays.value[lines[first]]
    return weight
