"""A batch without its padding, in the order in which a loop over rows meets it."""

from bisect import bisect_right
from collections.abc import Sequence

import torch
from torch import Tensor


class Packing:
    """Row 0 of every series, then row 1 of each that has one, and so on: N rows in all.

    The series are sorted longest first, so those still running are always the leading ones. An
    empty series keeps one row of padding, so that it has a final state like any other.

    Args:
        lengths: [B] the rows of each series.
        steps: T, the rows of the padded batch. By default those of the longest series.
        figures: Vectors that the loop will branch on. They come to the host with the lengths, as
            the lists in `fetched`, so that a batch waits for the device only once.
    """

    @torch.compiler.disable  # it works on the host, with sizes that follow the data
    def __init__(
        self, lengths: Tensor, steps: int | None = None, figures: Sequence[Tensor] = ()
    ) -> None:
        lengths, self.order = lengths.clamp(min=1).sort(descending=True, stable=True)
        descending, *self.fetched = _on_host(lengths, *figures)
        ascending, longest = descending[::-1], int(descending[0])
        self.shape = (len(lengths), steps or longest)
        self.sizes = [len(lengths) - bisect_right(ascending, step) for step in range(longest)]

        sizes = (torch.arange(longest, device=lengths.device)[:, None] < lengths).sum(1)
        self.starts = sizes.cumsum(0) - sizes  # where each step's rows begin
        places = torch.arange(sum(self.sizes), device=lengths.device)
        step = torch.searchsorted(self.starts, places, right=True) - 1
        self.rows = (self.order[places - self.starts[step]], step)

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

    def places(self, rows: Tensor) -> Tensor:
        """Where rows [B, Q] of the series lie among the N."""
        return self.starts[rows] + self.order.argsort()[:, None]


def _on_host(*vectors: Tensor) -> list[list[float]]:
    joined = torch.cat([vector.detach().float() for vector in vectors]).cpu()
    return [part.tolist() for part in joined.split([len(vector) for vector in vectors])]
