"""Finding the raw tables, and streaming the few rows of them that the benchmark uses."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from datamodules.arrays import Array
from datamodules.errors import DataMissingError, InputError
from datamodules.finding import Locator
from datamodules.formats import mimic_csv
from datamodules.formats.mimic_csv import NUMBER, TEXT, Columns
from datamodules.mimic3.release import find_release
from datamodules.mimic_sporadic.variables import Database, variables_of

log = logging.getLogger(__name__)

_SHARED = ("admissions", "patients", "d_items", "d_labitems", "labevents", "outputevents")
_DEMO_PATIENTS = 100


@dataclass(frozen=True)
class Tables:
    """The files of one release, by the lower-case names of MIMIC-IV's tables."""

    database: Database
    paths: dict[str, Path]
    is_published: bool  # it is the release that the papers used, whole
    notes: tuple[str, ...]

    def read(self, table: str, columns: Columns) -> pd.DataFrame:
        """A small table, whose numbers and times must all be there."""
        filled = tuple(name for name, kind in columns.items() if kind != TEXT)
        return mimic_csv.read(self.paths[table], columns, filled)

    def admissions_in(self, table: str) -> Array:
        """Those that have any row in a table."""
        log.info("Reading %s, once.", self.paths[table])
        blocks = mimic_csv.stream(self.paths[table], {"hadm_id": NUMBER})
        return np.unique(np.concatenate([[], *(pc.unique(block[0]) for block in blocks)]))

    def events(self, table: str, source: str, cohort: Array, columns: Columns) -> pd.DataFrame:
        """The cohort's rows of a source's variables, each with its `label`, in item order.

        That is by item, in order of first appearance, as the joins of pandas 1 left them.
        """
        dictionary = "d_labitems" if source == "laboratory" else "d_items"
        items = self.read(dictionary, {"itemid": NUMBER, "label": TEXT})
        items = items[items.label.isin(self.labels(source))]
        rows = self.rows(table, cohort, "itemid", items.itemid, {"itemid": NUMBER, **columns})
        rows = rows.iloc[np.argsort(pd.factorize(rows.itemid)[0], kind="stable")]
        labels = rows.itemid.map(dict(zip(items.itemid, items.label, strict=True)))
        return rows.assign(label=labels.astype(self.labels_type(source))).reset_index(drop=True)

    def rows(
        self, table: str, cohort: Array, key: str, wanted: Iterable[object], columns: Columns
    ) -> pd.DataFrame:
        """The cohort's rows whose column `key` has a wanted value, in file order."""
        log.info("Reading %s, once.", path := self.paths[table])
        admissions, keys = pa.array(cohort, NUMBER), pa.array(list(wanted), columns[key])
        kept, count = [], 0
        for block in mimic_csv.stream(path, {"hadm_id": NUMBER, **columns}):
            count += len(block)
            block = block.filter(pc.is_in(block[key], keys))
            kept.append(block.filter(pc.is_in(block["hadm_id"], admissions)))
        if not count:
            raise InputError(f"{path}, line 2: the table has no rows. Download it again.")
        return pa.Table.from_batches(kept).to_pandas(strings_to_categorical=True)

    def labels(self, source: str) -> list[str]:
        """Those of a source's variables."""
        return [each.label for each in variables_of(self.database) if each.source == source]

    def labels_type(self, source: str) -> pd.CategoricalDtype:
        """The type of a source's column `label`."""
        return pd.CategoricalDtype(self.labels(source))


def find_mimic3(locator: Locator, demo: bool) -> Tables:
    """The same release that the other MIMIC-III tasks use."""
    release = find_release(locator, demo)
    names = (*_SHARED, "prescriptions", "diagnoses_icd")
    paths = {name: release.table(name.upper()) for name in names}
    paths["inputevents"] = release.table("INPUTEVENTS_MV")
    return Tables("MIMIC-III", paths, release.is_full(), release.notes())


def find_mimic4(locator: Locator) -> Tables:
    """The tables in `mimic4`, in the publisher's folders or in none. Nothing is downloaded."""
    if not (found := locator.search("mimic4", "**/admissions.csv.gz", "**/admissions.csv")):
        raise DataMissingError(
            "MIMIC-IV was not found, and it is never downloaded. With credentialed access, get it "
            "from https://physionet.org/content/mimiciv/1.0/\n"
            f"and put its folders in {locator.folders('mimic4')[0]}.\n"
            "The open demo, https://physionet.org/content/mimic-iv-demo/2.2/, is read the same way."
        )
    if len(found) > 1:
        raise InputError(f"Both {found[0]} and {found[1]} are MIMIC-IV's admissions. Keep one.")
    home = found[0].parent
    root = home.parent if home.name in ("core", "hosp") else home
    paths = {name: _table(root, name) for name in (*_SHARED, "inputevents")}
    patients = len(mimic_csv.read(paths["patients"], {"anchor_age": NUMBER}))
    notes: tuple[str, ...] = ()
    if patients == _DEMO_PATIENTS:
        notes = ("MIMIC-IV DEMO: its 100 patients test the pipeline and cannot rank models.",)
    elif home.name == "hosp":
        notes = (
            "This is MIMIC-IV 2.0 or later, whose admissions are in the folder hosp. The papers "
            "used 1.0, so the cohort is not theirs.",
        )
    # In the demo, the admissions with an ICU stay stand in for those with a chart.
    stand_ins = ("icustays",) if patients == _DEMO_PATIENTS else ()
    paths["chartevents"] = _table(root, "chartevents", *stand_ins)
    return Tables("MIMIC-IV", paths, not notes, notes)


def _table(root: Path, *names: str) -> Path:
    for name in names:
        if found := [*root.glob(f"**/{name}.csv.gz"), *root.glob(f"**/{name}.csv")]:
            return found[0]
    raise DataMissingError(
        f"{root} holds MIMIC-IV tables, but not {names[0]}.csv.gz or {names[0]}.csv."
    )
