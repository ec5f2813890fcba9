"""The commands as functions. Bad input raises `InputError`."""

import logging
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from benchmark.pipeline import run_experiment
from benchmark.planning.catalog import build_model, find_data, new_data, refresh
from benchmark.predictions import inference
from benchmark.predictions.load_run import finished_run, model_of
from benchmark.sweep import tuning
from benchmark.sweep.request import Accelerator, Executor, Request
from benchmark.sweep.tracking import Mode
from datamodules.base import DataModule
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.info import DataInfo
from imtsbench.analysis import as_frame
from imtsbench.arguments import (
    Data,
    Models,
    Place,
    as_list,
    as_plain,
    data_name,
    request_of,
    trusted,
)
from lit_models.base import Model

log = logging.getLogger(__name__)


def run(
    experiment: Place | None = None,
    *,
    data: Data | None = None,
    models: Iterable[str | type[Model]] | str = (),
    seeds: Iterable[int] = (),
    devices: Iterable[int] = (),
    strategies: Iterable[str] | str = (),
    options: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Iterable[Any]] | None = None,
    accelerator: Accelerator = "auto",
    jobs: int | None = None,
    executor: Executor = "local",
    executor_options: Mapping[str, Any] | None = None,
    out: Place | None = None,
    data_dir: Place | None = None,
    offline: bool = False,
    wandb: Mode | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    force: bool = False,
    reference: bool = False,
    machine: str | None = None,
) -> pd.DataFrame:
    """Do what `imtsbench run` does, and return one row for each run, failed ones too.

    The arguments are that command's flags, and `options` is `--set`. `data` may be a DataFrame.
    A model, a data module, a metric, a callback or a logger may be a class, if it is defined in a
    file other than the running script.

    >>> import imtsbench
    >>> rows = imtsbench.run(data="synthetic", models=["mean", "last-value"])
    >>> rows[["model", "status"]]
            model status
    0        mean   done
    1  last-value   done
    """
    request = request_of(
        experiment,
        "run",
        data=data,
        models=models,
        seeds=seeds,
        devices=devices,
        strategies=strategies,
        options=options,
        sweep=sweep,
        accelerator=accelerator,
        jobs=jobs,
        executor=executor,
        executor_options=executor_options,
        out=out,
        data_dir=data_dir,
        offline=offline,
        threads=threads,
        timeout=timeout,
        force=force,
        machine=machine,
    )
    return _executed(request, wandb, reference)


def speed(
    experiment: Place | None = None,
    *,
    batch_sizes: Iterable[int] | int = (),
    wandb: Mode | None = None,
    **arguments: Any,
) -> pd.DataFrame:
    """Time steps and predictions, as `imtsbench speed` does. The other arguments are `run`'s.

    >>> import imtsbench
    >>> rows = imtsbench.speed(data="synthetic", models="gru", batch_sizes=8)
    >>> bool(rows["step_ms"][0] > 0), int(rows["data.batch_size"][0])
    (True, 8)
    """
    if sizes := as_list(batch_sizes):
        arguments["sweep"] = {**(arguments.get("sweep") or {}), "data.batch_size": sizes}
    return _executed(request_of(experiment, "speed", **arguments), wandb, reference=False)


def tune(experiment: Place | None = None, *, trials: int = 20, **arguments: Any) -> Path:
    """Choose options on validation, as `imtsbench tune` does, and return the file for `run`.

    The other arguments are `run`'s.

    >>> import imtsbench
    >>> quick = {"trainer.max_epochs": 1}
    >>> imtsbench.tune(data="synthetic", models="gru", trials=2, options=quick).name
    'tuned.yaml'
    """
    if trials < 1:
        raise InputError(f"trials={trials}: expected 1 or more.")
    request = request_of(experiment, "tune", **arguments)
    tuning.tune(request, trials)
    return request.job.out / tuning.TUNED


def predict(
    run: Place,
    table: Place | pd.DataFrame,
    *,
    options: Mapping[str, Any] | None = None,
    model: Models = None,
    allow_edited: bool = False,
    quantiles: Iterable[float] | None = None,
    paths: int | None = None,
) -> pd.DataFrame:
    """Apply a finished run to a table, as `imtsbench predict` does.

    `model` names the class of a run that is not built in, or those of an ensemble's members.
    `allow_edited` lets it have been edited since its training.

    >>> import imtsbench
    >>> import pandas as pd
    >>> table = pd.DataFrame({"time": range(100), "level": [3, 5] * 50})
    >>> rows = imtsbench.run(data=table, models="last-value", options={"data.horizon": 2})
    >>> imtsbench.predict(rows["folder"][0], table)
       time variable  prediction
    0   100    level         5.0
    1   101    level         5.0
    """
    source = table if isinstance(table, pd.DataFrame) else Path(table)
    refresh()
    levels = None if quantiles is None else as_list(quantiles)
    return inference.predict(
        Path(run),
        source,
        as_plain(dict(options or {})),
        trusted(model, None, allow_edited),
        levels,
        paths,
    )


def load_data(
    data: Data,
    *,
    data_dir: Place | None = None,
    offline: bool = False,
    **options: Any,
) -> DataModule:
    """A data module for a plain `lightning.Trainer`, by name, file, DataFrame or class.

    >>> import imtsbench
    >>> data = imtsbench.load_data("synthetic", task="classify", series=100)
    >>> [len(split) for split in data.splits]
    [70, 10, 20]
    """
    refresh()
    name = data if isinstance(data, type) else data_name(data)
    return new_data(
        name,
        find_data(name).resolve(as_plain(options)),
        Locator.from_environment(data_dir, offline),
    )


def load_model(name: str | type[Model], info: DataInfo, **options: Any) -> Model:
    """An untrained model for a plain `lightning.Trainer`, sized for a data module's `info`.

    >>> import imtsbench
    >>> data = imtsbench.load_data("synthetic", horizon=6, batch_size=8)
    >>> model = imtsbench.load_model("gru-d", data.info, hidden=16)
    >>> batch = next(iter(data.batches("val")))
    >>> model(batch.series, batch.query).mean.shape  # series, lead times, channels
    torch.Size([8, 6, 4])
    """
    refresh()
    return build_model(name, info, options)


def load_trained(run: Place, *, model: Models = None, allow_edited: bool = False) -> Model:
    """A finished run's best model, in evaluation mode. `model` is as in `predict`.

    >>> import imtsbench
    >>> folder = imtsbench.run(data="synthetic", models="mean")["folder"][0]
    >>> model = imtsbench.load_trained(folder)
    >>> type(model).__name__, model.training
    ('Mean', False)
    """
    refresh()
    return model_of(finished_run(Path(run)), trusted(model, None, allow_edited))


def _executed(request: Request, wandb: Mode | None, reference: bool) -> pd.DataFrame:
    collection = run_experiment(request, wandb, reference=reference, stored_floors=False)
    own = [run.result for run in collection.runs[: len(request.cells)]]
    if reused := sum(result.finished < request.job.started for result in own):
        sentence = "%d of %d results are reused from %s. force=True runs them again."
        log.warning(sentence, reused, len(own), request.job.out)
    return as_frame(collection)
