"""The check that the model which is tested is the one that was validated."""

from typing import Any

import torch
from lightning import Callback, Trainer
from torch import Tensor

from benchmark.store.results import RunFolder
from datamodules.atomic import replacing
from datamodules.batch import Prediction
from lit_models.base import VALIDATION_PATHS, Model

# Of the prediction's size. A run may have been resumed on other threads, which round otherwise.
ROUNDING, ROUNDING_IN_16_BITS = 1e-3, 3e-2
OWN_NOISE = 4  # a model that draws at random may differ this many times as much as from itself


def keep_validated(model: Model, folder: RunFolder) -> None:
    """Store what the model has just predicted for the first validation batch."""
    assert model.scorer.first is not None
    with replacing(folder.validated) as scratch:
        torch.save(_figures(model.scorer.first), scratch)


class Verifier(Callback):
    """Has the reloaded checkpoint predict that batch again, before it sees a test sample."""

    def __init__(self, folder: RunFolder) -> None:
        self.folder = folder

    def on_test_batch_start(
        self, trainer: Trainer, pl_module: Any, batch: Any, index: int, loader: int = 0
    ) -> None:
        if index:
            return
        again = _predicted(trainer, pl_module)
        validated = torch.load(self.folder.validated) if trainer.is_global_zero else again
        rounding = ROUNDING_IN_16_BITS if "16" in trainer.precision else ROUNDING
        gap = _distance(again, validated)
        allowed = rounding * _distance(validated, torch.zeros_like(validated))
        if not trainer.strategy.broadcast(gap > allowed):
            return
        allowed += OWN_NOISE * _distance(again, _predicted(trainer, pl_module, seed=1))
        if trainer.strategy.broadcast(gap > allowed):
            raise RuntimeError(
                "the reloaded checkpoint does not predict what the validated model did: it is off "
                f"by {gap:.2g} on one batch. Keep what training changes in parameters or buffers"
            )


def _predicted(trainer: Trainer, model: Model, seed: int = 0) -> Tensor:
    batch = next(iter(trainer.datamodule.val_dataloader()))  # type: ignore[attr-defined]
    batch = trainer.strategy.batch_to_device(trainer.precision_plugin.convert_input(batch))
    paths, model.paths = model.paths, min(model.samples, VALIDATION_PATHS)
    model.sees_validation = True
    # The test pass is left the draws that it would have had without this check.
    with torch.random.fork_rng([model.device] if model.device.type == "cuda" else []):
        torch.manual_seed(seed)
        prediction = trainer.strategy.predict_step(batch, 0)
    model.paths, model.sees_validation = paths, False
    return _figures(prediction)


def _figures(prediction: Prediction) -> Tensor:
    mean, samples, std = prediction
    parts = [mean, std, None if samples is None else samples[0]]
    flat = torch.cat([part.detach().flatten().cpu().double() for part in parts if part is not None])
    return flat.nan_to_num(0, 0, 0)  # which a row without a target may hold


def _distance(one: Tensor, other: Tensor) -> float:
    return float((one - other).square().mean().sqrt()) if one.shape == other.shape else torch.inf
