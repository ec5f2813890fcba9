"""Finished runs' models, scored again on sparser test inputs, without any training."""

import logging
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from benchmark.analysis.statistics import grouped
from benchmark.planning.build_cell import component_fields, data_fields
from benchmark.planning.catalog import new_data
from benchmark.planning.validation import resolve_options
from benchmark.predictions.external import score_options, store_scored
from benchmark.predictions.load_run import Trusted, data_of, data_options_of, model_of
from benchmark.predictions.rescoring import score_test_split
from benchmark.store.cell import Cell, Evaluated, ScoreOptions
from benchmark.store.files import writing_to
from benchmark.store.options import Options
from benchmark.store.results import Measured, Result, Run, RunFolder
from datamodules.base import DataModule
from datamodules.errors import InputError, unknown
from datamodules.finding import Locator
from datamodules.masking import Pattern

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
    trusted: Trusted,
    locator: Locator,
) -> list[Run]:
    """Store each run's score under each missingness as a run, failed ones too."""
    conditions = _conditions({key: [value] for key, value in options.items()} | sweep)
    made: list[Run] = []
    for alike in grouped(runs, lambda run: run.result.cell.data_fingerprint):
        name = trusted.data or alike[0].result.cell.settings.data
        own = data_of(alike[0], trusted.data, locator)
        if "missing_rate" in (stored := data_options_of(alike[0], name)):
            most = max(condition.rate for condition in conditions)
            new_data(name, stored | {"missing_rate": most}, locator)  # which may refuse to hide any
        sources = [_Source(run, trusted, Options(options), own) for run in alike]
        for condition in conditions:
            sparser = own.with_more_missing(*condition) if condition.rate else own
            made += (source.evaluation(sparser, condition, out) for source in sources)
    return made


class _Source:
    """A run with its model, and its cell under the metrics that may be loaded."""

    def __init__(self, run: Run, trusted: Trusted, options: Options, data: DataModule) -> None:
        self.run, self.model, cell = run, model_of(run, trusted, data, alone=False), run.result.cell
        score = resolve_options(ScoreOptions, "score", score_options(run, options).of("score"))
        settings = cell.settings.model_copy(update={"score": {k: v for k, v in score.items() if v}})
        own = component_fields(settings.model_copy(update={"trainer": {}}))[0]
        merged = {name: getattr(cell, name) | own[name] for name in own}
        self.cell = cell.model_copy(update={"settings": settings, "own_metrics": {}, **merged})

    def evaluation(self, data: DataModule, condition: Missingness, out: Path) -> Run:
        """Score the model on this data, and store that."""
        source, cell = self.run.result, self._cell(data, condition, out)
        folder = RunFolder(out / cell.run_id(source.run))
        known = Measured(
            parameters=source.parameters,
            train_seconds=source.train_seconds,
            warnings=source.warnings,
        )
        try:
            scorer = score_test_split(self.model, cell.settings.options, data)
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
        source = Evaluated(**dict(self.run.as_source(out)), missing_rate=trained)
        own = {"settings": settings, "chosen": chosen, "evaluated": source}
        return Cell.model_validate(dict(cell) | own | data_fields(data, settings))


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
