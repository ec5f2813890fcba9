"""Figures of single test series. They need the data and a checkpoint, beside the results."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import torch

from benchmark.analysis.leaderboard import Leaderboard, Standing
from benchmark.analysis.statistics import grouped
from benchmark.planning.catalog import find_data, find_model, is_users_data_class
from benchmark.predictions.inference import mean_and_quantiles
from benchmark.predictions.load_run import data_of, model_of
from benchmark.report import workings
from benchmark.report.figure import Figure, canvas, legend, scored, short
from datamodules.base import DataModule
from datamodules.batch import Batch
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.registry import DATA
from lit_models.base import Model
from lit_models.registry import MODELS

HORIZONS_OF_PAST = 3
SAMPLES_LOOKED_INTO = 32


class _Forecast(NamedTuple):
    name: str
    figures: Any  # [Q, K, 1 or 6], as `mean_and_quantiles` gives them


def single_series(board: Leaderboard, locator: Locator, allowed: bool) -> Iterator[Figure]:
    """Predictions, and the papers' own figures. `InputError` says why they cannot be drawn.

    Data that is not known to be public is not even read, unless that is `allowed`.
    """
    standings = [each for each in scored(board) if each.first.origin == "run"]
    standings = [each for each in standings if each.first.cell.settings.model in MODELS]
    if not standings or "mse" not in standings[0].first.metrics:
        return
    if not _load(standings[0]).info.predicts_channels:
        return
    settings = standings[0].first.cell.settings
    public = settings.data in DATA and find_data(settings.data).cls.public
    if not public and not allowed:
        raise InputError("the data may be private. `imtsbench report --show-series` draws them.")
    if is_users_data_class(settings.data):
        raise InputError(
            "the data class is not built in, and code that a run names is never loaded."
        )
    data = data_of(standings[0].first_seed, None, locator)
    figures = (*_predictions(standings, data), *_workings(standings, data))
    yield from (figure._replace(private=not public) for figure in figures)


def _load(standing: Standing) -> Model:
    return model_of(standing.first_seed)


@torch.no_grad()
def _predictions(standings: list[Standing], data: DataModule) -> list[Figure]:
    test = data.splits.test
    usable = np.flatnonzero(test.targets.observed())
    batch, forecasts = test.batch(usable[[len(usable) // 2]]), list[_Forecast]()
    for standing in standings:
        figures = mean_and_quantiles(_load(standing)(batch.series, batch.query))[0]
        if not forecasts or figures.shape[-1] > 1:
            forecasts.append(_Forecast(standing.label, figures))
        if figures.shape[-1] > 1:
            break
    asked = batch.target.mask[0].any(0)
    channels = [at for at in dict.fromkeys([*data.pictured(), *range(len(asked))]) if asked[at]][:3]
    drawing, panels = canvas(len(channels), len(forecasts), 0.9 + 1.3 * len(channels), sharey="row")
    for row, channel in zip(panels, channels, strict=True):
        for axes, forecast in zip(row, forecasts, strict=True):
            handles = _draw(axes, batch, forecast, channel, data)
        row[0].set_ylabel(short(data.info.channels[channel]))
    for top, bottom, forecast in zip(panels[0], panels[-1], forecasts, strict=True):
        top.set_title(short(forecast.name))
        bottom.set_xlabel("time")
    legend(drawing, handles, "outside lower center", ncols=len(handles))
    which = {
        (False,): "The best model. None of them predicts a distribution, so there are no bands.",
        (True,): "The best model.",
        (False, True): "The best model, and the best one that predicts a distribution.",
    }[tuple(each.figures.shape[-1] > 1 for each in forecasts)]
    caption = f"{which} The middle sample of the test split, in the data's units."
    return [
        Figure("Forecasts" if data.info.task == "forecast" else "Interpolation", caption, drawing)
    ]


def _draw(
    axes: Any, batch: Batch, forecast: _Forecast, channel: int, data: DataModule
) -> dict[str, Any]:
    series, query, target, *_ = batch

    def raw(values: torch.Tensor) -> Any:
        wide = values.numpy()[..., None, None].repeat(len(data.info.channels), -1)
        return data.raw(data.splits.test, batch.rows.numpy(), wide)[..., 0, channel]

    times, (mean, *quantiles) = query.times[0], raw(forecast.figures[:, channel]).T
    seen, asked = series.mask[0, :, channel].clone(), target.mask[0, :, channel]
    seen[: -HORIZONS_OF_PAST * max(len(times), 20)] = False
    handles = {
        "input": axes.plot(series.times[0, seen], raw(series.values[0, seen, channel]), ".k", ms=3),
        "truth": axes.plot(times[asked], raw(target.values[0, asked, channel]), ".C3", ms=3),
        "mean": axes.plot(times, mean, "-C0" if len(times) > 1 else "_C0", linewidth=1.2),
    }
    for name, outer, opacity in (("50 %", 1, 0.35), ("90 %", 0, 0.15)) if quantiles else ():
        band = (quantiles[outer], quantiles[-1 - outer])
        handles[name] = [axes.fill_between(times, *band, color="C0", alpha=opacity, linewidth=0.5)]
    return {name: drawn[0] for name, drawn in handles.items()}


@torch.no_grad()
def _workings(standings: list[Standing], data: DataModule) -> list[Figure]:
    """For each class of model that shows its workings, the best variant that has one to show."""
    test, figures = data.splits.test, []
    batch = test.batch(np.unique(np.linspace(0, len(test) - 1, SAMPLES_LOOKED_INTO).astype(int)))
    for alike in grouped(standings, _class_of):
        if _class_of(alike[0]).figure_data is Model.figure_data:
            continue
        for standing in alike:
            if (shown := _load(standing).figure_data(batch.series, batch.query)) is not None:
                figures.append(workings.draw(shown, standing.name, batch, data))
                break
    return figures


def _class_of(standing: Standing) -> Any:
    return find_model(standing.first.cell.settings.model).cls
