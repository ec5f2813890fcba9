"""Applying a finished run to a new table."""

import logging
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import torch

from benchmark.planning.validation import validate_options
from benchmark.predictions.load_run import Trusted, finished_run, model_of
from benchmark.store.options import Options
from datamodules.arrays import Array
from datamodules.batch import Prediction
from datamodules.errors import InputError, unknown
from datamodules.info import DataInfo
from datamodules.loader import Loader
from datamodules.table.infer.new_table import FILE_OPTIONS
from datamodules.table.parse.categories import JOINT, as_type
from datamodules.table.predict import Questions, questions
from datamodules.table.source import Table
from lit_models.base import Model

log = logging.getLogger(__name__)

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
BATCH_SIZE = 64
MOST_PATHS = 100_000
DATA_OPTIONS = (*FILE_OPTIONS, "horizon", "context", "batch_size")


def predict(
    run_folder: Path,
    file: Path | pd.DataFrame,
    options: dict[str, Any] | None = None,
    trusted: Trusted | None = None,
    quantiles: Sequence[float] | None = None,
    paths: int | None = None,
) -> pd.DataFrame:
    """The run's predictions for each series of a table, in its own units, ids and times.

    Args:
        run_folder: A finished run's folder, or a folder that holds exactly one.
        file: The table.
        options: How to read it, such as `data.time`, which is by default as the run's table was
            read; `data.horizon`, `data.context`, `data.batch_size` and `model.samples`.
        trusted: The classes that are not built in: what a run's files name is never imported,
            since they may come from someone else.
        quantiles: The levels to give, from a model with a distribution.
        paths: Gives that many sample paths, in place of the mean and the quantiles.
    """
    run = finished_run(Path(run_folder))
    loaded, settings = model_of(run, trusted), run.result.cell.settings
    info, given = loaded.info, _given(loaded, options or {}, quantiles, paths)
    own = settings.data_options if info.reading or "date_order" in settings.data_options else {}
    own = validate_options(Table, "data", own)
    batch_size = given.pop("batch_size", BATCH_SIZE)
    if "context" in given and not own:
        raise InputError("data.context can be changed only for a run on a table.")
    source = file if isinstance(file, pd.DataFrame) else Path(file).expanduser()
    table = questions(source, info, own, given)
    _check_reach(loaded, table.asked.reach, given.get("horizon"))

    def figures(prediction: Prediction) -> torch.Tensor:
        if paths:
            return _paths(prediction, paths)
        if quantiles and prediction.std is None and prediction.samples is None:
            raise InputError("The run's model gives no distribution, and so no quantiles.")
        return mean_and_quantiles(prediction, quantiles or QUANTILES)

    answers = _answers(loaded, table, figures, batch_size)
    sample, rows, values = map(np.concatenate, zip(*answers, strict=True))
    order = np.argsort(rows, kind="stable")
    keys = _keys(info, table, sample[order], rows[order])
    if info.has_labels:
        return _with_chances(keys, info, table, values[order])
    names = ["prediction", *(f"q{level:g}" for level in quantiles or QUANTILES)]
    raw = _raw(info, table, sample[order], values[order])
    return _with_values(keys, info, table, raw, None if paths else names)


def mean_and_quantiles(prediction: Prediction, levels: Sequence[float] = QUANTILES) -> torch.Tensor:
    """[B, Q, K, ...] the mean, and then the quantiles if the model has a distribution."""
    mean = prediction.mean.double()[..., None]
    if prediction.std is not None:
        quantiles = mean + prediction.std[..., None] * torch.special.ndtri(mean.new_tensor(levels))
    elif prediction.samples is not None:
        drawn = np.quantile(prediction.samples.double().numpy(), levels, axis=0)
        quantiles = torch.from_numpy(drawn).movedim(0, -1)
    else:
        return mean
    return torch.cat([mean, quantiles], -1)


def _given(
    model: Model, options: dict[str, Any], quantiles: Sequence[float] | None, paths: int | None
) -> dict[str, Any]:
    """The data options, checked. The model is told how many paths to draw."""
    bare = Options(options).bare("data")
    for key in bare.keys() - {*DATA_OPTIONS, "model.samples"}:
        valid = ["model.samples", *(f"data.{name}" for name in DATA_OPTIONS)]
        raise unknown("option of predict:", key if "." in key else f"data.{key}", valid)
    if "horizon" in bare and model.info.task != "forecast":
        raise InputError(f"data.horizon is for forecasts, and the task is {model.info.task}.")
    if "context" in bare and (model.info.task == "interpolate" or model.info.per_step):
        raise InputError("data.context has no effect where each row gets a prediction.")
    if (quantiles or paths) and model.info.has_labels:
        raise InputError("The run predicts labels, which have no quantiles or paths.")
    if quantiles and (paths or not all(0 < level < 1 for level in quantiles)):
        raise InputError("Give quantiles between 0 and 1, or paths, but not both.")
    samples = validate_options(
        Model, "model", {"samples": bare.pop("model.samples", model.samples)}
    )
    model.paths = samples["samples"] if paths is None else paths
    if not 1 <= model.paths <= MOST_PATHS:
        raise InputError(f"Draw from 1 to {MOST_PATHS:,} paths, not {model.paths:,}.")
    return validate_options(Table, "data", bare)


def _check_reach(model: Model, reach: float, horizon: int | str | None) -> None:
    if reach <= 1 + 1e-6:
        return
    if model.fixed_horizon:
        raise InputError(
            f"data.horizon={horizon} is beyond the run's, and this model is fitted for each lead "
            "time. Run it again with that horizon."
        )
    log.warning(
        "data.horizon=%s is longer than the run's. The model was never scored there.", horizon
    )


def _paths(prediction: Prediction, count: int) -> torch.Tensor:
    """[B, Q, K, S]."""
    if prediction.samples is None:
        other = "" if prediction.std is None else " It does give quantiles."
        raise InputError(f"The run's model draws no sample paths.{other}")
    if len(prediction.samples) < count:
        raise InputError(f"The run's model draws {len(prediction.samples)} paths at most.")
    return prediction.samples[:count].double().movedim(0, -1)


def _answers(
    model: Model, table: Questions, figures: Callable[[Prediction], torch.Tensor], batch_size: int
) -> Iterator[tuple[Array, Array, Array]]:
    """For each batch's m query rows: the samples [m], the rows [m] and their figures [m, K, F]."""
    (samples, _, _, answered_by), ids = table.asked, table.records.ids
    for batch in Loader(samples, batch_size):
        positions, valid = batch.rows.numpy(), batch.query.valid
        # A series' random draws go by its id, whatever else is in the file.
        seeds = torch.tensor([zlib.crc32(ids[each].encode()) for each in samples.units[positions]])
        with torch.no_grad():
            found = figures(model(batch.series, batch.query._replace(seeds=seeds)))
        sample, row = valid.numpy().nonzero()
        sample, row = positions[sample], samples.targets.start[positions][sample] + row
        own = slice(None) if answered_by is None else answered_by[row] == sample
        yield sample[own], row[own], found[valid].numpy()[own]


def _keys(info: DataInfo, table: Questions, sample: Array, rows: Array) -> pd.DataFrame:
    """The id and the time of each row, under the table's own names."""
    ((layout, _), records, asked), keys = table, pd.DataFrame(index=range(len(rows)))
    ids = zip(*(name.split(JOINT) for name in records.ids), strict=True)
    for name, kind, column in zip(layout.roles.id, layout.id_types, ids, strict=False):
        keys[name] = as_type(column, kind)[asked.samples.units[sample]]
    if info.predicts_channels or info.per_step:
        keys[layout.roles.time_name] = records.clock.written(asked.times[rows])
    return keys


def _with_chances(
    keys: pd.DataFrame, info: DataInfo, table: Questions, figures: Array
) -> pd.DataFrame:
    chances = pd.DataFrame(figures[..., 0], columns=[f"p_{name}" for name in info.outputs])
    if info.task == "classify":
        label = table.schema.problem.label
        keys["prediction"] = as_type(info.outputs, label.type if label else None)[
            figures[..., 0].argmax(1)
        ]
    return pd.concat([keys, chances], axis=1)


def _raw(info: DataInfo, table: Questions, sample: Array, figures: Array) -> Array:
    """[m, K, F] in the data's units."""
    scaler, by_series = info.target_scaler, table.asked.samples.scaling
    scaling = np.array([[scaler.center, scaler.scale]]) if by_series is None else by_series[sample]
    raw: Array = figures * scaling[:, 1, :, None] + scaling[:, 0, :, None]
    return raw


def _with_values(
    keys: pd.DataFrame, info: DataInfo, asked: Questions, raw: Array, names: list[str] | None
) -> pd.DataFrame:
    """A row for each output, with its figures under these `names`; or else a row for each path."""
    outputs = np.array(info.outputs, object)
    if targets := asked.schema.problem.targets:
        raw, outputs = raw[:, np.isin(outputs, targets)], outputs[np.isin(outputs, targets)]
    table = keys.loc[keys.index.repeat(len(outputs))].reset_index(drop=True)
    table[asked.schema.layout.roles.variable or "variable"] = np.tile(outputs, len(keys))
    if names:
        table[names[: raw.shape[-1]]] = raw.reshape(len(table), -1)
        return table
    paths = np.tile(np.arange(raw.shape[-1]), len(table))
    table = table.loc[table.index.repeat(raw.shape[-1])].reset_index(drop=True)
    return table.assign(path=paths, prediction=raw.ravel())
