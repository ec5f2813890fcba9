"""Forecasts: each channel's level, plus smooth curves over the lead time, plus its season."""

import math

import torch
from torch import Tensor, nn

from datamodules.batch import Batch, Query, Series
from datamodules.info import DataInfo
from lit_models.layers.covariates import row_covariates
from lit_models.layers.season import harmonics
from lit_models.twoview import variations
from lit_models.twoview.channel_view import TOKEN, Tokens
from lit_models.twoview.context import Context, ContextReader
from lit_models.twoview.members import MEMBERS, Attempt, Members, Network, full_precision
from lit_models.twoview.optimizer import Hidden
from lit_models.twoview.readings import asinh
from lit_models.twoview.season import PROFILES

DECAYS = (1.0, 4.0, 16.0)  # over the horizon, at the start of training
CURVES = 1 + len(DECAYS)
MESSAGE = 4  # the numbers that a member sends to each channel
LOCAL = 32  # the width of the layer that all channels share
RANK = 16  # of the linear map between channels
SLOW = 0.3  # scales a linear path, so that it learns more slowly than the rest


class ForecastNetwork(Network):
    """y_qd = level_d + unit_d (Σ_c φ_c(q) C_dc + season_qd + calendar_qd).

    The curves φ are 1 and three exponentials of the lead time. Their coefficients C are the sum of
    a linear map of the anchors and a small network, in which alone the members differ. All members
    see the channel view, since the row view does not make forecasts better.
    """

    def __init__(self, info: DataInfo, hidden: int, dropout: float, numbers: int) -> None:
        super().__init__()
        self.info, self.read, channels = info, ContextReader(info), len(info.channels)
        anchors, coefficients = self.read.anchors, CURVES * numbers
        self.tokens = Tokens(channels, self.read.statistics, dropout)
        covariates = info.calendar + info.static + 2
        self.members = Members(MEMBERS, channels * TOKEN, covariates, hidden, dropout)
        self.messages = Hidden(hidden, channels * MESSAGE)
        self.from_token = Hidden(TOKEN, LOCAL)
        self.from_all = nn.Linear(TOKEN, LOCAL, bias=False)
        self.from_message = nn.Linear(MESSAGE, LOCAL, bias=False)
        self.output = _quiet(LOCAL, coefficients)
        self.direct = _quiet(MESSAGE, coefficients)
        self.log_decays = nn.Parameter(torch.tensor(DECAYS).log())
        # The anchors' weights: some are a channel's own, some follow its token, and some reach
        # across channels. At first, the slowest decay leads back from the recent readings.
        self.skip = nn.Parameter(torch.zeros(channels, anchors + 1, coefficients))
        self.gate = _quiet(LOCAL, CURVES * anchors + PROFILES)
        self.gate_bias = nn.Parameter(torch.zeros(CURVES * anchors + PROFILES))
        self.gate_bias.data[anchors : anchors + 3] = 0.2
        self.across = nn.Sequential(
            nn.Linear(channels * (anchors - PROFILES), RANK, bias=False),
            _quiet(RANK, channels * CURVES),
        )
        self.calendar = CalendarTerms(info, len(self.read.rates)) if info.calendar else None

    def fit(self, batches: list[Batch]) -> None:
        self.read.fit(batches)
        contexts = (self.read(batch.series, batch.query) for batch in batches)
        self.tokens.fit([(context.statistics, context.seen) for context in contexts])

    def attempt(self, batch: Batch) -> Attempt:
        # Where levels differ far more than a series moves, a level would tell the network which
        # stretch of the training data it sees, and so what comes next. Random shifts blur that.
        shift = (self.read.levels[1] - 2 * self.read.unit).relu()
        batch = variations.with_earlier_cuts(batch)
        batch = variations.with_other_scales(batch, self.read.taming.median, shift)
        return Attempt(self(batch.series, batch.query), batch.target)

    def forward(self, series: Series, query: Query) -> Tensor:
        with full_precision(series.values):
            context = self.read(series, query)
        learnt, gates = self._from_tokens(series, context)
        with full_precision(series.values):
            gates, season_gates = (gates + self.gate_bias).tensor_split([-PROFILES], -1)
            linear = self._from_anchors(context.anchors, gates)  # [B, D, CURVES, numbers]
            lead = (query.times - series.times[:, -1:]) / (self.info.horizon * self.info.time_step)
            decays = torch.exp(-lead.clamp(min=0)[..., None] * self.log_decays.exp())
            curves = torch.cat([torch.ones_like(decays[..., :1]), decays], -1)  # [B, Q, CURVES]
            offsets = (context.seasons * season_gates.mT[:, None]).sum(2)  # [B, Q, D]
            if self.calendar is not None:
                curves, offsets = self.calendar(curves, offsets, series, query, context)
            unit = self.read.unit
            coefficients = learnt.unflatten(-1, (CURVES, -1)) + linear[:, None]
            smooth = torch.einsum("bqc,bmdcn->bqmdn", curves, coefficients)
            lowest, highest = (bound[:, None, None, :, None] for bound in context.bounds)
            smooth = _restrained(smooth, lowest, highest)
            base = (context.level + unit * offsets)[:, :, None, :, None]
            outputs: Tensor = base.addcmul(smooth, unit[:, None])
        return outputs.flatten(3)

    def _from_tokens(self, series: Series, context: Context) -> tuple[Tensor, Tensor]:
        """Each member's coefficients [B, M, D, CURVES × numbers], and the gates [B, D, G]."""
        tokens = self.tokens(context.statistics, context.seen)  # [B, 1, D, TOKEN]
        known = context.history.latest(row_covariates(series.calendar, series.static, series.times))
        angle = 2 * math.pi * self.read.profiles.phase(series.times[:, -1:, None])
        members = self.members(tokens.flatten(2), torch.cat([known, angle.sin(), angle.cos()], -1))
        messages = self.messages(members[:, 0]).unflatten(-1, (-1, MESSAGE))  # [B, M, D, MESSAGE]
        own = self.from_token(tokens) + self.from_all(tokens.mean(2, keepdim=True))
        learnt = self.output((own + self.from_message(messages)).relu()) + self.direct(messages)
        return learnt, self.gate(own[:, 0].relu())

    def _from_anchors(self, anchors: Tensor, gates: Tensor) -> Tensor:
        """[B, D, CURVES, numbers] from anchors [B, A, D] and gates [B, D, CURVES × A]."""
        gated = (gates.unflatten(-1, (CURVES, -1)) * anchors.mT[:, :, None]).sum(-1)
        across = self.across(asinh(anchors[:, :-PROFILES]).flatten(1)).view_as(gated)
        with_one = torch.cat([anchors, torch.ones_like(anchors[:, :1])], 1)
        own = SLOW * torch.einsum("bad,dac->bdc", with_one, self.skip).unflatten(-1, (CURVES, -1))
        coefficients: Tensor = own + (gated + SLOW * across)[..., None]
        return coefficients


class CalendarTerms(nn.Module):
    """What the calendar adds: a regression for each channel, and a bend of the curves.

    The regression's part in the input is in the anchors already, so it is taken off again.
    """

    def __init__(self, info: DataInfo, kernels: int) -> None:
        super().__init__()
        self.known = len(info.known)  # the calendar's first columns, which are no cycles
        width = self._features(torch.zeros(info.calendar)).shape[-1]
        self.regression = _quiet(width, len(info.channels))
        self.bend = nn.Linear(width, CURVES, bias=False)
        self.taken_off = nn.Parameter(torch.zeros(CURVES, kernels))
        self.taken_off.data[0, -1] = 1  # at first from the level alone

    def forward(
        self, curves: Tensor, offsets: Tensor, series: Series, query: Query, context: Context
    ) -> tuple[Tensor, Tensor]:
        assert series.calendar is not None and query.calendar is not None
        past = context.history.means(self._features(series.calendar))[:, 0]  # [B, R, F]
        features = self._features(query.calendar)
        effect = self.regression(features - curves @ self.taken_off @ past)
        return curves + SLOW * self.bend(features), offsets + effect

    def _features(self, calendar: Tensor) -> Tensor:
        cycles = harmonics(calendar[..., self.known :])[..., 1:]
        return torch.cat([calendar[..., : self.known], cycles], -1)


def _restrained(numbers: Tensor, lowest: Tensor, highest: Tensor) -> Tensor:
    """Lets the mean, the first of the numbers, pass its bounds only logarithmically.

    Otherwise one wild reading meets weights that were learnt on tame ones, and spoils the forecast.
    """
    mean, quantiles = numbers.tensor_split([1], -1)
    above, below = (mean - highest).relu(), (lowest - mean).relu()
    mean = mean - (above - above.log1p()) + (below - below.log1p())
    return torch.cat([mean, quantiles], -1)


def _quiet(inputs: int, outputs: int) -> nn.Linear:
    """A linear map that starts with a tenth of the usual weights."""
    layer = nn.Linear(inputs, outputs, bias=False)
    layer.weight.data *= 0.1
    return layer
