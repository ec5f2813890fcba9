"""The input as both views read it: tamed, and carried forward."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Series
from datamodules.info import DataInfo
from lit_models.twoview.history import History


class Readings(NamedTuple):
    """Each part is [B, T, D], and the flags are 0 or 1."""

    values: Tensor  # 0 where there is no reading
    mask: Tensor
    carried: Tensor  # the latest reading, or 0 before the first
    change: Tensor  # of `carried`, since the row before
    latest: Tensor  # the row of the latest reading, counted from 1; 0 before the first

    @classmethod
    def of(cls, values: Tensor, mask: Tensor) -> "Readings":
        """From values that are 0 under a false mask."""
        flags = as_numbers(mask, values)
        rows = torch.arange(1, mask.shape[1] + 1, device=mask.device, dtype=values.dtype)
        # A scan along the last, contiguous axis is several times as fast.
        latest = (flags * rows[:, None]).mT.contiguous().cummax(-1).values.mT.contiguous()
        carried = functional.pad(values, (0, 0, 1, 0)).gather(1, latest.long())
        change = carried - functional.pad(carried[:, :-1], (0, 0, 1, 0))
        return cls(values, flags, carried, change, latest)

    def last_rows(self, history: History) -> Tensor:
        """[B, O, D] the row of each channel's last reading at each origin, or 0 if it has none."""
        return (history.latest(self.latest).long() - 1).clamp(min=0)


class Taming(nn.Module):
    """Shortens heavy tails: asinh((x - median) / spread), by each channel's training quantiles.

    Data that is asinh-scaled already is left as it is.
    """

    median: Tensor
    spread: Tensor

    def __init__(self, info: DataInfo) -> None:
        super().__init__()
        self.needed = info.scaler.kind != "asinh"
        self.register_buffer("median", torch.zeros(len(info.channels)))
        self.register_buffer("spread", torch.ones(len(info.channels)))

    def fit(self, batches: list[Batch]) -> None:
        """Measure the quantiles on these training batches."""
        if not self.needed:
            return
        parts = (b.series.values.where(b.series.mask, torch.nan).flatten(0, 1) for b in batches)
        for channel, column in enumerate(torch.cat(list(parts)).T):
            known = column[~column.isnan()].sort().values
            if len(known) > 1 and known[-1] > known[0]:
                low, median, high = (known[int(len(known) * level)] for level in (0.1, 0.5, 0.9))
                self.median[channel] = median
                # 2.56 deviations lie between those quantiles of a Gaussian.
                self.spread[channel] = (high - low) / 2.56 if high > low else known.std()

    def forward(self, series: Series) -> Tensor:
        """[B, T, D], 0 where there is no reading."""
        if not self.needed:
            return series.values
        tamed = asinh((series.values - self.median) / self.spread)
        return tamed * as_numbers(series.mask, tamed)


def asinh(values: Tensor) -> Tensor:
    """`torch.asinh`, in a form that a CPU computes many times as fast."""
    size = values.abs()
    return (size + (size.square() + 1).sqrt()).log().copysign(values)


def as_numbers(mask: Tensor, like: Tensor) -> Tensor:
    """A mask as 0 and 1. On a CPU, multiplying by it is several times as fast as `where`."""
    return mask.view(torch.uint8).to(like.dtype)
