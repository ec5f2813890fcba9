"""An encoder of one's own. It gets every task, sweep, strategy and table from its base."""

import torch

from imtsbench import DataInfo, Encoder, Series


class MyModel(Encoder):
    """A GRU that reads the values, the mask and the time since the row before."""

    def __init__(self, info: DataInfo, *, hidden: int = 32, **shared):
        super().__init__(info, hidden, **shared)
        self.gru = torch.nn.GRU(2 * len(info.channels) + 1, hidden, batch_first=True)

    def encode(self, series: Series) -> torch.Tensor:
        gaps = series.times.diff(dim=1, prepend=series.times[:, :1]) / self.info.time_step
        inputs = torch.cat([series.values, series.mask, gaps.log1p()[..., None]], -1)
        return self.gru(inputs)[0]  # [B, T, hidden]
