"""`physionet2019`: sepsis at each hour of a stay (Reyna et al. 2020)."""

import re
from pathlib import Path

import numpy as np

from datamodules.archives import members
from datamodules.arrays import Array, starts_of
from datamodules.base import DataModule, Loaded
from datamodules.cache import cached_arrays, content_key
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.formats.fields import Fields, decimal
from datamodules.info import DataInfo
from datamodules.physionet.files import files_in
from datamodules.samples import Samples, Spans, Splits, Track

FOLDER, VERSION = "physionet2019", 1
SETS_URL = "https://archive.physionet.org/users/shared/challenge-2019/"
LISTS_URL = (
    "https://raw.githubusercontent.com/ExpectationMax/medical_ts_datasets/"
    "051d1cc4d9e657920e0ade31f04ea391571e3fdd/medical_ts_datasets/resources/physionet2019/"
)
LISTS = {
    "train": "3c2b3b468904d7ded4b3d76379e8270a19bf56733bb8cb95de38ee68697398d3",
    "val": "d7c98f175dd13c758b65b24e12a1e66389d56b1a06f5f83a02b683f48fd7bb98",
    "test": "4c64b0249733ef8cb04a243a200f6ccc4f3712357383f028cba0ea011fd80071",
}
CHANNELS = (
    "HR", "O2Sat", "Temp", "SBP", "MAP", "DBP", "Resp", "EtCO2", "BaseExcess", "HCO3", "FiO2", "pH",
    "PaCO2", "SaO2", "AST", "BUN", "Alkalinephos", "Calcium", "Chloride", "Creatinine",
    "Bilirubin_direct", "Glucose", "Lactate", "Magnesium", "Phosphate", "Potassium",
    "Bilirubin_total", "TroponinI", "Hct", "Hgb", "PTT", "WBC", "Fibrinogen", "Platelets",
)  # fmt: skip
COLUMNS = (*CHANNELS, "Age", "Gender", "Unit1", "Unit2", "HospAdmTime", "ICULOS", "SepsisLabel")
STATIC = ("Age", "Gender", "HospAdmTime")


class Sepsis(DataModule):
    """34 hourly channels, age, sex and the admission's delay predict each hour's `SepsisLabel`.

    The split is SeFT's (Horn et al. 2020). Times are hours since entry to the ICU.
    """

    def load(self) -> Loaded:
        sets = [self._find_set(f"training_set{letter}") for letter in "AB"]
        key = content_key([file for path in sets for file in files_in(path)], VERSION)
        stays = cached_arrays(FOLDER, key, lambda: _parse(sets))
        length = stays["length"]
        inputs = Spans(Track(stays["hours"], stays["values"]), starts_of(length), length)
        samples = Samples(
            inputs, inputs.with_values(stays["labels"]), stays["ids"], stays["static"]
        )
        info = DataInfo(
            task="classify",
            channels=CHANNELS,
            outputs=("no sepsis", "sepsis"),
            per_step=True,
            regular=True,
            season=24,
            headline="auroc",
            extra_metrics=("utility",),
            static_names=tuple((name, None) for name in STATIC),
        )
        return Loaded(Splits(*(samples.take(self._listed(p, stays["ids"])) for p in LISTS)), info)

    def _find_set(self, name: str) -> Path:
        remote = Remote(f"{name}.zip", (f"{SETS_URL}{name}.zip",))
        return self.locator.find(FOLDER, remote, f"{name}.tar.gz", name, f"training/{name}")[0]

    def _listed(self, part: str, ids: Array) -> Array:
        """The positions of a split's stays."""
        name = f"{part}_listfile.csv"
        remote = Remote(name, (LISTS_URL + name,), f"sha256:{LISTS[part]}")
        file = self.locator.pinned(f"{FOLDER}/seft", remote)
        listed = np.array(re.findall(rb"p(\d+)\.psv", file.content), np.int64)
        if len(absent := np.setdiff1d(listed, ids)):
            raise InputError(
                f"Training sets A and B lack p{absent[0]:06}.psv, which {file.source} lists. "
                "Get them again."
            )
        return np.flatnonzero(np.isin(ids, listed))


def _parse(sets: list[Path]) -> dict[str, Array]:
    def is_stay(name: str) -> bool:
        return bool(re.fullmatch(r"p\d+\.psv", name))

    found = {int(Path(f.name).stem[1:]): f for path in sets for f in members(path, is_stay)}
    if not found:
        raise InputError(f"{sets[0]} holds no stay. Stays have names such as p000001.psv.")
    files = [found[stay] for stay in sorted(found)]
    fields = Fields(files, COLUMNS, header=True, separator="|")
    length = np.bincount(stay := fields.file, minlength=len(files))
    if not length.all():
        raise InputError(f"{files[length.argmin()].source} has no rows. Get it again.")

    def numbers(names: tuple[str, ...]) -> Array:
        columns = (fields.column(name, _reading, "a number or NaN", np.float32) for name in names)
        return np.stack(list(columns), 1)

    hours = fields.column("ICULOS", int, "a whole number", np.int64)
    if (skips := (np.diff(hours) != 1) & (np.diff(stay) == 0)).any():
        raise InputError(f"{fields.place(int(skips.argmax()) + 1)}: ICULOS is not the next hour.")
    labels = fields.column("SepsisLabel", ["0", "1"].index, "0 or 1", np.float32)
    return {
        "ids": np.array(sorted(found)),
        "length": length,
        "hours": hours,
        "values": numbers(CHANNELS),
        "static": numbers(STATIC)[starts_of(length)],
        "labels": labels[:, None],
    }


def _reading(text: str) -> float:
    return np.nan if text == "NaN" else decimal(text)
