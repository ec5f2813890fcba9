"""Masked errors of real-valued predictions: MSE, RMSE, MAE, CRPS and coverage."""

import math

import torch
from torch import Tensor

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores, Terms
from lit_models.metrics.quantiles import (
    COVERAGES,
    PERCENTS,
    covered,
    gaussian_quantiles,
    sample_quantiles,
    sorted_last,
)


class MaskedErrors(Scores):
    """MSE, RMSE, MAE and CRPS over the observed targets.

    Each is pooled (`mse`) and for each output (`mse/TMAX`), on the z-scored scale and in the
    data's units (`mse_raw`, `mse_raw/TMAX`). Multi-rate data adds `mse_rate_5` and the like.

    A distribution adds `coverage_50` and `coverage_90`, the shares of targets in its central
    intervals, and `coverage/10` to `coverage/90` for a calibration figure.
    """

    sums: Tensor  # [3, K] squared errors, absolute errors and CRPS
    raw: Tensor  # the same in the data's units
    count: Tensor  # [K]
    inside: Tensor  # [9] targets in each central interval
    with_intervals: Tensor  # targets that were given a distribution

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.names = info.outputs or info.channels
        self.add_sum("sums", 3, len(self.names))
        self.add_sum("raw", 3, len(self.names))
        self.add_sum("count", len(self.names))
        self.add_sum("inside", len(PERCENTS))
        self.add_sum("with_intervals")
        self.latest: tuple[Tensor, Terms] | None = None  # spares the terms sorting the paths again

    def update(self, prediction: Prediction, target: Target, scale: Tensor | None = None) -> None:
        """`scale` [B, 1, K] is that of a `SeriesScaledBatch`."""
        each, inside = _errors(prediction, target)
        self.latest = (prediction.mean, _by_row(each, inside, target))
        if inside is not None:
            self.inside += inside.sum((0, 1, 2))
            self.with_intervals += target.mask.sum()
        errors, scaler = each.sum(2), self.info.target_scaler  # [3, B, K]
        if scale is None and scaler.kind == "series":
            raise ValueError("Errors of data that is scaled by series need each series' scale.")
        scale = (
            errors.new_tensor([scaler.scale or (1.0,)]) if scale is None else scale[:, 0].double()
        )
        self.sums += errors.sum(1)
        self.raw += (errors * torch.stack([scale.square(), scale, scale])).sum(1)
        self.count += target.mask.sum((0, 1))

    def row_terms(self, prediction: Prediction, target: Target) -> Terms:
        if self.latest is not None and self.latest[0] is prediction.mean:
            return self.latest[1]
        return _by_row(*_errors(prediction, target), target)

    def compute(self) -> dict[str, Tensor]:
        scores = {"scored": self.count.sum()}
        for suffix, sums in (("", self.sums), ("_raw", self.raw)):
            scores |= _named(sums.sum(1) / self.count.sum(), suffix)
            for name, means, count in zip(
                self.names, (sums / self.count).T, self.count, strict=True
            ):
                if count > 0:
                    scores |= _named(means, f"{suffix}/{name}")
        rates = self.count.new_tensor(self.info.rates if self.info.predicts_channels else ())
        for rate in rates.unique():
            if count := self.count[rates == rate].sum():
                scores[f"mse_rate_{rate:.0f}"] = self.sums[0, rates == rate].sum() / count
        if self.with_intervals > 0:
            shares = self.inside / self.with_intervals
            scores |= {name: shares[at] for name, at in COVERAGES.items()}
            scores |= {f"coverage/{percent}": shares[at] for at, percent in enumerate(PERCENTS)}
        return scores


def sample_crps(samples: Tensor, truth: Tensor) -> Tensor:
    """The CRPS of the empirical distribution of samples [S, ...]: E|X - y| - E|X - X'| / 2."""
    return _sorted_crps(_sorted_errors(samples, truth))


def gaussian_crps(mean: Tensor, std: Tensor, truth: Tensor) -> Tensor:
    """The CRPS of a Gaussian in closed form (Gneiting and Raftery 2007)."""
    z = (truth - mean) / std
    twice_density = math.sqrt(2 / math.pi) * torch.exp(-z.square() / 2)
    return std * (z * torch.erf(z / math.sqrt(2)) + twice_density - 1 / math.sqrt(math.pi))


def _sorted_errors(samples: Tensor, truth: Tensor) -> Tensor:
    return sorted_last(samples.movedim(0, -1).contiguous() - truth[..., None])


def _sorted_crps(ordered: Tensor) -> Tensor:
    """Once the errors [..., S] are sorted, the sum over all pairs is a weighted sum."""
    count = ordered.shape[-1]
    weights = 2 * torch.arange(count, device=ordered.device, dtype=ordered.dtype) + 1 - count
    return ordered.abs().mean(-1) - (ordered * weights).sum(-1) / count**2


def _errors(prediction: Prediction, target: Target) -> tuple[Tensor, Tensor | None]:
    """The errors [3, B, Q, K] and, of a distribution, the intervals [B, Q, K, 9] that hold.

    Both are 0 where nothing is scored.
    """
    mean, truth = prediction.mean.double(), target.values.double()
    crps = absolute = (mean - truth).abs()
    quantiles = None
    if prediction.std is not None:
        std = prediction.std.double()
        crps, quantiles = gaussian_crps(mean, std, truth), gaussian_quantiles(mean - truth, std)
    elif prediction.samples is not None:
        ordered = _sorted_errors(prediction.samples, target.values)
        crps, quantiles = _sorted_crps(ordered).double(), sample_quantiles(ordered)
    errors = torch.stack([absolute.square(), absolute, crps]).where(target.mask, 0.0)
    return errors, None if quantiles is None else covered(quantiles) & target.mask[..., None]


def _by_row(errors: Tensor, inside: Tensor | None, target: Target) -> Terms:
    totals, count = errors.sum(3), target.mask.sum(2)
    terms = {name: (totals[at], count) for at, name in enumerate(("mse", "mae", "crps"))}
    if inside is not None:
        terms |= {name: (inside[..., at].sum(2), count) for name, at in COVERAGES.items()}
    return terms


def _named(means: Tensor, suffix: str) -> dict[str, Tensor]:
    mse, mae, crps = means
    named = {"mse": mse, "rmse": mse.sqrt(), "mae": mae, "crps": crps}
    return {name + suffix: value for name, value in named.items()}
