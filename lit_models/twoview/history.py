"""Sums over the past of a series, which both views are made of.

An origin is a row from which the model looks back. There are O of them in each series: the last
row, or each row that has a label.
"""

import torch
from torch import Tensor

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.layers.sequences import take


def kernel_rates(info: DataInfo) -> Tensor:
    """[R] the kernels' rates: 32, 8, 2 and 0, after faster ones if the series are long."""
    rates = [32.0, 8.0, 2.0, 0.0]
    while 4 * rates[0] <= info.steps:
        rates.insert(0, 4 * rates[0])
    return torch.tensor(rates)


class History:
    """Weighs the rows up to each origin by exp(-rate × age), with one kernel for each rate.

    Args:
        series: The input.
        span: The time that counts as an age of 1.
        rates: [R] from `kernel_rates`. The last is 0, so that kernel weighs all rows alike.
        origins: [B, O] rows. By default each series' last row, which needs no running sums.
    """

    def __init__(self, series: Series, span: float, rates: Tensor, origins: Tensor | None = None):
        self.times, self.rates = series.times / span, rates
        self.valid = series.valid[..., None].to(self.times.dtype)  # [B, T, 1]
        self.running = origins is not None
        self.origins = (series.lengths[:, None] - 1).clamp(min=0) if origins is None else origins
        self.now = self.times.gather(1, self.origins)  # [B, O]
        ages = self.times[:, -1:] - self.times  # padding repeats the last time
        self.kernels = torch.exp(-rates[:, None] * ages[:, None]) * self.valid.mT  # [B, R, T]

    def latest(self, rows: Tensor) -> Tensor:
        """[B, O, F] from rows [B, T, F]: the origin's own."""
        return take(rows, self.origins)

    def total(self, rows: Tensor) -> Tensor:
        """[B, O, F] the plain sum of rows that are 0 on padding."""
        if self.running:
            return self.latest(rows.cumsum(1))
        return self.kernels[:, -1:] @ rows

    def greatest(self, rows: Tensor) -> Tensor:
        """[B, O, F] the maximum of rows that are at their least on padding."""
        if self.running:
            return self.latest(rows.cummax(1).values)
        return rows.amax(1, keepdim=True)

    def sums(self, rows: Tensor) -> Tensor:
        """[B, O, R, F] each kernel's weighted sum of rows [B, T, F]."""
        if not self.running:
            return (self.kernels @ rows)[:, None]
        # A parallel prefix sum: each round doubles how far back a row's sum reaches.
        sums = (rows * self.valid)[:, :, None].expand(-1, -1, len(self.rates), -1)
        reach = 1
        while reach < rows.shape[1]:
            gaps = self.times[:, reach:] - self.times[:, :-reach]
            decay = torch.exp(-gaps[..., None] * self.rates)[..., None]
            sums = torch.cat([sums[:, :reach], sums[:, reach:].addcmul(decay, sums[:, :-reach])], 1)
            reach *= 2
        return self.latest(sums)

    def means(self, rows: Tensor) -> Tensor:
        """[B, O, R, F] each kernel's weighted mean of the rows; 0 for a series without any."""
        return self.sums(rows) / self.sums(self.valid).clamp(min=1)
