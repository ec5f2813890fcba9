"""The base of encoders that normalise by batch and give one state for a whole series."""

import torch
from torch import Tensor

from datamodules.batch import Query, Series
from lit_models.encoder import Encoder


class BatchNormalised(Encoder):
    """For labels at each step, it trains on all the prefixes of a batch's series together.

    Taken in turn, each length of prefix would be normalised by statistics of its own, whereas a
    prediction has the same running statistics for all. The cost grows with the length squared.
    """

    looks_ahead = True

    def _outputs(self, series: Series, query: Query) -> Tensor:
        if not (self.info.per_step and self.training):
            return super()._outputs(series, query)
        states = self.encode(_prefixes(series)).unflatten(0, series.times.shape)
        return self.read_out(states, series, query)


def _prefixes(series: Series) -> Series:
    """B × T series without covariates: each one up to each of its rows, and empty on padding."""
    rows = torch.arange(series.times.shape[1], device=series.times.device)
    lengths = ((rows + 1) * series.valid).flatten()
    times = series.times[:, rows.minimum(rows[:, None])].flatten(0, 1)
    mask = series.mask.repeat_interleave(len(rows), 0) & (rows < lengths[:, None])[..., None]
    return Series(times, series.values.repeat_interleave(len(rows), 0), mask, lengths).cleaned()
