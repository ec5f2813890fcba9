"""The heads that turn an encoder's states into each task's outputs."""

import torch
from torch import Tensor, nn

from datamodules.batch import Query, Series
from datamodules.info import DataInfo
from lit_models.layers.sequences import (
    at_last_row,
    last_time,
    observed_after,
    observed_before,
    take,
)

HIDDEN = 64
TIME_SCALES = (1.0, 3.0, 10.0, 30.0, 100.0)  # in the data's typical steps


def head_for(info: DataInfo, width: int, numbers: int = 1) -> nn.Module:
    """The head for the data's task. It is called with the states, the series and the query.

    It gives [B, Q, K × `numbers`]: that many numbers for each output.
    """
    if info.task == "forecast":
        return ForecastHead(info, width, numbers)
    if info.task == "interpolate":
        return InterpolationHead(info, width, numbers)
    return LabelHead(info, width, numbers)


class LabelHead(nn.Module):
    """An affine map of the state and the static covariates, at the last row or at every row."""

    reads_covariates = ("static",)

    def __init__(self, info: DataInfo, width: int, numbers: int = 1) -> None:
        super().__init__()
        self.per_step, self.numbers = info.per_step, numbers
        self.output = nn.Linear(width + info.static, len(info.outputs) * numbers)

    def forward(self, states: Tensor, series: Series, query: Query) -> Tensor:
        if self.per_step:
            states = take(states, row_at(series, query.times, aligned=True))
        else:
            states = at_last_row(states, series.lengths)[:, None]
        outputs: Tensor = self.output(_with_static(states, series))
        return outputs


class ForecastHead(nn.Module):
    """A network of the last state, the lead time and the covariates: all rows in one pass."""

    reads_covariates = ("calendar", "static")
    time_scales: Tensor

    def __init__(self, info: DataInfo, width: int, numbers: int = 1) -> None:
        super().__init__()
        self.time_step, self.numbers = info.time_step, numbers
        self.register_buffer("time_scales", torch.tensor(TIME_SCALES), persistent=False)
        self.from_state = nn.Linear(width + info.static, HIDDEN)
        self.from_time = nn.Linear(len(TIME_SCALES) + info.calendar, HIDDEN, bias=False)
        self.output = nn.Linear(HIDDEN, len(info.channels) * numbers)
        self.shortcut = nn.Linear(width + info.static, len(info.channels) * numbers, bias=False)

    def forward(self, states: Tensor, series: Series, query: Query) -> Tensor:
        return self.at_queries(at_last_row(states, series.lengths)[:, None], series, query)

    def at_queries(self, states: Tensor, series: Series, query: Query) -> Tensor:
        """The outputs from a state for each query row [B, Q, H], or from one for all [B, 1, H]."""
        state = _with_static(states, series)
        steps = (query.times - last_time(series)[:, None]) / self.time_step
        lead = torch.exp(-steps.abs()[..., None] / self.time_scales)
        when = lead if query.calendar is None else torch.cat([lead, query.calendar], -1)
        hidden = torch.relu(self.from_state(state) + self.from_time(when))
        outputs: Tensor = self.output(hidden) + self.shortcut(state)
        return outputs


class InterpolationHead(nn.Module):
    """A network of the state at the query time and each channel's readings on either side."""

    reads_covariates = ("static",)

    def __init__(self, info: DataInfo, width: int, numbers: int = 1) -> None:
        super().__init__()
        self.time_step, self.numbers, channels = info.time_step, numbers, len(info.channels)
        self.network = nn.Sequential(
            nn.Linear(width + 4 * channels + info.static, HIDDEN),
            nn.ReLU(),
            nn.Linear(HIDDEN, channels * numbers),
        )

    def forward(self, states: Tensor, series: Series, query: Query) -> Tensor:
        row = row_at(series, query.times)
        if states.dim() == 2:
            features = [states[:, None].expand(-1, row.shape[1], -1)]
        else:
            features = [take(states, row)]
        for side in (observed_before(series), observed_after(series)):
            gap = (take(side.times, row) - query.times[..., None]).abs() / self.time_step
            features += [take(side.values, row), take(side.found, row) / (1 + gap)]
        outputs: Tensor = self.network(_with_static(torch.cat(features, -1), series))
        return outputs


def row_at(series: Series, times: Tensor, aligned: bool = False) -> Tensor:
    """[B, Q] the last input row at or before each time; the first if there is none.

    With `aligned`, query row q never reads past input row q, which matters when times repeat.
    """
    rows = torch.searchsorted(series.times.contiguous(), times.contiguous(), right=True) - 1
    rows = rows.minimum(series.lengths[:, None] - 1).clamp(min=0)
    if not aligned:
        return rows
    own = torch.arange(rows.shape[1], device=rows.device).minimum(rows)
    return own.where(series.times.gather(1, own) == times, rows)


def _with_static(features: Tensor, series: Series) -> Tensor:
    if series.static is None:
        return features
    return torch.cat([features, series.static[:, None].expand(-1, features.shape[1], -1)], -1)
