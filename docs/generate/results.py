"""The leaderboards: rows kept as CSV files, and the tables that the page of results makes of them.

In the page, `<!-- scores: NAME METRIC... -->` begins the table of `results/NAME.csv`.
"""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from benchmark.analysis.formats import as_csv
from benchmark.analysis.leaderboard import leaderboards
from benchmark.analysis.statistics import LEVEL
from benchmark.analysis.tables import SHOWN
from benchmark.store.cell import spelled
from benchmark.store.collection import collect

PAGE = Path(__file__).parents[1] / "results.md"
ROWS = PAGE.with_suffix("")
KEPT = ("rmse", *SHOWN, "mse_raw", "mse_raw_best", "coverage_90")
_TABLE = re.compile(r"(<!-- scores: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)


def record(folder: Path) -> None:
    """Keep a row for each run of an experiment. Each table is in the order of its standings."""
    collection = collect([folder])
    if collection.missing or any(run.result.status != "done" for run in collection.runs):
        raise SystemExit(f"{folder} has failed or missing runs. Run its experiment again.")
    rows = []
    for board in sorted(leaderboards(collection), key=lambda board: board.title):
        for standing in board.standings:
            for result in sorted((run.result for run in standing.runs), key=lambda each: each.run):
                cell, validated = result.cell, f"val_{board.cell.headline}"
                budget = {k: v for k, v in cell.chosen.items() if k.startswith("trainer.")}
                row = {"table": board.title, "model": standing.name, "floor": cell.floor}
                row |= {"seed": cell.settings.seed if cell.seeded else None}
                row |= {"budget": spelled(budget).replace("trainer.", "")}
                row |= {"epochs": result.epochs, "parameters": result.parameters}
                scores = {k: result.metrics[k] for k in (validated, *KEPT) if k in result.metrics}
                scores |= {"p_value": standing.p_value}
                row |= {key: score and float(f"{score:.6g}") for key, score in scores.items()}
                rows.append(row | {"data_fingerprint": cell.data_fingerprint})
    (ROWS / f"{folder.name}.csv").write_text(as_csv(rows) + "\n", "utf-8")


def page() -> str:
    """The page as it stands, with each table made anew."""
    return _TABLE.sub(
        lambda found: f"{found[1]}{_table(*found[2].split())}\n{found[3]}", PAGE.read_text("utf-8")
    )


def _table(name: str, *metrics: str) -> str:
    """A row for each model, and for each of the experiment's tables a column for each metric."""
    rows = pd.read_csv(ROWS / f"{name}.csv")
    rows["model"] = "`" + rows["model"] + "`" + rows["floor"].map({True: " (floor)", False: ""})
    boards = dict(list(rows.groupby("table", sort=False)))
    common = set.intersection(*(set(title.split()) for title in boards))
    columns = {}
    for title, board in boards.items():
        apart = [word.removeprefix("data.") for word in title.split() if word not in common]
        for metric in metrics:
            by_model = board.groupby("model", sort=False)
            cells = {model: _spread(runs[metric]) for model, runs in by_model}
            if metric == metrics[0]:
                tied = board["model"][board["p_value"] >= LEVEL].unique()
                cells |= {model: f"= {cells[model]}" for model in tied}
                cells |= {best: f"**{cells[best]}**" for best in board["model"][:1]}
            columns[f"{' '.join(apart)} `{metric}`".strip()] = cells
    lines = [
        ["Model", *columns],
        [":--", *["--:"] * len(columns)],
        *([m, *(cells.get(m, "") for cells in columns.values())] for m in rows["model"].unique()),
    ]
    budgets = " and ".join(f"`{budget}`" for budget in rows["budget"].dropna().unique())
    table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"{table}\n\nBudget: {budgets}. [Rows](results/{name}.csv)."


def _spread(scores: Any) -> str:
    digits = 5 if scores.mean() < 0.05 else 3
    known = [scores.mean(), *[scores.std()] * (len(scores) > 1)]
    return " ± ".join(f"{value:.{digits}f}" for value in known)
