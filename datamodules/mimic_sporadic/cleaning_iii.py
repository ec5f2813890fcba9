"""The cleaning of MIMIC-III, as the notebooks of De Brouwer et al. 2019 do it."""

from math import inf

import pandas as pd

from datamodules.formats.mimic_csv import NUMBER, TEXT, TIME
from datamodules.mimic_sporadic import faults
from datamodules.mimic_sporadic.cleaning import (
    HALF_HOUR,
    INPUTS,
    LABORATORY,
    OUTPUTS,
    Cleaner,
    as_events,
    in_limits,
    in_units,
    is_outlier,
)

AMOUNT_UNITS = {"grams": ["Magnesium Sulfate"], "mg": ["Metoprolol"]}
RATE_UNITS = {
    "mL/hour": ["Dextrose 5%", "Magnesium Sulfate (Bolus)", "Packed Red Blood Cells", "Piggyback"]
}
AMOUNT_LIMITS = {
    "Calcium Gluconate": (0, 10),
    "Gastric Meds": (0, 5000),
    "Heparin Sodium": (0, 50_000),
    "Hydralazine": (0, 200),
    "Insulin - Humalog": (0, 100),
    "Insulin - Regular": (0, 1000),
    "Magnesium Sulfate": (0, 51),
}
RATE_LIMITS = {"D5 1/2NS": (-inf, 1000)}
LABORATORY_LIMITS = {
    "Anion Gap": (0, inf),
    "Base Excess": (-50, 50),
    "Hemoglobin": (-inf, 25),
    "Potassium": (-inf, 30),
}
WITH_WRONG_GLUCOSE = (103_500, 117_066)  # the admissions that the notebook names
OUTPUT_LIMITS = {
    "Foley": (-inf, 5500),
    "OR EBL": (-inf, 5000),
    "Pre-Admission": (0, 5000),
    "Void": (0, inf),
}
DOSE_UNITS = {
    "mL": ["D5W"],
    "ml": ["D5W"],
    "gm": ["Magnesium Sulfate"],
    "mEq": ["Potassium Chloride"],
    "UNIT": ["Humulin-R Insulin"],
    "mg": ["Bisacodyl", "Pantoprazole"],
}


class Mimic3Cleaner(Cleaner):
    """Requires units, and drops numbers beyond fixed limits or far above their mean."""

    def events(self) -> dict[str, pd.DataFrame]:
        return {
            "input": self.counted("inputs_clean", self._inputs()),
            "laboratory": self.counted("labs_clean", self._laboratory()),
            "output": self.counted("outputs_clean", self._outputs()),
            "prescription": self.counted("prescriptions_clean", self._prescriptions()),
        }

    def _inputs(self) -> pd.DataFrame:
        rows = self.tables.events("inputevents", "input", self.cohort, {**INPUTS, "rate": NUMBER})
        rows = in_units(self.counted("inputs_selected", rows), "amountuom", AMOUNT_UNITS)
        rows = self.counted("inputs_after_units", in_units(rows, "rateuom", RATE_UNITS))
        is_reversed = rows.amount < 0
        rows = rows.assign(
            amount=rows.amount.abs(),
            starttime=rows.starttime.mask(is_reversed, rows.endtime),
            endtime=rows.endtime.mask(is_reversed, rows.starttime),
        )
        rows = self.counted("inputs_after_amount_limits", in_limits(rows, "amount", AMOUNT_LIMITS))
        rows = in_limits(rows, "rate", RATE_LIMITS)
        rows = self.counted("inputs_after_rate_outliers", rows[~is_outlier(rows, "rate", 4)])

        kind = 2 * rows.rate.notna() + (rows.endtime - rows.starttime <= HALF_HOUR)
        rows = rows.assign(kind=kind).sort_values("kind", kind="stable")
        pieces = self.pieces(rows.assign(number=faults.input_numbers(rows)), "number")
        doomed = is_outlier(pieces, "value", 5)
        if self.recipe.copies_faults:
            doomed = faults.with_namesakes(doomed, pieces.number)
        return pieces[~doomed].drop(columns="number")

    def _laboratory(self) -> pd.DataFrame:
        columns = {**LABORATORY, "value": TEXT}
        rows = self.tables.events("labevents", "laboratory", self.cohort, columns)
        is_glucose, number = rows.label == "Glucose", rows.valuenum
        rows["valuenum"] = number.mask(is_glucose & number.isna() & (rows.value == "NEG"), -1)
        rows = rows[~(is_glucose & (number > 2000) & rows.hadm_id.isin(WITH_WRONG_GLUCOSE))]
        events = as_events(rows, "charttime", "valuenum").dropna(subset="value")
        return in_limits(events, "value", LABORATORY_LIMITS)

    def _outputs(self) -> pd.DataFrame:
        rows = self.tables.events("outputevents", "output", self.cohort, OUTPUTS)
        rows = in_limits(rows[~is_outlier(rows, "value", 4)], "value", OUTPUT_LIMITS)
        return as_events(rows, "charttime", "value").dropna(subset="value")

    def _prescriptions(self) -> pd.DataFrame:
        columns = {"drug": TEXT, "startdate": TIME, "dose_val_rx": TEXT, "dose_unit_rx": TEXT}
        drugs = self.tables.labels_type("prescription")
        rows = self.tables.rows("prescriptions", self.cohort, "drug", drugs.categories, columns)
        rows = rows.assign(label=rows.drug.astype(str).astype(drugs))[rows.dose_unit_rx != ""]
        rows = in_units(rows, "dose_unit_rx", DOSE_UNITS)
        text = rows.dose_val_rx.astype(str)
        ends = text.str.extract(r"^([^-]*)-?(.*)$")
        low, high = (pd.to_numeric(ends[end], errors="coerce") for end in (0, 1))
        dose = (low + high.mask(ends[1] == "", low)) / 2
        rows = rows.assign(dose=dose, is_range=text.str.contains("-")).dropna(subset="dose")
        rows = rows.sort_values("is_range", kind="stable")
        return as_events(rows[~is_outlier(rows, "dose", 4)], "startdate", "dose")
