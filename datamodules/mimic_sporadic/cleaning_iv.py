"""The cleaning of MIMIC-IV, as the notebooks of Biloš et al. 2021 do it."""

import pandas as pd

from datamodules.formats.mimic_csv import TEXT
from datamodules.mimic_sporadic.cleaning import (
    INPUTS,
    LABORATORY,
    OUTPUTS,
    Cleaner,
    as_events,
    in_units,
)

PANTOPRAZOLE_ITEM = 225_910
AMOUNT_UNITS = {
    "dose": [
        "Cefazolin",
        "Cefepime",
        "Ceftriaxone",
        "Famotidine (Pepcid)",
        "Heparin Sodium (Prophylaxis)",
        "Metronidazole",
        "Pantoprazole (Protonix)",
        "Piperacillin/Tazobactam (Zosyn)",
        "Vancomycin",
    ],
    "mg": [
        "Acetaminophen-IV",
        "Fentanyl (Concentrate)",
        "Hydromorphone (Dilaudid)",
        "Metoprolol",
        "Propofol",
    ],
    "grams": ["Magnesium Sulfate"],
    "ml": [
        "D5 1/2NS",
        "LR",
        "NaCl 0.9%",
        "OR Crystalloid Intake",
        "PO Intake",
        "Pre-Admission/Non-ICU Intake",
    ],
}
FACTORS = {  # by label and unit
    ("Fentanyl", "mg"): 1000,
    ("Fentanyl (Concentrate)", "mg"): 1000,
    ("Dexmedetomidine (Precedex)", "mcg"): 0.001,
}
RATE_UNITS = {
    "mL/hour": [
        "Dextrose 5%",
        "Magnesium Sulfate (Bolus)",
        "NaCl 0.9%",
        "Packed Red Blood Cells",
        "Piggyback",
        "Sterile Water",
    ],
    "mg/min": ["Acetaminophen-IV"],
    "mcg/hour": ["Fentanyl (Concentrate)"],
    "mcg/kg/min": ["Phenylephrine"],
}


class Mimic4Cleaner(Cleaner):
    """Requires the inputs' units, and nothing else. The notebooks lose all prescriptions."""

    def events(self) -> dict[str, pd.DataFrame]:
        inputs = self.pieces(self._inputs())
        tests = self.tables.events("labevents", "laboratory", self.cohort, LABORATORY)
        outputs = self.tables.events("outputevents", "output", self.cohort, OUTPUTS)
        return {
            "input": inputs,
            "laboratory": self.counted("labs_clean", as_events(tests, "charttime", "valuenum")),
            "output": self.counted("outputs_clean", as_events(outputs, "charttime", "value")),
        }

    def _inputs(self) -> pd.DataFrame:
        columns = {**INPUTS, "ordercategorydescription": TEXT}
        rows = self.tables.events("inputevents", "input", self.cohort, columns)
        is_infused = rows.ordercategorydescription == "Continuous Med"
        is_infused &= rows.itemid == PANTOPRAZOLE_ITEM
        rows.loc[is_infused, "label"] = "Pantoprazole (Protonix) Continuous"
        for (label, unit), factor in FACTORS.items():
            rows.loc[(rows.label == label) & (rows.amountuom == unit), "amount"] *= factor
        rows = in_units(self.counted("inputs_selected", rows), "amountuom", AMOUNT_UNITS)
        return self.counted("inputs_after_units", in_units(rows, "rateuom", RATE_UNITS))
