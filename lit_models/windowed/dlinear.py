"""DLinear: one linear map of a channel's trend, and one of the remainder."""

from typing import Any, ClassVar

from pydantic import PositiveInt
from torch import Tensor, nn
from torch.nn import functional

from datamodules.errors import InputError
from datamodules.info import DataInfo
from lit_models.search import OneOf, Space
from lit_models.windowed.base import WindowForecaster


class DLinear(WindowForecaster):
    """DLinear (Zeng et al. 2023, [Are Transformers Effective for Time Series
    Forecasting?](https://ojs.aaai.org/index.php/AAAI/article/view/26317)).

    A centred moving average splits each channel into a trend and a remainder. Each has a linear
    map to the horizon, which all channels share.

    Departures, of which none changes a forecast from complete data without covariates:

    - The average is over the readings alone, or is 0 where its span has none. A gap's remainder
      is 0. The tables of papers on irregular series give it zeros for the gaps instead.
    - A linear map of the calendar and static values is added to the forecast.

    Args:
        info: The data set's description.
        kernel: The rows in the moving average; an odd number.
    """

    search: ClassVar[Space] = {"kernel": OneOf((5, 13, 25, 49))}

    def __init__(self, info: DataInfo, *, kernel: PositiveInt = 25, **shared: Any) -> None:
        super().__init__(info, info.steps, **shared)
        if kernel % 2 == 0:
            raise InputError(f"model.kernel={kernel} has no middle row. Give an odd number.")
        self.kernel = kernel
        self.from_trend = nn.Linear(self.window, info.horizon)
        self.from_remainder = nn.Linear(self.window, info.horizon)

    def forecast(self, values: Tensor, mask: Tensor) -> Tensor:
        trend = self._moving_sum(values) / self._moving_sum(mask.to(values)).clamp(min=1)
        forecast: Tensor = self.from_trend(trend) + self.from_remainder((values - trend) * mask)
        return forecast

    def _moving_sum(self, rows: Tensor) -> Tensor:
        """[B, D, T], with the first and the last row repeated beyond the ends."""
        padded = functional.pad(rows, (self.kernel // 2, self.kernel // 2), mode="replicate")
        return padded.unfold(-1, self.kernel, 1).sum(-1)
