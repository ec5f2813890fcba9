"""A finished run as an experiment of one cell, so that `imtsbench run RUN_FOLDER` repeats it."""

import logging
from pathlib import Path

from benchmark.planning.experiment import DataEntry, Entry, Experiment
from benchmark.store.cell import SINGLE, Cell
from benchmark.store.files import read_json
from benchmark.store.options import format_options
from benchmark.store.results import Result, RunFolder
from datamodules.errors import InputError

log = logging.getLogger(__name__)


def stored_run(name: str | None) -> Result | None:
    """The run whose folder has this name, if it is one."""
    if name is None or not (file := RunFolder(Path(name).expanduser()).result_file).is_file():
        return None
    result = read_json(file, Result)
    if result.origin not in ("run", "speed"):
        raise InputError(f"{name} holds an {result.origin} run, which was not trained.")
    return result


def experiment_of(cell: Cell) -> Experiment:
    """The experiment whose only cell this is."""
    settings = cell.settings
    return Experiment(
        data=[DataEntry(name=settings.data)],
        models=[Entry(name=settings.model, set=cell.chosen)],
        seeds=[settings.seed],
        devices=[settings.devices],
        strategies=[] if settings.strategy == SINGLE else [settings.strategy],
    )


def warn_of_differences(then: Cell, now: Cell) -> None:
    """Say what keeps a repeat from being the same run."""
    ours, theirs = now.identifying_options, then.identifying_options
    if options := {key: theirs[key] for key in theirs if ours.get(key, theirs[key]) != theirs[key]}:
        log.warning("The run had %s, and this one has not.", format_options(options))
    if now.data_fingerprint != then.data_fingerprint:
        log.warning("The data is not what the run had.")
    if now.code != then.code:
        log.warning("The code has changed since the run, so this one gets a folder of its own.")
