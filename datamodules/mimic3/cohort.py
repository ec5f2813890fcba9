"""The cohort of Harutyunyan et al. (2019): adults' only ICU stay of an admission, unmoved."""

import logging
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.errors import InputError
from datamodules.formats import mimic_csv
from datamodules.formats.mimic_csv import NUMBER, TEXT, TIME
from datamodules.mimic3.release import Release

log = logging.getLogger(__name__)

HOUR, DAY = 3600, 86_400  # in seconds
ADULT_YEARS = 18
_STAYS = {
    "subject_id": NUMBER, "hadm_id": NUMBER, "icustay_id": NUMBER, "intime": TIME, "los": NUMBER,
    "first_careunit": TEXT, "last_careunit": TEXT, "first_wardid": NUMBER, "last_wardid": NUMBER,
}  # fmt: skip
_ADMISSIONS = {"hadm_id": NUMBER, "admittime": TIME, "dischtime": TIME, "deathtime": TIME}
_PATIENTS = {"subject_id": NUMBER, "dob": TIME, "dod": TIME}


class Cohort(NamedTuple):
    """n stays, in the order of their ids. Hours count from entry to the ICU."""

    stay: Array  # [n] ICUSTAY_ID
    admission: Array  # [n] HADM_ID
    patient: Array  # [n] SUBJECT_ID
    entry: Array  # [n] seconds since 1970
    hours: Array  # [n] the length of the stay; NaN if unknown
    died: Array  # [n] in hospital
    death_hour: Array  # [n] infinite if the admission has no time of death

    def take(self, rows: Array) -> "Cohort":
        """The stays at these positions, or where this mask is true."""
        return Cohort(*(column[rows] for column in self))


def select_cohort(release: Release) -> Cohort:
    """Apply the three rules, and log how many stays each leaves."""
    path = release.table("ICUSTAYS")
    stays = mimic_csv.read(path, _STAYS, ("subject_id", "hadm_id", "icustay_id", "intime"))
    _refuse_repeats(stays, "icustay_id", path)
    stays = _joined(stays, release.table("ADMISSIONS"), _ADMISSIONS, "hadm_id", "admittime")
    stays = _joined(stays, release.table("PATIENTS"), _PATIENTS, "subject_id", "dob")
    log.info("MIMIC-III cohort: %d ICU stays", len(stays))

    same_unit = stays.first_careunit == stays.last_careunit
    stays = stays[same_unit & (stays.first_wardid == stays.last_wardid)]
    log.info("MIMIC-III cohort: %d without a transfer between wards or units", len(stays))
    stays = stays[~stays.hadm_id.duplicated(keep=False)]
    log.info("MIMIC-III cohort: %d that are the only stay of their admission", len(stays))
    # Patients over 89 appear about 300 years old. The protocol reads a negative age as 90.
    years = (stays.intime - stays.dob) / DAY / 365
    stays = stays[(years >= ADULT_YEARS) | (years < 0)].sort_values("icustay_id")
    log.info("MIMIC-III cohort: %d of adults (%d patients)", len(stays), stays.subject_id.nunique())
    if stays.empty:
        raise InputError(f"{path}: no stay passes the cohort's rules.")

    in_hospital = stays.admittime, stays.dischtime
    return Cohort(
        stay=stays.icustay_id.to_numpy(np.int64),
        admission=stays.hadm_id.to_numpy(np.int64),
        patient=stays.subject_id.to_numpy(np.int64),
        entry=stays.intime.to_numpy(),
        hours=(24 * stays.los).round(6).to_numpy(),  # so that a whole hour is exactly whole
        died=(stays.dod.between(*in_hospital) | stays.deathtime.between(*in_hospital)).to_numpy(),
        death_hour=((stays.deathtime - stays.intime) / HOUR).fillna(np.inf).to_numpy(),
    )


def _joined(
    stays: pd.DataFrame, path: Path, columns: mimic_csv.Columns, key: str, filled: str
) -> pd.DataFrame:
    table = mimic_csv.read(path, columns, (key, filled))
    _refuse_repeats(table, key, path)
    if (absent := ~stays[key].isin(table[key])).any():
        raise InputError(
            f"{path} lacks the {key.upper()} on line {absent.argmax() + 2} of ICUSTAYS. "
            "It is truncated, or the tables are of different releases."
        )
    return stays.merge(table, on=key, how="left")


def _refuse_repeats(table: pd.DataFrame, key: str, path: Path) -> None:
    if (repeated := table[key].duplicated()).any():
        raise InputError(f"{path}, line {repeated.argmax() + 2}: this {key.upper()} is repeated.")
