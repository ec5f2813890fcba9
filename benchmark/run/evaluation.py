"""The end of the test pass: the per-sample scores, and all that the run has measured."""

import logging
import math
from functools import partial
from typing import Any

import numpy as np
import torch
from lightning import Callback, Trainer

from benchmark.planning.scoring import users_metrics
from benchmark.run import handoff
from benchmark.run.counting import work_counts
from benchmark.run.meter import (
    PredictionMeter,
    peak_memory_mb,
    samples_per_second,
    step_times,
    was_busy,
)
from benchmark.run.ranking import Ranking
from benchmark.store.cell import Settings
from benchmark.store.results import Measured, RunFolder
from datamodules.arrays import Array
from datamodules.atomic import replacing
from datamodules.base import DataModule
from datamodules.categories import static_categories
from lit_models.base import Model
from lit_models.construction import count_parameters
from lit_models.fused.guard import fallbacks
from lit_models.metrics.scorer import Scorer

log = logging.getLogger(__name__)

SCORES_VERSION = 2  # 2 added the sums by lead time, and the static categories


class OwnMetrics(Callback):
    """Adds the metrics of `score.metrics` to each pass. They are no part of the checkpoint."""

    def __init__(self, settings: Settings) -> None:
        self.options = settings.options

    def on_validation_batch_start(
        self, trainer: Trainer, pl_module: Any, batch: Any, batch_idx: int, dataloader_idx: int = 0
    ) -> None:
        if batch_idx == 0:
            metrics = users_metrics(self.options)
            data = trainer.datamodule  # type: ignore[attr-defined]
            split = data.splits.test if trainer.testing else data.splits.val
            pl_module.scorer.add(metrics, partial(data.raw, split))

    on_test_batch_start = on_validation_batch_start


class ScoreWriter(PredictionMeter):
    """Writes what a test pass found. It is a callback so that it runs in a spawned rank too."""

    def __init__(self, folder: RunFolder, data: DataModule, settings: Settings) -> None:
        super().__init__()
        self.folder, self.data, self.settings = folder, data, settings

    def on_test_end(self, trainer: Trainer, pl_module: Any) -> None:
        parts = score_parts(pl_module.scorer, self.data)
        if trainer.is_global_zero:
            write_scores(self.folder, parts)
            handoff.write_measured(self.folder, self._measured(pl_module))

    def on_exception(self, trainer: Trainer, pl_module: Any, exception: BaseException) -> None:
        handoff.write_error(self.folder, exception, " in testing")

    def _measured(self, model: Model) -> Measured:
        trained = measured_in_training(model, self.folder, self.data, self.settings)
        costs = trained.model_copy(update=self.costs())
        return with_test_scores(costs, model.scores | model.info.references)


def with_test_scores(known: Measured, scores: dict[str, float]) -> Measured:
    """What is known of a run, and a test pass's scores, which must be finite."""
    metrics = {name: value for name, value in scores.items() if "/" not in name}
    for name, value in metrics.items():
        if not math.isfinite(value):
            raise FloatingPointError(f"the test {name} is not finite")
    scored = round(metrics.pop("scored"))
    details = {name: value for name, value in scores.items() if "/" in name} | known.details
    found = {"scored": scored, "metrics": metrics | known.metrics, "details": details}
    return known.model_copy(update=found)


def score_parts(scorer: Scorer, data: DataModule) -> dict[str, Array]:
    """What `scores.npz` holds of a test pass. Every process must ask."""
    test = data.splits.test
    parts = {name: each.numpy() for name, each in (scorer.per_sample() | scorer.by_lead()).items()}
    if not np.array_equal(parts["row"], np.arange(len(test))):
        raise RuntimeError("the test samples were not each scored exactly once")
    parts["unit"] = np.unique(test.units, return_inverse=True)[1]  # so that no id is written
    categories = static_categories(test, data.info)
    return parts | {f"category/{name}": each for name, each in categories.items()}


def write_scores(folder: RunFolder, parts: dict[str, Any]) -> None:
    """Store the `score_parts`."""
    with replacing(folder.scores) as scratch:
        np.savez_compressed(scratch, version=SCORES_VERSION, **parts)


def measured_in_training(
    model: Model, folder: RunFolder, data: DataModule, settings: Settings
) -> Measured:
    """The costs and the best validation score, from the training curve."""
    curve, headline = folder.curve(), model.info.headline
    best = Ranking.of(settings, headline).best_epoch(curve)
    seconds = sum(epoch["seconds"] for epoch in curve)
    peaks = [epoch["peak_memory_mb"] for epoch in curve]
    if (model.device.type == "cpu") == (settings.accelerator == "cpu"):  # a fit ends on the CPU
        peaks.append(peak_memory_mb(model.device))
    steps: dict[str, Any] = step_times(curve) if model.trains else {}
    return Measured(
        parameters=count_parameters(model),
        epochs=len(curve),
        best_epoch=best,
        train_seconds=seconds,
        samples_per_second=samples_per_second(curve)
        if model.trains
        else len(data.splits.train) / seconds,
        peak_memory_mb=max(peaks),
        threads=torch.get_num_threads(),
        metrics={f"val_{headline}": curve[best][f"val_{headline}"]},
        warnings=fallbacks(model),
        busy_host=was_busy(curve),
        **steps,
    )


def with_counts(measured: Measured, model: Model, data: DataModule) -> Measured:
    """The same, and the counts of the model's work. A model that defeats them keeps its scores."""
    try:
        return measured.model_copy(update={"counts": work_counts(model, data)})
    except Exception:
        log.exception("The model's work could not be counted, so `check --cost` cannot gate it.")
        return measured


def with_mechanisms(measured: Measured, model: Model, data: DataModule) -> Measured:
    """The same, and how much the model uses its parts on the validation split."""
    with torch.no_grad():
        mechanisms = model.eval().mechanisms(data.batches("val"))
    metrics = measured.metrics | {name: float(each.value) for name, each in mechanisms.items()}
    warnings = [f"Collapsed: {each.collapsed}." for each in mechanisms.values() if each.collapsed]
    return measured.model_copy(
        update={"metrics": metrics, "warnings": measured.warnings + warnings}
    )
