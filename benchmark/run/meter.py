"""Measuring what training costs."""

import resource
import sys
import time
from typing import Any

import torch
from lightning import Callback, LightningModule, Trainer

from benchmark.store.results import Epoch
from datamodules.batch import Batch

WARM_UP_BATCHES = 3


class Meter(Callback):
    """Times each epoch. It reads the clock a few times an epoch, and never stalls a step."""

    def setup(self, trainer: Trainer, pl_module: LightningModule, stage: str) -> None:
        self.device = trainer.strategy.root_device
        self.batches = 0
        self.lap = time.perf_counter()  # a model's `prepare` comes next, and counts as training

    def on_train_epoch_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self.samples, self.steps_began = 0, self._now()

    def on_train_batch_end(
        self, trainer: Trainer, pl_module: LightningModule, outputs: Any, batch: Batch, index: int
    ) -> None:
        self.batches += 1
        self.samples += len(batch.rows) if batch.weight else 0
        if self.batches == WARM_UP_BATCHES and index + 1 < trainer.num_training_batches:
            self.samples, self.steps_began = 0, self._now()

    def on_validation_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self.steps_ended = self._now()

    def end_epoch(self, trainer: Trainer) -> Epoch:
        """The cost of the epoch that has just been validated. Every process must call this."""
        now, began = self._now(), self.lap
        self.lap = now
        own = torch.tensor([self.samples, peak_memory_mb(self.device)], device=self.device)
        samples, memory = trainer.strategy.all_gather(own).view(-1, 2).T
        return {
            "seconds": now - began,
            "timed_samples": float(samples.sum()),
            "timed_seconds": self.steps_ended - self.steps_began,
            "peak_memory_mb": float(memory.max()),
        }

    def _now(self) -> float:
        if self.device.type == "cuda":
            torch.cuda.synchronize(self.device)
        return time.perf_counter()


def peak_memory_mb(device: torch.device) -> float:
    """This process's peak: of torch's allocations on a GPU, and of resident memory on a CPU."""
    if device.type == "cuda":
        return torch.cuda.max_memory_allocated(device) / 2**20
    unit = 1 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20


def samples_per_second(curve: list[Epoch]) -> float | None:
    """Over the training steps after warm-up, all processes together."""
    samples = sum(epoch["timed_samples"] for epoch in curve)
    return samples / sum(epoch["timed_seconds"] for epoch in curve) if samples else None
