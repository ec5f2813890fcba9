import torch

from imtsbench import DataInfo, Encoder, Series

from .layers import MaskedGRU


class Net(Encoder):
    """A GRU over the values and their mask."""

    def __init__(self, info: DataInfo, *, hidden: int = 32, **shared):
        super().__init__(info, hidden, **shared)
        self.gru = MaskedGRU(len(info.channels), hidden)

    def encode(self, series: Series) -> torch.Tensor:
        return self.gru(series.values, series.mask)

    def on_train_epoch_end(self) -> None:
        super().on_train_epoch_end()
        self.log("recurrent_norm", self.gru.weight_hh_l0.norm())
