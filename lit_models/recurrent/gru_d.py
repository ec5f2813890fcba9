"""GRU-D: a GRU whose inputs and state decay while nothing is observed."""

from typing import Any

import torch
from pydantic import PositiveInt
from torch import Tensor, nn

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.encoder import Encoder
from lit_models.layers.decay import DecayingGRU, StateDecay
from lit_models.layers.sequences import observed_before, time_since_observed


class GRUD(Encoder):
    """GRU-D (Che et al. 2018, [Recurrent Neural Networks for Multivariate Time Series with Missing
    Values](https://arxiv.org/abs/1606.01865)).

    A missing value decays from the last reading to the training mean, which scaling has made 0,
    and the state decays towards 0, both at learned rates. Intervals are counted in the data's
    typical steps, so the initial rates suit any time unit. There is no recurrent dropout.

    Args:
        info: The data set's description.
        hidden: Units in the state.
    """

    def __init__(self, info: DataInfo, *, hidden: PositiveInt = 32, **shared: Any) -> None:
        super().__init__(info, hidden, **shared)
        channels = len(info.channels)
        # Slow and positive at first: a rate below 0 has no gradient under the ReLU.
        self.input_decay = nn.Parameter(torch.empty(channels).uniform_(0.01, 0.1))
        self.input_decay_bias = nn.Parameter(torch.zeros(channels))
        self.state_decay = StateDecay(channels, hidden)
        self.cell = DecayingGRU(2 * channels, hidden)

    def encode(self, series: Series) -> Tensor:
        latest, mask = observed_before(series), series.mask.to(series.values.dtype)
        delta = time_since_observed(series, latest) / self.info.time_step  # [B, T, D]
        rate = torch.addcmul(self.input_decay_bias, delta, self.input_decay).relu_()
        filled = latest.values * (rate * (mask - 1)).exp_()  # a reading itself does not decay
        return self.cell.states(filled, self.state_decay(delta), mask)
