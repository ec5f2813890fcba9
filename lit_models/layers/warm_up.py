"""The rising weight of a variational model's KL term."""

from typing import Any

import torch
from torch import Tensor, nn


class WarmUp(nn.Module):
    """Scales a term of the loss by a weight that rises to 1 over the first `steps` steps.

    A step is a backward pass through the term. The count is in the state dict, so it needs no
    trainer and survives a resume.

    >>> ramp, term = WarmUp(), torch.tensor(1.0, requires_grad=True)
    >>> [float(torch.autograd.grad(ramp(term, 3), term)[0]) for _ in range(5)]
    [0.25, 0.5, 0.75, 1.0, 1.0]
    """

    taken: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("taken", torch.zeros((), dtype=torch.int64))

    @torch.compiler.disable  # which cannot trace the hook
    def forward(self, term: Tensor, steps: int) -> Tensor:
        weighted = term * ((self.taken + 1) / (steps + 1)).clamp(max=1)
        if weighted.requires_grad:
            weighted.register_hook(self._count)
        return weighted

    def _count(self, gradient: Tensor) -> None:
        self.taken += 1

    def _load_from_state_dict(self, state: dict[str, Any], prefix: str, *rest: Any) -> None:
        # A checkpoint from before the count was stored is taken to be past its warm-up.
        state.setdefault(f"{prefix}taken", torch.tensor(2**31))
        super()._load_from_state_dict(state, prefix, *rest)
