"""The quantiles of a predicted distribution, and whether its central intervals hold the truth."""

import numpy as np
import torch
from torch import Tensor
from torch.special import ndtri

LEVELS = np.arange(1, 20) / 20
PERCENTS = tuple(range(10, 100, 10))  # the central intervals that pairs of these levels bound
COVERAGES = {"coverage_50": PERCENTS.index(50), "coverage_90": PERCENTS.index(90)}


def sorted_last(values: Tensor) -> Tensor:
    """Sorted along the last axis. On a CPU, NumPy's vectorised sort is many times as fast."""
    if values.device.type == "cpu" and values.element_size() > 2 and not values.requires_grad:
        return torch.from_numpy(np.sort(values.contiguous().numpy()))
    return values.contiguous().sort(-1).values


def sample_quantiles(ordered: Tensor) -> Tensor:
    """[..., 19] of sorted samples [..., S]: order statistics, not interpolated, as in GluonTS."""
    return ordered[..., np.round((ordered.shape[-1] - 1) * LEVELS).astype(int).tolist()]


def gaussian_quantiles(mean: Tensor, std: Tensor) -> Tensor:
    """[..., 19]."""
    quantiles: Tensor = mean[..., None] + std[..., None] * ndtri(mean.new_tensor(LEVELS))
    return quantiles


def covered(quantiles: Tensor) -> Tensor:
    """[..., 9] whether each of `PERCENTS` holds the truth, from the errors' quantiles [..., 19]."""
    count = len(PERCENTS)
    return (quantiles[..., :count].flip(-1) <= 0) & (quantiles[..., -count:] >= 0)
