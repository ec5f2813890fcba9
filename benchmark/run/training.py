"""What each process of a run does: fit, then score the best checkpoint once."""

import faulthandler
import logging
import os
from contextlib import nullcontext
from dataclasses import asdict
from typing import Any

import torch
from lightning import Callback, Trainer, seed_everything
from lightning.pytorch.loggers.logger import DummyLogger
from lightning.pytorch.plugins import Precision
from lightning.pytorch.plugins.environments import LightningEnvironment

from benchmark.planning.catalog import build_model, new_data
from benchmark.planning.code import ours
from benchmark.planning.code.snapshot import Snapshot
from benchmark.planning.code.sources import file_digest
from benchmark.planning.code.watching import files_read
from benchmark.planning.components import components_of
from benchmark.planning.memory import within_memory
from benchmark.run import cpu_setup, handoff, spawned
from benchmark.run.checkpointing import Checkpointer
from benchmark.run.compiler import Compiler
from benchmark.run.evaluation import (
    OwnMetrics,
    ScoreWriter,
    measured_in_training,
    with_counts,
    with_mechanisms,
)
from benchmark.run.meter import Meter
from benchmark.run.precision import FloatSettings, precision_of
from benchmark.run.pruning import Pruner
from benchmark.run.ranking import Ranking
from benchmark.run.speed import Stopwatch, TimedBatches
from benchmark.run.strategies import launches_its_own_processes, strategy_for
from benchmark.run.verifier import Verifier
from benchmark.store.cell import Cell, Settings, TrainerOptions
from benchmark.store.results import RunFolder
from datamodules.base import DataModule
from datamodules.errors import InputError
from datamodules.finding import Locator
from lit_models.base import Model

# The trainer options that Lightning's Trainer does not take as they are.
_OURS = {"patience", "min_epochs", "tie_break", "precision", "tf32", "compile"}
_OURS |= {"val_check_interval", "callbacks", "logger", "profiler"}


def run(code: Snapshot, cell: Cell, data: DataModule | Locator, folder: RunFolder) -> None:
    """The body of a run's process. An error is left for the supervisor, and then raised.

    A user's data class is not sent here, but read anew from where the locator says.
    """
    try:
        _set_up_process()
        if code.shared != ours.shared_digest():
            raise InputError("imtsbench's code here differs from the code that planned the sweep")
        code.check_files({path: file_digest(path) for path in code.files})
        if isinstance(data, Locator):
            data = new_data(cell.settings.data, cell.settings.data_options, data)
            if data.fingerprint != cell.data_fingerprint:
                raise InputError(handoff.OTHER_DATA)
        spawning = spawned.passing_on(code) if launches_its_own_processes(cell.settings) else None
        with files_read(code.users) as read, spawning or nullcontext():
            if cell.timing:
                on_cpu = cell.settings.accelerator == "cpu"  # CUDA reserves more than there is
                with within_memory(cell.label) if on_cpu else nullcontext():
                    time_steps(cell, data, folder)
            else:
                _fit_and_score(cell, data, folder)
        code.check_files(read)
        if _is_first_process() and (late := code.loaded_late(read)):
            measured = handoff.read_measured(folder)
            handoff.write_measured(folder, measured.model_copy(update={"loaded_late": late}))
    except Exception as error:
        handoff.write_error(folder, error)
        raise


def new_model(cell: Cell, data: DataModule) -> Model:
    """The cell's untrained model, from its seed."""
    seed_everything(cell.settings.seed, verbose=False)
    info = data.info.model_copy(update={"headline": cell.headline})
    return build_model(cell.settings.model, info, cell.chosen.of("model"))


def fit(model: Model, settings: Settings, data: DataModule, folder: RunFolder) -> None:
    """Train, continuing from the folder's last checkpoint if it has one."""
    options, meter = TrainerOptions(**settings.trainer), Meter()
    ranking = Ranking.of(settings, model.info.headline)
    callbacks = [meter, *_step_callbacks(settings, folder)]
    callbacks += [Pruner(folder.path.parent, settings.trial, ranking)] if settings.trial else []
    callbacks += [Checkpointer(folder, meter, options, ranking, settings.seed)]
    if options.val_check_interval:
        data = data.with_epochs_of(options.val_check_interval)
    last = folder.last_checkpoint if folder.last_checkpoint.exists() else None
    arguments = _fit_arguments(model, settings, folder) | {"enable_checkpointing": True}
    trainer = _trainer(model, settings, folder, callbacks, **arguments)
    trainer.fit(model, datamodule=data, ckpt_path=last, weights_only=True)
    if torch.distributed.is_initialized():
        trainer.strategy.barrier()  # the best checkpoint is in place before any rank reads it


def time_steps(cell: Cell, data: DataModule, folder: RunFolder) -> None:
    """Time a `speed` cell, with the trainer that would train it."""
    settings, model, batches = cell.settings, new_model(cell, data), TimedBatches(data)
    arguments = _fit_arguments(model, settings, folder)
    arguments |= dict.fromkeys(["max_time", "limit_train_batches"])
    arguments |= {"max_epochs": 1, "max_steps": -1, "limit_val_batches": 0}
    callbacks = [*_step_callbacks(settings, folder), Stopwatch(folder, batches)]
    trainer = _trainer(model, settings, folder, callbacks, enable_checkpointing=False, **arguments)
    trainer.fit(model, datamodule=batches)
    if _is_first_process():  # on a new model, since the timed one may be sharded
        counted = new_model(cell, data)
        counted.prepare(batches.batches("train"), batches.batches("val"))
        handoff.write_measured(folder, with_counts(handoff.read_measured(folder), counted, data))


def test(
    cls: type[Model],
    settings: Settings,
    data: DataModule,
    folder: RunFolder,
    callbacks: list[Callback],
    **arguments: Any,
) -> None:
    """Reload the best checkpoint, verify it, and test it at the precision of its training."""
    best = cls.load_from_checkpoint(folder.best_checkpoint)
    arguments |= {"num_nodes": settings.nodes, "enable_checkpointing": False}
    trainer = _trainer(best, settings, folder, [Verifier(folder), *callbacks], **arguments)
    trainer.test(best, datamodule=data, verbose=False)


def _fit_and_score(cell: Cell, data: DataModule, folder: RunFolder) -> None:
    settings, model = cell.settings, new_model(cell, data)
    cls = type(model)  # before FSDP puts a class of its own in place
    fit(model, settings, data, folder)
    if settings.trial is not None:
        handoff.write_measured(folder, measured_in_training(model, folder, data, settings))
        return
    test(cls, settings, data, folder, [ScoreWriter(folder, data, settings)])
    if _is_first_process():
        best, measured = (
            cls.load_from_checkpoint(folder.best_checkpoint),
            handoff.read_measured(folder),
        )
        if cls.mechanisms is not Model.mechanisms:
            measured = with_mechanisms(measured, best, data)
        handoff.write_measured(folder, with_counts(measured, best, data))


def _fit_arguments(model: Model, settings: Settings, folder: RunFolder) -> dict[str, Any]:
    options = asdict(TrainerOptions(**settings.trainer))
    arguments = {k: v for k, v in options.items() if v is not None and k not in _OURS}
    if not model.automatic_optimization:  # Lightning refuses these for a model with its own steps
        for key in ("gradient_clip_val", "gradient_clip_algorithm", "accumulate_grad_batches"):
            arguments.pop(key, None)
    for profiler in _built("trainer.profiler", settings, folder):
        arguments["profiler"] = profiler
    return arguments


def _step_callbacks(settings: Settings, folder: RunFolder) -> list[Any]:
    mode = settings.trainer.get("compile")
    return [*_built("trainer.callbacks", settings, folder), *([Compiler(mode)] if mode else [])]


def _trainer(
    model: Model, settings: Settings, folder: RunFolder, callbacks: list[Callback], **arguments: Any
) -> Trainer:
    # Some callbacks, such as LearningRateMonitor, insist on a logger. The curve has what they log.
    has_own = type(model).configure_callbacks is not Model.configure_callbacks
    stand_in = (settings.trainer.get("callbacks") or has_own) and DummyLogger()
    callbacks = [FloatSettings(TrainerOptions(**settings.trainer).tf32), *callbacks]
    precision = precision_of(settings)
    plugins: list[Any] = [LightningEnvironment()]  # the ranks are ours, under Slurm too
    if isinstance(precision, Precision):
        plugins.append(precision)
    else:
        arguments["precision"] = precision
    return Trainer(
        accelerator="cuda" if settings.accelerator == "gpu" else "cpu",
        devices=settings.devices,
        strategy=strategy_for(settings),
        plugins=plugins,
        callbacks=[OwnMetrics(settings), *callbacks] if settings.score else callbacks,
        default_root_dir=folder.path,
        logger=_built("trainer.logger", settings, folder) or stand_in or False,
        enable_progress_bar=False,
        enable_model_summary=False,
        num_sanity_val_steps=0,
        **arguments,
    )


def _built(option: str, settings: Settings, folder: RunFolder) -> list[Any]:
    return [each.build(folder.path) for each in components_of(settings.options, option)]


def _is_first_process() -> bool:
    return os.environ.get("LOCAL_RANK", "0") == os.environ["NODE_RANK"] == "0"


def _set_up_process() -> None:
    faulthandler.enable()
    faulthandler.register(handoff.SHOW_STACK)
    cpu_setup.set_up(int(os.environ["OMP_NUM_THREADS"]))
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
