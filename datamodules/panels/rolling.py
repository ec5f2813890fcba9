"""The rolling-window protocol that all panels share (Salinas et al. 2019)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pydantic import PositiveInt

from datamodules.arrays import Array
from datamodules.base import DataModule, Loaded
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.loader import Loader
from datamodules.samples import Samples, Splits, Track
from datamodules.windowing import cycles, sliding

# The copula models estimate each series' distribution from this many rows, so all get as many.
LEAST_HISTORY = 100
# Scoring holds about 100 sample paths for each target, several times over.
TARGETS_SCORED_AT_ONCE = 100_000


@dataclass(frozen=True)
class Protocol:
    """A panel's standard settings. Lengths count grid steps."""

    horizon: int
    lags: tuple[int, ...]
    season: int | None
    periods: tuple[float, ...]  # of the calendar features, in days
    val_windows: int

    def track(self, steps: Array, dates: Array, values: Array) -> Track:
        """Values [N, D] at consecutive steps [N], with the calendar features of their dates."""
        days = (dates - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
        return Track(steps, values, cycles(*(days / period for period in self.periods)))


class RollingPanel(DataModule):
    """Trains on all windows of the past, then forecasts a span one horizon after another.

    Args:
        context: Steps that a model conditions on; by default the standard horizon. An input has
            the largest lag more, and at least 100 steps.
        horizon: Steps forecast; by default the standard. The test span stays the same.
        val_windows: Horizons cut from the end of training for validation.
    """

    protocol: Protocol

    def __init__(
        self,
        *,
        context: PositiveInt | None = None,
        horizon: PositiveInt | None = None,
        val_windows: PositiveInt | None = None,
        batch_size: PositiveInt = 32,
        **shared: Any,
    ) -> None:
        super().__init__(batch_size=batch_size, **shared)
        self.context = context or self.protocol.horizon
        self.horizon = horizon or self.protocol.horizon
        self.val_windows = val_windows or self.protocol.val_windows

    def rolled(self, past: Track, tested: Track, span: range, **described: Any) -> Loaded:
        """Test on the steps `span` of one track; train and validate on what `past` has before.

        `described` goes into the `DataInfo`, and must name the `channels`.
        """
        protocol = self.protocol
        history = max(self.context + max(protocol.lags), LEAST_HISTORY)
        start, end = int(past.times[0]), min(int(past.times[-1]) + 1, span.start)
        val_start = end - self.val_windows * self.horizon
        if len(span) < self.horizon:
            raise InputError(f"data.horizon={self.horizon} exceeds the {len(span)} test steps.")
        for which, found, needed in (
            ("training", val_start - start - self.horizon, "data.val_windows or data.context"),
            ("test", span.start - int(tested.times[0]), "data.context"),
        ):
            if found < history:
                raise InputError(
                    f"There are {max(found, 0)} steps of history for a {which} window, and it "
                    f"needs {history}: the context of {self.context} plus the largest lag of "
                    f"{max(protocol.lags)}, and at least {LEAST_HISTORY}. Lower {needed}, or "
                    "give longer series."
                )
        splits = Splits(
            self._windows(past, range(start, val_start), history, stride=1),
            self._windows(past, range(val_start, end), history, self.horizon),
            self._windows(tested, span, history, self.horizon),
        )
        info = DataInfo(
            task="forecast",
            regular=True,
            season=protocol.season,
            lags=protocol.lags,
            context=self.context,
            headline="crps",
            extra_metrics=("probabilistic",),
            **described,
        )
        return Loaded(splits, info)

    def val_dataloader(self) -> Loader:
        return self._for_scoring(self.splits.val)

    def test_dataloader(self) -> Loader:
        return self._for_scoring(self.splits.test)

    def _for_scoring(self, samples: Samples) -> Loader:
        """Batches that shrink as the panel widens. No score depends on their size."""
        rank, processes = self._place()
        each = max(TARGETS_SCORED_AT_ONCE // (self.horizon * len(self.info.channels)), 1)
        return Loader(samples, min(self.batch_size, each * processes), None, rank, processes)

    def _windows(self, track: Track, span: range, history: int, stride: int) -> Samples:
        first, end = span.start - track.times[0], span.stop - track.times[0]
        samples = sliding(track, first, end, history, self.horizon, stride)
        return replace(samples, units=track.times[samples.units])  # comparable between tracks
