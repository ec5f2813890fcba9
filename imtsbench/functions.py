"""The commands as functions. Bad input raises `InputError`."""

import hashlib
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from benchmark.planning.catalog import build_model, find_data, find_model, new_data
from benchmark.planning.selection import validated_selection
from benchmark.predictions import applying
from benchmark.store.results import Run, collect
from benchmark.sweep.driver import run_sweep
from benchmark.sweep.request import Accelerator, Executor, Request
from benchmark.sweep.tracking import Mode
from datamodules.base import DataModule
from datamodules.cache import cached_file
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.info import DataInfo
from lit_models.base import Model

Place = str | Path


def run(
    experiment: Place | None = None,
    *,
    data: Place | pd.DataFrame | None = None,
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
) -> pd.DataFrame:
    """Do what `imtsbench run` does, and return one row for each run, failed ones too.

    The arguments are that command's flags, and `options` is `--set`. `data` may be a DataFrame,
    and a model may be a class that is defined in a file other than the running script.
    """
    selection = validated_selection(
        data=[] if data is None else [_data_name(data)],
        models=[_model_name(model) for model in _listed(models)],
        seeds=_listed(seeds),
        devices=_listed(devices),
        strategies=_listed(strategies),
        set=dict(options or {}),
        sweep={key: _listed(values) for key, values in (sweep or {}).items()},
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
    )
    return _rows(run_sweep(request, wandb).runs[: len(request.cells)])


def results(*folders: Place) -> pd.DataFrame:
    """One row for each run in these folders. The column `folder` is what `predict` takes."""
    return _rows(collect([Path(folder).expanduser() for folder in folders]).runs)


def predict(
    run: Place,
    table: Place | pd.DataFrame,
    *,
    options: Mapping[str, Any] | None = None,
    model: str | type[Model] | None = None,
) -> pd.DataFrame:
    """Do what `imtsbench predict` does. `model` names the class of a run that is not built in."""
    source = table if isinstance(table, pd.DataFrame) else Path(table)
    named = None if model is None else _model_name(model)
    return applying.predict(Path(run), source, dict(options or {}), named)


def load_data(
    data: Place | pd.DataFrame,
    *,
    data_dir: Place | None = None,
    offline: bool = False,
    **options: Any,
) -> DataModule:
    """A data module for a plain `lightning.Trainer`, by registry name, file or DataFrame."""
    name = _data_name(data)
    return new_data(
        name, find_data(name).resolve(options), Locator.from_environment(data_dir, offline)
    )


def load_model(name: str, info: DataInfo, **options: Any) -> Model:
    """An untrained model for a plain `lightning.Trainer`, sized for a data module's `info`."""
    return build_model(name, info, find_model(name).resolve(options))


def load_trained(run: Place, *, model: str | type[Model] | None = None) -> Model:
    """A finished run's best model, in evaluation mode. `model` is as in `predict`."""
    return applying.load_trained(Path(run), None if model is None else _model_name(model))


def _rows(runs: list[Run]) -> pd.DataFrame:
    return pd.DataFrame([result.row() | {"folder": str(folder.path)} for result, folder in runs])


def _listed(values: Any) -> list[Any]:
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )


def _data_name(data: Place | pd.DataFrame) -> str:
    """Runs have processes of their own, so a DataFrame reaches them as a file in the cache."""
    if not isinstance(data, pd.DataFrame):
        return str(data)
    # Parquet needs one type a column, and the table reader takes text as it would a file's.
    mixed = dict.fromkeys(data.select_dtypes("object").columns, "string")
    try:
        content = data.astype(mixed).rename(columns=str).to_parquet()
    except ValueError as error:
        raise InputError(f"The DataFrame cannot be used: {error}") from error
    name = f"frames/frame-{hashlib.sha256(content).hexdigest()[:16]}.parquet"
    return str(cached_file(name, lambda path: path.write_bytes(content)))


def _model_name(model: str | type[Model]) -> str:
    if isinstance(model, str):
        return model
    module = model.__module__
    if getattr(sys.modules[module], "__spec__", None) is None or module == "__main__":
        raise InputError(
            f"{model.__name__} is defined in the running script or notebook, where a run's own "
            "process cannot find it. Move it to a .py file, and import it from there."
        )
    return f"{module}:{model.__qualname__}"
