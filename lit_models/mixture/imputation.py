"""DGM²'s pre-imputation layer."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from datamodules.batch import Series
from datamodules.info import DataInfo

EPSILON = 1e-6  # with no reading nearby, Eq. 3 is 0/0; this makes it 0, the training mean
FARTHEST = 30.0  # a smaller kernel than exp(-30) is nothing beside EPSILON, and slow once denormal


class KernelImputation(nn.Module):
    """Fills gaps with a Gaussian-kernel average over time and channels (Eqs. 2 and 3)."""

    def __init__(self, info: DataInfo) -> None:
        super().__init__()
        channels = len(info.channels)
        self.time_step, self.regular = info.time_step, info.regular
        self.raw_alpha = nn.Parameter(torch.full((channels,), -1.0))  # α = softplus of this
        self.rho = nn.Parameter(torch.zeros(channels, channels))  # its diagonal is not used

    def forward(self, series: Series) -> Tensor:
        """[B, T, D]: the readings, with estimates between them."""
        mask = series.mask.to(series.values.dtype)
        pairs = torch.stack([series.values, mask]).permute(3, 2, 0, 1)  # [D, T, 2, B]
        if self.regular:  # one kernel serves the whole batch
            steps = torch.arange(mask.shape[1], device=mask.device, dtype=mask.dtype)
            sums = (self._kernel(steps[None])[:, 0] @ pairs.flatten(2)).view(pairs.shape)
            weighted, intensity = sums.permute(2, 3, 1, 0)
        else:
            sums = self._kernel(series.times / self.time_step) @ pairs.permute(0, 3, 1, 2)
            weighted, intensity = sums.permute(3, 1, 2, 0)
        # Eq. 2 divides by the intensity and Eq. 3 multiplies by it again, so neither is done.
        own = torch.eye(len(self.rho), device=mask.device, dtype=torch.bool)
        merged = weighted @ self.rho.masked_fill(own, 1.0).T
        estimate = merged / (intensity.sum(-1, keepdim=True) + EPSILON)
        return series.values.where(series.mask, estimate)

    @torch.no_grad()
    def start_from(self, values: Tensor, mask: Tensor) -> None:
        """Set ρ to the correlations of rows [N, D], each over the rows that have both channels."""
        squares = values.square().T @ mask
        self.rho.copy_(values.T @ values / ((squares * squares.T).sqrt() + EPSILON))

    def _kernel(self, times: Tensor) -> Tensor:
        """[D, B, T, T] from times [B, T]."""
        distance = (times[:, :, None] - times[:, None]).square()
        exponent = functional.softplus(self.raw_alpha)[:, None, None, None] * distance
        return torch.exp(-exponent.clamp(max=FARTHEST)) * (exponent < FARTHEST)
