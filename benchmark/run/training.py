"""What each process of a run does: fit, then score the best checkpoint once."""

import logging
import os
from dataclasses import asdict
from typing import Any

import torch
from lightning import Callback, Trainer, seed_everything
from lightning.pytorch.plugins.environments import LightningEnvironment

from benchmark.planning.catalog import build_model
from benchmark.run import cpu_setup, handoff
from benchmark.run.meter import Meter
from benchmark.run.pruning import Pruner
from benchmark.run.recorder import Recorder
from benchmark.run.scorekeeper import Scorekeeper, measured_in_training
from benchmark.run.strategies import strategy_for
from benchmark.store.cell import Settings, TrainerOptions
from benchmark.store.results import RunFolder
from datamodules.base import DataModule
from lit_models.base import Model


class Compiler(Callback):
    """Compiles the loss. It is a callback since a compiled function cannot be sent to a rank."""

    def on_fit_start(self, trainer: Trainer, pl_module: Any) -> None:
        pl_module.loss = torch.compile(pl_module.loss)


def run(settings: Settings, data: DataModule, folder: RunFolder) -> None:
    """The body of a run's process. An error is left for the supervisor, and then raised."""
    try:
        _set_up_process(settings)
        seed_everything(settings.seed, verbose=False)
        model = build_model(settings.model, data.info, settings.model_options)
        fit(model, settings, data, folder)
        if settings.trial is None:
            test(type(model).load_from_checkpoint(folder.best_checkpoint), settings, data, folder)
        else:
            handoff.write_measured(
                folder, measured_in_training(model, folder, len(data.splits.train))
            )
    except Exception as error:
        handoff.write_error(folder, error)
        raise


def fit(model: Model, settings: Settings, data: DataModule, folder: RunFolder) -> None:
    """Train, continuing from the folder's last checkpoint if it has one."""
    options, meter = TrainerOptions(**settings.trainer), Meter()
    recorder = Recorder(folder, meter, options, data.info.headline, settings.seed)
    arguments = {key: value for key, value in asdict(options).items() if value is not None}
    del arguments["patience"], arguments["min_epochs"]  # the recorder's
    compilers = [Compiler()] if arguments.pop("compile") else []
    if not model.automatic_optimization:  # Lightning refuses these for a model with its own steps
        for key in ("gradient_clip_val", "gradient_clip_algorithm", "accumulate_grad_batches"):
            arguments.pop(key, None)
    last = folder.last_checkpoint if folder.last_checkpoint.exists() else None
    pruners = [] if settings.trial is None else [Pruner(folder.path.parent, settings.trial)]
    trainer = _trainer(settings, folder, [meter, recorder, *pruners, *compilers], **arguments)
    trainer.fit(model, datamodule=data, ckpt_path=last, weights_only=True)
    if torch.distributed.is_initialized():
        trainer.strategy.barrier()  # the best checkpoint is in place before any rank reads it


def test(model: Model, settings: Settings, data: DataModule, folder: RunFolder) -> None:
    """Score the test split, at the precision that the model was trained in."""
    precision = TrainerOptions(**settings.trainer).precision
    keeper = Scorekeeper(folder, data.splits)
    trainer = _trainer(settings, folder, [keeper], precision=precision, num_nodes=settings.nodes)
    trainer.test(model, datamodule=data, verbose=False)


def _trainer(
    settings: Settings, folder: RunFolder, callbacks: list[Callback], **arguments: Any
) -> Trainer:
    return Trainer(
        accelerator="cuda" if settings.accelerator == "gpu" else "cpu",
        devices=settings.devices,
        strategy=strategy_for(settings),
        plugins=[LightningEnvironment()],  # the ranks are ours, under Slurm too
        callbacks=callbacks,
        default_root_dir=folder.path,
        logger=False,
        enable_checkpointing=False,
        enable_progress_bar=False,
        enable_model_summary=False,
        num_sanity_val_steps=0,
        **arguments,
    )


def _set_up_process(settings: Settings) -> None:
    cpu_setup.set_up(int(os.environ["OMP_NUM_THREADS"]))
    if "16" in str(settings.trainer.get("precision")) and torch.backends.mkldnn.is_available():
        # Where the CPU lacks bf16, oneDNN's LSTM raises instead of giving way to torch's own.
        torch.backends.mkldnn.enabled = torch.ops.mkldnn._is_mkldnn_bf16_supported()
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
