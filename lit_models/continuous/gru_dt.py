"""GRU-Δt: the discrete baseline of the continuous-time models."""

from typing import Any

import torch
from pydantic import PositiveInt
from torch import Tensor, nn

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.encoder import Encoder
from lit_models.layers.sequences import time_since_observed, values_and_mask


class GRUDt(Encoder):
    """A GRU that is also told how long ago each variable was last observed (the GRU-Δt of Memory
    Learning of Multivariate Asynchronous Time Series, section 2).

    An interval is given as log(1 + typical steps), so that a long one does not saturate the
    gates. The mask is an input too, which it is not in the authors' code.

    Args:
        info: The data set's description.
        hidden: Units in the state.
    """

    def __init__(self, info: DataInfo, *, hidden: PositiveInt = 32, **shared: Any) -> None:
        super().__init__(info, hidden, **shared)
        self.rnn = nn.GRU(3 * len(info.channels), hidden, batch_first=True)

    def encode(self, series: Series) -> Tensor:
        intervals = torch.log1p(time_since_observed(series) / self.info.time_step)  # [B, T, D]
        states: Tensor = self.rnn(torch.cat([values_and_mask(series), intervals], -1))[0]
        return states
