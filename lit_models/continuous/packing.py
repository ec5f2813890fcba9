"""A batch without its padding, in the order in which a loop over rows meets it."""

from collections.abc import Sequence

import torch
from torch import Tensor


class Packing:
    """Row 0 of every series, then row 1 of each that has one, and so on: N rows in all.

    The series are sorted longest first, so those still running are always the leading ones. An
    empty series keeps one row of padding, so that it has a final state like any other.

    Args:
        lengths: [B] the rows of each series.
        steps: T, the rows of the padded batch.
    """

    def __init__(self, lengths: Tensor, steps: int) -> None:
        self.shape = (len(lengths), steps)
        lengths, self.order = lengths.clamp(min=1).sort(descending=True, stable=True)
        running = torch.arange(steps, device=lengths.device)[:, None] < lengths  # [T, B]
        step, rank = running.nonzero(as_tuple=True)
        self.rows = (self.order[rank], step)
        self.sizes: list[int] = [size for size in running.sum(1).tolist() if size]

    def pack(self, padded: Tensor) -> Tensor:
        """[N, ...] from [B, T, ...]."""
        return padded[self.rows]

    def unpack(self, steps: Sequence[Tensor]) -> Tensor:
        """[B, T, H], with 0 on padding, from the running series' states at each step."""
        packed = torch.cat(list(steps))
        return packed.new_zeros(*self.shape, packed.shape[1]).index_put(self.rows, packed)

    def unsort(self, states: Tensor) -> Tensor:
        """States [B, H] of the sorted series, back in the batch's order."""
        return states[self.order.argsort()]
