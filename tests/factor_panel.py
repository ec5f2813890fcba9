"""A generated panel whose series are noisy mixtures of three hidden factors."""

import numpy as np

from datamodules.panels.rolling import Protocol, RollingPanel

TURN = 2 * np.pi / 15
# Two factors circle each other and fade, and the third wanders.
DYNAMICS = 0.95 * np.array(
    [[np.cos(TURN), -np.sin(TURN), 0], [np.sin(TURN), np.cos(TURN), 0], [0, 0, 1]]
)


class FactorPanel(RollingPanel):
    protocol = Protocol(8, lags=(1,), season=None, periods=(1,), val_windows=20)

    def __init__(self, *, series=200, rows=2000, test_windows=40, edit=None, **shared):
        super().__init__(**shared)
        self.series, self.rows, self.test_windows, self.edit = series, rows, test_windows, edit

    def load(self):
        rng = self.rng("factors")
        factors = rng.normal(size=(self.rows, 3)) * np.sqrt(1 - 0.95**2)
        for row in range(1, self.rows):
            factors[row] += DYNAMICS @ factors[row - 1]
        values = 10 + factors @ rng.normal(size=(3, self.series))
        values += 0.7 * rng.normal(size=values.shape)
        if self.edit:
            self.edit(values)
        steps = np.arange(self.rows)
        track = self.protocol.track(steps, steps.astype("datetime64[h]"), values)
        span = range(self.rows - self.test_windows * self.horizon, self.rows)
        channels = tuple(map(str, range(self.series)))
        return self.rolled(track, track, span, channels=channels, simulated=True)
