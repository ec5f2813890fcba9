"""From Python's arguments to the names and plain data that a run's own process can use."""

import hashlib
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

from benchmark.planning.selection import validated_selection
from benchmark.predictions.load_run import ModelName, Trusted
from benchmark.sweep.request import Accelerator, Executor, Kind, Request
from datamodules.base import DataModule
from datamodules.cache import cached_file
from datamodules.errors import InputError
from lit_models.base import Model

Place = str | Path
Data: TypeAlias = Place | pd.DataFrame | type[DataModule]
Models: TypeAlias = ModelName | Iterable[ModelName] | None
_COMPONENTS = (Callback, DataModule, Logger, Metric, Model, Profiler)


def request_of(
    experiment: Place | None,
    kind: Kind,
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
    threads: int | None = None,
    timeout: float | None = None,
    force: bool = False,
    machine: str | None = None,
) -> Request:
    """What `run`, `speed` or `tune` was asked."""
    if timeout is not None and timeout <= 0:
        raise InputError(f"timeout={timeout}: expected a positive number of seconds.")
    selection = validated_selection(
        data=[] if data is None else [data_name(data)],
        models=[as_plain(model) for model in as_list(models)],
        seeds=as_list(seeds),
        devices=as_list(devices),
        strategies=as_list(strategies),
        set={key: as_plain(value) for key, value in (options or {}).items()},
        sweep={key: as_plain(as_list(values)) for key, values in (sweep or {}).items()},
    )
    return Request(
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
        machine=machine,
        kind=kind,
    )


def _threads(given: int | None) -> int | None:
    count = str(os.environ.get("OMP_NUM_THREADS", "") if given is None else given)
    if count and not (count.isdigit() and int(count)):
        name = "OMP_NUM_THREADS" if given is None else "threads"
        raise InputError(f"{name}={count}: expected a positive whole number.")
    return int(count) if count else None


def as_list(values: Any) -> list[Any]:
    is_one = isinstance(values, str | pd.DataFrame) or not isinstance(values, Iterable)
    return [values] if is_one else list(values)


def data_name(data: Data) -> str:
    """The name under which a run's process finds the data."""
    return str(as_plain(data))


def _as_file(data: pd.DataFrame) -> str:
    """Runs have processes of their own, so a DataFrame reaches them as a file in the cache."""
    # Parquet needs one type a column, and the table reader takes text as it would a file's.
    mixed = dict.fromkeys(data.select_dtypes("object").columns, "string")
    try:
        content = data.astype(mixed).rename(columns=str).to_parquet()
    except ValueError as error:
        raise InputError(f"The DataFrame cannot be used: {error}") from error
    name = f"frames/frame-{hashlib.sha256(content).hexdigest()[:16]}.parquet"
    return str(cached_file(name, lambda path: path.write_bytes(content)))


def as_plain(value: Any) -> Any:
    """What a run's process can be given: `module:Class` for a class, and a file for a DataFrame."""
    if isinstance(value, pd.DataFrame):
        return _as_file(value)
    if isinstance(value, list | tuple):
        return list(map(as_plain, value))
    if isinstance(value, dict):
        return {key: as_plain(item) for key, item in value.items()}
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


def trusted(models: Models, data: Data | None, allow_edited: bool) -> Trusted:
    """The code that a command on finished runs may load."""
    name = None if data is None else data_name(data)
    return Trusted([] if models is None else as_list(models), name, allow_edited)


def as_path(place: Place) -> Path:
    return Path(place).expanduser()
