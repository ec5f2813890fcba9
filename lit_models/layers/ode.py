"""Solving an ODE over a gap that differs from series to series."""

from collections.abc import Callable
from typing import Literal

import torch
from torch import Tensor
from torchdiffeq import odeint

FixedMethod = Literal["euler", "midpoint", "heun2", "heun3", "rk4"]
AdaptiveMethod = Literal["dopri5", "dopri8", "bosh3", "fehlberg2", "adaptive_heun"]
Method = Literal[FixedMethod, AdaptiveMethod]
Drift = Callable[[Tensor], Tensor]


def evolve(drift: Drift, state: Tensor, gap: Tensor, method: Method, steps: int = 1) -> Tensor:
    """The solution of dh/dt = drift(h) from states [B, H] after each one's own gap [B, 1].

    Rescaling each gap to [0, 1] lets one call serve all the clocks. A fixed method takes `steps`
    equal steps. An adaptive one chooses its steps for the batch, so that a result depends on its
    batch-mates within the tolerance.
    """
    if method == "euler":  # torchdiffeq's set-up would cost more than the step itself
        step = gap if steps == 1 else gap / steps
        for _ in range(steps):
            state = torch.addcmul(state, step, drift(state))
        return state
    grid = torch.linspace(0, 1, steps + 1, device=state.device, dtype=gap.dtype)
    path: Tensor = odeint(
        lambda _, at: gap * drift(at), state, grid, method=method, rtol=1e-5, atol=1e-6
    )
    return path[-1]
