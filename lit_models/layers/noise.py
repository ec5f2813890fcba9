"""Random draws that, in evaluation, belong to the sample and not to the batch.

A sampled prediction must be the same whatever the batch size or the number of processes, so each
sample has generators of its own. A row's draws do not depend on how many rows follow it, which
makes padding harmless. Training draws from torch's global generator.
"""

import numpy as np
import torch
from torch import Tensor

from datamodules.batch import Query

_EDGE = 2.0**-24  # keeps logarithms and quantiles finite


class Noise:
    """Draws for one call of a model. Each draw is a new stream, so make them in a fixed order."""

    def __init__(self, query: Query, training: bool) -> None:
        self.like = query.times
        self.seeds = None if training else query.seeds.tolist()
        self.stream = 0

    def uniform(self, rows: int, *shape: int) -> Tensor:
        """[B, rows, *shape] in (0, 1). Only `rows` may vary from batch to batch."""
        like, self.stream = self.like, self.stream + 1
        if self.seeds is None:
            draws = torch.rand(len(like), rows, *shape, device=like.device, dtype=like.dtype)
        else:
            stacked = np.empty((len(like), rows, *shape), np.float32)
            for seed, part in zip(self.seeds, stacked, strict=True):
                np.random.default_rng([seed, self.stream]).random(dtype=np.float32, out=part)
            draws = torch.from_numpy(stacked).to(like)
        return draws.clamp_(_EDGE, 1 - _EDGE)

    def normal(self, rows: int, *shape: int) -> Tensor:
        """[B, rows, *shape], standard normal."""
        return self.uniform(rows, *shape).mul_(2).sub_(1).erfinv_().mul_(2**0.5)

    def dealt(self, values: Tensor) -> Tensor:
        """Paths [S, B, Q, K] from S values [B, Q, K, S] a target, each target's in random order.

        Evenly spaced quantiles give a distribution more exactly than as many independent draws.
        Dealt out in this way, they make paths that are independent between rows and outputs.
        """
        order = self.uniform(*values.shape[1:]).argsort(dim=-1, stable=True)
        return values.gather(-1, order).movedim(-1, 0)
