"""`lsst`: the UEA archive's light curves, thinned as in the CoGRUODE paper."""

from typing import Any

import numpy as np
from pydantic import PositiveInt

from datamodules.arrays import starts_of
from datamodules.base import Share
from datamodules.formats.cases import Cases
from datamodules.info import Scaling
from datamodules.samples import Spans, Track
from datamodules.uea.archive import UEA, SetName


class LSST(UEA):
    """4,925 light curves of 36 steps in 6 filters, in 14 classes. The values are heavy-tailed.

    Args:
        missing_rate: Removes that share of the steps, rounded down, from each channel of each
            series. A row left with no value is dropped, so that times become irregular.
    """

    def __init__(
        self,
        *,
        name: SetName = "LSST",
        missing_rate: Share = 0.0,
        scaling: Scaling = "asinh",
        batch_size: PositiveInt = 128,
        **shared: Any,
    ) -> None:
        super().__init__(name=name, scaling=scaling, batch_size=batch_size, **shared)
        self.removed_share = missing_rate  # kept from the shared rule, which would hide more
        if self.missing_pattern != "random":  # the paper's rule serves that pattern alone
            self.missing_rate, self.removed_share = missing_rate, 0.0

    def series(self, files: list[Cases]) -> tuple[Spans, bool]:
        whole, regular = super().series(files)
        if not self.removed_share:
            return whole, regular
        steps = np.arange(whole.length.max())
        inside = steps < whole.length[:, None]  # [n, T]
        rows = (whole.start[:, None] + steps)[inside]
        # The draws do not depend on the rate, so a higher rate removes a superset.
        draws = self.rng("missing").random((*inside.shape, whole.track.values.shape[1]))
        rank = np.where(inside[..., None], draws, np.inf).argsort(1).argsort(1)
        removed = rank < np.floor(whole.length * self.removed_share + 1e-9)[:, None, None]
        values = np.where(removed[inside], np.nan, whole.track.values[rows])
        kept = ~np.isnan(values).all(1)
        length = np.bincount(inside.nonzero()[0][kept], minlength=len(inside))
        track = Track(whole.track.times[rows][kept], values[kept])
        return Spans(track, starts_of(length), length), False
