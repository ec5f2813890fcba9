"""The shipped leaderboards' rows, to stand beside a user's own.

`experiments/reference/EXPERIMENT/DATA.FINGERPRINT.HEADLINE.json` holds one table: each run's
result, and its headline metric without each block of test units. It holds no reading or label.
What all of a table's results have in common is written once.
"""

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel

from benchmark.analysis.jackknife import Jackknife, jackknife_of_file
from benchmark.analysis.standing import DEVICE_COSTS
from benchmark.planning.experiment import SHIPPED
from benchmark.store.cell import Cell
from benchmark.store.collection import Collection
from benchmark.store.files import read_json
from benchmark.store.options import Options, format_options
from benchmark.store.results import Result, Run, RunFolder
from datamodules.atomic import write_text

log = logging.getLogger(__name__)

FOLDER = SHIPPED / "reference"
FEWEST_IN_A_BLOCK = 5  # targets, so that no figure gives a single one away


class Row(BaseModel):
    """One run."""

    result: dict[str, Any]  # without what is `shared`
    units: int = 0
    labelled: bool = False
    shifts: list[float] = []  # how far its headline metric moves without each block


class Reference(BaseModel):
    """One table's file."""

    version: Literal[1, 2] = 2  # 2 added `shared`
    shared: dict[str, Any] = {}
    rows: list[Row]


@dataclass(frozen=True)
class _Shipped(RunFolder):
    """Stands in for a run's folder, and has none of its files."""

    jackknife: Jackknife | None = None


def with_reference(collection: Collection) -> Collection:
    """The collection, and the shipped rows for its data that it has not run itself."""
    own = [run.result for run in collection.runs if not run.result.cell.timing]
    had = [result.cell for result in own if result.status == "done" and not result.cell.evaluated]
    added: dict[str, Run] = {}
    for cell in {result.cell.table: result.cell for result in own}.values():
        paths = _files(fingerprint=str(cell.data_fingerprint), headline=cell.headline)
        if not paths:
            log.warning("No reference rows for %s: %s", cell.shown_data, _why_none(cell))
        for run in _one_leaderboard(paths, collection.experiments):
            if not any(_replaces(ours, run.result.cell) for ours in had):
                added[run.result.run] = run
    return collection._replace(runs=[*collection.runs, *added.values()])


def jackknife_of(run: Run, metric: str) -> Jackknife | None:
    """From the run's folder, or from the reference."""
    if isinstance(run.folder, _Shipped):
        return run.folder.jackknife if metric == run.result.cell.headline else None
    if metric in run.result.cell.own_metrics:  # which may have the name of a built-in one
        return None
    return jackknife_of_file(run.folder.scores, metric)


def read_runs(path: Path) -> list[Run]:
    """The runs of one table's file."""
    runs, table = [], read_json(path, Reference)
    for row in table.rows:
        result, jackknife = Result.model_validate(_merged(table.shared, row.result)), None
        if row.shifts:
            left_out = np.array(row.shifts) + (result.metrics[result.cell.headline] or 0.0)
            jackknife = Jackknife(left_out, row.units, row.labelled)
        runs.append(Run(result, _Shipped(path / result.run, jackknife)))
    return runs


def record(experiment: str, runs: list[Run]) -> Path:
    """Put one table's runs in the reference."""
    cell = runs[0].result.cell
    path = FOLDER / experiment / f"{cell.data_name}.{cell.data_fingerprint}.{cell.headline}.json"
    rows = sorted(map(_row, runs), key=lambda row: row.result["run"])
    shared = _common([row.result for row in rows])
    for row in rows:
        row.result = _without(row.result, shared)
    one_line = Reference(shared=shared, rows=rows).model_dump_json()
    write_text(path, one_line.replace('{"result":', '\n{"result":') + "\n")
    return path


def _one_leaderboard(paths: list[Path], experiments: Sequence[str]) -> list[Run]:
    """That of the experiment that was run, or else the fullest. Their budgets differ."""
    own = [path for path in paths if path.parent.name in experiments]
    return max(
        map(read_runs, own or paths),
        key=lambda runs: len({run.result.cell.settings.model for run in runs}),
        default=[],
    )


def _common(trees: list[dict[str, Any]]) -> dict[str, Any]:
    common = {}
    for key, value in trees[0].items():
        values = [tree[key] for tree in trees if key in tree]
        if len(values) < len(trees):
            continue
        if len(set(map(json.dumps, values))) == 1:
            common[key] = value
        elif key in ("cell", "settings"):  # elsewhere the order of the keys matters
            common[key] = _common(values)
    return common


def _without(tree: dict[str, Any], common: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _without(value, common[key]) if key in common else value
        for key, value in tree.items()
        if key not in common or value != common[key]
    }


def _merged(common: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    return common | {k: _merged(common[k], v) if k in common else v for k, v in own.items()}


def _row(run: Run) -> Row:
    headline = run.result.cell.headline
    # Times and memory are left out, since another machine's would mislead. Counts hold anywhere.
    blank: dict[str, object] = dict.fromkeys([*DEVICE_COSTS, "threads", "machine_label"])
    blank |= dict.fromkeys(["command", "git_commit", "git_clean"])
    blank |= {"step_ms_spread": None, "predict_ms_spread": None, "busy_host": False}
    result = run.result.model_copy(update={"origin": "reference", "details": {}, **blank})
    row, found = Row(result=json.loads(result.model_dump_json())), jackknife_of(run, headline)
    if found is None or (result.scored or 0) < FEWEST_IN_A_BLOCK * len(found.left_out):
        return row
    shifts = found.left_out - (result.metrics[headline] or 0.0)
    if not np.isfinite(shifts).all():
        return row
    rounded = [float(f"{shift:.5g}") for shift in shifts]
    return Row(result=row.result, units=found.units, labelled=found.labelled, shifts=rounded)


def _replaces(own: Cell, shipped: Cell) -> bool:
    """An option that only one of the two releases has cannot differ."""
    if (own.table, own.settings.model) != (shipped.table, shipped.settings.model):
        return False
    ours, theirs = own.identifying_options, shipped.identifying_options
    # The fingerprint stands for the data's options, whichever way their defaults are written.
    keys = ours.without("data").keys() & theirs.keys()
    return all(ours.get(key) == theirs.get(key) for key in (*keys, "data.batch_size"))


def _files(**wanted: str) -> list[Path]:
    def has(path: Path) -> bool:
        parts = zip(("data", "fingerprint", "headline"), path.stem.split("."), strict=False)
        return wanted.items() <= dict(parts).items()

    return sorted(filter(has, FOLDER.glob("*/*.json")))


def _why_none(cell: Cell) -> str:
    if same_data := _files(fingerprint=str(cell.data_fingerprint)):
        ranked_by = same_data[0].stem.rpartition(".")[2]
        return f"they are chosen and ranked by {ranked_by}, and these runs by {cell.headline}."
    shipped = [read_runs(path)[0].result for path in _files(data=cell.data_name)]
    if not shipped:
        names = sorted({path.stem.partition(".")[0] for path in _files()})
        return f"the shipped ones are on {', '.join(names) or 'no data'}."
    nearest = min(shipped, key=lambda result: len(_other_options(cell, result.cell)))
    opening = f"its fingerprint is {cell.data_fingerprint}, not {nearest.cell.data_fingerprint}."
    if options := _other_options(cell, nearest.cell):
        return f"{opening} The nearest shipped table has {format_options(options)}."
    if cell.checksum and nearest.cell.checksum and cell.checksum != nearest.cell.checksum:
        return (
            f"{opening} Your files hold other records. Move them out of the data directory and "
            "the cache's downloads, and ours are downloaded."
        )
    return (
        f"{opening} The options are the same, so the files may be another release of the data, or "
        f"imtsbench {nearest.libraries.get('imtsbench', '?')} prepared them otherwise."
    )


def _other_options(cell: Cell, shipped: Cell) -> dict[str, object]:
    own, theirs = cell.settings.data_options, shipped.settings.data_options
    shared = sorted((own.keys() & theirs.keys()) - {"batch_size"})
    return Options.scoped(data={key: theirs[key] for key in shared if own[key] != theirs[key]})
