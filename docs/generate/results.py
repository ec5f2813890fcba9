"""The leaderboards: rows kept as CSV files, and the tables that the page of results makes of them.

In the page, `<!-- scores: NAME METRIC... -->` begins the table of `results/NAME.csv`.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from benchmark.analysis import reference
from benchmark.analysis.leaderboard import DIFFERENCE_KEYS, Leaderboard, leaderboards
from benchmark.analysis.tables import MARKS, SHOWN
from benchmark.store.cell import spelled
from benchmark.store.collection import Collection, collect
from benchmark.store.results import Run
from datamodules.atomic import write_text
from lit_models.metrics.direction import badness

PAGE = Path(__file__).parents[1] / "results.md"
ROWS = PAGE.with_suffix("")
KEPT = ("rmse", *SHOWN, "mse_raw", "mse_raw_best", "coverage_90")
MECHANISMS = ("clusters_used", "switch_rate", "active_units")
VERDICT_KEYS = ["finding", *DIFFERENCE_KEYS]
_TABLE = re.compile(r"(<!-- scores: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)


def record(folder: Path) -> None:
    """Keep an experiment's runs as rows, and in the shipped reference. The folder has its name.

    They replace the rows of the same models in the same tables, and no others.
    """
    collection, path = collect([folder]), ROWS / f"{folder.name}.csv"
    if collection.missing or any(run.result.status != "done" for run in collection.runs):
        raise SystemExit(f"{folder} has failed or missing runs. Run its experiment again.")
    tables = dict(list(pd.read_csv(path, dtype=str).groupby("table"))) if path.exists() else {}
    for board in leaderboards(collection):
        runs = [run for standing in board.standings for run in standing.runs]
        # Verdicts are drawn from the reference, which also has the models of earlier folders.
        shipped = reference.read_runs(reference.record(folder.name, board.title, runs))
        as_ours = [Run(r.model_copy(update={"origin": "run"}), place) for r, place in shipped]
        (whole,) = leaderboards(Collection(as_ours, {}, []))
        rows = pd.DataFrame(_rows(board.title, whole), dtype=object)
        tables[board.title] = _with_earlier(rows, tables.get(board.title), whole.cell.headline)
    every = pd.concat([tables[title] for title in sorted(tables)])
    write_text(path, every.to_csv(index=False, lineterminator="\n"))


def page() -> str:
    """The page as it stands, with each table made anew."""
    return _TABLE.sub(
        lambda found: f"{found[1]}{_table(*found[2].split())}\n{found[3]}", PAGE.read_text("utf-8")
    )


def _rows(title: str, board: Leaderboard) -> Iterator[dict[str, Any]]:
    for standing in board.standings:
        for result, _ in standing.runs:
            cell, metrics = result.cell, result.metrics
            budget = {k: v for k, v in cell.chosen.items() if k.startswith("trainer.")}
            row = {"table": title, "model": standing.name, "floor": cell.floor}
            row |= {"seed": cell.settings.seed if cell.seeded else None}
            row |= {"budget": spelled(budget).replace("trainer.", "")}
            row |= {"epochs": result.epochs, "parameters": result.parameters}
            keys = [
                f"val_{cell.headline}",
                *KEPT,
                *(k for k in metrics if k.startswith(MECHANISMS)),
            ]
            scores = {key: metrics[key] for key in keys if key in metrics}
            scores |= zip(DIFFERENCE_KEYS, standing.difference or [None] * 4, strict=True)
            row |= {key: score and float(f"{score:.6g}") for key, score in scores.items()}
            row |= {"finding": standing.finding, "point": standing.point}
            row |= {"too_few_units": board.comparison.too_few_units}
            row |= {"version": result.libraries.get("imtsbench")}
            yield row | {"data_fingerprint": cell.data_fingerprint}


def _with_earlier(rows: pd.DataFrame, earlier: pd.DataFrame | None, headline: str) -> pd.DataFrame:
    """A table's rows, and those of other models that the reference lacks, best first."""
    if earlier is None:
        return rows
    models, before = (each["model"].str.split().str[0] for each in (rows, earlier))
    same_data = earlier["data_fingerprint"] == rows["data_fingerprint"].iloc[0]
    kept = earlier[same_data & ~before.isin(models)].assign(**dict.fromkeys(VERDICT_KEYS))
    both = pd.concat([rows, kept], ignore_index=True)
    means = both[headline].astype(float).groupby(both["model"]).transform("mean")
    both = both.loc[(badness(headline, 1) * means).sort_values(kind="stable").index]
    if both["model"].iloc[0] != rows["model"].iloc[0]:  # nothing was compared with this best
        both[VERDICT_KEYS] = None
    return both


def _table(name: str, *metrics: str) -> str:
    """A row for each model, and for each of the experiment's tables a column for each metric."""
    rows = pd.read_csv(ROWS / f"{name}.csv")
    # Rows from before there were intervals lack these. Their `p_value` is of a laxer test.
    rows = rows.reindex(
        columns=rows.columns.union(
            [*VERDICT_KEYS, "point", "too_few_units", "version", "crps", "mae"]
        )
    )
    rows["point"] = rows["point"].eq(True) | rows["crps"].eq(rows["mae"])
    rows["model"] = "`" + rows["model"] + "`" + rows["floor"].map({True: " (floor)", False: ""})
    boards = dict(list(rows.groupby("table", sort=False)))
    common = set.intersection(*(set(title.split()) for title in boards))
    columns = {}
    for title, board in boards.items():
        apart = [word.removeprefix("data.") for word in title.split() if word not in common]
        for metric in metrics:
            columns[f"{' '.join(apart)} `{metric}`".strip()] = _cells(board, metric, metrics[0])
            if metric == metrics[0] and len(boards) == 1 and board["finding"].notna().any():
                columns["Behind the best"] = _intervals(board, metric)
    lines = [
        ["Model", *columns],
        [":--", *["--:"] * len(columns)],
        *([m, *(cells.get(m, "") for cells in columns.values())] for m in rows["model"].unique()),
    ]
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    notes = [
        f"Budget: {_budgets(rows)}.",
        *_notes(rows, metrics[0]),
        f"[Rows](results/{name}.csv).",
    ]
    return f"{table}\n\n{' '.join(notes)}"


def _budgets(rows: pd.DataFrame) -> str:
    """Where those of one table differ, with the models that had each."""
    trained = rows.dropna(subset="budget")
    by_budget = trained.groupby("budget", sort=False)["model"].unique()
    if trained.groupby("table")["budget"].nunique().max() == 1:
        return " and ".join(f"`{budget}`" for budget in by_budget.index)
    return "; ".join(f"`{budget}` for {', '.join(models)}" for budget, models in by_budget.items())


def _cells(board: pd.DataFrame, metric: str, headline: str) -> dict[str, str]:
    cells: dict[str, str] = {}
    mixed = board["version"].notna().any()
    for model, runs in board.groupby("model", sort=False):
        text, finding = _spread(runs[metric]), runs["finding"].iloc[0]
        if metric.startswith("crps") and runs["point"].all():
            text = f"({text})" if metric == headline else "-"
        if metric == headline and not cells:
            text = text if board["too_few_units"].eq(True).any() else f"**{text}**"
        elif metric == headline:
            text = f"{MARKS.get(finding, '')} {text}".strip()
        if metric == headline and mixed and runs["version"].isna().all():
            text = f"† {text}"
        cells[model] = text
    return cells


def _intervals(board: pd.DataFrame, headline: str) -> dict[str, str]:
    form = f"{{:.{_digits(board[headline].iloc[0])}f}}"
    judged = board.dropna(subset="finding").set_index("model")[list(DIFFERENCE_KEYS[:3])]
    return {model: f"{form} [{form}, {form}]".format(*ends) for model, ends in judged.iterrows()}


def _notes(rows: pd.DataFrame, headline: str) -> Iterator[str]:
    for_table = rows.groupby("table")
    few = for_table["too_few_units"].transform(lambda flags: flags.eq(True).any()).astype(bool)
    judged = for_table["finding"].transform("count") > 0
    old, where = rows["version"].isna(), "[version 0.1](upgrading.md#models)"
    if few.any():
        yield "Where nothing is bold, the test split has too few units for a verdict."
    if old.any():
        yield f"All rows are of {where}." if old.all() else f"† marks the rows of {where}."
        yield "Those were kept without scores by sample, and have no verdict."
    if (~judged & ~few & old).any():
        yield "With no `=` or `?` in a column, its lead may be luck."
    if headline.startswith("crps") and rows["point"].any():
        yield "In brackets is a point prediction's absolute error."


def _digits(score: float) -> int:
    return 5 if score < 0.05 else 3


def _spread(scores: pd.Series) -> str:
    known = [scores.mean(), scores.std()] if len(scores) > 1 else [scores.mean()]
    return " ± ".join(f"{value:.{_digits(known[0])}f}" for value in known)
