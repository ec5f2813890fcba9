"""Calendars whose steps differ in length: months, and the working days of weeks.

They count dates on the local clock, given in microseconds since 1970.
"""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from datamodules.arrays import Array

SECOND = 1_000_000
DAY = 86_400 * SECOND
MONDAY_TO_FRIDAY = "1111100"
_MONDAY = np.datetime64("1970-01-05")


class Calendar(NamedTuple):
    """Which dates are steps."""

    unit: Literal["months", "working days"]
    # For months, a day such as `15`, where `31` is the last; or one of pandas' offsets, such as
    # `BME`. For working days, a 0 or a 1 for each day from Monday on.
    rule: str
    time_of_day: int = 0

    @property
    def name(self) -> str:
        """The calendar, for people."""
        if self.unit == "working days":
            return "business days" if self.rule == MONDAY_TO_FRIDAY else "working days"
        day = f"{'day' if self.rule.isdigit() else 'the'} {self.rule} of the month"
        return {"1": "month starts", "31": "month ends"}.get(self.rule, day)

    def counts(self, micros: Array) -> Array:
        """The steps since 1970. A time between two steps is a fraction of the way."""
        micros = micros.astype(np.int64)
        days = ((micros - self.time_of_day) // DAY).astype("M8[D]")
        if self.unit == "months":
            steps = days.astype("M8[M]").astype(np.int64)
            steps -= self._steps(steps) > micros
        else:
            last = np.busday_offset(days, 0, "backward", self.rule)
            steps = np.busday_count(self._first_day, last, self.rule)
        begin, end = self._steps(steps), self._steps(steps + 1)
        counts: Array = steps + (micros - begin) / (end - begin)
        return counts

    def dates(self, counts: Array) -> Array:
        """The microseconds of these counts."""
        steps = np.floor(counts + 1e-9).astype(np.int64)
        begin, end = self._steps(steps), self._steps(steps + 1)
        micros: Array = begin + ((counts - steps) * (end - begin)).round(-6).astype(np.int64)
        return micros

    @property
    def _first_day(self) -> np.datetime64:
        return _MONDAY + self.rule.index("1")

    def _steps(self, steps: Array) -> Array:
        codes, used = pd.factorize(steps)
        if self.unit == "working days":
            days = np.busday_offset(self._first_day, used, weekmask=self.rule)
        else:
            first, following = ((used + ahead).astype("M8[M]").astype("M8[D]") for ahead in (0, 1))
            if self.rule.isdigit():
                days = np.minimum(first + int(self.rule), following) - 1
            else:
                days = np.array(list(map(to_offset(self.rule).rollforward, first)), "M8[D]")
        micros: Array = days.astype(np.int64)[codes] * DAY + self.time_of_day
        return micros
