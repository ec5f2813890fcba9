"""Generated records with a season, or with levels that drift."""

import numpy as np
from scipy.signal import lfilter

from datamodules.base import DataModule, Loaded
from datamodules.info import DataInfo
from datamodules.samples import Track
from datamodules.windowing import sliding_splits

ROWS, CHANNELS, PERIOD = 8000, 6, 24
MISSING = 0.2


class Generated(DataModule):
    """One record, split by date, in which 96 rows forecast the next 24. A fifth is missing."""

    season = None

    def values(self, rng):
        raise NotImplementedError

    def load(self):
        rng = self.rng("generate")
        values = self.values(rng).round(3)
        values[rng.random(values.shape) < MISSING] = np.nan
        splits = sliding_splits(Track(np.arange(ROWS), values), 96, 24, test_stride=5)
        names = tuple(f"x{number}" for number in range(CHANNELS))
        info = DataInfo(
            task="forecast", channels=names, regular=True, season=self.season, simulated=True
        )
        return Loaded(splits, info)


class Seasons(Generated):
    """Three harmonics whose weights change slowly, over an autoregression and white noise."""

    season = PERIOD

    def values(self, rng):
        values = 0.5 * autoregression(rng, 0.9) + 0.3 * autoregression(rng, 0)
        for harmonic in (1, 2, 3):
            angles = 2 * np.pi * harmonic * np.arange(ROWS)[:, None] / PERIOD
            for wave in (np.sin(angles), np.cos(angles)):
                weights = rng.normal(size=CHANNELS) + 0.5 * autoregression(rng, 0.999)
                values += weights * wave / harmonic
        return values


class UnstatedSeasons(Seasons):
    """The same record, but no model is told its period."""

    season = None


class Drift(Generated):
    """Random walks with a slight trend, which leave the range of training, under noise."""

    def values(self, rng):
        steps = 0.1 * autoregression(rng, 0) + 0.003 * rng.normal(size=CHANNELS)
        return steps.cumsum(0) + 0.5 * autoregression(rng, 0.7) + 0.5 * autoregression(rng, 0)


def autoregression(rng, memory):
    """[ROWS, CHANNELS] with variance 1."""
    return lfilter([(1 - memory**2) ** 0.5], [1, -memory], rng.normal(size=(ROWS, CHANNELS)), 0)
