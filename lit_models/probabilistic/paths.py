"""The base of models that draw sample paths: windows, their scaling, and drawing in chunks."""

from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, TypeVar

import torch
from pydantic import PositiveFloat
from torch import Tensor

from datamodules.batch import Batch, Batches, Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.covariates import row_covariates
from lit_models.layers.noise import Noise
from lit_models.layers.sequences import observed_before, take, trailing_rows
from lit_models.probabilistic.scaling import DriftScaling, MeanScaling, Scaling, scaling_for

CHUNK = 2**23  # numbers held by the paths that are drawn together
Rows = TypeVar("Rows", Series, Query)


class Window(NamedTuple):
    """A fixed number of consecutive rows, scaled. A gap holds the last reading before it."""

    values: Tensor  # [B, R, D]
    mask: Tensor  # [B, R, D]
    covariates: Tensor  # [B, R, C] calendar, then static; C may be 0


class PathModel(Model):
    """A model writes `objective` and `draw`, on scaled windows of the input's last rows.

    Args:
        info: The data set's description.
        reach: Rows before the context that the model's lags read.
        scaling: Each window's own scaling: by its `mean` magnitude, by a `copula`, or `none`;
            `drift` subtracts the context's mean from the series that drift in training.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    needs_grid: ClassVar[bool] = True

    def __init__(
        self,
        info: DataInfo,
        reach: int,
        *,
        scaling: Scaling = "mean",
        learning_rate: PositiveFloat = 5e-3,
        **shared: Any,
    ) -> None:
        super().__init__(info, learning_rate=learning_rate, **shared)
        context = info.context or max(info.steps - max(info.lags), 1)
        self.rows = reach + context
        self.scaling = scaling_for(scaling, info, context)
        self.covariates = info.calendar + info.static
        self.working_size = 0  # numbers that a path needs beside its own values

    def objective(self, window: Window) -> Tensor:
        """The loss on a window that holds the past and then the targets."""
        raise NotImplementedError

    def draw(self, past: Window, covariates: Tensor, noise: Noise, paths: int) -> Tensor:
        """Scaled paths [B, Q, S, D] through the rows that have these covariates [B, Q, C]."""
        raise NotImplementedError

    def prepare(self, train: Batches, val: Batches) -> None:
        if isinstance(self.scaling, MeanScaling | DriftScaling):
            self.scaling.fit((batch.series, batch.target.cleaned()) for batch in train)

    def loss(self, batch: Batch) -> Tensor:
        series, (values, mask) = batch.series, batch.target
        future = Window(values, mask, row_covariates(batch.query.calendar, series.static, values))
        parts = zip(_last_rows(series, self.rows), future, strict=True)
        return self.objective(self._scaled(Window(*(torch.cat(p, 1) for p in parts)), series))

    def predict(self, series: Series, query: Query) -> Prediction:
        # The paths in a chunk never depend on the batch, so neither do a sample's random draws.
        channels = len(self.info.channels)
        size = self.info.horizon * channels + self.working_size
        paths = min(max(CHUNK // size, 1), self.paths)
        windows = max(CHUNK // (size * paths), 1)
        samples = series.values.new_empty(*query.times.shape, self.paths, channels)
        for first in range(0, len(samples), windows):
            rows = slice(first, first + windows)
            seen, asked = _sliced(series, rows), _sliced(query, rows)
            past, maps = self.window(seen, self.rows), self.scaling(seen)
            covariates = row_covariates(asked.calendar, seen.static, asked.times)
            noise = Noise(asked, self.training)
            for done in range(0, self.paths, paths):
                drawn = self.draw(past, covariates, noise, min(paths, self.paths - done))
                restored = maps.inverse(drawn.flatten(1, 2)).reshape(drawn.shape)
                samples[rows, :, done : done + paths] = restored
        return Prediction(samples.mean(2), samples.movedim(2, 0))

    def window(self, series: Series, rows: int) -> Window:
        """The input's last rows, scaled. A shorter series is masked in front."""
        return self._scaled(_last_rows(series, rows), series)

    @torch.no_grad()
    def observed_codes(self, batches: Batches, encode: Callable[[Window], Tensor]) -> Tensor:
        """[N, L]: the codes [B, R, L] of each input's window, at the rows that have a reading."""
        windows = (self.window(batch.series.cleaned(), self.rows) for batch in batches)
        return torch.cat([encode(window)[window.mask.any(-1)] for window in windows])

    def _scaled(self, window: Window, series: Series) -> Window:
        values, mask, _ = window
        if not (mask.is_cpu and mask.all()):  # asking a GPU would make the host wait for it
            values = observed_before(Series(values[..., 0], values, mask, series.lengths)).values
        return window._replace(values=self.scaling(series).forward(values))


def by_step(rows: Tensor) -> tuple[Tensor, ...]:
    """Rows [B, Q, S, ...] as Q steps [B * S, ...]."""
    return rows.movedim(1, 0).flatten(1, 2).unbind(0)


def by_path(steps: list[Tensor], paths: int) -> Tensor:
    """Q steps [B * S, ...] as rows [B, Q, S, ...]."""
    return torch.stack([step.unflatten(0, (-1, paths)) for step in steps], 1)


def for_each_path(rows: Tensor, paths: int) -> tuple[Tensor, ...]:
    """Rows [B, Q, C] that all paths share, as Q steps [B * S, C]."""
    return rows.repeat_interleave(paths, 0).unbind(1)


def _last_rows(series: Series, rows: int) -> Window:
    values, mask = trailing_rows(series, rows)
    index = series.lengths[:, None] - rows + torch.arange(rows, device=values.device)
    calendar = None if series.calendar is None else take(series.calendar, index.clamp(min=0))
    return Window(values, mask, row_covariates(calendar, series.static, values))


def _sliced(parts: Rows, rows: slice) -> Rows:
    cut: list[Any] = [None if part is None else part[rows] for part in parts]
    return type(parts)(*cut)
