"""Batches of a split, for one process of however many."""

import math
from collections.abc import Callable, Iterator

import numpy as np
import torch

from datamodules.batch import Batch
from datamodules.samples import Array, Samples

# Training batches are sorted by length within pools of this many: little padding, still random.
POOL_BATCHES = 16


class Loader:
    """Cuts global batches and yields this process's part of each.

    It is deliberately no `DataLoader`: Lightning would wrap that in a sampler that repeats
    samples to even out the processes. Here each sample is served once. A process whose part is
    empty gets a filler without targets, so all take the same number of steps and none hangs.

    Args:
        samples: The split.
        batch_size: Samples in a batch, over all processes together.
        shuffle: Gives the seed of the coming pass. Without it the order is fixed.
        rank: This process.
        processes: How many share each batch.
    """

    def __init__(
        self,
        samples: Samples,
        batch_size: int,
        shuffle: Callable[[], tuple[int, ...]] | None = None,
        rank: int = 0,
        processes: int = 1,
    ) -> None:
        self.samples, self.batch_size, self.shuffle = samples, batch_size, shuffle
        self.rank, self.processes = rank, processes

    def __len__(self) -> int:
        return math.ceil(len(self.samples) / self.batch_size)

    def __iter__(self) -> Iterator[Batch]:
        if self.processes == 1:
            yield from map(self.samples.batch, self._global_batches())
            return
        targets = self.samples.targets.observed()
        for rows in self._global_batches():
            own = rows[self.rank :: self.processes]
            share = targets[own].sum() / max(targets[rows].sum(), 1)
            batch = self.samples.batch(own) if len(own) else _filler(self.samples.batch(rows[:1]))
            yield batch._replace(weight=float(share * self.processes))

    def _global_batches(self) -> list[Array]:
        length = self.samples.inputs.length
        if self.shuffle is None:
            return _chunks(np.argsort(length, kind="stable"), self.batch_size)
        rng = np.random.default_rng(self.shuffle())
        batches = [
            rows
            for pool in _chunks(rng.permutation(len(length)), POOL_BATCHES * self.batch_size)
            for rows in _chunks(pool[np.argsort(length[pool], kind="stable")], self.batch_size)
        ]
        return [batches[position] for position in rng.permutation(len(batches))]


def _chunks(rows: Array, size: int) -> list[Array]:
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def _filler(batch: Batch) -> Batch:
    target = batch.target._replace(mask=torch.zeros_like(batch.target.mask))
    return batch._replace(target=target, rows=torch.full_like(batch.rows, -1))
