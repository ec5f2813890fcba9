"""What `run`, `speed`, `results` and `check` do, for the command line and for Python alike."""

from pathlib import Path
from typing import TYPE_CHECKING

from benchmark.analysis.gate import check as gate
from benchmark.analysis.gate.baseline import Baseline
from benchmark.analysis.gate.lines import Line
from benchmark.analysis.reference import with_reference
from benchmark.store.collection import Collection, collect
from benchmark.store.files import read_yaml
from datamodules.errors import InputError

if TYPE_CHECKING:
    from benchmark.sweep.request import Request
    from benchmark.sweep.tracking import Mode


def run_experiment(
    request: "Request", wandb: "Mode | None", *, reference: bool, stored_floors: bool
) -> Collection:
    """Run the cells and the experiment's ensembles.

    Args:
        request: What to run, and where.
        wandb: How to log to W&B.
        reference: Add the shipped rows for the same data.
        stored_floors: Add the floors that the folder already has for the same data.
    """
    cells = request.cells  # planning starts the fork server, before anything else loads torch

    from benchmark.sweep.driver import run_sweep

    collection = run_sweep(request, wandb)
    if not stored_floors:
        del collection.runs[len(cells) :]
    if request.planner.experiment.ensemble:
        from benchmark.predictions.ensembles import planned_ensembles

        collection.runs.extend(planned_ensembles(request, collection.runs))
    return with_reference(collection) if reference else collection


def load_results(folders: list[Path], *, reference: bool, older: bool = False) -> Collection:
    """The runs in these folders. `older` includes those of code that has since been edited."""
    collection = collect(folders).with_older() if older else collect(folders)
    return with_reference(collection) if reference else collection


def check_folder(
    folder: Path, baseline: Path, *, cost: bool, update: bool, rounding: Path | None
) -> tuple[list[Line], list[str]]:
    """The gate's lines, and notes on them. `baseline` is a file, or another result folder."""
    collection = collect([folder])
    if rounding and not update:
        raise InputError("--rounding is for --update.")
    if baseline.is_dir():
        if update:
            raise InputError(f"--update writes a baseline file, and {baseline} is a folder.")
        collection, expected = gate.against_folder(collection, collect([baseline]))
    else:
        if update:
            gate.write_baseline(collection, baseline, collect([rounding]) if rounding else None)
        expected = read_yaml(baseline, Baseline)
    return gate.check(collection, expected, cost), list(gate.advice(collection, expected))
