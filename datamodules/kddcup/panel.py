"""`kddcup-panel`: six pollutants at 35 Beijing stations, as one panel of 210 hourly series."""

from typing import Any

import numpy as np
from pydantic import PositiveInt

from datamodules.base import Loaded
from datamodules.errors import InputError
from datamodules.kddcup.monash import find_monash
from datamodules.panels.rolling import Protocol, RollingPanel


class KDDCupPanel(RollingPanel):
    """The Beijing series of the Monash archive's KDD Cup 2018 file: 24 hours predict the next 24.

    Args:
        test_windows: Days at the end of the record that are the test span.
    """

    public = True
    protocol = Protocol(24, lags=(1, 24), season=24, periods=(1, 7), val_windows=14)

    def __init__(self, *, test_windows: PositiveInt = 28, **shared: Any) -> None:
        super().__init__(**shared)
        self.test_windows = test_windows

    def load(self) -> Loaded:
        monash = find_monash(self.locator)
        beijing = np.flatnonzero(monash.city == "Beijing")
        values = monash.values.take(beijing, axis=1)
        recorded = np.flatnonzero(~np.isnan(values).all(1))  # London's record is longer
        if not len(recorded):
            raise InputError("Monash's KDD Cup 2018 file has no readings from the city Beijing.")
        steps = np.arange(recorded[0], recorded[-1] + 1)
        track = self.protocol.track(steps, monash.hours[steps], values[steps])
        end = recorded[-1] + 1
        span = range(end - self.test_windows * self.protocol.horizon, end)
        names = [f"{monash.station[column]} {monash.pollutant[column]}" for column in beijing]
        loaded = self.rolled(track, track, span, channels=names)
        if not monash.notes:
            return loaded
        repeats = np.diff(values[span.start - 1 : end], axis=0) == 0
        share = (
            f"At most {repeats.mean():.1%} of the test targets are filled-in copies: so many equal "
            "the hour before, and the file does not say which of those were really read."
        )
        return loaded._replace(
            info=loaded.info.model_copy(update={"notes": (*monash.notes, share)})
        )
