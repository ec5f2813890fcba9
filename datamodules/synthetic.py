"""A small generated problem for every task, for contract tests and the regression gate."""

from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import PositiveInt

from datamodules.arrays import Array
from datamodules.base import Loaded
from datamodules.folds import CrossValidated
from datamodules.info import DataInfo, Task
from datamodules.masking import hold_out_inputs
from datamodules.samples import Samples, Spans, Splits
from datamodules.splitting import split_by_unit
from datamodules.windowing import cycles

CHANNELS = ("a", "b", "c", "d")
PERIOD = 8
# Each channel mixes the two hidden levels of its series.
LOADINGS = np.array([[1.0, 0.0, 0.7, -0.6], [0.0, 1.0, 0.7, 0.8]])


class Synthetic(CrossValidated):
    """Generated series of unequal length: two hidden levels, a wave, noise and gaps.

    Labels and regression targets are functions of the levels, so any working model learns them.

    Args:
        task: The task to pose.
        per_step: A label at each step, not one for the series.
        regular: Rows on a grid, not at random times.
        series: How many series, split 70/10/20.
        context: Rows in the longest input.
        horizon: Rows to forecast.
        calendar: Give the wave's phase as calendar covariates. Labels at steps then follow it too.
        static: Give noisy readings of the levels as static covariates.
    """

    public = True

    def __init__(
        self,
        *,
        task: Task = "forecast",
        per_step: bool = False,
        regular: bool = True,
        series: PositiveInt = 400,
        context: PositiveInt = 16,
        horizon: PositiveInt = 4,
        calendar: bool = False,
        static: bool = False,
        batch_size: PositiveInt = 32,
        **shared: Any,
    ) -> None:
        super().__init__(batch_size=batch_size, **shared)
        self.task, self.per_step, self.regular = task, per_step, regular
        self.series, self.context, self.horizon = series, context, horizon
        self.calendar, self.static = calendar, static

    def load(self) -> Loaded:
        rng = self.rng("generate")
        shape = (self.series, self.context + self.horizon)
        gaps = np.ones(shape) if self.regular else rng.integers(1, 8, shape) / 4
        times = gaps.cumsum(1) - gaps[:, :1]
        levels = rng.normal(size=(self.series, 2))
        levels += 0.5 * np.sign(levels)  # a margin between the classes
        phase = times / PERIOD + rng.random((self.series, 1))
        values = (levels @ LOADINGS)[:, None] + 0.4 * np.sin(2 * np.pi * phase)[..., None]
        values += 0.2 * rng.normal(size=values.shape)
        # Rounding keeps the fingerprint the same on processors whose sines differ in the last bit.
        values = np.where(rng.random(values.shape) < 0.25, np.nan, values.round(3))

        whole = Spans.stacked(times, values)
        if self.calendar:
            whole = replace(whole, track=replace(whole.track, calendar=cycles(phase.ravel())))
        length = rng.integers((3 * self.context + 3) // 4, self.context + 1, self.series)
        inputs = Spans(whole.track, whole.start, length)
        future = Spans(whole.track, whole.start + length, np.full(self.series, self.horizon))
        samples = Samples(inputs, future, np.arange(self.series))
        outputs: tuple[str, ...] = ()
        if self.task == "interpolate":
            samples = hold_out_inputs(samples, 0.25, rng)
        elif self.task != "forecast":
            outputs, labels = self._labels(levels)
            drifting = levels.repeat(shape[1], axis=0)
            if self.calendar:  # so that a model of steps has reason to read it
                drifting += np.sin(2 * np.pi * phase).reshape(-1, 1)
            stepwise = inputs.with_values(self._labels(drifting)[1])
            targets = stepwise if self.per_step else Spans.labels(inputs, labels)
            samples = Samples(inputs, targets, samples.units)
        if self.static:
            noise = 0.2 * self.rng("static").normal(size=levels.shape)
            samples = replace(samples, static=(levels + noise).round(3))
        info = DataInfo(
            task=self.task,
            channels=CHANNELS,
            outputs=outputs,
            per_step=self.per_step and bool(outputs),
            regular=self.regular,
            season=PERIOD,
            headline="log_loss" if self.task in ("classify", "multilabel") else "mse",
            simulated=True,
            folding=self._folding(samples),
        )
        units = samples.units
        parts = self._fold_parts(units) if self._folds else split_by_unit(units, rng)
        return Loaded(Splits(*map(samples.take, parts)), info)

    def _labels(self, levels: Array) -> tuple[tuple[str, ...], Array]:
        if self.task == "regress":
            return ("first", "second"), levels.round(3)
        positive = (levels > 0).astype(np.float32)
        if self.task == "multilabel":
            return ("first", "second"), positive
        return ("low", "mixed", "high"), positive.sum(1, keepdims=True)
