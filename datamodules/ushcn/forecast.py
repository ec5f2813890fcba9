"""`ushcn`: the forecasting protocol of the DGM² paper, on correctly parsed channels."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveInt

from datamodules.arrays import Array
from datamodules.base import DataModule, Identity, Loaded
from datamodules.errors import InputError
from datamodules.formats.ushcn_daily import ELEMENTS
from datamodules.info import DataInfo
from datamodules.samples import Samples, Splits, Track
from datamodules.scaling import without_outliers
from datamodules.splitting import Shares, boundaries, split_by_date, split_by_unit
from datamodules.ushcn.simulated import simulated_state
from datamodules.ushcn.stations import Panel, find_state
from datamodules.windowing import DAYS_A_YEAR, Density, cycles, windows

Year = Annotated[int, Field(ge=1800, le=2200)]
STANDARD_YEARS, STANDARD_WINDOWS = (1900, 2000), 5000
DENSE_SHARES: Shares = (0.6, 0.1, 0.3)
DENSE_TRAINING_WINDOWS = 50_000  # in New York, about as many target days as the training years hold


class USHCN(DataModule):
    """Daily weather at one state's USHCN stations: 80 days predict the next 20.

    All stations are cut into windows on one calendar grid, and those that are at least half
    observed are candidates.

    Args:
        protocol: `standard` draws from windows that do not overlap, split 70/10/20. `dense` splits
            the whole record 60/10/30, validates and tests on every station with one origin each
            horizon, and trains on 50,000 windows that begin on any day.
        state: Postal abbreviation.
        first_year: The first year used; by default 1900, or under `dense` the record's first.
        last_year: The last year used; by default 2000, or under `dense` the record's last.
        context: Days observed.
        horizon: Days forecast.
        windows: How many to draw, 70/10/20 from the splits, or all the candidates if there are
            fewer. By default 5,000, or under `dense` as above.
        split: `date` trains on the past. `random` is the paper's looser protocol, whose windows
            never overlap, or it would train on its test targets.
        mask_outliers: Hide inputs and targets over 3 deviations from their channel's mean, as
            the paper's code does. Unlike there, the statistics are the training split's.
        calendar: Give the time of year as covariates.
        simulated: Use generated stations in place of the real ones.
    """

    public = True

    def __init__(
        self,
        *,
        protocol: Density = "standard",
        state: str = "NY",
        first_year: Year | None = None,
        last_year: Year | None = None,
        context: PositiveInt = 80,
        horizon: PositiveInt = 20,
        windows: PositiveInt | None = None,
        split: Literal["date", "random"] = "date",
        mask_outliers: bool = False,
        calendar: bool = False,
        simulated: bool = False,
        batch_size: PositiveInt = 100,
        **shared: Any,
    ) -> None:
        super().__init__(batch_size=batch_size, **shared)
        if protocol == "standard":
            first_year, last_year = first_year or STANDARD_YEARS[0], last_year or STANDARD_YEARS[1]
            windows = windows or STANDARD_WINDOWS
        self.protocol = protocol
        self.state, self.first_year, self.last_year = state, first_year, last_year
        self.context, self.horizon, self.windows = context, horizon, windows
        self.split, self.mask_outliers = split, mask_outliers
        self.calendar, self.simulated = calendar, simulated

    def load(self) -> Loaded:
        state = self.state
        whole = simulated_state(state) if self.simulated else find_state(self.locator, state)
        overlaps = self.protocol == "dense" and self.split == "date"
        splits = (self._overlapping if overlaps else self._tiled)(whole, self.rng("windows"))
        info = DataInfo(
            task="forecast",
            channels=ELEMENTS,
            regular=True,
            season=365,
            headline="rmse",
            simulated=self.simulated,
            checksum=None if self.simulated else whole.checksum,
        )
        overlap = "Random split: test dates occur in training at other stations."
        return Loaded(splits, info, overlap if self.split == "random" else None)

    def identify(
        self, samples: Samples, rows: Array, steps: Array, inputs: bool = False
    ) -> Identity:
        """The station and the date."""
        stretch = samples.inputs.start[rows] // self._stretch_days
        days = super().identify(samples, rows, steps, inputs).times
        return Identity(self._stations[stretch], days.astype(np.int64).astype("datetime64[D]"))

    def _tiled(self, whole: Panel, rng: np.random.Generator) -> Splits:
        """Windows that do not overlap. The track holds only those that are drawn."""
        panel, width = whole.years(self.first_year, self.last_year), self.context + self.horizon
        station, first = self._candidates(whole, panel, stride=width)
        by_date = self.split == "date"
        parts = split_by_date(first) if by_date else split_by_unit(np.arange(len(first)), rng)
        parts = self._drawn(parts, rng)
        drawn = np.concatenate(parts)
        station, days = station[drawn], first[drawn, None] + np.arange(width)
        dates, values = panel.days.astype(int)[days], panel.values[station[:, None], days]
        track = self._track(panel.stations[station], dates, values, values[: len(parts[0])])
        starts = np.arange(len(drawn)) * width
        samples = windows(track, starts, self.context, self.horizon, units=dates[:, 0])
        rows = np.split(np.arange(len(drawn)), np.cumsum([len(part) for part in parts[:-1]]))
        return Splits(*map(samples.take, rows))

    def _overlapping(self, whole: Panel, rng: np.random.Generator) -> Splits:
        """Windows over the stations' whole records. A context may reach into an earlier split."""
        panel = whole.years(self.first_year, self.last_year)
        station, first = self._candidates(whole, panel, stride=1)
        on_grid = np.flatnonzero(first % self.horizon == 0)
        _, val, test = (on_grid[part] for part in split_by_date(first[on_grid], DENSE_SHARES))
        val_start = first[np.append(val, test)].min(initial=len(panel.days)) + self.context
        train = np.flatnonzero(first + self.context + self.horizon <= val_start)
        if self.windows is None:
            train = np.sort(rng.permutation(train)[:DENSE_TRAINING_WINDOWS])
        dates = np.broadcast_to(panel.days.astype(int), panel.values.shape[:2])
        track = self._track(panel.stations, dates, panel.values, panel.values[:, :val_start])
        starts = station * len(panel.days) + first
        samples = windows(track, starts, self.context, self.horizon, units=track.times[starts])
        return Splits(*map(samples.take, self._drawn([train, val, test], rng)))

    def _candidates(self, whole: Panel, panel: Panel, stride: int) -> tuple[Array, Array]:
        """The station [n] and the first day [n] of each half observed window, as positions."""
        width = self.context + self.horizon
        seen = np.pad((~np.isnan(panel.values)).sum(2).cumsum(1), ((0, 0), (1, 0)))
        in_window = (seen[:, width:] - seen[:, :-width])[:, ::stride]
        station, position = np.nonzero(2 * in_window >= width * len(ELEMENTS))
        if not len(station):
            raise InputError(
                f"No window of {width} days in {self.state} is half observed between "
                f"data.first_year={self.first_year or 'the start'} and "
                f"data.last_year={self.last_year or 'the end'}. "
                f"The records run from {whole.days[0]} to {whole.days[-1]}."
            )
        return station, position * stride

    def _track(self, stations: Array, dates: Array, values: Array, training: Array) -> Track:
        """Stretches of equal length, end to end: stations [n], days [n, W], values [n, W, 5]."""
        self._stations, self._stretch_days = stations, dates.shape[1]
        if self.mask_outliers:
            values = without_outliers(values, training)
        times = dates.ravel()
        calendar = cycles(times / DAYS_A_YEAR) if self.calendar else None
        return Track(times, values.reshape(-1, len(ELEMENTS)), calendar)

    def _drawn(self, parts: list[Array], rng: np.random.Generator) -> list[Array]:
        if self.windows is None:
            return parts
        sizes = np.diff([0, *boundaries(self.windows), self.windows])
        return [np.sort(rng.permutation(rows)[:n]) for rows, n in zip(parts, sizes, strict=True)]
