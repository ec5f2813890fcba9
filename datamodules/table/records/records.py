"""A table as series in time order, with a column for each channel."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np

from datamodules.arrays import Array, starts_of
from datamodules.errors import InputError
from datamodules.table.columns.covariates import Features, joined
from datamodules.table.options import FIRST_READING, ROW
from datamodules.table.parse.categories import shown
from datamodules.table.parse.clock import Clock
from datamodules.table.sheet import with_ids


@dataclass(frozen=True)
class Records:
    """n series end to end, in N rows. A row is a time at which its series has something."""

    source: str
    clock: Clock
    ids: list[str]  # [n]
    lengths: Array  # [n], at least 1
    times: Array  # [N]
    channels: list[str]
    values: Array  # [N, D], NaN where missing
    begins: Array  # [n] the time of the first row, even if empty; or that in `data.start`'s column
    labels: Array | None  # [n]
    step_labels: Array | None  # [N]
    static: Features | None  # [n, S]
    known: Features | None  # [N, K]
    groups: Array | None  # [n]
    parts: Array | None  # [N] 0, 1 or 2 under the user's own split, or NaN
    repeats: int  # readings that were merged with an earlier one
    notes: tuple[str, ...]  # what was left out, moved or merged

    @property
    def starts(self) -> Array:
        """[n] each series' first row."""
        return starts_of(self.lengths)

    @property
    def lasts(self) -> Array:
        """[n] each series' last row."""
        return np.cumsum(self.lengths) - 1

    def noting(self, *notes: str) -> "Records":
        """The same records with further notes."""
        return replace(self, notes=(*self.notes, *notes))

    def with_rows(self, times: Array, lengths: Array, move: Callable[[Array], Array]) -> "Records":
        """Other rows, to which `move` takes each array [N, ...]."""
        return replace(
            self,
            times=times,
            lengths=lengths,
            values=move(self.values),
            step_labels=None if self.step_labels is None else move(self.step_labels),
            known=self.known and self.known._replace(values=move(self.known.values)),
            parts=None if self.parts is None else move(self.parts),
        )

    def where(self, kept: Array) -> "Records":
        """The rows under a true mask, which must leave each series some."""
        lengths = np.add.reduceat(kept, self.starts, dtype=np.int64)
        return self.with_rows(self.times[kept], lengths, lambda column: column[kept])

    def with_known(self, channels: Collection[str]) -> "Records":
        """With these channels as inputs that are known in advance."""
        is_known = np.isin(self.channels, list(channels))
        if not is_known.any():
            return self
        if is_known.all():
            raise InputError(f"{self.source}: data.known leaves nothing to forecast.")
        names = [name for name in self.channels if name in channels]
        moved = Features([(name, None) for name in names], self.values[:, is_known])
        return replace(
            self,
            channels=[name for name in self.channels if name not in channels],
            values=self.values[:, ~is_known],
            known=joined([self.known, moved]),
        )

    def context_starts(self, start: str | None) -> Array:
        """[n] the time from which each series' context counts, for early prediction."""
        if start == FIRST_READING:
            first: Array = self.times[self.starts]
            return first
        return stated_starts(self.begins, start, self.clock)

    def left_out(self, series: Array, why: str) -> list[str]:
        """The note that the series under a true mask are left out, if there are any."""
        names = [shown(self.ids[each]) for each in np.flatnonzero(series)]
        return [with_ids(f"Left out {len(names):,} series {why}.", names)] if names else []


def stated_starts(begins: Array, start: str | None, clock: Clock) -> Array:
    """[n] the time that `data.start` gives, or else each series' own beginning."""
    is_time = start not in (None, ROW) and str(start).lstrip("-")[:1].isdigit()
    return np.full(len(begins), clock.read("start", str(start))) if is_time else begins
