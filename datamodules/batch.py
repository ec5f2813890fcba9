"""The batch types: the whole contract between data and models, with `DataInfo`.

Shapes use B series, T input rows, D channels, Q query rows and K outputs. Rows are padded at the
end. A padding row repeats the last time and has a false mask; T and Q are at least 1.
"""

from collections.abc import Iterable
from typing import NamedTuple

import torch
from torch import Tensor


class Series(NamedTuple):
    """What was observed, scaled. Each series has its own clock, which starts near 0."""

    times: Tensor  # [B, T], never decreasing
    values: Tensor  # [B, T, D]
    mask: Tensor  # [B, T, D], true where observed
    lengths: Tensor  # [B], may be 0
    static: Tensor | None = None  # [B, S]
    calendar: Tensor | None = None  # [B, T, C]

    @property
    def valid(self) -> Tensor:
        """[B, T], false on padding."""
        return _within(self.lengths, self.times.shape[1])

    def cleaned(self) -> "Series":
        """The same series with 0 under every false mask."""
        return self._replace(values=self.values.where(self.mask, 0.0))

    def head(self, steps: int) -> "Series":
        """The first `steps` rows."""
        calendar = None if self.calendar is None else self.calendar[:, :steps]
        times, values, mask = (part[:, :steps] for part in (self.times, self.values, self.mask))
        return Series(times, values, mask, self.lengths.clamp(max=steps), self.static, calendar)


class Query(NamedTuple):
    """Where predictions are wanted: one row for a label of the series, T for a label a step."""

    times: Tensor  # [B, Q], on the clock of the series
    lengths: Tensor  # [B]
    seeds: Tensor  # [B], a sample's own seed, so that its random draws ignore its batch-mates
    calendar: Tensor | None = None  # [B, Q, C]
    asked: Tensor | None = None  # [B, Q, K] the outputs to be scored, if the protocol tells that

    @property
    def valid(self) -> Tensor:
        """[B, Q], false on padding."""
        return _within(self.lengths, self.times.shape[1])


class Target(NamedTuple):
    """The truth at the query rows.

    For `classify`, column 0 holds the class index, and any further column is there for a metric.
    For every other task there is one column an output.
    """

    values: Tensor  # [B, Q, K]
    mask: Tensor  # [B, Q, K], true where scored

    def cleaned(self) -> "Target":
        """The same targets with 0 under every false mask."""
        return self._replace(values=self.values.where(self.mask, 0.0))


class Batch(NamedTuple):
    """One process's part of a global batch."""

    series: Series
    query: Query
    target: Target
    rows: Tensor  # [B], positions in the split; -1 for the filler of a process without a sample
    weight: float = 1.0  # scales the loss, so that averaging over processes pools the targets

    def cleaned(self) -> "Batch":
        """The same batch with 0 under every false mask."""
        return self._replace(series=self.series.cleaned(), target=self.target.cleaned())


class SeriesScaledBatch(NamedTuple):
    """A `Batch` of data that is scaled by series. Only the errors in raw units read `scale`.

    It is a type of its own because programs unpack a `Batch` into five names.
    """

    series: Series
    query: Query
    target: Target
    rows: Tensor
    weight: float
    scale: Tensor  # [B, 1, K], the data's units in one unit of each series' targets

    def cleaned(self) -> "SeriesScaledBatch":
        """The same batch with 0 under every false mask."""
        return self._replace(series=self.series.cleaned(), target=self.target.cleaned())


Batches = Iterable[Batch]  # a whole split; it can be iterated more than once


class Prediction(NamedTuple):
    """A model's answer, on the scale of the targets."""

    mean: Tensor  # [B, Q, K]; class or label probabilities when classifying
    samples: Tensor | None = None  # [S, B, Q, K], from a model that draws paths
    std: Tensor | None = None  # [B, Q, K], from a model whose prediction is Gaussian


def _within(lengths: Tensor, steps: int) -> Tensor:
    return torch.arange(steps, device=lengths.device) < lengths[:, None]
