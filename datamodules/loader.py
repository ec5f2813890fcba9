"""Batches of a split, for one process of however many."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np
import torch

from datamodules.arrays import Array
from datamodules.batch import Batch
from datamodules.errors import InputError
from datamodules.samples import Samples

# Training batches are sorted by length within pools of this many: little padding, still random.
POOL_BATCHES = 16
# A series is outsized when it has more rows than this, and than this many times the median.
OUTSIZED_ROWS, OUTSIZED_RATIO = 1000, 8
MOST_PADDED = 250_000_000  # series × rows × channels in one batch


class Loader:
    """Cuts global batches and yields this process's part of each.

    It is deliberately no `DataLoader`: Lightning would wrap that in a sampler that repeats
    samples to even out the processes. Here each sample is served once. A process whose part is
    empty gets a filler without targets, so all take the same number of steps and none hangs.

    Outsized series are batched apart, half as many for each doubling of their length, so that one
    very long series pads no others.

    A part's `weight` is its count of targets over the mean count of all parts. That mean is the
    same in every pass, so each target counts once, also when a pass is cut short.

    Args:
        samples: The split.
        batch_size: Samples in a batch, over all processes together.
        shuffle: Gives the seed of the coming pass. Without it the order is fixed.
        rank: This process.
        processes: How many share each batch.
        epoch_batches: Makes a shuffled epoch this many batches. Each goes on where the one before
            ended, through as many passes as it takes. The seed must end in the epoch's number.
    """

    def __init__(
        self,
        samples: Samples,
        batch_size: int,
        shuffle: Callable[[], tuple[int, ...]] | None = None,
        rank: int = 0,
        processes: int = 1,
        epoch_batches: int | None = None,
    ) -> None:
        self.samples, self.batch_size, self.shuffle = samples, batch_size, shuffle
        self.rank, self.processes, self.epoch_batches = rank, processes, epoch_batches
        check_padding(samples, batch_size)

    def __len__(self) -> int:
        return self.epoch_batches or self._pass_batches

    def __iter__(self) -> Iterator[Batch]:
        for rows in self._epoch():
            own = rows[self.rank :: self.processes]
            batch = self.samples.batch(own) if len(own) else _filler(self.samples.batch(rows[:1]))
            yield batch._replace(weight=float(self._weights[own].sum()))

    @cached_property
    def _weights(self) -> Array:
        """[n] what each sample adds to the weight of its part."""
        targets = self.samples.targets.observed()
        weights: Array = targets * (self._pass_batches * self.processes / max(targets.sum(), 1))
        return weights

    @cached_property
    def _pass_batches(self) -> int:
        groups = _size_groups(self.samples, self.batch_size)
        return sum(math.ceil(len(rows) / size) for rows, size in groups)

    def _epoch(self) -> Iterable[Array]:
        """The samples of each global batch."""
        seed = self.shuffle() if self.shuffle else None
        if seed is None or self.epoch_batches is None:
            return self._pass(seed)
        first, served = divmod(seed[-1] * self.epoch_batches, self._pass_batches)
        passes = (self._pass((*seed[:-1], number)) for number in itertools.count(first))
        return itertools.islice(itertools.chain.from_iterable(passes), served, served + len(self))

    def _pass(self, seed: tuple[int, ...] | None) -> list[Array]:
        length, groups = self.samples.inputs.length, _size_groups(self.samples, self.batch_size)

        def by_length(rows: Array, size: int) -> list[Array]:
            return _chunks(rows[np.argsort(length[rows], kind="stable")], size)

        if seed is None:
            return [batch for rows, size in groups for batch in by_length(rows, size)]
        rng = np.random.default_rng(seed)
        batches = [
            batch
            for rows, size in groups
            for pool in _chunks(rng.permutation(rows), POOL_BATCHES * size)
            for batch in by_length(pool, size)
        ]
        return [batches[position] for position in rng.permutation(len(batches))]


def check_padding(samples: Samples, batch_size: int) -> None:
    """Refuse a split that could give a batch too large to hold."""
    channels = samples.inputs.track.values.shape[1]
    for rows, size in _size_groups(samples, batch_size):
        count = min(size, len(rows))
        steps = int(max(samples.inputs.length[rows].max(), samples.targets.length[rows].max()))
        if count * steps * channels > MOST_PADDED:
            raise InputError(
                f"A batch of {count:,} series × {steps:,} rows × {channels:,} channels is over the "
                f"limit of {MOST_PADDED:,} values. Lower data.batch_size or data.context."
            )


def _size_groups(samples: Samples, batch_size: int) -> list[tuple[Array, int]]:
    """The samples that may share a batch, each with its batch size. Most data has one group."""
    length = samples.inputs.length
    if not len(length):
        return []
    usual = max(OUTSIZED_ROWS, OUTSIZED_RATIO * float(np.median(length)))
    doublings = np.ceil(np.log2(np.maximum(length / usual, 1))).astype(int)
    return [
        (np.flatnonzero(doublings == count), max(batch_size >> int(count), 1))
        for count in np.unique(doublings)
    ]


def _chunks(rows: Array, size: int) -> list[Array]:
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def _filler(batch: Batch) -> Batch:
    target = batch.target._replace(mask=torch.zeros_like(batch.target.mask))
    return batch._replace(target=target, rows=torch.full_like(batch.rows, -1))
