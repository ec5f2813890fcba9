"""Finished runs' models, scored again on sparser test inputs, without any training."""

import logging
import os
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import torch

from benchmark.analysis.statistics import grouped
from benchmark.planning.build_cell import data_fields
from benchmark.planning.catalog import new_data
from benchmark.planning.validation import resolve_options
from benchmark.predictions.external import new_scorer, store_scored
from benchmark.predictions.load_run import class_named_for, data_of, data_options_of, model_of
from benchmark.run.verifier import OWN_NOISE, ROUNDING, ROUNDING_IN_16_BITS
from benchmark.store.cell import Cell, Evaluated, ScoreOptions
from benchmark.store.files import writing_to
from benchmark.store.results import Measured, Result, Run, RunFolder
from datamodules.base import DataModule
from datamodules.errors import InputError, unknown
from datamodules.finding import Locator
from datamodules.masking import Pattern
from lit_models.base import Model
from lit_models.metrics.scorer import Scorer

log = logging.getLogger(__name__)

RATE, PATTERN, METRICS = "data.missing_rate", "data.missing_pattern", "score.metrics"


class Missingness(NamedTuple):
    """What is hidden of the inputs that a run had."""

    rate: float = 0.0
    pattern: Pattern = "random"


def evaluate(
    runs: list[Run],
    options: dict[str, Any],
    sweep: dict[str, list[Any]],
    out: Path,
    *,
    models: list[str],
    data: str | None,
    locator: Locator,
) -> list[Run]:
    """Store each run's score under each missingness as a run, failed ones too.

    `models` and `data` name the classes that may be loaded.
    """
    conditions = _conditions({key: [value] for key, value in options.items()} | sweep)
    given = resolve_options(ScoreOptions, "score", {"metrics": options.get(METRICS)})
    made: list[Run] = []
    for alike in grouped(runs, lambda run: run.result.cell.data_fingerprint):
        name, own = data or alike[0].result.cell.settings.data, data_of(alike[0], data, locator)
        if "missing_rate" in (stored := data_options_of(alike[0], name)):
            most = max(condition.rate for condition in conditions)
            new_data(name, stored | {"missing_rate": most}, locator)  # which may refuse to hide any
        sources = [_Source(run, models, given["metrics"], own) for run in alike]
        for condition in conditions:
            sparser = own.with_more_missing(*condition) if condition.rate else own
            made += (source.evaluation(sparser, condition, out) for source in sources)
    return made


class _Source:
    """A run whose checkpoint has been seen to repeat its own test score."""

    def __init__(self, run: Run, models: list[str], metrics: Any, data: DataModule) -> None:
        self.run, self.model = run, model_of(run, class_named_for(run, models))
        cell = run.result.cell
        if cell.headline in cell.own_metrics and not metrics:
            raise InputError(
                f"{run.folder.path} is ranked by {cell.headline}, and code that a run names is "
                f"never loaded unasked. If you trust that metric, name it with --set {METRICS}=..."
            )
        score = {key: v for key, v in (cell.settings.score | {"metrics": metrics}).items() if v}
        settings = cell.settings.model_copy(update={"score": score})
        self.cell = cell.model_copy(update={"settings": settings, "own_metrics": {}})
        self.unchanged = _tested(self.model, self.cell, data)
        self._check_score(data)

    def evaluation(self, data: DataModule, condition: Missingness, out: Path) -> Run:
        """Score the model on this data, and store that."""
        source, cell = self.run.result, self._cell(data, condition, out)
        folder = RunFolder(out / cell.run_id(source.run))
        known = Measured(parameters=source.parameters, train_seconds=source.train_seconds)
        try:
            scorer = _tested(self.model, cell, data) if condition.rate else self.unchanged
            run = store_scored(folder, cell, "evaluation", scorer, data, known)
        except FloatingPointError as error:
            failed = {"status": "failed", "error": f"{type(error).__name__}: {error}"}
            place = {"run": folder.path.name, "device_name": "evaluation", "origin": "evaluation"}
            run = Run(Result.model_validate({"cell": cell, **failed, **place}), folder)
            with writing_to(out):
                folder.write_result(run.result)
        log.info("%s with %g more missing (%s): %s", cell.label, *condition, run.result.status)
        return run

    def _cell(self, data: DataModule, condition: Missingness, out: Path) -> Cell:
        cell, options = self.cell, self.cell.settings.data_options
        trained = options.get("missing_rate", 0.0)
        changed: dict[str, Any] = {}
        if condition.rate:
            total = round(1 - (1 - trained) * (1 - condition.rate), 10)
            changed = {"missing_rate": total, "missing_pattern": condition.pattern}
        settings = cell.settings.model_copy(update={"data_options": options | changed})
        shown = {*cell.chosen, RATE, *([PATTERN] if condition.pattern != "random" else [])}
        chosen = settings.options.only(*shown)
        relative = Path(os.pardir, os.path.relpath(self.run.folder.path.resolve(), out.resolve()))
        source = Evaluated(run=self.run.result.run, folder=str(relative), missing_rate=trained)
        own = {"settings": settings, "chosen": chosen, "evaluated": source}
        return Cell.model_validate(dict(cell) | own | data_fields(data, settings))

    def _check_score(self, data: DataModule) -> None:
        """Refuse a checkpoint that is run in other code than trained it, as far as that shows."""
        cell, then = self.cell, self.run.result.metrics[self.cell.headline] or 0.0
        now = self.unchanged.compute()[cell.headline]
        settings = cell.settings
        exact = settings.accelerator == "cpu" and "16" not in str(settings.trainer.get("precision"))
        allowed = (ROUNDING if exact else ROUNDING_IN_16_BITS) * abs(then)
        if abs(now - then) <= allowed:
            return
        again = _tested(self.model, cell, data, seed=1).compute()[cell.headline]
        if abs(now - then) > allowed + OWN_NOISE * abs(again - now):
            raise InputError(
                f"{self.run.folder.path} had the test {cell.headline} {then:.6g}, and its "
                f"checkpoint now gives {now:.6g}. If the model's code has changed, run it again."
            )


@torch.no_grad()
def _tested(model: Model, cell: Cell, data: DataModule, seed: int = 0) -> Scorer:
    scorer = new_scorer(cell, data, data.splits.test)
    with torch.random.fork_rng([]):
        torch.manual_seed(seed)
        for batch in data.batches("test"):
            prediction = model(batch.series, batch.query)
            scorer.update(prediction, batch, model.diagnostics(batch.cleaned()))
    return scorer


def _conditions(axes: dict[str, list[Any]]) -> list[Missingness]:
    for key in axes.keys() - {RATE, PATTERN, METRICS}:
        raise unknown("option of evaluate:", key, [RATE, PATTERN, METRICS])
    if not axes.get(RATE):
        raise InputError(f"Say how much to hide, as in --sweep {RATE}=0,0.4,0.8.")
    asked = (
        resolve_options(DataModule, "data", {"missing_rate": rate, "missing_pattern": pattern})
        for rate, pattern in product(axes[RATE], axes.get(PATTERN, ["random"]))
    )
    # Where nothing is hidden, all the patterns are one.
    conditions = (
        Missingness(
            each["missing_rate"], each["missing_pattern"] if each["missing_rate"] else "random"
        )
        for each in asked
    )
    return list(dict.fromkeys(conditions))
