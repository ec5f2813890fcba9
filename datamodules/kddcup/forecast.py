"""`kddcup`: the air-quality forecasting task of the DGM² paper."""

from datetime import date
from typing import Any, Literal

import numpy as np
from pydantic import PositiveInt

from datamodules.arrays import Array
from datamodules.base import DataModule, Loaded
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.kddcup.beijing import Source, find_record
from datamodules.samples import Splits, Track
from datamodules.splitting import split_by_unit
from datamodules.windowing import Density, cycles, sliding_splits, windows

STANDARD_LAST_DAY = date(2017, 12, 31)
DENSE_SHARES = (0.6, 0.2, 0.2)
RANDOM_SHARES = (7 / 16, 1 / 16, 1 / 2)  # those of the paper's code; its text says 70/10/20


class KDDCup(DataModule):
    """One pollutant at Beijing's 35 stations: 24 hours predict the next 12.

    The stations are the channels.

    Args:
        protocol: `standard` splits the period 70/10/20 by date, and forecasts each validation and
            test hour once. `dense` splits it 60/20/20, and has an origin every hour.
        pollutant: Which measurement.
        first_day: The first UTC day used.
        last_day: The last UTC day used; by default the last of 2017, or under `dense` of the files.
        context: Hours observed.
        horizon: Hours forecast.
        train_stride: Hours between training windows, when splitting by date.
        split: `date` trains on the past. `random` is the looser protocol of the paper's code:
            windows that do not overlap, half of which are drawn for testing.
        calendar: Give the time of day and of the week as covariates.
        source: The competition's tables (`csv`), Monash's file (`tsf`), or the first that is there.
    """

    public = True

    def __init__(
        self,
        *,
        protocol: Density = "standard",
        pollutant: Literal["PM2.5", "PM10", "NO2", "CO", "O3", "SO2"] = "PM2.5",
        first_day: date = date(2017, 1, 1),
        last_day: date | None = None,
        context: PositiveInt = 24,
        horizon: PositiveInt = 12,
        train_stride: PositiveInt = 1,
        split: Literal["date", "random"] = "date",
        calendar: bool = False,
        source: Source = "auto",
        batch_size: PositiveInt = 100,
        **shared: Any,
    ) -> None:
        super().__init__(batch_size=batch_size, **shared)
        self.protocol, self.pollutant, self.first_day = protocol, pollutant, first_day
        self.last_day = last_day or (None if protocol == "dense" else STANDARD_LAST_DAY)
        self.context, self.horizon, self.train_stride = context, horizon, train_stride
        self.split, self.calendar, self.source = split, calendar, source

    def load(self) -> Loaded:
        record = find_record(self.locator, self.pollutant, self.source)
        last_day = np.datetime64(self.last_day or record.hours[-1], "D")
        hours = np.arange(np.datetime64(self.first_day, "h"), last_day + 1, dtype="datetime64[h]")
        values = record.on_grid(hours)
        reporting = ~np.isnan(values).all(0)
        if not reporting.any():
            raise InputError(
                f"There is no {self.pollutant} reading between data.first_day={self.first_day} "
                f"and data.last_day={last_day}. {_extent(record.hours, record.values)}"
            )
        times = hours.astype(int)
        calendar = cycles(times / 24, times / (24 * 7)) if self.calendar else None
        info = DataInfo(
            task="forecast",
            channels=record.stations[reporting].tolist(),
            regular=True,
            season=24,
            headline="rmse",
            notes=record.notes,
        )
        track = Track(times, values[:, reporting], calendar)
        if self.split == "date":
            return Loaded(self._by_date(track), info)
        overlap = "Random split: test windows lie between training windows."
        return Loaded(self._at_random(track), info, overlap)

    def _by_date(self, track: Track) -> Splits:
        sizes = self.context, self.horizon, self.train_stride
        if self.protocol == "dense":
            return sliding_splits(track, *sizes, DENSE_SHARES, test_stride=1)
        return sliding_splits(track, *sizes)

    def _at_random(self, track: Track) -> Splits:
        width = self.context + self.horizon
        starts = np.arange(len(track.times) // width) * width
        samples = windows(track, starts, self.context, self.horizon, units=starts)
        return Splits(*map(samples.take, split_by_unit(starts, self.rng("split"), RANDOM_SHARES)))


def _extent(hours: Array, values: Array) -> str:
    days = hours[~np.isnan(values).all(1)].astype("datetime64[D]")
    if not len(days):
        return "The files hold none at all."
    return f"The files hold some from {days[0]} to {days[-1]}."
