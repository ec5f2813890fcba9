"""What is kept of a leaderboard: its runs in the shipped reference, and its doubled budgets."""

import shutil
from pathlib import Path

import pandas as pd

from benchmark.analysis import reference
from benchmark.analysis.leaderboard import PLAIN, Leaderboard, leaderboards
from benchmark.analysis.statistics import grouped
from benchmark.analysis.style import Style
from benchmark.store.collection import Collection, collect
from benchmark.store.results import Run, RunFolder

DOUBLED = Path(__file__).parents[1] / "doubled.csv"
_COLUMNS = ["experiment", "fingerprint", "model", "epochs", "validation", "doubled"]


def record(folder: Path) -> None:
    """Put a folder's runs in the leaderboard of its name, in place of the same models' rows."""
    collection = collect([folder])
    if collection.missing or any(run.result.status != "done" for run in collection.runs):
        raise SystemExit(f"{folder} has failed or missing runs. Run its experiment again.")
    runs = [
        run
        for run in collection.runs
        if run.result.cell.key in collection.planned or run.result.origin == "ensemble"
    ]
    models = {run.result.cell.settings.model for run in runs}
    kept = [run for run in _shipped(folder.name) if run.result.cell.settings.model not in models]
    shutil.rmtree(reference.FOLDER / folder.name, ignore_errors=True)
    for table in grouped([*kept, *runs], lambda run: run.result.cell.table):
        reference.record(folder.name, table)
    doubled = _doubled()
    others = (
        doubled[(doubled.experiment != folder.name) | ~doubled.model.isin(models)]
        .to_numpy()
        .tolist()
    )
    rows = pd.DataFrame(sorted([*others, *_doubled_rows(folder, runs)]), columns=_COLUMNS)
    rows.to_csv(DOUBLED, index=False, float_format="%.6g", lineterminator="\n")


def recorded(experiment: str, style: Style = PLAIN) -> list[Leaderboard]:
    """An experiment's shipped tables, in the order of their titles."""
    runs = [
        Run(result.model_copy(update={"origin": "run"}), folder)  # so that no name is tagged
        for result, folder in _shipped(experiment)
    ]
    return sorted(leaderboards(Collection(runs, {}, []), style), key=lambda board: board.title)


def doubling_gains(experiment: str, board: Leaderboard) -> dict[str, float]:
    """By how many per cent twice the epochs improve each tuned model on validation."""
    rows = _doubled()
    rows = rows[(rows.experiment == experiment) & (rows.fingerprint == board.cell.data_fingerprint)]
    gains = board.cell.metric().as_loss(100) * (1 - rows.doubled / rows.validation)
    return dict(zip(rows.model, gains, strict=True))


def _shipped(experiment: str) -> list[Run]:
    paths = (reference.FOLDER / experiment).glob("*.json")
    return [run for path in paths for run in reference.read_runs(path)]


def _doubled() -> pd.DataFrame:
    """The first seed's validation score of each tuned model, and that with twice the epochs."""
    if not DOUBLED.exists():
        return pd.DataFrame(columns=_COLUMNS)
    return pd.read_csv(DOUBLED, dtype={"fingerprint": str})


def _doubled_rows(folder: Path, runs: list[Run]) -> list[list[object]]:
    """From the trials of `measurements.doubling`, where they double a run of the table."""
    trials = (RunFolder(path.parent).result() for path in folder.glob("doubled/*/result.json"))
    rows = []
    for trial in (each for each in trials if each and each.status == "done"):
        longer, key = trial.cell.settings, f"val_{trial.cell.headline}"
        for result, _ in runs:
            own = result.cell.settings
            same = {"data_options", "model", "model_options", "seed"}
            alike = own.model_dump(include=same) == longer.model_dump(include=same)
            if alike and 2 * own.trainer["max_epochs"] == longer.trainer["max_epochs"]:
                names = [folder.name, result.cell.data_fingerprint, own.model]
                scores = [result.metrics[key], trial.metrics[key]]
                rows.append([*names, own.trainer["max_epochs"], *scores])
    return rows
