"""A table as series in time order, with a column for each channel."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from datamodules.arrays import Array, starts_of
from datamodules.errors import InputError
from datamodules.table.categories import shown
from datamodules.table.clock import Clock
from datamodules.table.contents import Contents, read_contents
from datamodules.table.covariates import Features, joined
from datamodules.table.gathering import Rows, at_times, sorted_rows
from datamodules.table.guessing.collisions import check_collisions
from datamodules.table.guessing.columns import Roles
from datamodules.table.guessing.magnitudes import needs_double
from datamodules.table.labels import Labels
from datamodules.table.reading import Reading, names_in
from datamodules.table.rounding import rounded, step_of
from datamodules.table.sheet import find_name, with_ids


@dataclass(frozen=True)
class Records:
    """n series end to end, in N rows. A row is a time at which its series has something."""

    source: str
    roles: Roles
    clock: Clock
    ids: list[str]  # [n]
    lengths: Array  # [n], at least 1
    times: Array  # [N]
    channels: list[str]
    values: Array  # [N, D], NaN where missing
    begins: Array  # [n] the time of the first row, even if empty; or as `data.start` has it
    labels: Labels | None  # [n] or [N]
    static: Features | None  # [n, S]
    known: Features | None  # [N, K]
    groups: Array | None  # [n]
    parts: Array | None  # [N] 0, 1 or 2 under the user's own split, or NaN
    uses: dict[str, str]  # of each column
    warnings: list[str]
    guesses: dict[str, Any]

    @property
    def starts(self) -> Array:
        """[n] each series' first row."""
        return starts_of(self.lengths)

    @property
    def form(self) -> str:
        """How the table was laid out."""
        return "long" if self.roles.variable else "wide" if self.roles.id else "single series"

    def with_rows(self, times: Array, lengths: Array, move: Callable[[Array], Array]) -> "Records":
        """Other rows, to which `move` takes each array [N, ...]."""
        labels, known = self.labels, self.known
        return replace(
            self,
            times=times,
            lengths=lengths,
            values=move(self.values),
            labels=labels._replace(values=move(labels.values))
            if labels and labels.per_step
            else labels,
            known=known and known._replace(values=move(known.values)),
            parts=None if self.parts is None else move(self.parts),
        )

    def with_known(self, channels: list[str]) -> "Records":
        """With these channels as inputs that are known in advance."""
        is_known = np.isin(self.channels, channels)
        if not is_known.any():
            return self
        if is_known.all():
            raise InputError(f"{self.source}: data.known leaves nothing to forecast.")
        moved = Features(
            [(n, None) for n in self.channels if n in channels], self.values[:, is_known]
        )
        return replace(
            self,
            channels=[name for name in self.channels if name not in channels],
            values=self.values[:, ~is_known],
            known=joined([self.known, moved]),
            uses=self.uses | {name: "known" for name in channels if name in self.uses},
        )

    def leave_out(self, series: Array, why: str) -> None:
        """Say that the series under a true mask are left out."""
        if names := [shown(self.ids[each]) for each in np.flatnonzero(series)]:
            self.warnings.append(with_ids(f"Left out {len(names):,} series {why}.", names))


def read_records(source: Path | pd.DataFrame, reading: Reading) -> Records:
    """Read a table. What is left out or merged on the way is told in `warnings`."""
    read = read_contents(source, reading)
    pa.default_memory_pool().release_unused()  # the text was the larger part of the memory
    rows, values = _gathered(read, reading)
    lengths = np.bincount(rows.series, minlength=len(read.ids.names))
    if empty := [shown(read.ids.names[code]) for code in np.flatnonzero(lengths == 0)]:
        warning = f"Left out {len(empty):,} series without any reading."
        read.spare.warnings.append(with_ids(warning, empty))
    kept, labels, known = np.flatnonzero(lengths), read.labels, read.known
    if labels:
        each = _step_labels(read, rows, reading) if labels.per_step else labels.values[kept]
        labels = labels._replace(values=each)
    records = Records(
        source=read.spare.source,
        roles=read.roles,
        clock=read.clock,
        ids=[read.ids.names[code] for code in kept],
        lengths=lengths[kept],
        times=rows.times,
        channels=read.found.channels,
        values=values,
        begins=read.begins[kept],
        labels=labels,
        static=read.static and read.static.take(kept),
        known=known and known._replace(values=np.stack([*map(rows.merged, known.values.T)], 1)),
        groups=None if read.groups is None else read.groups[kept],
        parts=None if read.parts is None else rows.merged(read.parts, "last"),
        uses=read.uses,
        warnings=read.spare.warnings,
        guesses=read.spare.guesses,
    )
    variables = [find_name(name, records.channels) for name in names_in(reading.known)]
    return records.with_known(list(filter(None, variables)))


def _gathered(read: Contents, reading: Reading) -> tuple[Rows, Array]:
    """The rows, at rounded times if that is asked for, and their values [N, D]."""
    sheet, how = read.spare, reading.repeats or "mean"
    rows = exact = sorted_rows(read.ids.codes, read.times, read.kept)
    if step := step_of(reading.every, read.clock):
        rows = at_times(exact, rounded(exact.times, read.clock, step, reading, sheet.guesses))
    values, repeats = rows.values(sheet.source, read.found, how)
    if repeats and reading.repeats is None:
        check_collisions(sheet, read.roles, exact, read.found)
    if repeats:
        verb = {"mean": "Averaged", "sum": "Summed", "last": "Kept the last of"}[how]
        sheet.warnings.append(
            f"{verb} {repeats:,} repeated readings with an earlier one of the same series, "
            f"channel and {'step' if step else 'time'}."
        )
    is_double = values.dtype == np.float64 and needs_double(values)
    return rows, values if is_double else values.astype(np.float32, copy=False)


def _step_labels(read: Contents, rows: Rows, reading: Reading) -> Array:
    """[N]. A step that several times were rounded to has the last of their labels."""
    assert read.labels is not None
    given, labels = read.labels.values, rows.merged(read.labels.values, "last")
    differs = np.abs(labels[rows.row] - given[rows.order]) > 0
    if differs.any() and reading.repeats is None and not step_of(reading.every, read.clock):
        row = rows.row[differs.argmax()]
        raise InputError(
            f"{read.spare.source}: series {shown(read.ids.names[rows.series[row]])!r} has two "
            f"labels at the time {read.clock.written(rows.times[[row]])[0]}. Check data.id and "
            "data.time."
        )
    return labels
