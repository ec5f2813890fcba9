"""A distribution for each target as a few quantiles, which can be skewed, as rain and snow are."""

import torch
from torch import Tensor, nn

from datamodules.batch import Prediction, Target
from lit_models.layers.noise import Noise
from lit_models.layers.sequences import masked_mean

LEVELS = (0.005, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.995)


class Quantiles(nn.Module):
    """Reads a head's outputs [B, Q, K × `numbers`] as each target's mean and its quantiles."""

    numbers = 1 + len(LEVELS)
    levels: Tensor
    shares: Tensor  # of the probability, for each level

    def __init__(self) -> None:
        super().__init__()
        levels = torch.tensor(LEVELS)
        edges = torch.cat([torch.zeros(1), (levels[1:] + levels[:-1]) / 2, torch.ones(1)])
        self.register_buffer("levels", levels, persistent=False)
        self.register_buffer("shares", edges.diff(), persistent=False)

    def split(self, outputs: Tensor) -> tuple[Tensor, Tensor]:
        """The mean [B, Q, K] and the quantiles [B, Q, K, M], which may cross."""
        parts = outputs.to(self.levels.dtype).unflatten(-1, (-1, self.numbers))
        return parts[..., 0], parts[..., 1:]

    def crps(self, quantiles: Tensor, target: Target) -> Tensor:
        """Twice the pinball loss, integrated over the levels and averaged over the targets."""
        errors = target.values[..., None] - quantiles
        pinball = errors * (self.levels - (errors < 0).to(errors.dtype))
        return 2 * masked_mean((pinball * self.shares).sum(-1), target.mask)

    def prediction(self, outputs: Tensor, noise: Noise, paths: int) -> Prediction:
        """The mean, and samples of the quantile function, which is linear between the levels."""
        mean, quantiles = self.split(outputs)
        steps = torch.arange(paths, device=mean.device)
        wanted = ((steps + 0.5) / paths).to(self.levels)
        above = torch.searchsorted(self.levels, wanted).clamp(1, len(LEVELS) - 1)
        low, high = self.levels[above - 1], self.levels[above]
        quantiles = quantiles.sort(-1).values
        between = ((wanted - low) / (high - low)).clamp(0, 1)
        values = quantiles[..., above - 1].lerp(quantiles[..., above], between)
        return Prediction(mean, noise.dealt(values))
