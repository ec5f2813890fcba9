"""Choosing hyperparameters on the validation split, with the same budget for every model."""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmark.analysis.leaderboard import grouped
from benchmark.planning.catalog import find_model
from benchmark.planning.experiment import DataEntry, Entry, Experiment
from benchmark.run.pruning import PRUNED, open_study
from benchmark.store.cell import SINGLE, Cell, TrialId, digest
from benchmark.store.files import write_yaml
from benchmark.store.results import Result
from benchmark.sweep.driver import check_job, execute
from benchmark.sweep.request import Request
from benchmark.sweep.tracking import Mirror
from datamodules.errors import require
from lit_models.metrics.direction import badness
from lit_models.search import Around, space_of

log = logging.getLogger(__name__)


@dataclass
class Search:
    """One model on one data set. Its study is named for the cell, so a change starts a new one."""

    cell: Cell
    space: dict[str, Any]  # Optuna's distributions, by option
    out: Path

    def study(self, seed: int = 0) -> Any:
        return open_study(self.out, digest(self.cell.key, sorted(self.space)), seed)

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
            study.tell(trial.number, badness(self.cell.headline, score), skip_if_finished=True)

    def best(self) -> dict[str, Any] | None:
        """The best trial's options; None if every trial failed."""
        if not self.space:
            return {}
        try:
            return {f"model.{key}": value for key, value in self.study().best_params.items()}
        except ValueError:
            return None

    def _starting_point(self) -> dict[str, Any]:
        return {key: self.cell.settings.model_options[key] for key in self.space}

    def _cell_of(self, trial: Any) -> Cell:
        settings = self.cell.settings
        update = {
            "model_options": settings.model_options | trial.params,
            "trial": TrialId(study=self.study().study_name, number=trial.number),
        }
        return self.cell.model_copy(update={"settings": settings.model_copy(update=update)})


def tune(request: Request, trials: int, path: Path) -> bool:
    """Run the trials still owed, and write the experiment. False if all of a model's failed."""
    job = request.job
    check_job(request.cells, job)
    # One seed and one device a trial; the written experiment has the sweep's own again.
    alone = {"devices": 1, "strategy": SINGLE}
    firsts = [alike[0] for alike in grouped(request.cells, _apart_from_seed_and_place)]
    cells = [c.model_copy(update={"settings": c.settings.model_copy(update=alone)}) for c in firsts]
    searches = [Search(cell, _space(cell, request), job.out) for cell in cells]
    searched = [search for search in searches if search.space]
    at_once = -(-(job.jobs or 1) // max(len(searched), 1))
    while owed := [(s, cell) for s in searched for cell in s.next_cells(trials, at_once)]:
        runs = execute([cell for _, cell in owed], job, Mirror(job.out, "", "disabled", True))
        for search, cell in owed:
            search.tell(runs[cell.key].result)
    found = [(search.cell, search.best()) for search in searches]
    for cell in (cell for cell, best in found if best is None):
        log.warning("Every trial of %s failed, so it keeps its settings.", cell.label)
    write_yaml(path, _experiment(request, trials, found))
    return all(best is not None for _, best in found)


def _apart_from_seed_and_place(cell: Cell) -> str:
    return digest(cell.settings.data, cell.settings.model, cell.settings.options)


def _space(cell: Cell, request: Request) -> dict[str, Any]:
    """The declared space, less the options that a flag or a parameter budget has fixed."""
    kinds = require("optuna", "tune").distributions
    model, values = find_model(cell.settings.model), cell.settings.model_options
    fixed = {key.removeprefix("model.") for key in request.selection.axes}
    fixed |= {"hidden"} if values.get("parameter_budget") else set()
    space = {}
    for option, declared in space_of(model.cls).items():
        if option not in model.open_options or option in fixed:
            continue
        value = values[option]
        if not isinstance(declared, Around):
            space[option] = kinds.CategoricalDistribution(
                [*dict.fromkeys([value, *declared.choices])]
            )
        elif isinstance(value, int):
            low, high = max(round(value / declared.factor), 1), round(value * declared.factor)
            space[option] = kinds.IntDistribution(low, high, log=True)
        elif value:
            low, high = value / declared.factor, value * declared.factor
            space[option] = kinds.FloatDistribution(low, high, log=True)
    return space


def _experiment(
    request: Request, trials: int, found: list[tuple[Cell, dict[str, Any] | None]]
) -> Experiment:
    def of_data(cell: Cell) -> dict[str, Any]:
        return {key: value for key, value in cell.chosen.items() if key.startswith("data.")}

    def entry(cell: Cell, best: dict[str, Any] | None) -> Entry:
        own = {key: value for key, value in cell.chosen.items() if not key.startswith("data.")}
        return Entry(name=cell.settings.model, set=own | (best or {}))

    data = []
    for alike in grouped(found, lambda pair: digest(pair[0].settings.data, of_data(pair[0]))):
        first, models = alike[0][0], [entry(*pair) for pair in alike]
        data.append(DataEntry(name=first.settings.data, set=of_data(first), models=models))
    planner = request.planner
    return Experiment(
        description=f"{request.name}, tuned on validation with {trials} trials for each model.",
        data=data,
        seeds=planner.seeds,
        devices=planner.devices,
        strategies=planner.strategies,
        published=planner.published(),
    )
