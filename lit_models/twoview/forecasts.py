"""Forecasts: each channel's level, plus smooth curves over the lead time, plus its season."""

import math
from typing import NamedTuple

import torch
from torch import Tensor, nn

from datamodules.batch import Batch, Query, Series
from datamodules.info import DataInfo
from lit_models.layers.covariates import row_covariates
from lit_models.layers.season import harmonics
from lit_models.twoview.channel_view import TOKEN, Statistics, Tokens
from lit_models.twoview.history import History, kernel_rates
from lit_models.twoview.members import MEMBERS, Members, Network, Outputs, full_precision
from lit_models.twoview.readings import Readings, as_numbers, asinh
from lit_models.twoview.season import PROFILES, Profiles

DECAYS = (1.0, 4.0, 16.0)  # over the horizon, at the start of training
CURVES = 1 + len(DECAYS)
MESSAGE, LOCAL = 4, 32
NOISE = 0.0
POOL = 1.0
GLOBAL = 1.0
CLOCK = 1.0


class Context(NamedTuple):
    """What the input says, before any weight is used."""

    level: Tensor  # [B, 1, D] each channel's mean
    statistics: Tensor  # [B, 1, F, D]
    seen: Tensor  # [B, 1, 1, D]
    anchors: Tensor  # [B, A, D] the values of which a forecast is in part a weighted sum
    seasons: Tensor  # [B, Q, PROFILES, D]
    history: History


class ForecastNetwork(Network):
    rates: Tensor
    unit: Tensor  # [D] how far the training targets lie from the level
    bounds: Tensor  # [2, D] the lowest and the highest level in training

    def __init__(self, info: DataInfo, hidden: int, dropout: float, numbers: int) -> None:
        super().__init__()
        self.info, self.numbers, channels = info, numbers, len(info.channels)
        self.register_buffer("rates", kernel_rates(info), persistent=False)
        self.register_buffer("unit", torch.ones(channels))
        self.register_buffer("bounds", torch.tensor([[-3.0], [3.0]]).repeat(1, channels))
        kernels = len(self.rates)
        anchors, coefficients = kernels + 2 + PROFILES, CURVES * numbers
        self.profiles = Profiles(info)
        self.tokens = Tokens(channels, Statistics.width(kernels) + 3 + PROFILES, dropout)
        covariates = info.calendar + info.static + 3
        self.members = Members(MEMBERS, channels * TOKEN, covariates, hidden, dropout)
        self.messages = nn.Linear(hidden, channels * MESSAGE)
        self.from_token = nn.Linear(TOKEN, LOCAL)
        self.from_all = nn.Linear(TOKEN, LOCAL, bias=False)
        self.from_message = nn.Linear(MESSAGE, LOCAL, bias=False)
        self.output = _quiet(nn.Linear(LOCAL, coefficients))
        self.direct = _quiet(nn.Linear(MESSAGE, coefficients, bias=False))
        self.gate = _quiet(nn.Linear(LOCAL, anchors * CURVES + PROFILES))
        self.skip = nn.Parameter(torch.zeros(channels, anchors + 1, coefficients))
        self.log_decays = nn.Parameter(torch.tensor(DECAYS).log())
        with torch.no_grad():
            self.gate.bias[: anchors * CURVES].view(CURVES, anchors)[1, :3] = 0.2
        self.calendar = None
        if info.calendar:
            width = self._waves(torch.zeros(info.calendar)).shape[-1]
            self.calendar = _quiet(nn.Linear(width, channels, bias=False))
            self.calendar_curves = nn.Linear(width, CURVES, bias=False)

    def fit(self, batches: list[Batch]) -> None:
        levels = [_level(batch.series) for batch in batches]
        self.bounds.copy_(torch.stack(torch.cat(levels)[:, 0].aminmax(dim=0)))
        squares = counts = torch.zeros_like(self.unit)
        for batch, level in zip(batches, levels, strict=True):
            squares = squares + ((batch.target.values - level) * batch.target.mask).square().sum((0, 1))
            counts = counts + batch.target.mask.sum((0, 1))
        pooled = (squares.sum() + 1e-8) / (counts.sum() + 1)
        self.unit.copy_(((squares + 10 * pooled) / (counts + 10)).sqrt())
        self.profiles.fit(batches)
        contexts = (self._read(batch.series, batch.query) for batch in batches)
        self.tokens.fit([(each.statistics, each.seen) for each in contexts])

    def forward(self, series: Series, query: Query) -> Outputs:
        with full_precision(series.values):
            level, statistics, seen, anchors, seasons, history = self._read(series, query)
        tokens = self.tokens(statistics, seen)  # [B, 1, D, TOKEN]
        end = series.times[:, -1:]
        angle = 2 * math.pi * end / self.profiles.period
        clock = CLOCK * torch.stack([history.now, angle.sin(), angle.cos()], -1)
        covariates = history.latest(row_covariates(series.calendar, series.static, series.times))
        members = self.members(tokens.flatten(2), torch.cat([covariates, clock], -1))[:, 0]
        messages = GLOBAL * self.messages(members).unflatten(-1, (-1, MESSAGE))  # [B, M, D, MESSAGE]
        own = self.from_token(tokens) + POOL * self.from_all(tokens.mean(2, keepdim=True))
        learnt = self.output((own + self.from_message(messages)).relu_()) + self.direct(messages)
        gates = self.gate(own.relu())[:, 0].to(level.dtype)  # [B, D, A CURVES + PROFILES]

        with full_precision(series.values):
            lead = (query.times - end) / (self.info.horizon * self.info.time_step)
            decays = torch.exp(-lead.clamp(min=0)[..., None] * self.log_decays.exp())
            curves = torch.cat([torch.ones_like(decays[..., :1]), decays], -1)  # [B, Q, CURVES]
            shared = (seasons * gates[..., -PROFILES:].mT[:, None]).sum(2)  # [B, Q, D]
            if self.calendar is not None:
                waves = self._waves(query.calendar)
                shared = shared + self.calendar(waves)
                curves = curves + 0.3 * self.calendar_curves(waves)
            anchors = anchors.mT  # [B, D, A]
            gated = (gates[..., :-PROFILES].unflatten(-1, (CURVES, -1)) * anchors[:, :, None]).sum(-1)
            with_one = torch.cat([anchors, torch.ones_like(anchors[..., :1])], -1)
            linear = torch.einsum("bda,dac->bdc", with_one, self.skip).unflatten(-1, (CURVES, -1))
            coefficients = learnt.unflatten(-1, (CURVES, -1)) + (linear + gated[..., None])[:, None]
            coefficients = coefficients * self.unit[:, None, None]
            smooth = torch.einsum("bqc,bmdcn->bqmdn", curves, coefficients)
            outputs = smooth + (level + self.unit * shared)[:, :, None, :, None]
        return Outputs(outputs.flatten(3))

    def _read(self, series: Series, query: Query) -> Context:
        level = _level(series)
        values = (series.values - level) * (as_numbers(series.mask, level) / self.unit)
        readings = Readings.of(values, series.mask)
        history = History(series, self.info.time_span, self.rates)
        found = Statistics.of(readings, history)
        times = history.times[..., None]
        middle = history.total(readings.mask * times) / history.total(readings.mask).clamp(min=1)
        detrended = values - readings.mask * found.slope[:, 0] * (times - middle)
        wanted = torch.cat([series.times[:, -1:], query.times], 1)
        seasons = self.profiles(detrended, readings.mask, series.times, wanted)
        familiar = level.clamp(self.bounds[0], self.bounds[1])[:, None]
        if self.training and NOISE:
            familiar = familiar + NOISE * torch.randn_like(familiar) * (0.5 - self.unit).relu()
        recent = torch.cat([found.last, found.means[:, :, :-1]], 2)
        absolute = torch.cat([familiar, familiar + self.unit * recent[:, :, :2]], 2)
        statistics = asinh(torch.cat([*found, absolute, seasons[:, :1]], 2))
        anchors = torch.cat([recent, familiar, found.deviations[:, :, 1:], seasons[:, :1]], 2)
        return Context(level, statistics, found.seen, anchors[:, 0], seasons[:, 1:], history)

    def _waves(self, calendar: Tensor) -> Tensor:
        known = len(self.info.known)
        return torch.cat([calendar[..., :known], harmonics(calendar[..., known:])[..., 1:]], -1)


def _level(series: Series) -> Tensor:
    """[B, 1, D] each channel's mean, or 0 if it has no reading."""
    ones = torch.ones_like(series.times[:, None])
    return ones @ series.values / (ones @ as_numbers(series.mask, ones)).clamp(min=1)


def _quiet(layer: nn.Linear) -> nn.Linear:
    """The layer with a tenth of its usual first weights."""
    with torch.no_grad():
        for parameter in layer.parameters():
            parameter.mul_(0.1)
    return layer
