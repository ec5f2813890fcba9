"""What the two databases' cleaning shares: kinds of rule, and spreading an infusion over time."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from datamodules.arrays import Array, within
from datamodules.formats.mimic_csv import NUMBER, TEXT, TIME
from datamodules.mimic_sporadic import faults
from datamodules.mimic_sporadic.cohort import Counts
from datamodules.mimic_sporadic.tables import Tables

HALF_HOUR = 1800
INPUTS = {"starttime": TIME, "endtime": TIME, "amount": NUMBER, "amountuom": TEXT, "rateuom": TEXT}
LABORATORY = {"charttime": TIME, "valuenum": NUMBER}
OUTPUTS = {"charttime": TIME, "value": NUMBER}


@dataclass(frozen=True)
class Recipe:
    """One of the published preparations."""

    binned: bool  # in half hours; else in minutes
    copies_faults: bool
    old_pandas: bool  # it was run with a pandas before 1.5

    def seconds(self, exact: Array) -> Array:
        """Durations, as its pandas gave them."""
        return faults.inexact_seconds(exact) if self.copies_faults and self.old_pandas else exact


@dataclass(frozen=True)
class Cleaner:
    """Makes events of a cohort's rows: `hadm_id`, `label`, `time` and `value`, by source."""

    tables: Tables
    cohort: Array
    recipe: Recipe
    counts: Counts = field(default_factory=dict)

    def events(self) -> dict[str, pd.DataFrame]:
        """Each source's events, in the order in which the notebooks had them."""
        raise NotImplementedError

    def counted(self, step: str, rows: pd.DataFrame) -> pd.DataFrame:
        """The same rows, once their number is noted."""
        self.counts[f"rows {step}"] = len(rows)
        return rows

    def pieces(self, inputs: pd.DataFrame, *carried: str) -> pd.DataFrame:
        """Each input's amount in equal pieces, one for each half hour that it begins."""
        duration = (inputs.endtime - inputs.starttime).to_numpy()
        halves = np.ceil(self.recipe.seconds(duration) / HALF_HOUR)
        count = np.where(duration > HALF_HOUR, halves, 1).astype(np.int64)
        whole = as_events(inputs, "starttime", "amount").join(inputs[list(carried)])
        pieces = whole.iloc[np.arange(len(whole)).repeat(count)].reset_index(drop=True)
        pieces["time"] += within(count) * HALF_HOUR
        pieces["value"] /= count.repeat(count)
        return self.counted("inputs_pieces", pieces)


def as_events(rows: pd.DataFrame, time: str, value: str) -> pd.DataFrame:
    """The four columns of events."""
    return rows[["hadm_id", "label"]].assign(time=rows[time], value=rows[value])


def in_units(rows: pd.DataFrame, column: str, required: Mapping[str, list[str]]) -> pd.DataFrame:
    """Without the rows that lack their label's unit. `required` has the labels of each unit."""
    is_bound, fits = np.zeros((2, len(rows)), bool)
    for unit, labels in required.items():
        is_bound |= (has_label := rows.label.isin(labels).to_numpy())
        fits |= has_label & (rows[column] == unit).to_numpy()
    return rows[fits | ~is_bound]


def in_limits(
    rows: pd.DataFrame, column: str, limits: Mapping[str, tuple[float, float]]
) -> pd.DataFrame:
    """Without the rows whose number is below or above its label's limits."""
    labels = rows.label.cat
    bounds = np.array([limits.get(label, (-np.inf, np.inf)) for label in labels.categories])
    low, high = bounds[labels.codes].T
    return rows[~((rows[column] < low) | (rows[column] > high))]


def is_outlier(rows: pd.DataFrame, column: str, deviations: int) -> pd.Series:
    """Whether a number is over so many sample deviations above its label's mean."""
    alike = rows.groupby("label", observed=True)[column]
    return rows[column] > alike.transform("mean") + deviations * alike.transform("std")
