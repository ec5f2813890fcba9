"""Masked errors of real-valued predictions: MSE, RMSE, MAE and CRPS."""

import math

import torch
from torch import Tensor

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.base import Scores, Terms


class MaskedErrors(Scores):
    """MSE, RMSE, MAE and CRPS over the observed targets.

    Each is pooled (`mse`) and for each output (`mse/TMAX`), on the z-scored scale and in the
    data's units (`mse_raw`, `mse_raw/TMAX`). Multi-rate data adds `mse_rate_5` and the like.
    """

    sums: Tensor  # [3, K] squared errors, absolute errors and CRPS
    raw: Tensor  # the same in the data's units
    count: Tensor  # [K]

    def __init__(self, info: DataInfo) -> None:
        super().__init__(info)
        self.names = info.outputs or info.channels
        self.add_sum("sums", 3, len(self.names))
        self.add_sum("raw", 3, len(self.names))
        self.add_sum("count", len(self.names))

    def update(self, prediction: Prediction, target: Target, scale: Tensor | None = None) -> None:
        """`scale` [B, 1, K] is that of a `SeriesScaledBatch`."""
        errors, scaler = _errors(prediction, target).sum(2), self.info.target_scaler  # [3, B, K]
        if scale is None and scaler.kind == "series":
            raise ValueError("Errors of data that is scaled by series need each series' scale.")
        scale = (
            errors.new_tensor([scaler.scale or (1.0,)]) if scale is None else scale[:, 0].double()
        )
        self.sums += errors.sum(1)
        self.raw += (errors * torch.stack([scale.square(), scale, scale])).sum(1)
        self.count += target.mask.sum((0, 1))

    def terms(self, prediction: Prediction, target: Target) -> Terms:
        totals, count = _errors(prediction, target).sum((2, 3)), target.mask.sum((1, 2))
        return {name: (totals[row], count) for row, name in enumerate(("mse", "mae", "crps"))}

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
        return scores


def sample_crps(samples: Tensor, truth: Tensor) -> Tensor:
    """The CRPS of the empirical distribution of samples [S, ...]: E|X - y| - E|X - X'| / 2."""
    count = len(samples)
    ordered = (samples.movedim(0, -1) - truth[..., None]).contiguous().sort(-1).values
    # Once sorted, the sum over all pairs is a weighted sum.
    weights = 2 * torch.arange(count, device=samples.device, dtype=ordered.dtype) + 1 - count
    return ordered.abs().mean(-1) - (ordered * weights).sum(-1) / count**2


def gaussian_crps(mean: Tensor, std: Tensor, truth: Tensor) -> Tensor:
    """The CRPS of a Gaussian in closed form (Gneiting and Raftery 2007)."""
    z = (truth - mean) / std
    twice_density = math.sqrt(2 / math.pi) * torch.exp(-z.square() / 2)
    return std * (z * torch.erf(z / math.sqrt(2)) + twice_density - 1 / math.sqrt(math.pi))


def _errors(prediction: Prediction, target: Target) -> Tensor:
    """[3, B, Q, K], 0 where nothing is scored."""
    mean, truth = prediction.mean.double(), target.values.double()
    crps = absolute = (mean - truth).abs()
    if prediction.std is not None:
        crps = gaussian_crps(mean, prediction.std.double(), truth)
    elif prediction.samples is not None:
        crps = sample_crps(prediction.samples, target.values).double()
    return torch.stack([absolute.square(), absolute, crps]).where(target.mask, 0.0)


def _named(means: Tensor, suffix: str) -> dict[str, Tensor]:
    mse, mae, crps = means
    named = {"mse": mse, "rmse": mse.sqrt(), "mae": mae, "crps": crps}
    return {name + suffix: value for name, value in named.items()}
