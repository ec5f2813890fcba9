"""Whether an experiment trains for long enough: its tuned models again, for twice the epochs.

`python -m measurements.doubling EXPERIMENT --out DIR` trains each model that has a `search` with
the first seed. It scores the validation split only.
"""

from pathlib import Path

import typer

from benchmark.planning.experiment import Selection
from benchmark.sweep.request import Request
from benchmark.sweep.tuning import tune


def main(
    experiment: str, out: Path = Path("tuning/doubled"), jobs: int = 1, threads: int = 1
) -> None:
    """The first trial of a search has the model's present options, so one trial is all it takes."""
    request = Request(experiment, Selection(), out=out, jobs=jobs, threads=threads)
    searches, doubled = request.planner.searches, []
    for cell in request.cells:
        if searches[cell.key]:
            trainer = cell.settings.trainer
            trainer = trainer | {key: 2 * trainer[key] for key in ("max_epochs", "patience")}
            settings = cell.settings.model_copy(update={"trainer": trainer})
            doubled.append(cell.model_copy(update={"settings": settings}))
            searches[doubled[-1].key] = searches[cell.key]
    if doubled:
        request.cells = doubled
        tune(request, 1)


if __name__ == "__main__":
    typer.run(main)
