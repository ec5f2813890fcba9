"""A table's calendar covariates: inputs that are known in advance, then the cycles of its dates."""

from collections.abc import Sequence

import numpy as np

from datamodules.arrays import Array
from datamodules.errors import InputError, unknown
from datamodules.table.calendars import DAY
from datamodules.table.parse.clock import Clock
from datamodules.windowing import DAYS_A_YEAR, cycles

PERIODS = {"day": 1, "week": 7, "year": DAYS_A_YEAR}  # in days


def calendar_of(
    clock: Clock, times: Array, periods: Sequence[str], known: Array | None = None
) -> Array | None:
    """[N, K + 2 * len(periods)] for rows at these times, or None without covariates."""
    if not periods:
        return known
    if clock.kind != "dates":
        raise InputError("data.calendar needs dates, and these times are numbers.")
    if strange := [name for name in periods if name not in PERIODS]:
        raise unknown("period in data.calendar:", strange[0], PERIODS)
    days = clock.wall(times) / DAY
    waves = cycles(*(days / PERIODS[name] % 1 for name in periods))
    return waves if known is None else np.hstack([known, waves])
