"""Muon for the hidden matrices and AdamW for the rest, as one optimiser; and their schedule."""

import math
from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor, nn

MOMENTUM = 0.95
WARM_UP = 0.05  # of all steps


class Hidden(nn.Linear):
    """A linear layer whose matrix Muon trains."""


def parameter_groups(model: nn.Module) -> list[dict[str, Any]]:
    """The hidden matrices, the other weights, and the parameters that do not decay."""
    hidden, weights, others = [], [], []
    for module in model.modules():
        for name, parameter in module.named_parameters(recurse=False):
            if not name.endswith("weight"):
                others.append(parameter)
            elif isinstance(module, Hidden):
                hidden.append(parameter)
            else:
                weights.append(parameter)
    return [
        {"params": hidden, "muon": True},
        {"params": weights},
        {"params": others, "weight_decay": 0.0},
    ]


class Muon(torch.optim.AdamW):
    """AdamW, but Muon (Jordan et al. 2024) in the groups that have `"muon": True`.

    Muon steps along a matrix's momentum with its singular values set to about 1. The step is scaled
    to the size of AdamW's (Liu et al. 2025), so that one learning rate serves both. torch's own
    `Muon` computes in 16 bits, which many CPUs do slowly, and would be a second optimiser.
    """

    def step(self, closure: Callable[[], Any] | None = None) -> Any:
        with torch.enable_grad():
            loss = None if closure is None else closure()
        groups = self.param_groups
        self.param_groups = [group for group in groups if not group.get("muon")]
        try:
            super().step()
        finally:
            self.param_groups = groups
        for group in groups:
            if group.get("muon"):
                self._muon_step(group)
        return loss

    @torch.no_grad()
    def _muon_step(self, group: dict[str, Any]) -> None:
        for matrix in group["params"]:
            if matrix.grad is None:
                continue
            state = self.state[matrix]
            if not state:  # AdamW expects a step count when it loads any state
                state.update(momentum=torch.zeros_like(matrix), step=torch.zeros((), device="cpu"))
            state["momentum"].lerp_(matrix.grad, 1 - MOMENTUM)
            update = _on_whole(orthogonalised, matrix.grad.lerp(state["momentum"], MOMENTUM))
            matrix.mul_(1 - group["lr"] * group["weight_decay"])
            matrix.sub_(update, alpha=group["lr"] * 0.2 * max(matrix.shape) ** 0.5)


def orthogonalised(matrix: Tensor) -> Tensor:
    """The matrix with its singular values moved near 1, by five Newton-Schulz steps."""
    if len(matrix) > matrix.shape[1]:
        return orthogonalised(matrix.T).T
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        polynomial = gram.addmm(gram, gram, beta=-4.775, alpha=2.0315)
        matrix = matrix.addmm(polynomial, matrix, beta=3.4445)
    return matrix


def warm_cosine(step: int, steps: int) -> float:
    """The share of the learning rate: it rises over the first steps, and then falls to 0."""
    warmth = min((step + 1) / (WARM_UP * steps), 1)
    return warmth * (1 + math.cos(math.pi * min(step / steps, 1))) / 2


def _on_whole(function: Callable[[Tensor], Tensor], matrix: Any) -> Tensor:
    """Applies a function of a whole matrix to one that FSDP may have sharded."""
    if not hasattr(matrix, "full_tensor"):
        return function(matrix)
    whole = type(matrix).from_local(function(matrix.full_tensor()), matrix.device_mesh)
    sharded: Tensor = whole.redistribute(placements=matrix.placements)
    return sharded
