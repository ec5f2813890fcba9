"""Invented tables for the forecasting benchmark, in the layouts of MIMIC-III and MIMIC-IV."""

from collections import defaultdict

import pandas as pd

from datamodules.mimic_sporadic.variables import variables_of
from tests.datamodules.mimic3.tables import at

OTHER_NAMES = {"inputevents": "inputevents_mv"}  # in MIMIC-III


class Hospital:
    """Rows by table. An item's id is its variable's position, and hours count from one moment."""

    def __init__(self, database="MIMIC-III"):
        self.database, self.rows = database, defaultdict(list)
        self.items = {tuple(each): item for item, each in enumerate(variables_of(database))}
        self.items["input", "Pantoprazole (Protonix)"] = 225_910
        for (source, label), item in self.items.items():
            dictionary = "d_labitems" if source == "laboratory" else "d_items"
            if source != "prescription" and "Continuous" not in label:
                self.rows[dictionary].append({"itemid": item, "label": label})
        # No table may be empty, so an admission that is not in the cohort has a row in each.
        self.admit(0, days=1, tests=1)
        self.give(0, "LR", 0, 1, 1)
        self.measure(0, "Foley", 0, 1, "output")
        self.prescribe(0, "Aspirin", "81", "mg")

    def admit(self, hadm_id, days=5, age=60, tests=50, charted=1, diagnosis=1, **other):
        """An admission with a test of sodium at each of its first half hours."""
        keys = {"subject_id": hadm_id, "hadm_id": hadm_id} | other
        stay = {"admittime": at(0), "dischtime": at(24 * days), "has_chartevents_data": charted}
        self.rows["admissions"].append({"admission_type": "URGENT"} | stay | keys)
        self.rows["patients"].append(keys | {"dob": at(-24 * 365 * age), "anchor_age": int(age)})
        self.rows["diagnoses_icd"].append(keys | {"seq_num": diagnosis})
        self.rows["chartevents"] += [keys] * charted
        for half in range(tests):
            self.measure(hadm_id, "Sodium", half / 2, 130 + (hadm_id + half) % 11)

    def measure(self, hadm_id, label, hour, value, source="laboratory"):
        row = {"hadm_id": hadm_id, "itemid": self.items[source, label], "charttime": at(hour)}
        number = None if isinstance(value, str) else value
        table = "labevents" if source == "laboratory" else "outputevents"
        self.rows[table].append(row | {"value": value, "valuenum": number})

    def give(self, hadm_id, label, start, end, amount, unit="ml", **other):
        row = {"hadm_id": hadm_id, "itemid": self.items["input", label], "amount": amount}
        row |= {"starttime": at(start), "endtime": at(end), "amountuom": unit, "rate": None}
        self.rows["inputevents"].append(
            row | {"rateuom": "", "ordercategorydescription": ""} | other
        )

    def prescribe(self, hadm_id, drug, dose, unit, hour=0):
        row = {"hadm_id": hadm_id, "drug": drug, "startdate": at(hour)}
        self.rows["prescriptions"].append(row | {"dose_val_rx": dose, "dose_unit_rx": unit})

    def write(self, data_dir, home="core"):
        is_third = self.database == "MIMIC-III"
        folder = data_dir / ("mimic3" if is_third else f"mimic4/{home}")
        folder.mkdir(parents=True, exist_ok=True)
        for name, rows in self.rows.items():
            name = OTHER_NAMES.get(name, name).upper() if is_third else name
            pd.DataFrame(rows).to_csv(folder / f"{name}.csv.gz", index=False)
        return data_dir
