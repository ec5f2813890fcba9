"""A finished run's data and model, from its folder."""

from pathlib import Path
from typing import Any

from benchmark.planning.catalog import find_data, find_model, is_users_data_class, prepared_data
from benchmark.store.collection import collect
from benchmark.store.results import Run
from datamodules.base import DataModule
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.options import former_options
from lit_models.base import Model
from lit_models.registry import MODELS

Named = str | type[Model] | None


def finished_runs(folders: list[Path]) -> list[Run]:
    """The runs in and below these folders, each of which has a checkpoint."""
    return list({run.result.run: run for folder in folders for run in _usable(folder)}.values())


def _usable(place: Path) -> list[Run]:
    found = collect([place])
    runs = found.runs or found.older  # one that is named itself may be of older code
    if usable := [run for run in runs if (run.result.status, run.result.origin) == ("done", "run")]:
        return usable
    if not runs:
        raise InputError(f"{place} holds no finished run.")
    result, folder = runs[0]
    if result.status != "done":
        raise InputError(f"The run in {folder.path} failed: {result.error}")
    raise InputError(f"The {result.origin} run in {folder.path} has no model to predict with.")


def finished_run(folder: Path) -> Run:
    """The folder's only run."""
    first, *more = finished_runs([folder])
    if more:
        raise InputError(
            f"{folder} holds {len(more) + 1} runs, such as {first.folder.path}. Name just one."
        )
    return first


def data_of(run: Run, named: str | None, locator: Locator) -> DataModule:
    """The very data of a run. `named` is its class, or where its table is now."""
    cell = run.result.cell
    if named is None and is_users_data_class(cell.settings.data):
        raise InputError(
            f"The run's data, {cell.settings.data!r}, is not built in, and code that a run names "
            "is never loaded unasked. If you trust it, name it with --data."
        )
    name = named or cell.settings.data
    data = prepared_data(name, _open_options(run, name), locator)
    if data.fingerprint != cell.data_fingerprint:
        raise InputError(
            f"{name} has the fingerprint {data.fingerprint} here, and {cell.data_fingerprint} in "
            f"{run.folder.path}. Give that run's files, with --data-dir or --data."
        )
    return data


def data_options_of(run: Run, name: str) -> dict[str, Any]:
    """All the options with which the data of this name is the run's."""
    return find_data(name).resolve(_open_options(run, name))


def _open_options(run: Run, name: str) -> dict[str, Any]:
    source = find_data(name)
    stored = former_options(source.cls) | run.result.cell.settings.data_options
    return {key: value for key, value in stored.items() if key in source.open_options}


def class_named_for(run: Run, allowed: list[str]) -> str | None:
    """The class that the user has named for this run: as the run did, or else by its own name."""
    recorded = run.result.cell.settings.model
    alike = [name for name in allowed if name.rpartition(":")[2] == recorded.rpartition(":")[2]]
    return recorded if recorded in allowed else alike[0] if len(alike) == 1 else None


def model_of(run: Run, named: Named = None) -> Model:
    """Its best model. `named` is its class, if that is not built in."""
    folder, recorded = run.folder, run.result.cell.settings.model
    if named is None and recorded not in MODELS:
        raise InputError(
            f"The run's model, {recorded!r}, is not built in, and code that a run names is never "
            "loaded unasked. If you trust it, name it with --model."
        )
    found = find_model(named or recorded)
    try:
        model: Model = found.cls.load_from_checkpoint(folder.best_checkpoint)
    except (TypeError, RuntimeError) as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"{folder.best_checkpoint} does not fit the model {found.name}: {cause}"
        ) from error
    return model.eval()
