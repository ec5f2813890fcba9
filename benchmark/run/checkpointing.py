"""The end of each epoch: the curve, the checkpoints and the decision to stop."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import torch
from lightning import Trainer
from lightning.pytorch.callbacks import Checkpoint

from benchmark.run import handoff
from benchmark.run.meter import Meter
from benchmark.run.ranking import Ranking
from benchmark.run.verifier import keep_validated
from benchmark.store.cell import TrainerOptions
from benchmark.store.results import Epoch, RunFolder
from datamodules.atomic import replacing

# What a checkpoint has for resuming, and what weight averaging adds for that.
_TO_RESUME = ("optimizer_states", "lr_schedulers", "callbacks", "current_model_state")


class Checkpointer(Checkpoint):
    """Keeps the best and the last checkpoint, and stops early.

    Lightning's ModelCheckpoint and EarlyStopping each keep a state of their own, which a kill
    between their writes leaves at odds. Here the curve is the only state, the last checkpoint
    holds it and is written last, and each epoch reseeds, so a resumed run equals an unbroken one.
    As a `Checkpoint`, it is called after the model's own hooks, and so sees what they log.
    """

    def __init__(
        self, folder: RunFolder, meter: Meter, options: TrainerOptions, ranking: Ranking, seed: int
    ) -> None:
        self.folder, self.meter, self.options = folder, meter, options
        self.ranking, self.seed = ranking, seed
        self.curve: list[Epoch] = []
        self.saving_best = False

    def state_dict(self) -> dict[str, Any]:
        return {"curve": self.curve}

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        self.curve = state_dict["curve"]
        self.folder.write_curve(self.curve)  # no epoch may be left to write it

    def on_train_start(self, trainer: Trainer, pl_module: Any) -> None:
        trainer.should_stop = self._out_of_patience(pl_module)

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

    def on_validation_end(self, trainer: Trainer, pl_module: Any) -> None:
        scores = {f"val_{name}": v for name, v in pl_module.scores.items() if "/" not in name}
        if not math.isfinite(scores.get(f"val_{self.ranking.headline}", math.nan)):
            raise FloatingPointError(f"the validation {self.ranking.headline} is not finite")
        loss = {"train_loss": self.loss} if self.steps else {}
        self.curve.append({"epoch": len(self.curve), **loss, **scores})
        if self.ranking.best_epoch(self.curve) == len(self.curve) - 1:
            self._save_best(trainer, pl_module)

    def on_train_epoch_end(self, trainer: Trainer, pl_module: Any) -> None:
        logged = {name: float(value) for name, value in trainer.callback_metrics.items()}
        own = self.curve[-1] | self.meter.end_epoch(trainer)
        self.curve[-1] = own | {name: v for name, v in logged.items() if name not in own}
        if trainer.is_global_zero:
            self.folder.write_curve(self.curve)
        if pl_module.trains:
            _save(trainer, self.folder.last_checkpoint, weights_only=False)
        trainer.should_stop = trainer.should_stop or self._out_of_patience(pl_module)

    def on_exception(self, trainer: Trainer, pl_module: Any, exception: BaseException) -> None:
        handoff.write_error(self.folder, exception, f" in epoch {trainer.current_epoch}")

    def on_save_checkpoint(self, trainer: Trainer, pl_module: Any, saved: dict[str, Any]) -> None:
        for key in _TO_RESUME if self.saving_best else ():
            saved.pop(key, None)

    def _save_best(self, trainer: Trainer, model: Any) -> None:
        # Lightning asks the callbacks only for a whole checkpoint, and one may swap in the weights
        # that were validated, as weight averaging does.
        self.saving_best = True
        _save(trainer, self.folder.best_checkpoint, weights_only=not self.options.callbacks)
        self.saving_best = False
        if trainer.is_global_zero:
            keep_validated(model, self.folder)

    def _out_of_patience(self, model: Any) -> bool:
        epochs = len(self.curve)
        if epochs < self.options.min_epochs:
            return False
        counted_from = self.ranking.best_epoch(self.curve) + 1
        return epochs - max(counted_from, model.patience_starts_after) >= self.options.patience


def _save(trainer: Trainer, path: Path, weights_only: bool) -> None:
    if not trainer.is_global_zero:  # it writes nothing, but must give its shards
        trainer.save_checkpoint(path, weights_only)
        return
    with replacing(path) as scratch:
        trainer.save_checkpoint(scratch, weights_only)
