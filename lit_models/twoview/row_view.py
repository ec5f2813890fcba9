"""The row view: dilated convolutions over the rows, with all channels together."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Series
from datamodules.info import DataInfo
from lit_models.layers.sequences import gaps
from lit_models.twoview.optimizer import Hidden
from lit_models.twoview.readings import Readings

ROW = 32  # a row's width
DILATIONS = (1, 3, 9)


class RowView(nn.Module):
    """A state [B, T, ROW] for each row, which is 0 on padding.

    Args:
        info: The data set's description.
        causal: A state reads only earlier rows. Otherwise it reads both sides.
    """

    def __init__(self, info: DataInfo, causal: bool) -> None:
        super().__init__()
        self.info, self.causal = info, causal
        self.embed = Hidden(3 * len(info.channels) + 2 + info.calendar, ROW)
        self.embed_static = nn.Linear(info.static, ROW, bias=False) if info.static else None
        self.blocks = nn.ModuleList(Hidden(3 * ROW, ROW) for _ in DILATIONS)

    def forward(self, series: Series, readings: Readings) -> Tensor:
        info, times = self.info, series.times
        # The time until the last row would tell a label at an earlier step about the future.
        place = times if info.per_step else times[:, -1:] - times
        clock = torch.stack([(gaps(times) / info.time_step).log1p(), place / info.time_span], -1)
        inputs = [readings.carried, readings.change, readings.mask, clock]
        if series.calendar is not None:
            inputs.append(series.calendar)
        states = self.embed(torch.cat(inputs, -1))
        if self.embed_static is not None:
            states = states + self.embed_static(series.static)[:, None]
        valid, rows = series.valid[..., None].to(states.dtype), times.shape[1]
        for block, step in zip(self.blocks, DILATIONS, strict=True):
            active = _activate(states)
            if self.causal:
                padded = functional.pad(active, (0, 0, 2 * step, 0))
            else:
                padded = functional.pad(active * valid, (0, 0, step, step))
            taps = [padded[:, start : start + rows] for start in (0, step, 2 * step)]
            states = states + block(torch.cat(taps, -1))
        return _activate(states) * valid


def _activate(states: Tensor) -> Tensor:
    return functional.layer_norm(states, (ROW,)).relu()
