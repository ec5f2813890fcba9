"""A split's targets in one fixed order, and predictions of them as flat arrays."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import torch

from datamodules.arrays import Array, within
from datamodules.base import DataModule
from datamodules.batch import Batch, Prediction
from datamodules.samples import Samples
from lit_models.base import Model

CLASS = "class"  # the variable of a target that is one of several classes

FINGERPRINT = "imtsbench_fingerprint"  # among a DataFrame's `attrs`


class FlatPrediction(NamedTuple):
    """Predictions of n targets, on the scale that models work on."""

    mean: Array  # [n], or the probabilities of the classes [n, K]
    draws: Array | None = None  # [n, S]
    std: Array | None = None  # [n]


class Entries:
    """The observed values of a split's targets or inputs, by sample, step and variable."""

    def __init__(self, data: DataModule, split: str, inputs: bool = False) -> None:
        self.data, self.split, self.inputs = data, split, inputs
        self.samples: Samples = getattr(data.splits, split)
        self.spans = self.samples.inputs if inputs else self.samples.targets
        self.of_classes = data.info.task == "classify" and not inputs
        outputs = (CLASS,) if self.of_classes else data.info.outputs
        self.variables = data.info.channels if inputs else outputs
        length = self.spans.length
        sample = np.repeat(np.arange(len(length)), length)
        step = within(length)
        values = self.spans.track.values[self.spans.start[sample] + step, : len(self.variables)]
        row, self.variable = np.nonzero(~np.isnan(values))
        self.sample, self.step, self.values = sample[row], step[row], values[row, self.variable]
        self._rows = sample, step, row

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def keys(self) -> pd.DataFrame:
        """The columns that say which value a row of a table is."""
        sample, step, row = self._rows
        ids, times = self.data.identify(self.samples, sample, step, self.inputs)
        names = pd.Index(self.variables, dtype=str)[self.variable]
        ids, times = pd.Index(ids)[row], pd.Index(times)[row]
        columns = {"sample": self.sample, "step": self.step, "id": ids, "time": times}
        return pd.DataFrame(columns | {"variable": names})

    def raw_values(self) -> Array:
        """[n] in the data's units, without the digits that single precision has made up."""
        if self.of_classes:
            names: Array = self.data.classes()[self.values.astype(int)]
            return names
        sample, step, row = self._rows
        scaled = self.spans.track.values[self.spans.start[sample] + step].astype(np.float64)
        raw = self.data.raw(self.samples, sample, scaled, self.inputs)[row, self.variable]
        size = np.max([np.abs(raw - self.center), self.scale, np.abs(raw) / 10], axis=0)
        factor = 10.0 ** (5 - np.floor(np.log10(size)))
        rounded: Array = np.round(raw * factor) / factor + 0.0
        return rounded

    @cached_property
    def center(self) -> Array:
        """[n] a target is `center + scale *` its scaled value."""
        return self._raw_of(0.0)

    @cached_property
    def scale(self) -> Array:
        """[n] the data's units in one scaled unit."""
        scale: Array = self._raw_of(1.0) - self.center
        return scale

    def positions(self, sample: Array, step: Array, variable: Array) -> Array:
        """Where these entries are in the order, or -1 for one that is not among them."""
        shape = (len(self.samples), int(self.spans.length.max()), len(self.variables))
        wanted = np.array([sample, step, variable])
        inside = ((wanted >= 0) & (wanted < np.array(shape)[:, None])).all(0)
        flat = np.ravel_multi_index(tuple(np.where(inside, wanted, 0).astype(int)), shape)
        at = np.searchsorted(self._flat, flat).clip(max=len(self) - 1)
        return np.where(inside & (self._flat[at] == flat), at, -1)

    @torch.no_grad()
    def predictions_of(self, model: Model) -> FlatPrediction:
        """The model's predictions of these targets, from the batches that scored it."""
        found: dict[str, Array] = {}
        model.sees_validation = self.split == "val"
        for batch, cells, at in self._batches():
            mean, draws, std = model(batch.series, batch.query)
            parts = {"mean": mean}
            if not self.data.info.has_labels:
                parts |= {"draws": None if draws is None else draws.movedim(0, -1), "std": std}
            for name, part in parts.items():
                if part is not None:
                    picked = part[cells].float().numpy()
                    if name not in found:
                        found[name] = np.empty((len(self), *picked.shape[1:]), np.float32)
                    found[name][at] = picked
        return FlatPrediction(**found)

    def replayed(self, answers: FlatPrediction) -> Iterator[tuple[Prediction, Batch]]:
        """The answers as a model would have given them, batch by batch."""
        outputs = len(self.data.info.outputs)
        for batch, cells, at in self._batches():
            shape, draws, std = (*batch.query.times.shape, outputs), None, None
            if answers.draws is not None:
                paths = answers.draws.shape[1]
                draws = _placed(answers.draws[at], cells, (*shape, paths), 0.0).movedim(-1, 0)
            if answers.std is not None:
                std = _placed(answers.std[at], cells, shape, 1.0)
            mean = _placed(answers.mean[at], cells, shape, 1 / outputs)
            yield Prediction(mean, draws, std), batch

    @cached_property
    def _flat(self) -> Array:
        steps = int(self.spans.length.max())
        flat: Array = (self.sample * steps + self.step) * len(self.variables) + self.variable
        return flat

    def _batches(self) -> Iterator[tuple[Batch, tuple[Any, ...], Array]]:
        """Each batch, the index of its targets in a prediction, and their places in the order."""
        for batch in self.data.batches(self.split):
            cells = batch.target.mask[..., : len(self.variables)].nonzero(as_tuple=True)
            at = self.positions(batch.rows[cells[0]].numpy(), cells[1].numpy(), cells[2].numpy())
            yield batch, cells[:2] if self.of_classes else cells, at

    def _raw_of(self, value: float) -> Array:
        count = len(self.samples)
        filled = np.full((count, len(self.variables)), value)
        raw = self.data.raw(self.samples, np.arange(count), filled, self.inputs)
        each: Array = raw[self.sample, self.variable]
        return each


def _placed(
    values: Array, cells: tuple[Any, ...], shape: tuple[int, ...], elsewhere: float
) -> torch.Tensor:
    """`elsewhere` is never scored, but must pass for a prediction."""
    whole = torch.full(shape, elsewhere)
    whole[cells] = torch.from_numpy(values).float()
    return whole
