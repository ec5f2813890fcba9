"""What is kept of a leaderboard: its runs in the shipped reference, and its doubled budgets."""

import shutil
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import pandas as pd

from benchmark.analysis import reference
from benchmark.analysis.leaderboard import PLAIN, Leaderboard, leaderboards
from benchmark.analysis.standing import Standing
from benchmark.analysis.statistics import grouped
from benchmark.analysis.style import Style
from benchmark.store.collection import Collection
from benchmark.store.results import Result, Run

DOUBLED = Path(__file__).parents[1] / "doubled.csv"
_COLUMNS = ["experiment", "run", "validation", "doubled"]


def record(experiment: str, runs: list[Run]) -> None:
    """Put runs in the experiment's leaderboard, in place of the same models' rows."""
    if failed := [run.result.cell.label for run in runs if run.result.status != "done"]:
        raise SystemExit(f"{experiment} is not recorded, since {failed[0]} failed.")
    models = {run.result.cell.settings.model for run in runs}
    kept = [run for run in _shipped(experiment) if run.result.cell.settings.model not in models]
    shutil.rmtree(reference.FOLDER / experiment, ignore_errors=True)
    for table in grouped([*kept, *runs], lambda run: run.result.cell.table):
        reference.record(experiment, table)
    _plain_boards.cache_clear()


def recorded(experiment: str, style: Style = PLAIN) -> list[Leaderboard]:
    """An experiment's shipped tables, in the order of their titles."""
    if not (reference.FOLDER / experiment).is_dir():
        command = f"make leaderboards LEADERBOARDS={experiment}"
        raise SystemExit(f"The experiment {experiment} has no rows. Run `{command}`.")
    if style == PLAIN:
        return _plain_boards(reference.FOLDER, experiment)
    return _boards(experiment, style)


def board_of(experiment: str, on: str = "") -> Leaderboard:
    """The experiment's first table that has each of these words in its title."""
    boards = recorded(experiment)
    return next(board for board in boards if all(word in board.title for word in on.split()))


def row_of(board: Leaderboard, name: str) -> Standing:
    """The one row that has each of these words in its name."""
    rows = [each for each in board.standings if set(name.split()) <= set(each.name.split())]
    if len(rows) != 1:
        raise ValueError(f"{name!r} fits {len(rows)} rows of {board.title}.")
    return rows[0]


def record_doubled(experiment: str, pairs: Iterable[tuple[Result, Result]]) -> None:
    """Keep the validation scores of each run and of its trial at twice the epochs."""
    rows = _doubled().to_numpy().tolist()
    for run, trial in pairs:
        key = f"val_{run.cell.headline}"
        rows.append([experiment, run.run, run.metrics[key], trial.metrics[key]])
    shipped = {run.result.run for run in _shipped(experiment)}
    latest = {(row[0], row[1]): row for row in rows if row[0] != experiment or row[1] in shipped}
    table = pd.DataFrame(sorted(latest.values()), columns=_COLUMNS)
    table.to_csv(DOUBLED, index=False, float_format="%.6g", lineterminator="\n")


def doubling_gain(standing: Standing) -> float | None:
    """By how many per cent twice the epochs cut its first seed's validation error, if known."""
    result = standing.first_seed.result
    perfect = result.cell.metric().perfect
    for row in _doubled().itertuples():
        if row.run == result.run:
            return float(100 * (row.validation - row.doubled) / (row.validation - perfect))
    return None


@cache
def _plain_boards(folder: Path, experiment: str) -> list[Leaderboard]:
    return _boards(experiment, PLAIN)


def _boards(experiment: str, style: Style) -> list[Leaderboard]:
    runs = [
        Run(result.model_copy(update={"origin": "run"}), folder)  # so that no name is tagged
        for result, folder in _shipped(experiment)
    ]
    return sorted(leaderboards(Collection(runs, {}, []), style), key=lambda board: board.title)


def _shipped(experiment: str) -> list[Run]:
    paths = sorted((reference.FOLDER / experiment).glob("*.json"))
    return [run for path in paths for run in reference.read_runs(path)]


def _doubled() -> pd.DataFrame:
    return pd.read_csv(DOUBLED) if DOUBLED.exists() else pd.DataFrame(columns=_COLUMNS)
