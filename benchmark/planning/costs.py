"""Rough figures for a cell's time and memory, so that a dry run can warn of the hopeless ones.

A model states its own cost, or else a training step is sized on a few short series.
`measurements/costs.py` holds both kinds against real runs.
"""

import logging
import math
import weakref
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import torch

from benchmark.planning.catalog import build_data, build_model, find_model
from benchmark.planning.memory import total_memory, within_memory
from benchmark.store.cell import Cell, Settings, digest
from benchmark.store.options import format_options
from datamodules.arrays import Array
from datamodules.batch import Batch
from datamodules.finding import Locator
from datamodules.samples import Samples, Spans, Splits
from lit_models.base import Cost, Model, Size

log = logging.getLogger(__name__)

MANY_HOURS = 2
MEMORY_SHARE = 0.5  # an estimate may be half of the truth
PROBE_ROWS = 128  # series of over twice as many rows are cut short
# A step on one core, by the tensors that its loss keeps for the backward pass.
SECONDS_A_TENSOR, SECONDS_A_BYTE = 2e-5, 2e-9
PEAK_OVER_KEPT = 1.3
BYTES_A_PARAMETER = 16  # its value, its gradient and Adam's two moments


def cost_warnings(cells: list[Cell], locator: Locator) -> Iterator[str]:
    """A sentence for each of these cells, seeds aside, that may take hours or not fit."""
    distinct = {digest(cell.settings.model_dump(exclude={"seed"})): cell for cell in cells}
    # By data, so that each is read once.
    for cell in sorted(distinct.values(), key=lambda cell: cell.data_fingerprint or ""):
        settings = cell.settings
        options = cell.chosen.only("data")
        what = f"{settings.model} on {settings.data} {format_options(options)}".strip()
        try:
            with within_memory("even a small part of it"):
                cost = _cost(cell, locator)
        except Exception as error:  # a run may still work, as after a model's `prepare`
            log.info("No estimate for %s: %s", what, error)
            continue
        if cost and (worries := _worries(Cost(*cost), settings)):
            yield f"{what} may {' and '.join(worries)}."


def estimate(model: Model, splits: Splits, batch_size: int, trainer: dict[str, Any]) -> Cost | None:
    """A run's cost: the model's own figure, or that of training to the last epoch."""
    length = splits.train.inputs.length
    train, val, test = map(len, splits)
    stated = model.rough_cost(Size(train, val, test, float(length.mean())))
    if stated or not model.trains:
        return stated
    longest = np.argsort(length)[-batch_size:]  # these make the largest batch
    rows = max(float(length[longest].mean()), 1.0)
    sample = splits.train.take(longest[[len(longest) // 2]])
    tensors, kept = _extrapolated(model, sample, len(longest), rows)
    step = (tensors * SECONDS_A_TENSOR + kept * SECONDS_A_BYTE) * length.mean() / rows
    weights = BYTES_A_PARAMETER * sum(each.numel() for each in model.parameters())
    seconds = step * _steps(math.ceil(train / batch_size), trainer)
    return Cost(seconds, PEAK_OVER_KEPT * kept + weights)


def _cost(cell: Cell, locator: Locator) -> Cost | None:
    settings = cell.settings
    data = build_data(settings.data, settings.data_options, locator)
    if cell.data_fingerprint:
        splits, info = data.splits, data.info
    elif shape := getattr(data, "published_shape", lambda: None)():
        splits, info = shape
    else:
        return None
    if find_model(settings.model).cls.unsupported(info):
        return None
    model = build_model(settings.model, info, cell.chosen.of("model"))
    return estimate(model, splits, data.batch_size, settings.trainer)


def _worries(cost: Cost, settings: Settings) -> list[str]:
    worries, on_gpu = [], settings.accelerator == "gpu"
    if not on_gpu and cost.seconds > MANY_HOURS * 3600:
        worries.append(f"take {cost.seconds / 3600:,.0f} hours of one core")
    memory = total_memory(on_gpu)
    needed = cost.bytes / (settings.nodes * (settings.devices if on_gpu else 1))
    if memory and needed > MEMORY_SHARE * memory:
        owner = "a GPU's" if on_gpu else "this machine's"
        advice = " (a lower data.batch_size needs less)" if settings.trainer else ""
        worries.append(f"need {needed / 2**30:,.0f} GB of {owner} {memory / 2**30:,.0f}{advice}")
    return worries


def _steps(batches: int, trainer: dict[str, Any]) -> float:
    """The most batches that training takes, with this many in an epoch."""
    batches = trainer.get("val_check_interval") or batches
    limit = trainer["limit_train_batches"] or 1.0
    an_epoch = min(limit, batches) if isinstance(limit, int) else limit * batches
    most = (trainer["max_steps"] or math.inf) * trainer["accumulate_grad_batches"]
    return float(min(an_epoch * trainer["max_epochs"], most))


def _extrapolated(model: Model, sample: Samples, count: int, rows: float) -> Array:
    """What `_kept` would give for `count` series of `rows` rows, if it is linear in each."""
    length = max(int(sample.inputs.length[0]), 1)

    def with_rows(cut: int) -> Array:
        inputs, targets = (_head(spans, cut / length) for spans in (sample.inputs, sample.targets))
        short = replace(sample, inputs=inputs, targets=targets)
        two, four = (_kept(model, short.batch(np.zeros(copies, int))) for copies in (2, 4))
        return two + (four - two) * (count / 2 - 1)

    if length <= 2 * PROBE_ROWS:
        return with_rows(length) * rows / length
    shorter, longer = with_rows(PROBE_ROWS), with_rows(2 * PROBE_ROWS)
    return shorter + (longer - shorter) * (rows / PROBE_ROWS - 1)


def _head(spans: Spans, share: float) -> Spans:
    return replace(spans, length=np.ceil(spans.length * share).astype(int))


def _kept(model: Model, batch: Batch) -> Array:
    """How many tensors the loss keeps for its backward pass, and their bytes."""
    saved = []

    def keep(tensor: torch.Tensor) -> torch.Tensor:
        alias = tensor.detach()
        saved.append(weakref.ref(alias))  # a loss may build and drop graphs of its own on the way
        return alias

    with torch.autograd.graph.saved_tensors_hooks(keep, lambda alias: alias):
        loss = model.loss(batch.cleaned())
    storages = [alias.untyped_storage() for ref in saved if (alias := ref()) is not None]
    del loss  # which has kept them until here
    sizes = {storage.data_ptr(): storage.nbytes() for storage in storages}  # views share one
    return np.array([len(storages), sum(sizes.values())], float)
