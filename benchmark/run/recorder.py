"""The end of each epoch: the curve, the checkpoints and the decision to stop."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import torch
from lightning import Callback, Trainer

from benchmark.run import handoff
from benchmark.run.meter import Meter
from benchmark.store.cell import TrainerOptions
from benchmark.store.results import Epoch, RunFolder
from datamodules.atomic import replacing
from lit_models.metrics.direction import badness


class Recorder(Callback):
    """Keeps the best and the last checkpoint, and stops early.

    Lightning's ModelCheckpoint and EarlyStopping each keep a state of their own, which a kill
    between their writes leaves at odds. Here the curve is the only state, the last checkpoint
    holds it and is written last, and each epoch reseeds, so a resumed run equals an unbroken one.
    """

    def __init__(
        self, folder: RunFolder, meter: Meter, options: TrainerOptions, headline: str, seed: int
    ) -> None:
        self.folder, self.meter, self.options = folder, meter, options
        self.headline, self.seed = headline, seed
        self.curve: list[Epoch] = []

    def state_dict(self) -> dict[str, Any]:
        return {"curve": self.curve}

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        self.curve = state_dict["curve"]

    def on_train_start(self, trainer: Trainer, pl_module: Any) -> None:
        trainer.should_stop = self._out_of_patience()

    def on_train_epoch_start(self, trainer: Trainer, pl_module: Any) -> None:
        entropy = np.random.SeedSequence([self.seed, trainer.current_epoch, trainer.global_rank])
        torch.manual_seed(int(entropy.generate_state(1)[0]))
        # Summed on the device, and read once an epoch.
        self.total, self.steps = torch.zeros((), device=pl_module.device), 0

    def on_train_batch_end(
        self, trainer: Trainer, pl_module: Any, outputs: Any, batch: Any, index: int
    ) -> None:
        if outputs:
            self.total += outputs["loss"].detach() * self.options.accumulate_grad_batches
            self.steps += 1
        if trainer.global_step == self.options.max_steps:
            trainer.should_stop = True  # which makes Lightning validate the part epoch

    def on_validation_start(self, trainer: Trainer, pl_module: Any) -> None:
        self.loss = float(trainer.strategy.reduce(self.total)) / max(self.steps, 1)
        if not math.isfinite(self.loss):
            raise FloatingPointError("the training loss is not finite")

    def on_train_epoch_end(self, trainer: Trainer, pl_module: Any) -> None:
        scores = {f"val_{name}": v for name, v in pl_module.scores.items() if "/" not in name}
        if not math.isfinite(scores.get(f"val_{self.headline}", math.nan)):
            raise FloatingPointError(f"the validation {self.headline} is not finite")
        loss = {"train_loss": self.loss} if self.steps else {}
        self.curve.append(
            {"epoch": len(self.curve), **loss, **scores, **self.meter.end_epoch(trainer)}
        )
        if best_epoch(self.curve, self.headline) == len(self.curve) - 1:
            _save(trainer, self.folder.best_checkpoint, weights_only=True)
        if trainer.is_global_zero:
            self.folder.write_curve(self.curve)
        if pl_module.trains:
            _save(trainer, self.folder.last_checkpoint, weights_only=False)
        trainer.should_stop = trainer.should_stop or self._out_of_patience()

    def on_exception(self, trainer: Trainer, pl_module: Any, exception: BaseException) -> None:
        handoff.write_error(self.folder, exception, f" in epoch {trainer.current_epoch}")

    def _out_of_patience(self) -> bool:
        epochs = len(self.curve)
        if epochs < self.options.min_epochs:
            return False
        return epochs - 1 - best_epoch(self.curve, self.headline) >= self.options.patience


def best_epoch(curve: list[Epoch], headline: str) -> int:
    """The first epoch with the best validation score."""
    return int(min(curve, key=lambda epoch: badness(headline, epoch[f"val_{headline}"]))["epoch"])


def _save(trainer: Trainer, path: Path, weights_only: bool) -> None:
    if not trainer.is_global_zero:  # it writes nothing, but must give its shards
        trainer.save_checkpoint(path, weights_only)
        return
    with replacing(path) as scratch:
        trainer.save_checkpoint(scratch, weights_only)
