"""How much a training batch counts.

A loss is a mean over its batch, and batches hold series of like length. If all batches weighed the
same, an hour of a short stay would count many times an hour of a long one.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import torch
from torch import Tensor, distributed
from torch.optim import Optimizer

_TINY = 1e-12  # stands in for the weight of a batch without targets, so that it can divide


class Weighting:
    """Weighs the losses of training steps, and keeps their sums. It never waits for the device."""

    def __init__(self) -> None:
        self.unclipped: float | Tensor = 0.0  # the global batches' weights since the last update
        self.batches = 0  # how many those are
        self.loss: float | Tensor = 0.0  # the weighted losses of this epoch
        self.steps = 0

    def weigh(self, loss: Tensor, weight: float, by_targets: bool) -> Tensor:
        """This process's loss, such that the average over processes is the global batch's.

        That is then in proportion to its targets, if `by_targets`. `weight` is `Batch.weight`.
        """
        whole: float | Tensor = max(weight, _TINY)
        if distributed.is_initialized():
            total = torch.full((), weight, device=loss.device)
            distributed.all_reduce(total)
            whole = (total / distributed.get_world_size()).clamp(min=_TINY)
        if by_targets:
            loss = weight * loss
            self.unclipped, self.batches = self.unclipped + whole, self.batches + 1
        elif distributed.is_initialized():
            loss = weight / whole * loss
        self.loss, self.steps = self.loss + loss.detach(), self.steps + 1
        return loss

    @contextmanager
    def undone(self, optimizer: Optimizer) -> Iterator[None]:
        """For that long, the gradients are those of a mean over the targets of this update.

        A clip of the weighted gradients would cut the heavy batches back to the light ones.
        """
        gradients = [
            parameter.grad
            for group in optimizer.param_groups
            for parameter in group["params"]
            if parameter.grad is not None
        ]
        if not (self.batches and gradients):
            yield
            return
        weight, self.unclipped, self.batches = self.unclipped / self.batches, 0.0, 0
        torch._foreach_mul_(gradients, 1 / weight)
        yield
        torch._foreach_mul_(gradients, weight)

    def end_epoch(self) -> float | Tensor | None:
        """The mean loss of the steps since the last call, if there were any."""
        mean = self.loss / self.steps if self.steps else None
        self.loss, self.steps = 0.0, 0
        return mean
