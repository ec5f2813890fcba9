"""The four clinical prediction tasks of Harutyunyan et al. (2019)."""

from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import numpy as np
from pydantic import PositiveInt

from datamodules.arrays import Array
from datamodules.base import Loaded
from datamodules.errors import InputError
from datamodules.folds import CrossValidated
from datamodules.mimic3.cohort import HOUR
from datamodules.mimic3.events import Events
from datamodules.mimic3.grid import as_onehot, as_scores, on_grid
from datamodules.mimic3.patients import TRAIN
from datamodules.mimic3.phenotypes import BENCHMARK_GROUPS, phenotype_labels, read_groups
from datamodules.mimic3.release import FOLDER
from datamodules.mimic3.resources import CCS_TABLE, remote
from datamodules.mimic3.source import Mimic3
from datamodules.mimic3.variables import VARIABLES
from datamodules.samples import Samples, Spans

MORTALITY_HOURS = 48
UNLABELLED_HOURS = 4
WARNING_HOURS = 24
STAY_DAYS = (0, 1, 2, 3, 4, 5, 6, 7, 8, 14)  # where each class of remaining stay begins


class Outcome(Mimic3, CrossValidated):
    """A labelled task on the hourly grid of the 17 variables.

    Args:
        encoding: `scores` is 17 columns with gaps. `onehot` is the benchmark's 76 columns in 17
            groups, with the gaps filled in and the masks among the columns.
        drop_implausible: Drop readings outside the benchmark's bounds for their variable, since a
            few entry errors can flatten a scaled channel. By default `scores` drops them, and
            `onehot` keeps them, as the benchmark does.
    """

    def __init__(
        self,
        *,
        encoding: Literal["scores", "onehot"] = "scores",
        drop_implausible: bool | None = None,
        batch_size: PositiveInt = 16,
        **shared: Any,
    ) -> None:
        if drop_implausible is None:
            drop_implausible = encoding == "scores"
        super().__init__(drop_implausible=drop_implausible, batch_size=batch_size, **shared)
        self.encoding = encoding
        if self.lists == "official":
            self._refuse_with_folds("data.lists=official")
        for option in ("missing_rate", "interpolate", "rates"):
            if encoding == "onehot" and shared.get(option):
                raise InputError(
                    f"data.{option} works on real readings, and data.encoding=onehot fills the "
                    "gaps between them. Use data.encoding=scores."
                )

    @cached_property
    def split(self) -> tuple[Array, str]:
        if not self._folds:
            return super().split
        split = np.empty(len(self.cohort.patient), int)
        for part, stays in enumerate(self._fold_parts(self.cohort.patient, self.cohort.died)):
            split[stays] = part
        return split, "The folds are of all the patients, not of the benchmark's lists."

    def loaded(
        self, inputs: Spans, targets: Spans, usable: Array, *notes: str, **stated: Any
    ) -> Loaded:
        folding = self._folding(Samples(inputs, targets, self.cohort.patient))
        return super().loaded(inputs, targets, usable, *notes, folding=folding, **stated)

    def hourly(self, events: Events, rows: Array) -> tuple[Spans, dict[str, Any]]:
        """The first `rows` [n] hours of each stay, and what `DataInfo` says of their columns."""
        grid = on_grid(events, np.nan_to_num(rows).clip(0).astype(int), len(VARIABLES))
        columns = (as_onehot if self.encoding == "onehot" else as_scores)(grid)._asdict()
        return grid.with_values(columns.pop("values")), columns

    def first_hour(self, events: Events) -> Array:
        """[n] when each stay's first reading was taken; infinite if it has none."""
        first = np.full(len(self.cohort.stay), np.inf)
        np.minimum.at(first, events.stay, events.seconds / HOUR)
        return first

    def each_hour(self, until: Array) -> tuple[Spans, Array, Array, dict[str, Any]]:
        """For labels at each whole hour up to `until` [n], with each stay stored once.

        Gives the inputs, each row's stay [N], the hour [N] at which the row ends or NaN where it
        has no label, and what `DataInfo` says of the columns.
        """
        events = self.readings()
        inputs, columns = self.hourly(events, np.floor(until))
        stay, hour = np.arange(len(until)).repeat(inputs.length), inputs.track.times + 1
        labelled = hour > np.maximum(self.first_hour(events), UNLABELLED_HOURS)[stay]
        return inputs, stay, np.where(labelled, hour, np.nan), columns | {"per_step": True}


class Mortality(Outcome):
    """MIMIC-III: death in hospital, from the first 48 hours of ICU stays at least that long."""

    def load(self) -> Loaded:
        events = self.readings(MORTALITY_HOURS)
        usable = (self.cohort.hours >= MORTALITY_HOURS) & np.isfinite(self.first_hour(events))
        inputs, columns = self.hourly(events, usable * MORTALITY_HOURS)
        targets = _at_the_end(inputs, self.cohort.died)
        stated = {"task": "classify", "outputs": ("survived", "died"), "headline": "auroc"}
        return self.loaded(inputs, targets, usable, **stated, **columns)


class Decompensation(Outcome):
    """MIMIC-III: at each hour of an ICU stay from the fifth, death within the next 24 hours."""

    def load(self) -> Loaded:
        cohort = self.cohort
        inputs, stay, hour, columns = self.each_hour(np.minimum(cohort.hours, cohort.death_hour))
        dies = cohort.died[stay] & (cohort.death_hour[stay] - hour < WARNING_HOURS)
        targets = inputs.with_values(np.where(np.isnan(hour), np.nan, dies)[:, None])
        stated = {"task": "classify", "outputs": ("lives", "dies"), "headline": "auroc"}
        return self.loaded(inputs, targets, targets.observed() > 0, **stated, **columns)


class LengthOfStay(Outcome):
    """MIMIC-III: at each hour of an ICU stay from the fifth, the remaining stay in ten classes.

    For the error in hours, a class stands for the mean of its training labels. The benchmark
    has constants instead.
    """

    def load(self) -> Loaded:
        inputs, stay, hour, columns = self.each_hour(self.cohort.hours)
        remaining, edges = self.cohort.hours[stay] - hour, 24.0 * np.array(STAY_DAYS)
        label = np.where(np.isnan(hour), np.nan, np.digitize(remaining, edges[1:]))
        training = self.split[0][stay] == TRAIN
        members = (remaining[training & (label == index)] for index in range(len(edges)))
        typical = [
            round(each.mean(), 3) if len(each) else edge
            for each, edge in zip(members, edges, strict=True)
        ]
        targets = inputs.with_values(np.column_stack([label, remaining]))
        names = (f"{first}-{end} days" for first, end in pairwise(STAY_DAYS))
        return self.loaded(
            inputs,
            targets,
            targets.observed() > 0,
            task="classify",
            outputs=(*names, f"{STAY_DAYS[-1]}+ days"),
            headline="kappa",
            extra_metrics=("ordinal",),
            class_values=typical,
            **columns,
        )


class Phenotype(Outcome):
    """MIMIC-III: which of 25 groups of diagnoses an admission has, from its whole ICU stay."""

    def load(self) -> Loaded:
        groups = read_groups(
            self.beside(CCS_TABLE) or self.locator.fetch(FOLDER, remote(CCS_TABLE))
        )
        labels = phenotype_labels(self.release, self.cohort.admission, groups)
        events = self.readings()
        usable = np.isfinite(self.first_hour(events))
        inputs, columns = self.hourly(events, usable * np.ceil(self.cohort.hours).clip(1))
        stated = {"task": "multilabel", "outputs": tuple(groups), "headline": "auroc"}
        unlike = (
            f"The CCS table gives {len(groups)} labels, not the benchmark's {BENCHMARK_GROUPS}."
        )
        notes = [unlike] if len(groups) != BENCHMARK_GROUPS else []
        return self.loaded(inputs, _at_the_end(inputs, labels), usable, *notes, **stated, **columns)


def _at_the_end(inputs: Spans, labels: Array) -> Spans:
    """One row of labels for each stay, at its last hour. It holds also if no stay has a row."""
    last = np.maximum(inputs.length - 1, 0)[:, None]
    return Spans.stacked(last, labels.astype(np.float32).reshape(len(last), 1, -1))
