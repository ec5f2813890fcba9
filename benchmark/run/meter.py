"""Measuring what training costs."""

import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import torch
from lightning import Callback, LightningModule, Trainer

from benchmark.run import clock
from benchmark.store.results import Epoch
from datamodules.batch import Batch

WARM_UP_BATCHES = 3
LEAST_WAIT = 2.0  # seconds; in a shorter run, a wait says little about the host


class Meter(Callback):
    """Times each epoch. It reads the clock a few times an epoch, and never stalls a step."""

    def setup(self, trainer: Trainer, pl_module: LightningModule, stage: str) -> None:
        self.device = trainer.strategy.root_device
        self.batches = 0
        self.waited = clock.seconds_waited()
        self.lap = time.perf_counter()  # a model's `prepare` comes next, and counts as training

    def on_train_epoch_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self.samples, self.steps, self.steps_began = 0, 0, clock.now(self.device)

    def on_train_batch_end(
        self, trainer: Trainer, pl_module: LightningModule, outputs: Any, batch: Batch, index: int
    ) -> None:
        self.batches, self.steps = self.batches + 1, self.steps + 1
        self.samples += len(batch.rows) if batch.weight else 0
        if self.batches == WARM_UP_BATCHES and index + 1 < trainer.num_training_batches:
            self.samples, self.steps, self.steps_began = 0, 0, clock.now(self.device)

    def on_validation_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self.steps_ended = clock.now(self.device)

    def end_epoch(self, trainer: Trainer) -> Epoch:
        """The cost of the epoch that has just been validated. Every process must call this."""
        now, began = clock.now(self.device), self.lap
        self.lap, before, self.waited = now, self.waited, clock.seconds_waited()
        own = torch.tensor([self.samples, peak_memory_mb(self.device)], device=self.device)
        samples, memory = trainer.strategy.all_gather(own).view(-1, 2).T
        return {
            "seconds": now - began,
            "timed_samples": float(samples.sum()),
            "waited_seconds": self.waited - before,
            "timed_steps": self.steps,
            "timed_seconds": self.steps_ended - self.steps_began,
            "peak_memory_mb": float(memory.max()),
        }


class PredictionMeter(Callback):
    """Times the predictions of a test pass, without their scoring."""

    def __init__(self) -> None:
        self.seconds: list[float] = []
        self.samples = 0

    def on_test_batch_start(self, trainer: Trainer, pl_module: Any, batch: Batch, *_: Any) -> None:
        if "forward" not in vars(pl_module):
            pl_module.forward = partial(self._timed, pl_module.forward, pl_module.device)
        self.samples += len(batch.rows) * trainer.world_size

    def _timed(self, forward: Callable[..., Any], device: torch.device, *inputs: Any) -> Any:
        began = clock.now(device)
        prediction = forward(*inputs)
        self.seconds.append(clock.now(device) - began)
        return prediction

    def costs(self) -> dict[str, float]:
        """A result's keys for them. A model with a `test_step` of its own may have none."""
        rate = {"predictions_per_second": self.samples / sum(self.seconds)} if self.seconds else {}
        return clock.milliseconds("predict", self.seconds) | rate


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


def step_times(curve: list[Epoch]) -> dict[str, float]:
    """A result's keys for the mean time of a step in each epoch."""
    epochs = (epoch for epoch in curve if epoch.get("timed_steps"))
    return clock.milliseconds("step", [e["timed_seconds"] / e["timed_steps"] for e in epochs])


def was_busy(curve: list[Epoch]) -> bool:
    """Whether other programs took a good part of the training time."""
    waited = sum(epoch.get("waited_seconds", 0) for epoch in curve)
    return waited > max(LEAST_WAIT, clock.BUSY_SHARE * sum(epoch["seconds"] for epoch in curve))
