"""`mimic3-multirate`: the protocol of the MR-HDMM paper, with variables chosen by a rule."""

from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field, PositiveInt

from datamodules.arrays import Array
from datamodules.base import Loaded
from datamodules.errors import InputError
from datamodules.formats import mimic_csv
from datamodules.formats.mimic_csv import NUMBER, TEXT
from datamodules.info import Folding
from datamodules.mimic3.events import LABORATORY, OUTPUT, Events, Extract, read_events
from datamodules.mimic3.forecast import cut, have_readings
from datamodules.mimic3.grid import as_scores, on_grid
from datamodules.mimic3.patients import FOLDS, TRAIN, VAL, fold_split
from datamodules.mimic3.source import Mimic3
from datamodules.mimic3.variables import NAMES
from datamodules.samples import Samples

HOURS, CONTEXT = 72, 48
CHART_RATE, LAB_RATE, OUTPUT_RATE = 1, 4, 12
THINNED = 8


class _Group(NamedTuple):
    """The variables of one rate."""

    values: Array  # [N, D]
    names: list[str]
    rate: int


class Multirate(Mimic3):
    """MIMIC-III: charted, laboratory and output variables every 1, 4 and 12 hours, for 72 hours.

    Che et al. (2018) do not list their 62 variables. Here each kind gives those with a value in
    the most periods of the training stays. The charted candidates are the benchmark's 17, which
    join the two charting systems; the others are the items of their tables that are not among
    those. A value stands in the last hour of its period: the latest reading, or for an output the
    total. Stays must last more than 48 hours, and nothing is imputed.

    Args:
        task: `forecast` predicts the last 24 hours. `interpolate` thins the first eight laboratory
            variables to every 12 hours, and asks for the values that this hides.
        in_sample: In interpolation, also train on the test stays' inputs, never their targets.
        fold: Which fifth of the patients is tested. The next fifth validates.
        variables: The most charted, laboratory and output variables to take.
        drop_implausible: Drop charted readings outside the benchmark's bounds, and other values
            that lie beyond the middle 98 % of the training values by more than its width.
    """

    def __init__(
        self,
        *,
        task: Literal["forecast", "interpolate"] = "forecast",
        in_sample: bool = False,
        fold: Annotated[int, Field(ge=0, lt=FOLDS)] = 0,
        variables: tuple[PositiveInt, PositiveInt, PositiveInt] = (14, 40, 8),
        drop_implausible: bool = True,
        **shared: Any,
    ) -> None:
        super().__init__(drop_implausible=drop_implausible, **shared)
        self.task, self.in_sample, self.fold, self.variables = task, in_sample, fold, variables
        if in_sample and task != "interpolate":
            raise InputError("data.in_sample is for data.task=interpolate.")
        if self.lists == "official":
            raise InputError("data.lists does not apply: this task is split into folds.")

    @cached_property
    def split(self) -> tuple[Array, str]:
        how = f"Fold {self.fold} of 0 to {FOLDS - 1}, by a hash of the patient's id."
        return fold_split(self.cohort, self.split_seed, self.fold), how

    def load(self) -> Loaded:
        rows = np.where(self.cohort.hours > CONTEXT, HOURS, 0)
        training = (self.split[0] == TRAIN) & (rows > 0)
        laboratory = self._items(LABORATORY, "D_LABITEMS", self.variables[1], rows, training)
        output = self._items(OUTPUT, "D_ITEMS", self.variables[2], rows, training)
        events = self.readings(HOURS)
        grid = on_grid(events, rows, len(NAMES))
        best = _most_measured(events, training, CHART_RATE)[: self.variables[0]]
        charted = _Group(as_scores(grid).values[:, best], [NAMES[i] for i in best], CHART_RATE)

        groups = (charted, laboratory, output)
        values = np.hstack([group.values for group in groups])
        rates = np.repeat([group.rate for group in groups], [len(group.names) for group in groups])
        if self.task == "forecast":
            inputs, targets = cut(grid.with_values(values), CONTEXT)
        else:
            if len(laboratory.names) < THINNED:
                raise InputError(
                    f"data.task=interpolate thins {THINNED} laboratory variables, and there are "
                    f"{len(laboratory.names)}. Raise data.variables, or give more data."
                )
            rates[len(best) : len(best) + THINNED] = OUTPUT_RATE
            due = (grid.track.times[:, None] + 1) % rates == 0
            inputs = grid.with_values(np.where(due, values, np.nan))
            targets = grid.with_values(np.where(due, np.nan, values))
        channels = [name for group in groups for name in group.names]
        stated: dict[str, Any] = {"task": self.task, "channels": channels, "rates": rates.tolist()}
        stated["folding"] = Folding(count=FOLDS)
        usable = have_readings(inputs, targets)
        loaded = self.loaded(inputs, targets, usable, **stated)
        if not self.in_sample:
            return loaded
        known = np.where(training.repeat(rows)[:, None], targets.track.values, np.nan)
        seen = Samples(inputs, targets.with_values(known), self.cohort.patient)
        train = seen.take(np.flatnonzero(usable & (self.split[0] != VAL)))
        overlap = "In-sample: the test stays' inputs are trained on, though not their targets."
        return Loaded(loaded.splits._replace(train=train), loaded.info, overlap)

    def _items(
        self, extract: Extract, dictionary: str, most: int, rows: Array, training: Array
    ) -> _Group:
        """The most measured items of the laboratory or the output table."""
        rate = OUTPUT_RATE if extract is OUTPUT else LAB_RATE
        listed = mimic_csv.read(self.release.table(dictionary), {"itemid": NUMBER, "label": TEXT})
        labels = dict(zip(listed.itemid, listed.label, strict=True))
        events = read_events(self.release, self.cohort, extract, HOURS)
        items = _most_measured(events, training, rate)[:most]
        column = pd.Index(items).get_indexer(events.code)
        events = events._replace(code=column).take(column >= 0)
        values = on_grid(events, rows, len(items), rate, total=extract is OUTPUT).track.values
        if self.drop_implausible and len(items):
            low, high = np.nanpercentile(values[training.repeat(rows)], [1, 99], axis=0)
            values[(values < 2 * low - high) | (values > 2 * high - low)] = np.nan
        return _Group(values, [f"{labels.get(item, 'Item')} ({item})" for item in items], rate)


def _most_measured(events: Events, training: Array, rate: int) -> Array:
    """The codes that vary in the `training` [n] stays, by how many periods have a reading."""
    events = events.take(training[events.stay])
    period = events.stay * HOURS + events.period(rate)
    by_code = pd.DataFrame({"period": period, "value": events.value}).groupby(events.code)
    periods = by_code.period.nunique()[by_code.value.max() > by_code.value.min()]
    return np.asarray(periods.sort_values(ascending=False, kind="stable").index)
