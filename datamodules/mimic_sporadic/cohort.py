"""The admissions that the benchmark uses."""

import pandas as pd

from datamodules.arrays import Array
from datamodules.formats.mimic_csv import NUMBER, TEXT, TIME
from datamodules.mimic_sporadic import faults
from datamodules.mimic_sporadic.tables import Tables

Counts = dict[str, int]  # how many admissions or rows each step leaves, in the order of the steps
DAY = 86_400
_STAY = {"subject_id": NUMBER, "hadm_id": NUMBER, "admittime": TIME, "dischtime": TIME}


def select_cohort(tables: Tables, copies_faults: bool, counts: Counts) -> Array:
    """The ids of adults' only admissions that lasted 3 to 29 whole days, and that have a chart."""
    is_third = tables.database == "MIMIC-III"
    more = {"has_chartevents_data": NUMBER, "admission_type": TEXT} if is_third else {}
    admissions = tables.read("admissions", _STAY | more)
    born = {"dob": TIME} if is_third else {"anchor_age": NUMBER}
    patients = tables.read("patients", {"subject_id": NUMBER} | born)
    admissions = admissions.merge(patients.drop_duplicates("subject_id"), "left", "subject_id")

    rules = {
        "all": pd.Series(True, admissions.index),
        "single_admission": ~admissions.subject_id.duplicated(keep=False),
        "stay_3_to_29_days": ((admissions.dischtime - admissions.admittime) // DAY).between(3, 29),
    }
    if is_third:
        days = (admissions.admittime - admissions.dob) // DAY
        rules["age"] = (faults.overflowing_age(days) if copies_faults else days) > 15 * 365
        rules["has_chart_events"] = admissions.has_chartevents_data == 1
        rules["not_newborn"] = admissions.admission_type != "NEWBORN"
    else:
        rules["age"] = admissions.anchor_age > 15
        rules["has_chart_events"] = admissions.hadm_id.isin(tables.admissions_in("chartevents"))
    kept = pd.DataFrame(rules).cummin(axis=1)
    counts |= {f"admissions {rule}": int(count) for rule, count in kept.sum().items()}
    return admissions.hadm_id[kept.iloc[:, -1]].to_numpy()


def with_primary_diagnosis(tables: Tables, cohort: Array) -> Array:
    """Those of the cohort that have one."""
    return tables.rows(
        "diagnoses_icd", cohort, "seq_num", [1], {"seq_num": NUMBER}
    ).hadm_id.unique()
