"""From the raw tables to one value for each admission, time and variable, cached."""

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.cache import cached_arrays, content_key, stamp
from datamodules.mimic_sporadic import faults
from datamodules.mimic_sporadic.cleaning import Recipe
from datamodules.mimic_sporadic.cleaning_iii import Mimic3Cleaner
from datamodules.mimic_sporadic.cleaning_iv import Mimic4Cleaner
from datamodules.mimic_sporadic.cohort import Counts, select_cohort, with_primary_diagnosis
from datamodules.mimic_sporadic.tables import Tables
from datamodules.mimic_sporadic.variables import SOURCES, Variable, variables_of

VERSION = 1  # raise it with any change to what is prepared
WINDOW_SECONDS, FEWEST_VALUES = 48 * 3600, 50
_CLEANERS = {"MIMIC-III": Mimic3Cleaner, "MIMIC-IV": Mimic4Cleaner}
_CELL = ["hadm_id", "tick", "variable"]
_COLUMNS = (*_CELL, "source", "value")


def prepared(tables: Tables, recipe: Recipe) -> tuple[pd.DataFrame, Counts]:
    """The values, and the count after each step. A `tick` is a bin or a minute."""

    def parse() -> dict[str, Array]:
        values, counts = _prepare(tables, recipe)
        steps = {"steps": np.array(list(counts)), "counts": np.array(list(counts.values()))}
        return {name: values[name].to_numpy() for name in _COLUMNS} | steps

    key = content_key([], VERSION, recipe, *map(stamp, tables.paths.values()))
    arrays = cached_arrays("mimic-sporadic", key, parse)
    counts = dict(zip(arrays.pop("steps").tolist(), arrays.pop("counts").tolist(), strict=True))
    return pd.DataFrame(arrays), counts


def _prepare(tables: Tables, recipe: Recipe) -> tuple[pd.DataFrame, Counts]:
    counts: Counts = {}
    cohort = select_cohort(tables, recipe.copies_faults, counts)
    events = _CLEANERS[tables.database](tables, cohort, recipe, counts).events()
    # An admission's clock starts at its earliest event, even one without a number.
    starts = pd.concat([each.groupby("hadm_id").time.min() for each in events.values()])
    starts = starts.groupby(level=0).min().dropna()
    counts["admissions any_event"] = len(starts)
    merged = (_merged(events.pop(name), name, starts, tables, recipe) for name in list(events))
    values = pd.concat(merged, ignore_index=True)
    if recipe.binned:
        doomed = values.groupby("hadm_id").value.transform("size") < FEWEST_VALUES
        if recipe.copies_faults:
            doomed = faults.with_namesakes(doomed, faults.value_numbers(values))
        values = values[~doomed]
        counts["admissions 50_values"] = values.hadm_id.nunique()
        values = values[values.hadm_id.isin(with_primary_diagnosis(tables, cohort))]
        counts["admissions primary_diagnosis"] = values.hadm_id.nunique()
    elif recipe.copies_faults:
        values["value"] = faults.maximum_with_empty_cells(values)
    counts["total admissions"] = values.hadm_id.nunique()
    counts["total variables_observed"] = values.variable.nunique()
    counts["total admission_times"] = values.groupby(["hadm_id", "tick"]).ngroups
    counts["total values"] = len(values)
    return values, counts


def _merged(
    events: pd.DataFrame, source: str, starts: pd.Series, tables: Tables, recipe: Recipe
) -> pd.DataFrame:
    """One source's values of the first two days, by admission, in order of their first events."""
    events = events.assign(time=events.time - events.hadm_id.map(starts))
    events = events[(events.time < WINDOW_SECONDS) & np.isfinite(events.value)]
    seconds, variables = events.time.to_numpy(), variables_of(tables.database)
    tick = np.round(recipe.seconds(seconds) * 2 / 3600) if recipe.binned else seconds // 60
    positions = [variables.index(Variable(source, each)) for each in events.label.cat.categories]
    events = events.assign(
        hadm_id=events.hadm_id.astype(np.int64),
        tick=tick.astype(np.int16),
        variable=np.array(positions, np.int16)[events.label.cat.codes],
    ).sort_values("hadm_id", kind="stable")
    merge = ("mean" if source == "laboratory" else "sum") if recipe.binned else "max"
    values = events.groupby(_CELL, sort=False).value.agg(value=merge, events="size")
    return values.reset_index().assign(source=np.int8(SOURCES.index(source)))
