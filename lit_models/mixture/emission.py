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
    rows = weights.shape[1]
    drawn = _drawn(weights, noise.uniform(rows, paths))
    normal = noise.normal(rows, paths, means.shape[1])
    # An embedding is the same lookup as `means[drawn]`, in a third of the time.
    centers, deviations = (functional.embedding(drawn, each) for each in (means, variances.sqrt()))
    return torch.addcmul(centers, deviations, normal).movedim(2, 0)


def stratified(noise: Noise, rows: int, paths: int) -> Tensor:
    """[B, rows, S] uniform draws, one from each S-th of (0, 1), in random order."""
    return (
        noise.uniform(rows, paths).argsort(dim=-1, stable=True) + noise.uniform(rows, 1)
    ) / paths


def one_hot_draw(weights: Tensor, uniform: Tensor) -> Tensor:
    """[..., k] a cluster from each of the weights [..., k], by uniform draws [...]."""
    return torch.zeros_like(weights).scatter_(-1, _drawn(weights, uniform[..., None]), 1.0)


def _drawn(weights: Tensor, uniform: Tensor) -> Tensor:
    """The clusters [..., S] at the quantiles [..., S] of weights [..., k]."""
    bounds = (weights.float() * TICKS).long().cumsum(-1)
    drawn = torch.searchsorted(bounds, (uniform.float() * TICKS).long())
    return drawn.clamp(max=weights.shape[-1] - 1)
