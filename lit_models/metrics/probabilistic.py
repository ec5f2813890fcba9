"""The scores of multivariate probabilistic forecasts, with CRPS as GluonTS computes it."""

import math
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores, Terms
from lit_models.metrics.errors import gaussian_crps, sample_crps
from lit_models.metrics.quantiles import (
    COVERAGES,
    LEVELS,
    covered,
    gaussian_quantiles,
    sample_quantiles,
    sorted_last,
)

POOLED = ("crps", "crps_sum", "sample_crps", "energy_score", *COVERAGES)
_ROUNDING = 1e-6  # of a channel's center: what scaling in single precision makes of a true 0


class _Parts(NamedTuple):
    pooled: Terms
    by_row: Terms
    channels: Tensor  # [5, K] quantile loss, |y|, squared error, y² and count


class ProbabilisticScores(Scores):
    """Scores of the observed targets, for point, Gaussian and sampled predictions.

    In the data's units:

    - `crps` and `crps/CHANNEL`: twice the quantile loss, averaged over the levels 0.05 to 0.95,
      over the sum of |y|. It is GluonTS's `mean_wQuantileLoss`, and replaces the default `crps`.
    - `crps_sum`: the same for the sum of each row's observed channels. Errors that cancel between
      channels escape it.
    - `nmse/CHANNEL`: the mean's squared error over the sum of y².

    Where all y are 0, these divide by the number of targets instead. On the z-scored scale:

    - `sample_crps`: what other data sets call `crps`.
    - `energy_score`: of each window's targets as one vector, averaged over the windows.
    - `coverage_50` and `coverage_90`: the share of targets in the central interval.

    A Gaussian prediction is taken to be independent between channels and between rows.
    """

    pooled: Tensor  # [len(POOLED), 2] totals and counts
    channels: Tensor  # [5, K]
    rows: Tensor  # [1] how many have a target

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.names = info.outputs or info.channels
        self.add_sum("pooled", len(POOLED), 2)
        self.add_sum("channels", 5, len(self.names))
        self.add_sum("rows", 1)
        self.latest: tuple[Tensor, _Parts] | None = None  # spares the terms sorting the paths again

    def update(self, prediction: Prediction, target: Target) -> None:
        self.latest = (prediction.mean, self._parts(prediction, target))
        pooled, _, channels = self.latest[1]
        self.pooled += torch.stack([torch.stack(pooled[name]).sum(1) for name in POOLED])
        self.channels += channels
        self.rows += target.mask.any(-1).sum()

    def terms(self, prediction: Prediction, target: Target) -> Terms:
        return self._latest_parts(prediction, target).pooled

    def row_terms(self, prediction: Prediction, target: Target) -> Terms:
        return self._latest_parts(prediction, target).by_row

    def compute(self) -> dict[str, Tensor]:
        loss, size, squared_error, square, count = self.channels
        scores = {
            name: _ratio(total, divisor, self.rows[0] if name == "crps_sum" else count.sum())
            for name, (total, divisor) in zip(POOLED, self.pooled, strict=True)
        }
        details = {"crps": _ratio(loss, size, count), "nmse": _ratio(squared_error, square, count)}
        for channel in count.nonzero()[:, 0].tolist():
            scores |= {f"{key}/{self.names[channel]}": v[channel] for key, v in details.items()}
        return scores

    def _latest_parts(self, prediction: Prediction, target: Target) -> _Parts:
        if self.latest is not None and self.latest[0] is prediction.mean:
            return self.latest[1]
        return self._parts(prediction, target)

    def _parts(self, prediction: Prediction, target: Target) -> _Parts:
        mask, scaler = target.mask, self.info.target_scaler
        truth = target.values.double().where(mask, 0.0)
        center, scale = (truth.new_tensor(v) for v in (scaler.center or 0, scaler.scale or 1))
        raw = center + scale * truth
        raw = raw.where(mask & (raw.abs() > _ROUNDING * center.abs()), 0.0)
        errors = _errors(prediction, truth, mask)

        quantiles = _quantiles(errors)
        loss = _quantile_loss(quantiles) * scale
        summed = Prediction(
            (errors.mean * scale).sum(-1),
            None if errors.samples is None else errors.samples @ scale.expand(raw.shape[-1]),
            None if errors.std is None else (errors.std * scale).norm(dim=-1),
        )
        count, windows = mask.sum((1, 2)).double(), mask.flatten(1).any(1).double()
        pooled = {
            "crps": (loss.sum((1, 2)), raw.abs().sum((1, 2))),
            "crps_sum": (_quantile_loss(_quantiles(summed)).sum(1), raw.sum(-1).abs().sum(1)),
            "sample_crps": (_sample_crps(errors).where(mask, 0.0).sum((1, 2)), count),
            "energy_score": (_energy_score(errors), windows),
        }
        inside = (covered(quantiles) & mask[..., None]).sum((1, 2)).double()
        pooled |= {name: (inside[:, at], count) for name, at in COVERAGES.items()}
        by_row = {"crps": (loss.sum(2), raw.abs().sum(2))}
        channels = [loss, raw.abs(), (errors.mean * scale).square(), raw.square(), mask.double()]
        return _Parts(pooled, by_row, torch.stack(channels).sum((1, 2)))


def _errors(prediction: Prediction, truth: Tensor, mask: Tensor) -> Prediction:
    """The distribution of the prediction minus the truth; exactly 0 where nothing is scored."""
    mean, samples, std = prediction
    return Prediction(
        (mean - truth).where(mask, 0.0),
        None if samples is None else (samples - truth).masked_fill_(~mask, 0.0),
        None if std is None else std.double().where(mask, 0.0),
    )


def _quantiles(errors: Prediction) -> Tensor:
    """[..., 19]."""
    mean, samples, std = errors
    if samples is not None:
        return sample_quantiles(sorted_last(samples.movedim(0, -1)))
    return gaussian_quantiles(mean, torch.zeros_like(mean) if std is None else std)


def _quantile_loss(quantiles: Tensor) -> Tensor:
    levels = quantiles.new_tensor(LEVELS)
    return 2 * (quantiles * ((quantiles >= 0).double() - levels)).mean(-1)


def _sample_crps(errors: Prediction) -> Tensor:
    mean, samples, std = errors
    if std is not None:
        return gaussian_crps(mean, std, torch.zeros_like(mean))
    return mean.abs() if samples is None else sample_crps(samples, torch.zeros_like(mean))


def _energy_score(errors: Prediction) -> Tensor:
    """[B] E‖X - y‖ - E‖X - X'‖ / 2 (Gneiting and Raftery 2007), over all pairs of samples."""
    mean, samples, std = errors
    if samples is None and std is not None:
        squares, variance = mean.flatten(1).square(), std.flatten(1).square()
        return _mean_norm(squares, variance) - _mean_norm(0 * squares, 2 * variance) / 2
    paths = (mean[None] if samples is None else samples).transpose(0, 1).flatten(2)  # [B, S, QK]
    apart = torch.cdist(paths, paths)
    apart.diagonal(dim1=1, dim2=2).zero_()  # its matrix product leaves rounding there
    score: Tensor = paths.norm(dim=-1).mean(1) - apart.mean((1, 2)) / 2
    return score


def _mean_norm(squared_mean: Tensor, variance: Tensor) -> Tensor:
    """[B] E‖X‖ for independent Gaussians [B, M], as ∫ (1 - E exp(-t‖X‖²)) t^-3/2 dt / 2√π.

    The trapezoid rule in log t is right to about six digits.
    """
    size = (squared_mean + variance).sum(1, keepdim=True)
    total, step = torch.zeros_like(size[:, 0]), 0.75
    for node in np.arange(-30, 30, step):
        t = math.exp(node) / size.clamp(min=1e-200)
        widened = 2 * t * variance
        exponent = (widened.log1p() / 2 + t * squared_mean / (1 + widened)).sum(1)
        total -= torch.expm1(-exponent) * math.exp(-node / 2)
    return total * step * size[:, 0].sqrt() / (2 * math.sqrt(math.pi))


def _ratio(total: Tensor, size: Tensor, count: Tensor) -> Tensor:
    return total / size.where(size > 0, count)
