"""Opening a finished run: its data and its model, once its checkpoint and its code are checked."""

import logging
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from benchmark.planning.catalog import find_data, find_model, is_users_data_class, prepared_data
from benchmark.planning.code import users
from benchmark.predictions.rescoring import check_score
from benchmark.store.cell import edited_parts
from benchmark.store.collection import collect, members_of
from benchmark.store.files import is_whole_checkpoint
from benchmark.store.results import Run
from benchmark.sweep.job import edited_since
from datamodules.base import DataModule
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.options import former_options
from lit_models.base import Model
from lit_models.ensemble import WeightedMean
from lit_models.registry import MODELS

log = logging.getLogger(__name__)

ModelName = str | type[Model]


class Trusted(NamedTuple):
    """The code that the user lets a command load. What a run merely names is never loaded."""

    models: Sequence[ModelName] = ()
    data: str | None = None  # a data class, or where a table is now
    allow_edited: bool = False  # a model may have been edited since it was trained


def finished_runs(folders: list[Path]) -> list[Run]:
    """The trained runs in and below these folders. Of copies of one, the latest counts."""
    runs = [run for folder in folders for run in _usable(folder, ("run",))]
    latest = {run.result.run: run for run in sorted(runs, key=lambda run: run.result.finished)}
    return [latest[name] for name in dict.fromkeys(run.result.run for run in runs)]


def finished_run(folder: Path) -> Run:
    """The folder's only run, which may be an ensemble."""
    first, *more = _usable(folder, ("run", "ensemble"))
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


def model_of(
    run: Run, trusted: Trusted | None = None, data: DataModule | None = None, alone: bool = True
) -> Model:
    """A run's best model, or an ensemble's mean of its members. Every command opens a run so.

    Args:
        run: The run.
        trusted: What may be loaded.
        data: The run's data, on which the model must then repeat its score.
        alone: It is the only run, so a class of any name may be meant for it.
    """
    trusted, (result, folder) = trusted or Trusted(), run
    if result.origin == "ensemble":
        members = [(model_of(each, trusted, data, False), share) for each, share in members_of(run)]
        return WeightedMean(members).eval()
    if not is_whole_checkpoint(folder.best_checkpoint):
        raise InputError(
            f"{folder.best_checkpoint} is missing or damaged. Run it again with --force."
        )
    found = find_model(name := _class_for(run, trusted.models, alone))
    target = found.target if isinstance(name, str) else _importable(name)
    with users.recording(target or "lit_models.base:Model") as code:
        try:
            model: Model = found.cls.load_from_checkpoint(folder.best_checkpoint)
        except (TypeError, RuntimeError) as error:
            cause = str(error).splitlines()[0]
            problem = f"{folder.best_checkpoint} does not fit the model {found.name}: {cause}"
            raise InputError(problem) from error
    edited = edited_parts(
        result.cell.model_parts, code.users_parts(users.origin(target) if target else None)
    )
    if code.users:  # also files that it first read in training, if they are here
        edited += [path for path in edited_since(result) if Path(path).exists()]
    if edited:
        _refuse_or_warn(run, ", ".join(part or found.name for part in edited), trusted)
    elif data is not None:
        check_score(run, model.eval(), data)
    return model.eval()


def _refuse_or_warn(run: Run, edited: str, trusted: Trusted) -> None:
    problem = f"{edited} has changed since {run.folder.path} was trained"
    if not trusted.allow_edited:
        raise InputError(
            f"{problem}, so its weights may no longer fit the code. Undo the edit, or train it "
            "again. To use it all the same, give --allow-edited."
        )
    log.warning("%s.", problem)
    run.result.warnings.append(f"{run.result.cell.settings.model} was edited after its training.")


def _usable(place: Path, origins: tuple[str, ...]) -> list[Run]:
    found = collect([place])
    runs = found.runs or found.older  # one that is named itself may be of older code
    for origin in origins:
        if usable := [r for r in runs if (r.result.status, r.result.origin) == ("done", origin)]:
            return usable
    if not runs:
        raise InputError(f"{place} holds no finished run.")
    result, folder = runs[0]
    if result.status != "done":
        raise InputError(f"The run in {folder.path} failed: {result.error}")
    raise InputError(f"The {result.origin} run in {folder.path} has no model to predict with.")


def _open_options(run: Run, name: str) -> dict[str, Any]:
    source = find_data(name)
    stored = former_options(source.cls) | run.result.cell.settings.data_options
    return {key: value for key, value in stored.items() if key in source.open_options}


def _class_for(run: Run, allowed: Sequence[ModelName], alone: bool) -> ModelName:
    """The class that the user has named for this run: as the run did, or else by its own name."""
    recorded = run.result.cell.settings.model

    def own_name(name: ModelName) -> str:
        return name.rpartition(":")[2] if isinstance(name, str) else name.__qualname__

    alike = list(allowed) if alone else [n for n in allowed if own_name(n) == own_name(recorded)]
    if recorded in allowed or (recorded in MODELS and not alike):
        return recorded
    if len(alike) != 1:
        raise InputError(
            f"The run's model, {recorded!r}, is not built in, and code that a run names is never "
            "loaded unasked. If you trust it, name it with --model."
        )
    return alike[0]


def _importable(cls: type) -> str | None:
    """A class as `module:Class`, unless it is of a script, a notebook or a function."""
    spec = getattr(sys.modules.get(cls.__module__), "__spec__", None)
    is_found = spec and cls.__module__ != "__main__" and "<" not in cls.__qualname__
    return f"{cls.__module__}:{cls.__qualname__}" if is_found else None
