"""`ushcn-multirate`: the MR-HDMM paper's climate data, with a stated choice of features."""

from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PositiveInt

from datamodules.arrays import Array
from datamodules.base import DataModule, Loaded, Share
from datamodules.errors import InputError
from datamodules.formats.ushcn_daily import ELEMENTS
from datamodules.info import DataInfo
from datamodules.rates import check_rates, on_schedule
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.splitting import SHARES, boundaries
from datamodules.ushcn.forecast import DENSE_SHARES, Year
from datamodules.ushcn.simulated import simulated_state
from datamodules.ushcn.stations import find_state
from datamodules.windowing import DAYS_A_YEAR, Density, cycles, sliding

STANDARD_LAST_YEAR, STANDARD_STRIDE = 2008, 30
DENSE_TEST_STRIDE = 10  # days; with the default rates, all origins are alike in their phase
IN_SAMPLE = "In-sample: the validation and test inputs are trained on, though not their targets."


class MultiRateUSHCN(DataModule):
    """One state's USHCN stations as one series, of which a third each is read every 1, 5, 10 days.

    A channel is one element at one station, chosen on the training years. The stations are dealt
    to the rates in turn, in the order of their ids.

    Args:
        protocol: `standard` splits the years 70/10/20 by date, and forecasts each test day once.
            `dense` splits them 60/10/30, and has a validation or test origin every 10 days.
        task: `forecast` the sampled values, or `interpolate` the days that the slow groups skip.
        in_sample: Interpolate within the training data: the inputs of all years are trained on.
        state: Postal abbreviation.
        first_year: The first year used.
        last_year: The last year used; by default 2008, or under `dense` the record's last.
        group_rates: Days between readings, for each group of stations.
        coverage: A channel is kept if it is observed on this share of the training days,
        nonzero: and is not 0 on this share of them. Snow at most Californian stations is so rare
            that one fall is hundreds of deviations, and would decide the score.
        context: Days in a window.
        horizon: Days forecast.
        stride: Days between training windows; by default 30, or 1 under `dense`.
        calendar: Give the time of year as covariates.
        simulated: Use generated stations in place of the real ones.
    """

    public = True

    def __init__(
        self,
        *,
        protocol: Density = "standard",
        task: Literal["forecast", "interpolate"] = "forecast",
        in_sample: bool = False,
        state: str = "CA",
        first_year: Year = 1909,
        last_year: Year | None = None,
        group_rates: Annotated[tuple[PositiveInt, ...], Field(min_length=1)] = (1, 5, 10),
        coverage: Annotated[float, Field(gt=0, le=1)] = 0.5,
        nonzero: Share = 0.01,
        context: PositiveInt = 365,
        horizon: PositiveInt = 30,
        stride: PositiveInt | None = None,
        calendar: bool = False,
        simulated: bool = False,
        batch_size: PositiveInt = 8,
        **shared: Any,
    ) -> None:
        super().__init__(batch_size=batch_size, **shared)
        if in_sample and task != "interpolate":
            raise InputError("data.in_sample needs data.task=interpolate.")
        dense = protocol == "dense"
        last_year = last_year or (None if dense else STANDARD_LAST_YEAR)
        if last_year and first_year > last_year:
            raise InputError(f"data.first_year={first_year} is after data.last_year={last_year}.")
        groups = {f"group {number}": rate for number, rate in enumerate(group_rates, start=1)}
        check_rates("data.group_rates", groups, context)
        self.task, self.in_sample, self.simulated = task, in_sample, simulated
        self.state, self.first_year, self.last_year = state, first_year, last_year
        self.group_rates, self.coverage, self.nonzero = group_rates, coverage, nonzero
        self.context, self.horizon, self.calendar = context, horizon, calendar
        self.stride = stride or (1 if dense else STANDARD_STRIDE)
        self._test_stride = min(DENSE_TEST_STRIDE, horizon) if dense else horizon
        self._shares = DENSE_SHARES if dense else SHARES

    def load(self) -> Loaded:
        names, rates, daily = self._channels()
        sampled = on_schedule(np.arange(len(daily.times)), rates)
        seen = replace(daily, values=np.where(sampled, daily.values, np.nan))
        if self.task == "forecast":
            splits = self._forecasts(seen)
        else:
            splits = self._interpolations(seen, np.where(sampled, np.nan, daily.values))
        info = DataInfo(
            task=self.task,
            channels=names,
            regular=True,
            rates=rates,
            season=365,
            simulated=self.simulated,
        )
        return Loaded(splits, info, IN_SAMPLE if self.in_sample else None)

    def pictured(self) -> list[int]:
        """Precipitation at a station of each rate, as in the MR-HDMM paper's figure."""
        names, rates = self.info.channels, self.info.rates
        by_rate = {rates[at]: at for at, name in enumerate(names) if name.endswith("PRCP")}
        return [by_rate[rate] for rate in sorted(by_rate)] or super().pictured()

    def _channels(self) -> tuple[tuple[str, ...], tuple[int, ...], Track]:
        """The chosen channels' names, rates and daily values."""
        state = self.state
        whole = simulated_state(state) if self.simulated else find_state(self.locator, state)
        panel = whole.years(self.first_year, self.last_year)
        training = panel.values[:, : boundaries(len(panel.days), self._shares)[0]]  # [S, N, 5]
        covered = (~np.isnan(training)).mean(1) >= self.coverage
        station, element = np.nonzero(covered & ((np.abs(training) > 0).mean(1) >= self.nonzero))
        if not len(station):
            raise InputError(
                f"No channel in {state} meets data.coverage={self.coverage} and data.nonzero="
                f"{self.nonzero} in the training part of {self.first_year} to "
                f"{self.last_year or 'the end'}. "
                f"The records run from {whole.days[0]} to {whole.days[-1]}."
            )
        turn = np.unique(station, return_inverse=True)[1] % len(self.group_rates)
        names = (
            f"{panel.stations[s]}_{ELEMENTS[e]}" for s, e in zip(station, element, strict=True)
        )
        values = np.ascontiguousarray(panel.values[station, :, element].T)
        rates = tuple(self.group_rates[group] for group in turn)
        days = panel.days.astype(int)
        calendar = cycles(days / DAYS_A_YEAR) if self.calendar else None
        return tuple(names), rates, Track(days, values, calendar)

    def _forecasts(self, seen: Track) -> Splits:
        days, context, horizon = len(seen.times), self.context, self.horizon
        # Whole horizons apart, so that all splits meet the slow readings at the same lead times.
        val, test = (cut - (cut - context) % horizon for cut in boundaries(days, self._shares))
        return Splits(
            sliding(seen, 0, val, context, horizon, self.stride),
            sliding(seen, val, test, context, horizon, self._test_stride),
            sliding(seen, test, days, context, horizon, self._test_stride),
        )

    def _interpolations(self, seen: Track, skipped: Array) -> Splits:
        days, context = len(seen.times), self.context
        val, test = boundaries(days, self._shares)
        asked = replace(seen, values=skipped)
        taught = replace(seen, values=np.where(np.arange(days)[:, None] < val, skipped, np.nan))

        def windows(targets: Track, first: int, end: int, stride: int) -> Samples:
            starts = np.arange(first, end - context + 1, stride)
            if not len(starts):
                raise InputError(
                    f"A split of {end - first} days is shorter than data.context={context}. "
                    "Lower it, or use more years."
                )
            length = np.full(len(starts), context)
            inputs = Spans(seen, starts, length)
            return Samples(inputs, Spans(targets, starts, length), starts, None, seen.times[starts])

        return Splits(
            windows(taught, 0, days if self.in_sample else val, self.stride),
            windows(asked, val, test, context),
            windows(asked, test, days, context),
        )
