"""Interpolation: a weighted sum of each channel's nearest readings, corrected by both views."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Query, Series
from datamodules.info import DataInfo
from lit_models.layers.covariates import row_covariates
from lit_models.layers.heads import row_at
from lit_models.layers.sequences import take
from lit_models.twoview.members import MEMBERS, Attempt, MemberOutputs, Members, Network
from lit_models.twoview.readings import Readings, Taming, as_numbers, asinh
from lit_models.twoview.row_view import ROW, RowView
from lit_models.twoview.variations import with_fewer_queries

DECAYS = (0.5, 0.05)  # for each step between a reading and the query, at the start of training


class InterpolationNetwork(Network):
    """Half of the members see each channel's nearest readings, and half see the nearest rows."""

    def __init__(self, info: DataInfo, hidden: int, dropout: float, numbers: int) -> None:
        super().__init__()
        self.info, self.taming, channels = info, Taming(info), len(info.channels)
        covariates = info.calendar + info.static
        self.rows = RowView(info, causal=False)
        self.of_channels = Members(MEMBERS // 2, 3 * channels, covariates, hidden, dropout)
        self.of_rows = Members(MEMBERS // 2, 2 * ROW + 1, covariates, hidden, dropout)
        self.output = MemberOutputs(hidden, channels * numbers)
        self.log_decays = nn.Parameter(torch.tensor(DECAYS).log()[:, None].repeat(1, channels))
        # The weights of the mean, of the straight line, and of the two decayed readings.
        self.skip = nn.Parameter(torch.tensor([0.5, 0.5, 0, 0])[:, None].repeat(1, channels))

    def fit(self, batches: list[Batch]) -> None:
        self.taming.fit(batches)

    def attempt(self, batch: Batch) -> Attempt:
        batch, _ = with_fewer_queries(batch)
        return Attempt(self(batch.series, batch.query), batch.target)

    def forward(self, series: Series, query: Query) -> Tensor:
        readings, row = Readings.of(self.taming(series), series.mask), row_at(series, query.times)
        level = series.values.sum(1, keepdim=True) / readings.mask.sum(1, keepdim=True).clamp(min=1)
        values, gaps, found = self._neighbours(series, readings, row, query)  # [2, B, Q, D]
        values = (values - level) * found
        closeness = found / (gaps + 0.01)
        line = (closeness * values).sum(0) / closeness.sum(0).clamp(min=1e-9)
        skip = self.skip[0] * level + self.skip[1] * (level + line)
        for weight, log_decay in zip(self.skip[2:], self.log_decays, strict=True):
            skip = skip + weight * (values * torch.exp(-gaps * log_decay.exp())).sum(0)

        nearness = (found / (1 + gaps)).sum(0)
        channels = torch.cat([asinh(level + line), asinh(level).expand_as(line), nearness], -1)
        states = functional.pad(self.rows(series, readings), (0, 0, 0, 1))
        offset = (query.times - series.times.gather(1, row)) / self.info.time_step
        rows = torch.cat([take(states, row), take(states, row + 1), asinh(offset)[..., None]], -1)
        covariates = row_covariates(query.calendar, series.static, query.times)
        members = [self.of_channels(channels, covariates), self.of_rows(rows, covariates)]
        corrections = self.output(torch.cat(members, 2)).unflatten(-1, (skip.shape[-1], -1))
        outputs: Tensor = corrections + skip[:, :, None, :, None]
        return outputs.flatten(3)

    def _neighbours(
        self, series: Series, readings: Readings, row: Tensor, query: Query
    ) -> tuple[Tensor, Tensor, Tensor]:
        """Values, gaps in steps and flags of each channel's last reading and of its next."""
        # The reading after the n-th is where the running count of readings first exceeds n.
        counts = readings.mask.mT.cumsum(-1).contiguous()  # [B, D, T]
        so_far = counts.gather(2, row[:, None].expand(-1, counts.shape[1], -1))
        after = torch.searchsorted(counts, so_far, right=True).mT
        rows = torch.cat([take(readings.latest, row).long() - 1, after], 1)  # [B, 2Q, D]
        inside = rows.clamp(0, counts.shape[2] - 1)
        times = series.times.gather(1, inside.flatten(1)).view_as(rows)
        gaps = (times - query.times.repeat(1, 2)[..., None]).abs() / self.info.time_step
        parts = series.values.gather(1, inside), gaps, as_numbers(rows == inside, gaps)
        values, gaps, found = (part.unflatten(1, (2, -1)).transpose(0, 1) for part in parts)
        return values, gaps, found
