import numpy as np

from imtsbench import DataInfo, DataModule, Loaded, Samples, Spans, Splits, split_by_unit


class Tides(DataModule):
    """Generated water levels at two gauges of each harbour: 24 hours seen, and 6 to forecast."""

    def __init__(self, *, harbours: int = 300, **shared):
        super().__init__(**shared)
        self.harbours = harbours

    def load(self) -> Loaded:
        rng, hours = self.rng("generate"), np.arange(30.0)
        phases = rng.uniform(0, 2 * np.pi, (self.harbours, 1, 1)) + np.array([0.0, 0.8])
        levels = 3 + np.sin(2 * np.pi * hours[:, None] / 12.42 + phases).round(3)  # [n, T, D]
        levels[rng.random(levels.shape) < 0.3] = np.nan  # a missing reading
        seen = Spans.stacked(hours[:24], levels[:, :24])
        asked = Spans.stacked(hours[24:], levels[:, 24:])
        samples = Samples(seen, asked, units=np.arange(self.harbours))
        splits = Splits(*map(samples.take, split_by_unit(samples.units, rng)))
        return Loaded(splits, DataInfo(task="forecast", channels=("inner", "outer"), regular=True))
