"""Gaussian components, with means and variances [k, D] and independent channels."""

import torch
from torch import Tensor
from torch.nn import functional

from datamodules.batch import Series
from lit_models.layers.losses import LOG_TWO_PI
from lit_models.layers.noise import Noise

TICKS = 2**40  # weights are summed as integers: CUDA has no deterministic cumsum of floats


def nll(series: Series, means: Tensor, variances: Tensor) -> Tensor:
    """[B, T, k] -log p(x_t | z_t) over the observed entries, as a polynomial in x_t."""
    constant = means**2 / variances + variances.log() + LOG_TWO_PI
    factors = torch.cat([1 / variances, -2 * means / variances, constant], -1) / 2
    powers = torch.cat([series.values**2, series.values, series.mask], -1)
    with torch.autocast(means.device.type, enabled=False):  # its large terms cancel
        return powers.to(factors.dtype) @ factors.T


def sample(weights: Tensor, means: Tensor, variances: Tensor, noise: Noise, paths: int) -> Tensor:
    """[S, B, Q, D] from the mixtures with weights [B, Q, k]."""
    rows, bounds = weights.shape[1], (weights.float() * TICKS).long().cumsum(-1)
    drawn = torch.searchsorted(bounds, (noise.uniform(rows, paths).float() * TICKS).long())
    drawn = drawn.clamp(max=len(means) - 1)
    normal = noise.normal(rows, paths, means.shape[1])
    # An embedding is the same lookup as `means[drawn]`, in a third of the time.
    centers, deviations = (functional.embedding(drawn, each) for each in (means, variances.sqrt()))
    return torch.addcmul(centers, deviations, normal).movedim(2, 0)
