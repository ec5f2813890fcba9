"""Classes, several labels and regression, for a whole series or at each step."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Batch, Query, Series
from datamodules.info import DataInfo
from lit_models.layers.covariates import row_covariates
from lit_models.layers.heads import row_at
from lit_models.twoview.channel_view import TOKEN, Statistics, Tokens
from lit_models.twoview.history import History, kernel_rates
from lit_models.twoview.members import (
    MEMBERS,
    Attempt,
    MemberOutputs,
    Members,
    Network,
    full_precision,
)
from lit_models.twoview.readings import Readings, Taming, as_numbers
from lit_models.twoview.row_view import ROW, RowView
from lit_models.twoview.variations import query_stride, with_fewer_queries, with_lost_readings

ROWS_AHEAD = 3


class LabelNetwork(Network):
    """Half of the members see the channels' tokens, and half see the pooled rows."""

    rates: Tensor
    prior: Tensor  # [K] the logits of the training split's frequencies

    def __init__(self, info: DataInfo, hidden: int, dropout: float, numbers: int) -> None:
        super().__init__()
        self.info, self.taming = info, Taming(info)
        self.register_buffer("rates", kernel_rates(info), persistent=False)
        self.register_buffer("prior", torch.zeros(len(info.outputs) * numbers))
        channels, kernels = len(info.channels), len(self.rates)
        covariates = info.calendar + info.static
        self.tokens = Tokens(channels, Statistics.width(kernels), dropout)
        self.rows = RowView(info, causal=True)
        self.ahead = nn.Linear(ROW, channels)
        self.of_channels = Members(MEMBERS // 2, channels * TOKEN, covariates, hidden, dropout)
        self.of_rows = Members(MEMBERS // 2, (kernels + 2) * ROW, covariates, hidden, dropout)
        self.output = MemberOutputs(hidden, len(self.prior))

    def fit(self, batches: list[Batch]) -> None:
        self.taming.fit(batches)
        found = []
        for series, query, *_ in batches:
            origins = self._origins(series, query)
            origins = None if origins is None else origins[:, :: query_stride(query)]
            found.append(Statistics.of(*self._read(series, origins)))
        self.tokens.fit([(torch.cat(each, 2), each.seen) for each in found])
        if self.info.has_labels:
            self.prior.copy_(_prior_logits(batches, self.info))

    def attempt(self, batch: Batch) -> Attempt:
        fewer, kept = with_fewer_queries(batch)
        origins = self._origins(batch.series, batch.query)
        origins = None if origins is None else origins.gather(1, kept)
        members, rows = self._members_and_rows(with_lost_readings(batch.series), origins)
        # One label teaches the rows little, so each row also predicts the readings that follow.
        later = self.taming(batch.series)[:, ROWS_AHEAD:]
        mask = as_numbers(batch.series.mask, later)[:, ROWS_AHEAD:]
        errors = (self.ahead(rows)[:, :-ROWS_AHEAD] - later) * mask
        return Attempt(members, fewer.target, errors.square().sum() / mask.sum().clamp(min=1))

    def forward(self, series: Series, query: Query) -> Tensor:
        return self._members_and_rows(series, self._origins(series, query))[0]

    def _members_and_rows(self, series: Series, origins: Tensor | None) -> tuple[Tensor, Tensor]:
        with full_precision(series.values):
            readings, history = self._read(series, origins)
            statistics = Statistics.of(readings, history)
        tokens = self.tokens(torch.cat(statistics, 2), statistics.seen)
        rows = self.rows(series, readings)
        pooled = [history.means(rows).flatten(2), history.greatest(rows), history.latest(rows)]
        covariates = history.latest(row_covariates(series.calendar, series.static, series.times))
        members = [
            self.of_channels(tokens.flatten(2), covariates),
            self.of_rows(torch.cat(pooled, -1), covariates),
        ]
        return self.output(torch.cat(members, 2)) + self.prior, rows

    def _origins(self, series: Series, query: Query) -> Tensor | None:
        """[B, Q] the input row of each label at a step; None for labels of the whole series."""
        return row_at(series, query.times, aligned=True) if self.info.per_step else None

    def _read(self, series: Series, origins: Tensor | None) -> tuple[Readings, History]:
        history = History(series, self.info.time_span, self.rates, origins)
        return Readings.of(self.taming(series), series.mask), history


def _prior_logits(batches: list[Batch], info: DataInfo) -> Tensor:
    """[K] from the counts of the labels, with one more of each so that none is 0."""
    values = torch.cat([batch.target.values.flatten(0, 1) for batch in batches])
    mask = torch.cat([batch.target.mask.flatten(0, 1) for batch in batches])
    if info.task == "multilabel":
        return ((values.sum(0) + 1) / (mask.sum(0) + 2)).logit()
    counts = functional.one_hot(values[mask[:, 0], 0].long(), len(info.outputs)).sum(0) + 1
    return (counts / counts.sum()).log()
