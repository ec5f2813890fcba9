"""What `run` and `results` do, for the command line and for Python alike."""

from pathlib import Path
from typing import TYPE_CHECKING

from benchmark.analysis.reference import with_reference
from benchmark.store.collection import Collection, collect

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
