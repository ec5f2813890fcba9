"""Chronos-2: a pretrained forecaster, used with no training on the data."""

from typing import Any, ClassVar, Literal

import torch
from pydantic import PositiveInt
from torch import Tensor

from datamodules.batch import Prediction, Query, Series
from datamodules.errors import InputError, require
from datamodules.info import DataInfo, Task
from lit_models.estimator import Estimator
from lit_models.layers.grid import forecast_rows
from lit_models.layers.noise import Noise
from lit_models.layers.sequences import last_observed, take, trailing_rows
from lit_models.pretrained.chronos_pipeline import CHRONOS_2, EXTRA, load_pipeline, read_config
from lit_models.pretrained.weights import folder_digest, weights_folder

CHANNELS_AT_ONCE = 128  # attention across channels costs the square of this, even between series
MEAN_POINTS = 200  # of the quantile function, that the mean is taken over


class Chronos(Estimator):
    """Chronos-2 (Ansari et al. 2025, [Chronos-2: From Univariate to Universal
    Forecasting](https://arxiv.org/abs/2510.15821)), run by the authors' `chronos-forecasting`
    package with their weights. Nothing is fitted. It forecasts the channels of a series together,
    with the calendar as known covariates, and reads no static values. `model.checkpoint` may name
    Chronos-Bolt instead, which takes each channel alone and reads no covariates.

    Both were trained on USHCN, on KDD Cup 2018 and on the sources of `electricity`, `solar`, `taxi`
    and `wiki`, so their scores there are not zero-shot.

    What is done with its quantiles:

    - A channel needs two different readings to have a scale. Without one, the outer quantiles
      reach thousands of deviations, so they are replaced. A constant channel stays constant. One
      with a single reading or none gets a normal of deviation 1 around that reading, or around 0.
    - They are sorted. The quantile function is linear between them, and flat beyond the outermost:
      1 % and 99 %, or 10 % and 90 % for Bolt.
    - The samples are evenly spaced quantiles in random order. They suit `crps` and intervals, but
      not sums over a path, such as `crps_sum`.
    - The point forecast is the mean of that function. The package's is the median.

    Args:
        info: The data set's description.
        checkpoint: A model's name on Hugging Face, or a folder with its `config.json` and
            `model.safetensors`.
        point: The point forecast: the `mean` suits squared errors, and the `median` absolute ones.
        samples: Paths drawn for a test prediction.
    """

    tasks: ClassVar[tuple[Task, ...]] = ("forecast",)
    needs_grid: ClassVar[bool] = True
    accelerated: ClassVar[bool] = True
    pretrained_on: tuple[str, ...] = ("electricity", "kddcup", "solar", "taxi", "ushcn", "wiki")

    def __init__(
        self,
        info: DataInfo,
        *,
        checkpoint: str = "amazon/chronos-2",
        point: Literal["mean", "median"] = "mean",
        samples: PositiveInt = 100,
    ) -> None:
        super().__init__(info)
        require("chronos", EXTRA)  # before a download that would be of no use without it
        self.point, self.samples, self.paths = point, samples, samples
        # The network is no submodule, which keeps its weights out of the run's checkpoint.
        self.folder = weights_folder(checkpoint, EXTRA)
        self.multivariate = read_config(self.folder)[0] == CHRONOS_2
        self.reads_covariates = ("calendar",) if self.multivariate else ()
        self.fitted["digest"] = folder_digest(self.folder)

    def weights_digest(self) -> str:
        return self.fitted["digest"]

    def set_extra_state(self, state: dict[str, Any]) -> None:
        if state["digest"] != self.weights_digest():
            raise InputError(
                f"This run was made with the weights of digest {state['digest']}, and those in "
                f"{self.folder} have {self.weights_digest()}. Restore them, or run it again."
            )

    def predict(self, series: Series, query: Query) -> Prediction:
        pipeline = load_pipeline(self.folder, self.weights_digest(), self.device)
        levels, last = series.values.new_tensor(pipeline.quantiles), last_observed(series)[:, None]
        # The network ignores a shift. After this one a constant channel is exactly 0, whereas the
        # rounding error of its mean would pass for a scale.
        changes = series._replace(values=(series.values - last) * series.mask)
        quantiles = self._quantiles(pipeline, changes, query).sort(-1).values  # [B, Q, D, M]
        varies, few = changes.values.any(1), series.mask.sum(1) < 2  # [B, D]
        simple = few[..., None] * torch.special.ndtri(levels)
        quantiles = last[..., None] + quantiles.where(varies[:, None, :, None], simple[:, None])

        points = MEAN_POINTS if self.point == "mean" else 1  # a single point lies at one half
        mean = _evenly_spaced(quantiles, levels, points).mean(-1)
        paths = Noise(query, training=False).dealt(_evenly_spaced(quantiles, levels, self.paths))
        return Prediction(mean, paths)

    def _quantiles(self, pipeline: Any, series: Series, query: Query) -> Tensor:
        """[B, Q, D, M] as the network gives them."""
        places, needed = forecast_rows(series, query, self.info.time_step)
        # The forecast depends on the horizon that is asked for, which must not vary with the batch.
        steps = max(needed, self.info.horizon)
        context = _aligned_at_end(series)  # [B, D, T]
        with torch.device("cpu"):  # the package prepares its batches there, and then moves them
            if self.multivariate:
                inputs = [{"target": each} for each in context]
                if series.calendar is not None:
                    calendars = _calendars(series, query, places, steps)
                    inputs = [own | known for own, known in zip(inputs, calendars, strict=True)]
                found = torch.stack(pipeline.predict(inputs, steps, batch_size=CHANNELS_AT_ONCE))
            else:
                parts = context.flatten(0, 1).split(CHANNELS_AT_ONCE)
                found = torch.cat([pipeline.predict(part, steps) for part in parts])
                found = found.unflatten(0, context.shape[:2])
        return take(found.to(series.values).permute(0, 3, 1, 2), places)  # from [B, D, M, steps]


def _aligned_at_end(series: Series) -> Tensor:
    """[B, D, T] on the CPU, with NaN for gaps and in front of a short series."""
    values, mask = trailing_rows(series, series.times.shape[1])
    return values.where(mask, torch.nan).mT.cpu()


def _calendars(series: Series, query: Query, places: Tensor, steps: int) -> list[dict[str, Any]]:
    """Each series' calendar as the package takes it. It is NaN at a step that no query names."""
    assert series.calendar is not None and query.calendar is not None
    known = series.valid[..., None].expand_as(series.calendar)
    pasts = _aligned_at_end(series._replace(values=series.calendar, mask=known))  # [B, C, T]
    futures = query.calendar.new_full((len(places), steps, known.shape[2]), torch.nan)
    sample, row = query.valid.nonzero(as_tuple=True)
    futures[sample, places[sample, row]] = query.calendar[sample, row]
    names = [f"calendar {index}" for index in range(known.shape[2])]
    return [
        {
            "past_covariates": dict(zip(names, past, strict=True)),
            "future_covariates": dict(zip(names, future, strict=True)),
        }
        for past, future in zip(pasts, futures.mT.cpu(), strict=True)
    ]


def _evenly_spaced(quantiles: Tensor, levels: Tensor, count: int) -> Tensor:
    """[..., count] the quantile function at the middles of `count` equal shares of probability."""
    wanted = ((torch.arange(count, device=levels.device) + 0.5) / count).to(levels)
    above = torch.searchsorted(levels, wanted).clamp(1, len(levels) - 1)
    between = ((wanted - levels[above - 1]) / (levels[above] - levels[above - 1])).clamp(0, 1)
    return quantiles[..., above - 1].lerp(quantiles[..., above], between)
