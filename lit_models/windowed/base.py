"""The base of models that forecast each channel alone, from a window of fixed length."""

from typing import Any, ClassVar

from torch import Tensor, nn

from datamodules.batch import Prediction, Query, Series
from datamodules.info import DataInfo, Task
from lit_models.base import Model
from lit_models.layers.covariates import row_covariates
from lit_models.layers.grid import forecast_rows
from lit_models.layers.sequences import take, trailing_rows


class WindowForecaster(Model):
    """A model writes `forecast`, from a channel's last `window` rows to the whole horizon.

    Contexts are aligned at their end, and a short one has gaps in front. A linear map of the
    covariates, which starts at zero, is added to the forecast.

    Args:
        info: The data set's description.
        window: The rows that it reads.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    needs_grid: ClassVar[bool] = True
    fixed_horizon = True
    reads_covariates = ("calendar", "static")

    def __init__(self, info: DataInfo, window: int, **shared: Any) -> None:
        super().__init__(info, **shared)
        self.window = window
        self.from_covariates = None
        if known := info.calendar + info.static:
            self.from_covariates = nn.Linear(known, len(info.channels), bias=False)
            nn.init.zeros_(self.from_covariates.weight)

    def forecast(self, values: Tensor, mask: Tensor) -> Tensor:
        """[B, D, horizon] from values and their mask [B, D, window]."""
        raise NotImplementedError

    def predict(self, series: Series, query: Query) -> Prediction:
        values, mask = trailing_rows(series, self.window)
        places, _ = forecast_rows(series, query, self.info.time_step)
        mean = take(self.forecast(values.mT, mask.mT).mT, places.clamp(max=self.info.horizon - 1))
        if self.from_covariates is None:
            return Prediction(mean)
        known = row_covariates(query.calendar, series.static, query.times)
        return Prediction(mean + self.from_covariates(known))
