"""`mimic3-forecast`: the protocol of the DGM² paper, split by patient."""

from typing import Any

import numpy as np
from pydantic import PositiveInt

from datamodules.arrays import Array
from datamodules.base import Loaded
from datamodules.mimic3.grid import as_scores, on_grid
from datamodules.mimic3.patients import TRAIN
from datamodules.mimic3.source import Mimic3
from datamodules.mimic3.variables import NAMES
from datamodules.samples import Spans
from datamodules.scaling import without_outliers


class Forecast(Mimic3):
    """MIMIC-III: the 17 variables in the first 48 hours of an ICU stay predict the next 24.

    A stay needs a reading in both parts. One that ends within the horizon is still asked for
    every hour, so that the query does not give its end away.

    Args:
        context: Hours observed.
        horizon: Hours forecast.
        drop_implausible: Drop readings outside the benchmark's bounds for their variable. Entry
            errors would otherwise decide a squared error.
        mask_outliers: Hide inputs and targets over 3 deviations from their channel's mean, as
            the paper's code does. Unlike there, the statistics are the training split's.
    """

    def __init__(
        self,
        *,
        context: PositiveInt = 48,
        horizon: PositiveInt = 24,
        drop_implausible: bool = True,
        mask_outliers: bool = False,
        **shared: Any,
    ) -> None:
        super().__init__(drop_implausible=drop_implausible, **shared)
        self.context, self.horizon, self.mask_outliers = context, horizon, mask_outliers

    def load(self) -> Loaded:
        hours = self.context + self.horizon
        rows = np.where(self.cohort.hours > self.context, hours, 0)
        grid = on_grid(self.readings(hours), rows, len(NAMES))
        values = as_scores(grid).values
        if self.mask_outliers:
            values = without_outliers(values, values[(self.split[0] == TRAIN).repeat(rows)])
        inputs, targets = cut(grid.with_values(values), self.context)
        usable = have_readings(inputs, targets)
        return self.loaded(
            inputs, targets, usable, task="forecast", channels=NAMES, headline="rmse"
        )


def cut(stays: Spans, context: int) -> tuple[Spans, Spans]:
    """The first `context` rows of each stay, and the rest."""
    seen = np.minimum(stays.length, context)
    future = Spans(stays.track, stays.start + seen, stays.length - seen)
    return Spans(stays.track, stays.start, seen), future


def have_readings(inputs: Spans, targets: Spans) -> Array:
    """[n], true for the stays with something to see and something to predict."""
    usable: Array = (inputs.observed() > 0) & (targets.observed() > 0)
    return usable
