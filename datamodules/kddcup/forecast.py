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
from datamodules.windowing import cycles, sliding_splits, windows

RANDOM_SHARES = (7 / 16, 1 / 16, 1 / 2)  # those of the paper's code; its text says 70/10/20


class KDDCup(DataModule):
    """One pollutant at Beijing's 35 stations: 24 hours predict the next 12.

    The stations are the channels. The period is split 70/10/20 by date, and each validation and
    test hour is forecast once.

    Args:
        pollutant: Which measurement.
        first_day: The first UTC day used.
        last_day: The last UTC day used.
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
        pollutant: Literal["PM2.5", "PM10", "NO2", "CO", "O3", "SO2"] = "PM2.5",
        first_day: date = date(2017, 1, 1),
        last_day: date = date(2017, 12, 31),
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
        self.pollutant, self.first_day, self.last_day = pollutant, first_day, last_day
        self.context, self.horizon, self.train_stride = context, horizon, train_stride
        self.split, self.calendar, self.source = split, calendar, source

    def load(self) -> Loaded:
        record = find_record(self.locator, self.pollutant, self.source)
        end = np.datetime64(self.last_day, "D") + 1
        hours = np.arange(np.datetime64(self.first_day, "h"), end, dtype="datetime64[h]")
        values = record.on_grid(hours)
        reporting = ~np.isnan(values).all(0)
        if not reporting.any():
            raise InputError(
                f"There is no {self.pollutant} reading between data.first_day={self.first_day} "
                f"and data.last_day={self.last_day}. {_extent(record.hours, record.values)}"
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
            return Loaded(
                sliding_splits(track, self.context, self.horizon, self.train_stride), info
            )
        overlap = "Random split: test windows lie between training windows."
        return Loaded(self._at_random(track), info, overlap)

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
