"""What the processes of a `speed` cell do: time training steps and predictions on real batches."""

import math
import statistics
from collections.abc import Iterator
from typing import Any

import numpy as np
import torch
from lightning import Callback, LightningDataModule, Trainer

from benchmark.run import clock, handoff
from benchmark.run.meter import peak_memory_mb
from benchmark.store.results import Measured, RunFolder
from datamodules.base import DataModule
from datamodules.batch import Batch
from datamodules.errors import InputError
from datamodules.loader import MOST_PADDED, OUTSIZED_ROWS, Loader
from lit_models.base import Model
from lit_models.construction import count_parameters
from lit_models.fused.guard import fallbacks

BATCHES = 3  # in a round; every round has the same ones
WARM_UP_SECONDS = 0.2  # and at least one round
STEADY = 0.02  # the standard error of the median, as a share of it
LEAST_SECONDS, MOST_SECONDS = 1.0, 4.0
PREPARING_BATCH = 64


class TimedBatches(LightningDataModule):
    """A few full batches of random training series, over and over. Few series are repeated."""

    def __init__(self, data: DataModule) -> None:
        super().__init__()
        self.data, train = data, data.splits.train
        self.series = BATCHES * data.batch_size
        rows = max(data.info.steps, data.info.horizon)
        if data.batch_size * min(rows, OUTSIZED_ROWS) * len(data.info.channels) > MOST_PADDED:
            raise MemoryError  # the loader would refuse it, after all that drawing
        rng = np.random.default_rng(0)
        self.samples = train.take(rng.choice(len(train), self.series, self.series > len(train)))
        try:
            self.round = len(Loader(self.samples, data.batch_size))
        except InputError as error:  # the loader's limit on a batch
            raise MemoryError from error

    def batches(self, split: str) -> Loader:
        """What a model's `prepare` is given. It is not timed."""
        return Loader(getattr(self.data.splits, split), PREPARING_BATCH)

    def train_dataloader(self) -> Loader:
        assert self.trainer is not None
        place = self.trainer.global_rank, self.trainer.world_size
        return Loader(self.samples, self.data.batch_size, _first_epoch, *place, 10**6)

    def transfer_batch_to_device(self, batch: Any, device: torch.device, index: int) -> Any:
        return self.data.transfer_batch_to_device(batch, device, index)


def _first_epoch() -> tuple[int, ...]:
    return (0,)


class Rounds:
    """The mean seconds of a batch in each round, after the warm-up."""

    def __init__(self, batches: int) -> None:
        self.batches, self.warming = batches, WARM_UP_SECONDS
        self.open: list[float] = []
        self.means: list[float] = []

    def add(self, seconds: float, trainer: Trainer) -> bool:
        """Note a batch's time, and say whether to stop. All processes get the same answer."""
        self.open.append(seconds)
        if len(self.open) < self.batches:
            return False
        total, self.open = sum(self.open), []
        if self.warming > 0:
            self.warming -= total
        else:
            self.means.append(total / self.batches)
        return bool(trainer.strategy.broadcast(self._enough()))

    def _enough(self) -> bool:
        count, seconds = len(self.means), sum(self.means) * self.batches
        if count < clock.FEWEST_FOR_A_SPREAD or seconds < LEAST_SECONDS:
            return False
        return self.steady or seconds > MOST_SECONDS

    @property
    def steady(self) -> bool:
        median = statistics.median(self.means)
        deviation = 1.48 * statistics.median(abs(each - median) for each in self.means)
        return 1.25 * deviation / math.sqrt(len(self.means)) <= STEADY * median


class Stopwatch(Callback):
    """Times the steps of a fit and ends it, then times predictions, and writes what it found."""

    def __init__(self, folder: RunFolder, data: TimedBatches) -> None:
        self.folder, self.series, self.round = folder, data.series, data.round
        self.steps, self.predictions = Rounds(data.round), Rounds(data.round)

    def on_train_start(self, trainer: Trainer, pl_module: Any) -> None:
        self.started, self.waited = clock.now(pl_module.device), clock.seconds_waited()

    def on_train_batch_start(self, trainer: Trainer, pl_module: Any, *_: Any) -> None:
        self.began = clock.now(pl_module.device)

    def on_train_batch_end(self, trainer: Trainer, pl_module: Any, *_: Any) -> None:
        seconds = clock.now(pl_module.device) - self.began
        if pl_module.trains and self.steps.add(seconds, trainer):
            trainer.should_stop = True

    @torch.no_grad()
    def on_train_end(self, trainer: Trainer, pl_module: Any) -> None:
        pl_module.eval()
        for batch in _on_device(trainer):
            began = clock.now(pl_module.device)
            trainer.strategy.predict_step(batch, 0)
            if self.predictions.add(clock.now(pl_module.device) - began, trainer):
                break
        peak = torch.tensor(peak_memory_mb(pl_module.device), device=pl_module.device)
        most = float(trainer.strategy.all_gather(peak).max())
        if trainer.is_global_zero:
            handoff.write_measured(self.folder, self._measured(pl_module, most))

    def on_exception(self, trainer: Trainer, pl_module: Any, exception: BaseException) -> None:
        handoff.write_error(self.folder, exception)

    def _measured(self, model: Model, peak: float) -> Measured:
        waited, seconds = (
            clock.seconds_waited() - self.waited,
            clock.now(model.device) - self.started,
        )
        timed = {"step": self.steps, "predict": self.predictions}
        timed = {name: rounds for name, rounds in timed.items() if rounds.means}
        times: dict[str, Any] = {}
        for name, rounds in timed.items():
            times |= clock.milliseconds(name, rounds.means)
        rates = {name: 1e3 * self.series / self.round / times[f"{name}_ms"] for name in timed}
        steady = all(rounds.steady for rounds in timed.values())
        return Measured(
            parameters=count_parameters(model),
            samples_per_second=rates.get("step"),
            predictions_per_second=rates["predict"],
            peak_memory_mb=peak,
            threads=torch.get_num_threads(),
            busy_host=waited > clock.BUSY_SHARE * seconds,
            warnings=fallbacks(model) + ([] if steady else ["Its times did not become steady."]),
            **times,
        )


def _on_device(trainer: Trainer) -> Iterator[Batch]:
    for batch in trainer.datamodule.train_dataloader():  # type: ignore[attr-defined]
        yield trainer.strategy.batch_to_device(trainer.precision_plugin.convert_input(batch))
