"""The learned embedding of time that attention models share."""

import math

import torch
from torch import Tensor, nn


class TimeEmbedding(nn.Module):
    """φ_j(t) = sin(w_j t + b_j), with t counted in spans (Shukla and Marlin 2021, Eq. 1).

    It starts as sine and cosine pairs of 48 down to 4.8 radians a span, the fixed embedding of
    mTAN's code. The papers start with |w| < 1, where all features are nearly linear in t and take
    hundreds of epochs to tell near times apart.

    Args:
        span: The time that counts as 1.
        width: How many features.
        calendar: How many calendar covariates shift the phases.
        linear: Whether feature 0 is w t + b, without the sine.
    """

    def __init__(self, span: float, width: int, calendar: int = 0, linear: bool = True) -> None:
        super().__init__()
        self.span, self.linear = span, int(linear)
        self.angles = nn.Linear(1 + calendar, width)
        wave = torch.arange(width - self.linear)
        with torch.no_grad():
            self.angles.weight[self.linear :, 0] = 48 * 10 ** (-2 * (wave // 2) / width)
            self.angles.bias[self.linear :] = wave % 2 * math.pi / 2

    def forward(self, times: Tensor, calendar: Tensor | None = None) -> Tensor:
        """[..., width] from times [...] and covariates [..., C]."""
        when = times[..., None] / self.span
        with torch.autocast(times.device.type, enabled=False):  # half precision blurs the phases
            angles = self.angles(when if calendar is None else torch.cat([when, calendar], -1))
        return torch.cat([angles[..., : self.linear], angles[..., self.linear :].sin()], -1)
