"""Applying a finished run to a new table."""

import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import torch

from benchmark.analysis.formats import as_csv
from benchmark.planning.catalog import find_model
from benchmark.planning.option_checks import checked
from benchmark.store.cell import Settings
from benchmark.store.files import read_json
from benchmark.store.results import Result, RunFolder
from datamodules.arrays import Array
from datamodules.atomic import replacing
from datamodules.batch import Prediction
from datamodules.errors import InputError, unknown
from datamodules.info import DataInfo
from datamodules.loader import Loader
from datamodules.table.applying import Questions, Window, questions
from datamodules.table.reading import Reading
from datamodules.table.source import Table
from lit_models.base import Model
from lit_models.registry import MODELS

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
BATCH_SIZE = 64
# These say how a file is read. The rest of a table's options belong to the run.
_COLUMNS = ("id", "time", "variable", "value")
READING_OPTIONS = (*_COLUMNS, "encoding", "decimal", "date_order", "timezone", "time_unit")


def predict(
    run_folder: Path,
    file: Path | pd.DataFrame,
    options: dict[str, Any] | None = None,
    model: str | None = None,
) -> pd.DataFrame:
    """The run's predictions for each series of a table, in its own units, ids and times.

    Args:
        run_folder: A finished run's folder, or a folder that holds exactly one.
        file: The table.
        options: How to read it, such as `data.time`; by default as the run's table was read.
        model: The class, when it is not a registered one: what a run's files name is never
            imported, since they may come from someone else.
    """
    folder, settings = _finished_run(Path(run_folder))
    loaded = _load(folder, settings.model, model)
    own, given = settings.data_options, _reading_options(options or {})
    window = Window(own.get("context"), own.get("horizon")) if "date_order" in own else None
    inherited = {key: own.get(key) for key in READING_OPTIONS} if window else {}
    reading = Reading(**checked(Table, "data", inherited | given))
    source = file if isinstance(file, pd.DataFrame) else Path(file).expanduser()
    asked = questions(source, reading, loaded.info, window)
    series, rows, answers = map(np.concatenate, zip(*_answers(loaded, asked), strict=True))
    order = np.argsort(rows, kind="stable")
    return _as_table(loaded.info, asked, series[order], rows[order], answers[order])


def load_trained(run_folder: Path, model: str | None = None) -> Model:
    """A finished run's best model. `model` is as in `predict`."""
    folder, settings = _finished_run(run_folder)
    return _load(folder, settings.model, model)


def write_table(frame: pd.DataFrame, out: Path | None) -> None:
    """Write CSV or Parquet to a file, or CSV to stdout."""
    if out is not None and out.suffix.lower() not in (".csv", ".parquet"):
        raise InputError(f"{out}: the name must end in .csv or .parquet.")

    def text() -> str:
        dates = frame.select_dtypes(["datetime", "datetimetz"]).columns
        return as_csv(frame.astype(dict.fromkeys(dates, str)).to_dict("records")) + "\n"

    if out is None:
        sys.stdout.write(text())
        return
    try:
        with replacing(out) as scratch:
            if out.suffix.lower() == ".csv":
                scratch.write_text(text(), encoding="utf-8")
            else:
                frame.to_parquet(scratch, index=False)
    except OSError as error:
        raise InputError(f"Cannot write {out} ({error.strerror or error}).") from error


def _finished_run(path: Path) -> tuple[RunFolder, Settings]:
    found = sorted(path.glob("result.json")) or sorted(path.glob("*/result.json"))
    if len(found) != 1:
        held = f"holds {len(found)} runs, such as {found[0].parent}" if found else "is no run"
        raise InputError(f"{path} {held}. Give the folder of one, which has a result.json.")
    result = read_json(found[0], Result)
    if result.status != "done":
        raise InputError(f"The run in {found[0].parent} failed: {result.error}")
    return RunFolder(found[0].parent), result.cell.settings


def _load(folder: RunFolder, recorded: str, named: str | None) -> Model:
    if named is None and recorded not in MODELS:
        raise InputError(
            f"The run's model, {recorded!r}, is not built in, and code that a run names is never "
            "loaded unasked. If you trust it, name it with --model."
        )
    cls = find_model(named or recorded).cls
    try:
        model: Model = cls.load_from_checkpoint(folder.best_checkpoint)
    except (TypeError, RuntimeError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"{folder.best_checkpoint} does not fit the model {named or recorded}: {cause}"
        ) from error
    return model.eval()


def _reading_options(options: dict[str, Any]) -> dict[str, Any]:
    bare = {key.removeprefix("data."): value for key, value in options.items()}
    for key in bare.keys() - READING_OPTIONS:
        raise unknown("option of predict:", key, [f"data.{name}" for name in READING_OPTIONS])
    return bare


def _answers(model: Model, asked: Questions) -> Iterator[tuple[Array, Array, Array]]:
    """For each batch's m query rows: the series [m], the rows [m] and figures [m, K, 1 or 6]."""
    samples, ids = asked.samples, asked.records.ids
    for batch in Loader(samples, BATCH_SIZE):
        positions, valid = batch.rows.numpy(), batch.query.valid
        series = samples.units[positions]
        # A series' random draws go by its id, whatever else is in the file.
        seeds = torch.tensor([zlib.crc32(ids[each].encode()) for each in series])
        with torch.no_grad():
            figures = mean_and_quantiles(model(batch.series, batch.query._replace(seeds=seeds)))
        sample, row = valid.numpy().nonzero()
        yield series[sample], samples.targets.start[positions][sample] + row, figures[valid].numpy()


def mean_and_quantiles(prediction: Prediction) -> torch.Tensor:
    """[B, Q, K, ...] the mean, and then the quantiles if the model has a distribution."""
    mean, levels = prediction.mean.double()[..., None], torch.tensor(QUANTILES, dtype=torch.float64)
    if prediction.std is not None:
        quantiles = mean + prediction.std[..., None] * torch.special.ndtri(levels)
    elif prediction.samples is not None:
        drawn = np.quantile(prediction.samples.double().numpy(), QUANTILES, axis=0)
        quantiles = torch.from_numpy(drawn).movedim(0, -1)
    else:
        return mean
    return torch.cat([mean, quantiles], -1)


def _as_table(
    info: DataInfo, asked: Questions, series: Array, rows: Array, figures: Array
) -> pd.DataFrame:
    roles, keys = asked.records.roles, pd.DataFrame(index=range(len(rows)))
    if roles.id:
        keys[roles.id] = np.array(asked.records.ids, object)[series]
    if info.predicts_channels or info.per_step:
        keys[roles.time] = asked.records.clock.written(asked.times[rows])
    outputs = np.array(info.outputs, object)
    if info.has_labels:
        chances = pd.DataFrame(figures[..., 0], columns=[f"p_{name}" for name in outputs])
        if info.task == "classify":
            keys["prediction"] = outputs[figures[..., 0].argmax(1)]
        return pd.concat([keys, chances], axis=1)
    scaler = info.target_scaler
    raw = figures * np.array(scaler.scale)[:, None] + np.array(scaler.center)[:, None]
    names = ["prediction", *(f"q{level:g}" for level in QUANTILES)][: raw.shape[-1]]
    table = keys.loc[keys.index.repeat(len(outputs))].reset_index(drop=True)
    table[roles.variable or "variable"] = np.tile(outputs, len(keys))
    table[names] = raw.reshape(len(table), -1)
    return table
