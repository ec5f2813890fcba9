"""The commands as functions. Bad input raises `InputError`."""

import hashlib
import logging
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from lightning import Callback
from lightning.pytorch.loggers import Logger
from lightning.pytorch.profilers import Profiler
from torchmetrics import Metric

from benchmark.pipeline import load_results, run_experiment
from benchmark.planning.catalog import build_model, find_data, new_data, refresh
from benchmark.planning.selection import validated_selection
from benchmark.predictions import inference
from benchmark.predictions.load_run import finished_run, model_of
from benchmark.store.collection import Collection
from benchmark.sweep.request import Accelerator, Executor, Request
from benchmark.sweep.tracking import Mode
from datamodules.base import DataModule
from datamodules.cache import cached_file
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.info import DataInfo
from lit_models.base import Model

log = logging.getLogger(__name__)

Place = str | Path
Data: TypeAlias = Place | pd.DataFrame | type[DataModule]
_COMPONENTS = (Callback, DataModule, Logger, Metric, Model, Profiler)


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
    selection = validated_selection(
        data=[] if data is None else [_data_name(data)],
        models=[_named(model) for model in _listed(models)],
        seeds=_listed(seeds),
        devices=_listed(devices),
        strategies=_listed(strategies),
        set={key: _named(value) for key, value in (options or {}).items()},
        sweep={key: _named(_listed(values)) for key, values in (sweep or {}).items()},
    )
    request = Request(
        None if experiment is None else str(experiment),
        selection,
        accelerator=accelerator,
        out=None if out is None else Path(out),
        data_dir=None if data_dir is None else Path(data_dir),
        offline=offline,
        executor=executor,
        executor_options=dict(executor_options or {}),
        jobs=jobs,
        threads=_threads(threads),
        timeout=timeout,
        force=force,
    )
    if timeout is not None and timeout <= 0:
        raise InputError(f"timeout={timeout}: expected a positive number of seconds.")
    collection = run_experiment(request, wandb, reference=reference, stored_floors=False)
    own = [run.result for run in collection.runs if run.result.origin == "run"]
    if reused := sum(result.finished < request.job.started for result in own):
        sentence = "%d of %d results are reused from %s. force=True runs them again."
        log.warning(sentence, reused, len(own), request.job.out)
    return _rows(collection)


def results(*folders: Place, reference: bool = False) -> pd.DataFrame:
    """One row for each run in these folders. The column `folder` is what `predict` takes.

    >>> import imtsbench
    >>> rows = imtsbench.run(data="synthetic", models=["mean", "last-value"])
    >>> stored = imtsbench.results(*rows["folder"])
    >>> stored.sort_values("val_mse")["model"].tolist()
    ['mean', 'last-value']
    """
    paths = [Path(folder).expanduser() for folder in folders]
    return _rows(load_results(paths, reference=reference))


def predict(
    run: Place,
    table: Place | pd.DataFrame,
    *,
    options: Mapping[str, Any] | None = None,
    model: str | type[Model] | None = None,
    quantiles: Iterable[float] | None = None,
    paths: int | None = None,
) -> pd.DataFrame:
    """Apply a finished run to a table, as `imtsbench predict` does.

    `model` names the class of a run that is not built in.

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
    levels = None if quantiles is None else _listed(quantiles)
    return inference.predict(Path(run), source, dict(options or {}), model, levels, paths)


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
    name = data if isinstance(data, type) else _data_name(data)
    return new_data(
        name, find_data(name).resolve(options), Locator.from_environment(data_dir, offline)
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


def load_trained(run: Place, *, model: str | type[Model] | None = None) -> Model:
    """A finished run's best model, in evaluation mode. `model` is as in `predict`.

    >>> import imtsbench
    >>> folder = imtsbench.run(data="synthetic", models="mean")["folder"][0]
    >>> model = imtsbench.load_trained(folder)
    >>> type(model).__name__, model.training
    ('Mean', False)
    """
    refresh()
    return model_of(finished_run(Path(run)), model)


def _rows(collection: Collection) -> pd.DataFrame:
    return pd.DataFrame([row | {"folder": str(run.folder.path)} for run, row in collection.rows()])


def _threads(given: int | None) -> int | None:
    count = str(os.environ.get("OMP_NUM_THREADS", "") if given is None else given)
    if count and not (count.isdigit() and int(count)):
        name = "OMP_NUM_THREADS" if given is None else "threads"
        raise InputError(f"{name}={count}: expected a positive whole number.")
    return int(count) if count else None


def _listed(values: Any) -> list[Any]:
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def _data_name(data: Data) -> str:
    """Runs have processes of their own, so a DataFrame reaches them as a file in the cache."""
    if not isinstance(data, pd.DataFrame):
        return str(_named(data))
    # Parquet needs one type a column, and the table reader takes text as it would a file's.
    mixed = dict.fromkeys(data.select_dtypes("object").columns, "string")
    try:
        content = data.astype(mixed).rename(columns=str).to_parquet()
    except ValueError as error:
        raise InputError(f"The DataFrame cannot be used: {error}") from error
    name = f"frames/frame-{hashlib.sha256(content).hexdigest()[:16]}.parquet"
    return str(cached_file(name, lambda path: path.write_bytes(content)))


def _named(value: Any) -> Any:
    """Plain data with `module:Class` for each class, which is how a run's process finds it."""
    if isinstance(value, list | tuple):
        return list(map(_named, value))
    if isinstance(value, dict):
        return {key: _named(item) for key, item in value.items()}
    if isinstance(value, _COMPONENTS):
        name = type(value).__name__
        raise InputError(
            f"Each run builds its own {name}, so give the class and not an instance: {name}, or "
            f'{{"class_path": {name}, "init_args": {{...}}}}. Options of a model or a data module '
            "go in `options`."
        )
    if not isinstance(value, type):
        return value
    module = value.__module__
    if getattr(sys.modules.get(module), "__spec__", None) is None or module == "__main__":
        raise InputError(
            f"{value.__name__} is defined in the running script or notebook, where a run's own "
            "process cannot find it. Move it to a .py file, and import it from there."
        )
    return f"{module}:{value.__qualname__}"
