"""`python -m docs.generate.leaderboards NAME...` runs experiments and records their rows.

All share one folder, so a run that two experiments have is made once.
"""

import logging
from pathlib import Path

import typer

from benchmark.pipeline import run_experiment
from benchmark.planning.experiment import DataEntry, Experiment, Selection, load_experiment
from benchmark.store.cell import Cell
from benchmark.store.files import write_yaml
from benchmark.store.results import Result, Run, RunFolder
from benchmark.sweep.request import Request
from benchmark.sweep.tuning import tune
from docs.generate import claims, recording, workings

# Their real files have not been at hand. Nor has MIMIC-III, but for its demo.
LACKING = {"solar", "electricity", "traffic", "taxi", "wiki"}
LACKING |= {"CharacterTrajectories", "FaceDetection", "PhonemeSpectra"}


def at_hand(experiment: Experiment) -> Experiment:
    """Without the data that our leaderboards lack."""

    def is_lacking(entry: DataEntry) -> bool:
        if entry.name.startswith("mimic"):
            return not entry.set.get("data.demo")
        return not LACKING.isdisjoint([entry.name, *entry.axes.get("data.name", [])])

    return experiment.model_copy(update={"data": [e for e in experiment.data if not is_lacking(e)]})


def main(
    names: list[str], out: Path = Path("results/leaderboards"), jobs: int = 0, models: str = ""
) -> None:
    """With `--models A,B`, only those models' rows are replaced."""
    for name in names:
        path = out / "experiments" / f"{Path(name).stem}.yaml"
        write_yaml(path, at_hand(load_experiment(name)))
        chosen = Selection.model_validate({"models": models.split(",") if models else []})
        request = Request(str(path), chosen, out=out, jobs=jobs, threads=1)
        done = run_experiment(request, "disabled", reference=False, stored_floors=False)
        recording.record(path.stem, done.runs)
        if not models:
            workings.save(path.stem, done, request.planner.locator)
        doubling = Request(str(path), chosen, out=out / "doubled" / path.stem, jobs=jobs, threads=1)
        recording.record_doubled(path.stem, _doubled(doubling, done.runs))


def _doubled(request: Request, runs: list[Run]) -> list[tuple[Result, Result]]:
    """The first seeds of the tuned models, and of any that a claim fails on, for twice the epochs.

    They are trials, so they score the validation split only. The first trial of a search has the
    model's present options.
    """
    planned, searches = {cell.key: cell for cell in request.cells}, request.planner.searches
    behind = {each.first_seed.result.run for each in claims.found_behind(request.name)}
    pairs = []
    for result, _ in runs:
        key, is_first = result.cell.key, result.cell.settings.seed == request.planner.seeds[0]
        if result.run in behind or (is_first and searches.get(key)):
            pairs.append((result, longer := _for_twice_the_epochs(planned[key])))
            searches[longer.key] = searches[key]
    if not pairs:
        return []
    request.cells = [longer for _, longer in pairs]
    tune(request, 1)
    folders = (RunFolder(path.parent) for path in request.job.out.glob("*/result.json"))
    trials = {_as_planned(trial): trial for folder in folders if (trial := folder.result())}
    return [(result, trials[longer.key]) for result, longer in pairs]


def _for_twice_the_epochs(cell: Cell) -> Cell:
    trainer = cell.settings.trainer
    trainer = trainer | {key: 2 * trainer[key] for key in ("max_epochs", "patience")}
    settings = cell.settings.model_copy(update={"trainer": trainer})
    return cell.model_copy(update={"settings": settings})


def _as_planned(trial: Result) -> str:
    settings = trial.cell.settings.model_copy(update={"trial": None})
    return trial.cell.model_copy(update={"settings": settings}).key


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    logging.getLogger("benchmark").setLevel(logging.INFO)
    typer.run(main)
