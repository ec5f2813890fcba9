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
    MemberOutputs,
    Members,
    Network,
    Outputs,
    full_precision,
)
from lit_models.twoview.readings import Readings, Taming
from lit_models.twoview.row_view import ROW, RowView
from lit_models.twoview.variations import with_fewer_queries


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
        fewer = (with_fewer_queries(batch, at_random=False) for batch in batches)
        found = [Statistics.of(*self._read(batch.series, batch.query)) for batch in fewer]
        self.tokens.fit((torch.cat(each, 2), each.seen) for each in found)
        if self.info.has_labels:
            self.prior.copy_(_prior_logits(batches, self.info))

    def forward(self, series: Series, query: Query) -> Outputs:
        with full_precision(series.values):
            readings, history = self._read(series, query)
            statistics = Statistics.of(readings, history)
        tokens = self.tokens(torch.cat(statistics, 2), statistics.seen)
        rows = self.rows(series, readings)
        pooled = [history.means(rows).flatten(2), history.greatest(rows), history.latest(rows)]
        covariates = history.latest(row_covariates(series.calendar, series.static, series.times))
        members = [
            self.of_channels(tokens.flatten(2), covariates),
            self.of_rows(torch.cat(pooled, -1), covariates),
        ]
        outputs = self.output(torch.cat(members, 2)) + self.prior
        return Outputs(outputs, self.ahead(rows) if self.training else None)

    def _read(self, series: Series, query: Query) -> tuple[Readings, History]:
        origins = row_at(series, query.times, aligned=True) if self.info.per_step else None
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
