"""Cutting a table's series into samples: forecast windows, tiles, and the starts of series."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from datamodules.arrays import Array, starts_of, within
from datamodules.samples import Samples, Spans, Track
from datamodules.table.parse.durations import TOLERANCE, Extent
from datamodules.table.records.grid import since_start
from datamodules.table.records.records import Records

TRAINING_WINDOWS = 10_000  # beyond this many, they overlap less


class Stretches(NamedTuple):
    """For some series, the rows [first, end) that belong to one split."""

    series: Array
    first: Array
    end: Array


class Cutter:
    """Makes samples over one track. A sample's unit is its series.

    Args:
        records: The table.
        scale: The table's time that is 1 on a model's clock.
        calendar: [N, C] the covariates of each row.
        targets: The channels to forecast, if not all.
    """

    def __init__(
        self,
        records: Records,
        scale: float,
        calendar: Array | None = None,
        targets: Sequence[str] = (),
    ) -> None:
        self.records, self.scale = records, scale
        self.starts, self.ends = records.starts, records.starts + records.lengths
        self.track = Track(since_start(records) / scale, records.values, calendar, self.starts)
        self.target_track = self.track
        if targets:
            chosen = np.where(np.isin(records.channels, targets), records.values, np.nan)
            self.target_track = replace(self.track, values=chosen)

    def whole(self, series: Array) -> Stretches:
        """All rows of these series."""
        return Stretches(series, self.starts[series], self.ends[series])

    def between(self, earliest: float, before: float) -> Stretches:
        """The rows of every series in a period."""
        first, end = (
            self.starts + np.add.reduceat(self.records.times < time, self.starts, dtype=np.int64)
            for time in (earliest, before)
        )
        return Stretches(np.arange(len(first)), first, end)

    def first_cuts(self, context: Extent) -> Array:
        """[n] each series' first row that has a whole context before it; its end if none has."""
        if context.rows is not None:
            return np.minimum(self.starts + context.rows, self.ends)
        times = self.records.times[self.starts] + context.time
        return self._rows_from(np.arange(len(times)), times, "left")

    def windows(self, part: Stretches, context: Extent, horizon: Extent, overlap: bool) -> Samples:
        """Windows whose targets are in the stretches. A context may reach back before them.

        Without `overlap`, no row is a target twice.
        """
        first = np.maximum(part.first, self.first_cuts(context)[part.series])
        counts = np.maximum(part.end - first, 0)
        stride = int(max(-(-counts.sum() // TRAINING_WINDOWS) if overlap else counts.sum(), 1))
        # How far a duration reaches depends on where it starts, so every row is a candidate.
        apart = 1 if horizon.rows is None else min(stride, horizon.rows)
        counts = -(-counts // apart)
        series, limit = np.repeat(part.series, counts), np.repeat(part.end, counts)
        cut = np.repeat(first, counts) + within(counts) * apart
        if horizon.rows is None:
            end = self._rows_from(series, self.records.times[cut - 1] + horizon.time, "right")
            length = np.minimum(end, limit) - cut
            chosen = _walk(np.clip(length, 1, stride))
            series, cut, length = series[chosen], cut[chosen], length[chosen]
        else:
            length = np.minimum(horizon.rows, limit - cut)
        # On a grid, a whole horizon may be missing.
        empty = np.searchsorted(self._empty_rows, [cut, cut + length])
        samples = self.before(series, Spans(self.target_track, cut, length), context)
        return samples.take(np.flatnonzero(empty[1] - empty[0] < length))

    def before(self, series: Array, targets: Spans, context: Extent) -> Samples:
        """Samples whose context ends just before the row of the table at `targets.start`."""
        cut = targets.start
        if context.rows is None:
            start = self._rows_from(series, self.records.times[cut - 1] - context.time, "right")
            origin = self.track.times[cut - 1] - context.time / self.scale
        else:
            start = np.maximum(cut - context.rows, self.starts[series])
            origin = self.track.times[start]
        return Samples(Spans(self.track, start, cut - start), targets, series, origin=origin)

    def tiles(self, part: Stretches, rows: int) -> Samples:
        """The stretches in pieces of at most `rows`, each of which is its own target."""
        counts = -(-(part.end - part.first) // rows)
        start = np.repeat(part.first, counts) + within(counts) * rows
        spans = Spans(self.track, start, np.minimum(rows, np.repeat(part.end, counts) - start))
        return Samples(spans, spans, np.repeat(part.series, counts), origin=self.track.times[start])

    def around_each_row(self, rows: int) -> tuple[Samples, Array]:
        """Overlapping pieces of at most `rows`, and [N] the one that has each row mid-way."""
        lengths, stride = self.records.lengths, max(rows // 4, 1)
        latest = np.maximum(lengths - rows, 0)  # the offset of a series' last piece
        counts = -(-latest // stride) + 1
        series = np.arange(len(counts)).repeat(counts)
        start = self.starts[series] + np.minimum(within(counts) * stride, latest[series])
        spans = Spans(self.track, start, np.minimum(rows, lengths)[series])
        nearest = np.round((within(lengths) - (rows - 1) / 2) / stride).astype(int)
        pieces = starts_of(counts).repeat(lengths) + nearest.clip(0, (counts - 1).repeat(lengths))
        return Samples(spans, spans, series, origin=self.track.times[start]), pieces

    def beginnings(self, context: Extent, begins: Array, step: float | None) -> Spans:
        """Each series' rows within `context` of the time [n] at which it `begins`."""
        if context.rows is not None and step is None:
            ends = self.first_cuts(context)
        else:
            reach = (context.rows - TOLERANCE) * step if context.rows and step else context.time
            ends = self._rows_from(np.arange(len(begins)), begins + reach, "left")
        return Spans(self.track, self.starts, ends - self.starts)

    def until_last_reading(self, beginnings: Spans) -> Spans:
        """Each series' beginning, without the empty rows at its end."""
        rows = np.arange(1, len(self.track.times) + 1) * beginnings.covered()
        rows[self._empty_rows] = 0
        ends = np.maximum.reduceat(rows, self.starts)
        return replace(beginnings, length=(ends - self.starts).clip(0))

    def labelled(self, inputs: Spans, labels: Array) -> Spans:
        """Targets of one label [n] for each of the spans, with the covariates of its last row."""
        targets = Spans.labels(inputs, labels)
        if self.track.calendar is None:
            return targets
        last = inputs.start + np.maximum(inputs.length - 1, 0)
        return replace(targets, track=replace(targets.track, calendar=self.track.calendar[last]))

    @cached_property
    def _empty_rows(self) -> Array:
        return np.flatnonzero(np.isnan(self.target_track.values).all(1))

    def _rows_from(self, series: Array, times: Array, side: Literal["left", "right"]) -> Array:
        """Where each time would go among its series' rows. Complex numbers sort as pairs do."""
        owner = np.repeat(np.arange(len(self.starts)), self.records.lengths)
        pairs = owner + 1j * self.records.times
        rows: Array = pairs.searchsorted(series + 1j * times, side)
        return rows


def _walk(jumps: Array) -> Array:
    """The positions that are reached from 0, when each says how far away the next one is."""
    reached, position, ahead = [], 0, jumps.data
    while position < len(ahead):
        reached.append(position)
        position += ahead[position]
    return np.array(reached, np.int64)
