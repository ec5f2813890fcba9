"""How a window is scaled by its own past, and its forecast scaled back (Salinas et al. 2019).

Each scaling is called with a batch's input and gives that batch's maps, which take rows [B, R, D].
"""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

import torch
from torch import Tensor, nn
from torch.special import ndtr, ndtri

from datamodules.batch import Series, Target
from datamodules.info import DataInfo
from lit_models.layers.sequences import masked_mean, trailing_mean, trailing_rows

Scaling = Literal["mean", "drift", "copula", "none"]
COPULA_ROWS = 100
DRIFT_LEAVES = 0.25  # a series drifts if its context's mean leaves less of its variance than this
_NEGLIGIBLE = 1e-4  # of a series' usual size; a z-scored 0 does not come back exactly
_LEAST_SPREAD = 1e-6  # less is the rounding of a constant


class Affine(NamedTuple):
    """values * gain + offset."""

    gain: Tensor  # [B, 1, D]
    offset: Tensor

    def forward(self, values: Tensor) -> Tensor:
        return values * self.gain + self.offset

    def inverse(self, scaled: Tensor) -> Tensor:
        return (scaled - self.offset).div_(self.gain)


class Marginals(NamedTuple):
    """Φ⁻¹(F(values)), with F each series' linearly interpolated empirical distribution."""

    knots: Tensor  # [B, D, n] the observed values in order, then infinity
    filled: Tensor  # [B, D, 1] how many knots are finite, at least 1
    break_ties: bool

    def forward(self, values: Tensor) -> Tensor:
        values, last = values.mT.contiguous(), self.filled - 1
        below = torch.searchsorted(self.knots, values)
        equal = torch.searchsorted(self.knots, values, right=True) - below
        left, right = (below - 1).clamp(min=0), below.minimum(last)
        low, high = self.knots.gather(-1, left), self.knots.gather(-1, right)
        between = left + ((values - low) / (high - low)).where(high > low, 0.0)
        among = below + (equal - 1) * (torch.rand_like(values) if self.break_ties else 0.5)
        share = (among.where(equal > 0, between) + 0.5) / self.filled
        rows = self.filled.clamp(min=2).to(values.dtype)
        edge = 1 / (4 * rows**0.25 * (math.pi * rows.log()).sqrt())
        scaled: Tensor = ndtri(share.clamp(edge, 1 - edge)).mT
        return scaled

    def inverse(self, scaled: Tensor) -> Tensor:
        last = self.filled - 1
        position = (ndtr(scaled.mT.to(self.knots.dtype)) * self.filled - 0.5).clamp(min=0)
        left = position.long().minimum(last)
        low, high = self.knots.gather(-1, left), self.knots.gather(-1, (left + 1).minimum(last))
        return low.lerp(high, position - left).mT


class Unchanged:
    """The maps that do nothing."""

    def forward(self, values: Tensor) -> Tensor:
        return values

    inverse = forward


class NoScaling(nn.Module):
    """The z-scores as they arrive."""

    def forward(self, series: Series) -> Unchanged:
        return Unchanged()


class Copula(nn.Module):
    """Gaussian marginals, by each series' last 100 rows. A forecast stays within their range."""

    def forward(self, series: Series) -> Marginals:
        values, mask = trailing_rows(series, COPULA_ROWS)
        mask[:, 0] |= ~mask.any(1)  # a series without a reading gets 0, its training mean
        knots = values.where(mask, torch.inf).mT.contiguous().sort(-1).values
        return Marginals(knots, mask.sum(1)[..., None], break_ties=self.training)


class MeanScaling(nn.Module):
    """Each series in its own units, over its mean magnitude in the context.

    A context that is empty or all 0 takes the training split's magnitude. The ratios are then
    standardised with training statistics: an exchange rate's are 1 ± 0.01, which a network would
    spend most of its training learning to resolve.
    """

    center: Tensor  # [D] the data's scaler
    scale: Tensor
    ratio_mean: Tensor
    ratio_std: Tensor

    def __init__(self, info: DataInfo, context: int) -> None:
        super().__init__()
        self.context, ones = context, torch.ones(len(info.channels))
        self.register_buffer("center", ones * ones.new_tensor(info.scaler.center or 0))
        self.register_buffer("scale", ones * ones.new_tensor(info.scaler.scale or 1))
        self.register_buffer("ratio_mean", 0 * ones)
        self.register_buffer("ratio_std", ones)

    def forward(self, series: Series) -> Affine:
        spread = self._magnitude(series) * self.ratio_std
        return Affine(self.scale / spread, self.center / spread - self.ratio_mean / self.ratio_std)

    def fit(self, windows: Iterable[tuple[Series, Target]]) -> None:
        """Measure the mean and the deviation of the targets' ratios."""
        sums = self.center.new_zeros(3, len(self.center), dtype=torch.float64)
        for series, (values, mask) in windows:
            ratios = ((self.center + self.scale * values) / self._magnitude(series)).double() * mask
            sums += torch.stack([part.sum((0, 1)) for part in (mask, ratios, ratios.square())])
        mean, square = sums[1:] / sums[0].clamp(min=1)
        std = (square - mean.square()).clamp(min=0).sqrt()
        self.ratio_mean.copy_(mean)
        self.ratio_std.copy_(std.where(std > _LEAST_SPREAD, 1.0))

    def _magnitude(self, series: Series) -> Tensor:
        """[B, 1, D]."""
        values, mask = trailing_rows(series, self.context)
        own = masked_mean((self.center + self.scale * values).abs(), mask, 1)[:, None]
        usual = torch.hypot(self.center, self.scale)
        return own.where(own > _NEGLIGIBLE * usual, usual)


class DriftScaling(nn.Module):
    """A series that drifts, as its change from the context's mean; any other as it arrives.

    A drifting series leaves the range that a network was trained on, and its moves within a window
    are small beside that range. It is one whose context's mean explains over three quarters of the
    variance of its training targets. Its changes are divided by their root mean square in training.
    """

    drifts: Tensor  # [D] 1 or 0
    spread: Tensor  # [D] 1 for a series that does not drift

    def __init__(self, info: DataInfo, context: int) -> None:
        super().__init__()
        self.context = context
        self.register_buffer("drifts", torch.zeros(len(info.channels)))
        self.register_buffer("spread", torch.ones(len(info.channels)))

    def forward(self, series: Series) -> Affine:
        offset = -self.drifts * self._level(series) / self.spread
        return Affine(self.spread.reciprocal().expand_as(offset), offset)

    def fit(self, windows: Iterable[tuple[Series, Target]]) -> None:
        """Find the series that drift, and the size of their changes."""
        sums = self.spread.new_zeros(4, len(self.spread), dtype=torch.float64)
        for series, (values, mask) in windows:
            changes = (values - self._level(series)) * mask
            parts = (mask, values, values.double().square(), changes.square())
            sums += torch.stack([part.sum((0, 1), dtype=sums.dtype) for part in parts])
        mean, square, change = sums[1:] / sums[0].clamp(min=1)
        drifts = (change < DRIFT_LEAVES * (square - mean.square())) & (change > _LEAST_SPREAD**2)
        self.drifts.copy_(drifts)
        self.spread.copy_(change.sqrt().where(drifts, 1.0))

    def _level(self, series: Series) -> Tensor:
        """[B, 1, D] the context's mean, or the whole input's where the context has no reading."""
        level, found = trailing_mean(series, self.context)
        return level.where(found, masked_mean(series.values, series.mask, 1))[:, None]


def scaling_for(kind: Scaling, info: DataInfo, context: int) -> nn.Module:
    """The scaling of that name."""
    if kind == "drift":
        return DriftScaling(info, context)
    if kind == "mean":
        return MeanScaling(info, context)
    return Copula() if kind == "copula" else NoScaling()
