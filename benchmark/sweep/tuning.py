"""Choosing hyperparameters on the validation split, with the same budget for every model."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmark.analysis.formats import TextTable
from benchmark.analysis.statistics import grouped
from benchmark.planning.catalog import find_model
from benchmark.planning.experiment import DataEntry, Entry, Experiment, Range
from benchmark.run.pruning import PRUNED, mend_journal, open_study
from benchmark.store.cell import SINGLE, Cell, TrialId, digest
from benchmark.store.files import write_yaml
from benchmark.store.options import Options, format_options
from benchmark.store.results import Result
from benchmark.sweep.driver import check_job, execute
from benchmark.sweep.request import Request
from benchmark.sweep.tracking import Mirror
from datamodules.errors import InputError, require, unknown
from lit_models.search import Around, OneOf, space_of

log = logging.getLogger(__name__)

TUNED = "tuned.yaml"


@dataclass
class Search:
    """One model on one data set. Its study is named for the cell, so a change starts a new one."""

    cell: Cell
    space: dict[str, Any]  # Optuna's distributions, by option
    out: Path

    def study(self, seed: int = 0) -> Any:
        return open_study(self.out, digest(self.cell.key, repr(sorted(self.space.items()))), seed)

    def next_cells(self, budget: int, count: int) -> list[Cell]:
        """Trials that were interrupted, and new ones up to `count` and within the budget."""
        trials = self.study().trials
        open_trials = [trial for trial in trials if not trial.state.is_finished()]
        for number in range(len(trials), min(budget, len(trials) + count - len(open_trials))):
            study = self.study(seed=number)  # so that a resumed search goes the same way
            if number == 0:
                study.enqueue_trial(self._starting_point())
            open_trials.append(study.ask(self.space))
        return [self._cell_of(trial) for trial in open_trials]

    def tell(self, result: Result) -> None:
        """End a trial with its run's best validation score."""
        study, trial = self.study(), result.cell.settings.trial
        states = require("optuna", "tune").trial.TrialState
        assert trial is not None
        if result.status != "done":
            study.tell(trial.number, state=states.FAIL, skip_if_finished=True)
        elif study.trials[trial.number].user_attrs.get(PRUNED):
            study.tell(trial.number, state=states.PRUNED, skip_if_finished=True)
        else:
            score = result.metrics[f"val_{self.cell.headline}"] or 0.0
            study.tell(trial.number, self.cell.metric().as_loss(score), skip_if_finished=True)

    def best(self) -> dict[str, Any] | None:
        """The best trial's options; None if every trial failed."""
        if not self.space:
            return {}
        try:
            return Options.scoped(model=self.study().best_params)
        except ValueError:
            return None

    def summary(self) -> list[str]:
        """The validation score of the first trial and of the best, and the best's options."""
        study, headline, best = self.study(), self.cell.headline, self.best()
        first = study.trials[0].value
        scores = [first, None if best is None else study.best_value]
        shown = [
            "failed" if each is None else f"{self.cell.metric().as_loss(each):.4f}"
            for each in scores
        ]
        rounded = {k: float(f"{v:.3g}") if type(v) is float else v for k, v in (best or {}).items()}
        names = [self.cell.settings.data, self.cell.settings.model, format_options(rounded)]
        return [*names, f"val_{headline}", *shown]

    def _starting_point(self) -> dict[str, Any]:
        return {key: self.cell.settings.model_options[key] for key in self.space}

    def _cell_of(self, trial: Any) -> Cell:
        settings = self.cell.settings
        update = {
            "model_options": settings.model_options | trial.params,
            "trial": TrialId(study=self.study().study_name, number=trial.number),
        }
        settings = settings.model_copy(update=update)
        chosen = self.cell.chosen | Options.scoped(model=trial.params)  # which build the model
        return self.cell.model_copy(update={"settings": settings, "chosen": chosen})


def tune(request: Request, trials: int) -> tuple[TextTable, bool]:
    """Run the trials still owed, and write the experiment.

    It gives each model's default and best, and whether each had a trial that did not fail.
    """
    job = request.job
    check_job(request.cells, job)
    mend_journal(job.out)
    # One seed and one device a trial; the written experiment has the sweep's own again.
    alone = {"devices": 1, "strategy": SINGLE}
    firsts = [alike[0] for alike in grouped(request.cells, _apart_from_seed_and_place)]
    cells = [c.model_copy(update={"settings": c.settings.model_copy(update=alone)}) for c in firsts]
    searches = [
        Search(cell, _space(first, request), job.out)
        for cell, first in zip(cells, firsts, strict=True)
    ]
    searched = [search for search in searches if search.space]
    at_once = -(-(job.jobs or 1) // max(len(searched), 1))
    while owed := [(s, cell) for s in searched for cell in s.next_cells(trials, at_once)]:
        runs = execute([cell for _, cell in owed], job, Mirror(job.out, "", "disabled", True))
        for search, cell in owed:
            search.tell(runs[cell.key].result)
    found = [(search.cell, search.best()) for search in searches]
    for cell in (cell for cell, best in found if best is None):
        log.warning("Every trial of %s failed, so it keeps its settings.", cell.label)
    write_yaml(job.out / TUNED, _experiment(request, trials, found))
    columns = ["data", "model", "best options", "metric", "default", "best"]
    note = "The best of many trials flatters: only the test split, after `run`, is unbiased."
    rows = [search.summary() for search in searched]
    table = TextTable(f"Tuned with {trials} trials each", columns, rows, [note], text_columns=4)
    return table, all(best is not None for _, best in found)


def _apart_from_seed_and_place(cell: Cell) -> str:
    return digest(cell.settings.data, cell.settings.model, cell.settings.options)


def _space(cell: Cell, request: Request) -> dict[str, Any]:
    """The file's space or else the class's, less what a flag or a parameter budget has fixed."""
    model, values = find_model(cell.settings.model), cell.settings.model_options
    given = request.planner.searches[cell.key]
    for key in given:
        if key not in model.dotted_names:
            raise unknown(f"option of {model.name}:", key, model.dotted_names)
    declared, fixed = Options(given).of("model"), set(request.selection.axes.of("model"))
    fixed |= {"hidden"} if values.get("parameter_budget") else set()
    space = {}
    for option, tried in (declared or space_of(model.cls)).items():
        if option not in model.open_options or option in fixed:
            continue
        if option in declared:  # so that a value which the model refuses costs no trial
            for value in [tried.low, tried.high] if isinstance(tried, Range) else tried:
                model.resolve({option: value})
        if distribution := _distribution(option, tried, values[option]):
            space[option] = distribution
    return space


def _distribution(option: str, tried: Any, value: Any) -> Any:
    """Optuna's, for an option whose present value is the first to be tried."""
    kinds = require("optuna", "tune").distributions
    if isinstance(tried, Around):
        if not value:
            return None
        low, high = value / tried.factor, value * tried.factor
        if isinstance(value, int):
            return kinds.IntDistribution(max(round(low), 1), round(high), log=True)
        return kinds.FloatDistribution(low, high, log=True)
    if not isinstance(tried, Range):
        choices = tried.choices if isinstance(tried, OneOf) else tried
        return kinds.CategoricalDistribution([value, *(each for each in choices if each != value)])
    if not isinstance(value, int | float) or not tried.low <= value <= tried.high:
        raise InputError(
            f"search: model.{option} is {value}, which is tried first, and is not between "
            f"{tried.low} and {tried.high}. Widen the range, or `set` a value within it."
        )
    whole = all(isinstance(each, int) for each in (tried.low, tried.high, value))
    kind = kinds.IntDistribution if whole else kinds.FloatDistribution
    return kind(tried.low, tried.high, log=tried.log)


def _experiment(
    request: Request, trials: int, found: list[tuple[Cell, dict[str, Any] | None]]
) -> Experiment:
    def of_data(cell: Cell) -> Options:
        return cell.chosen.only("data")

    def entry(cell: Cell, best: dict[str, Any] | None) -> Entry:
        return Entry(name=cell.settings.model, set=cell.chosen.without("data") | (best or {}))

    data = []
    for alike in grouped(found, lambda pair: digest(pair[0].settings.data, of_data(pair[0]))):
        first, models = alike[0][0], [entry(*pair) for pair in alike]
        data.append(DataEntry(name=first.settings.data, set=of_data(first), models=models))
    planner, tuned = request.planner, {cell.settings.model for cell, _ in found}
    return Experiment(
        description=f"{request.name}, tuned on validation with {trials} trials for each model.",
        data=data,
        ensemble=planner.experiment.ensemble if set(planner.experiment.ensemble) <= tuned else [],
        seeds=planner.seeds,
        devices=planner.devices,
        strategies=planner.strategies,
        published=planner.published(),
    )
