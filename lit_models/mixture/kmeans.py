"""k-means on rows with gaps. Values are 0 under the mask, which is 1.0 where observed."""

import torch
from torch import Generator, Tensor
from torch.nn import functional

from datamodules.batch import Batches

SAMPLED_ROWS = 20_000
ITERATIONS = 10
NEAREST, FARTHEST = 1e-12, 1e12  # squared distances; all are 0 once each distinct row is a seed


def sampled_rows(batches: Batches, generator: Generator) -> tuple[Tensor, Tensor]:
    """Values and mask [N, D] of at most about `SAMPLED_ROWS` input rows that hold a reading."""
    count = sum(int(batch.series.mask.any(-1).sum()) for batch in batches)
    values, masks = [], []
    for batch in batches:
        series = batch.series.cleaned()
        draws = torch.rand(series.times.shape, generator=generator)
        kept = series.mask.any(-1) & (draws * count < SAMPLED_ROWS)
        values.append(series.values[kept])
        masks.append(series.mask[kept].to(series.values.dtype))
    return torch.cat(values), torch.cat(masks)


def kmeans(
    values: Tensor, mask: Tensor, clusters: int, generator: Generator
) -> tuple[Tensor, Tensor]:
    """Centers and variances [k, D] by Lloyd's algorithm over the observed entries."""
    centers = _seeds(values, mask, clusters, generator)
    for _ in range(ITERATIONS):
        nearest = (mask @ centers.square().T - 2 * values @ centers.T).argmin(-1)
        members = functional.one_hot(nearest, clusters).to(values).T  # [k, N]
        counts = members @ mask
        centers = torch.where(counts > 0, members @ values / counts, centers)
    squares = members @ (values - centers[nearest] * mask).square()
    # One more reading, with the variance of a whole scaled channel, keeps each variance above 0.
    return centers, (squares + 1) / (counts + 1)


def _seeds(values: Tensor, mask: Tensor, clusters: int, generator: Generator) -> Tensor:
    """k-means++: rows, each drawn in proportion to its squared distance from those drawn before."""
    seeds, distances = [], torch.full_like(values[:, 0], FARTHEST)
    for _ in range(clusters):
        seeds.append(values[torch.multinomial(distances + NEAREST, 1, generator=generator)])
        distances = distances.minimum((values - seeds[-1] * mask).square().sum(-1))
    return torch.cat(seeds)
