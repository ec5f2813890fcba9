"""The shipped leaderboards' rows, to stand beside a user's own.

`experiments/reference/EXPERIMENT/DATA.FINGERPRINT.HEADLINE.json` holds one table: each run's
result, and its headline metric without each block of test units. It holds no reading or label.
"""

import logging
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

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

    result: Result
    units: int = 0
    labelled: bool = False
    shifts: list[float] = []  # how far its headline metric moves without each block


class Reference(BaseModel):
    """One table's file."""

    version: Literal[1] = 1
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
        for run in (run for path in paths for run in read_runs(path)):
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
    runs = []
    for row in read_json(path, Reference).rows:
        result, jackknife = row.result, None
        if row.shifts:
            left_out = np.array(row.shifts) + (result.metrics[result.cell.headline] or 0.0)
            jackknife = Jackknife(left_out, row.units, row.labelled)
        runs.append(Run(result, _Shipped(path / result.run, jackknife)))
    return runs


def record(experiment: str, runs: list[Run]) -> Path:
    """Put one table's runs in the reference."""
    cell = runs[0].result.cell
    path = FOLDER / experiment / f"{cell.data_name}.{cell.data_fingerprint}.{cell.headline}.json"
    rows = sorted(map(_row, runs), key=lambda row: row.result.run)
    one_line = Reference(rows=rows).model_dump_json()
    write_text(path, one_line.replace('{"result":', '\n{"result":') + "\n")
    return path


def _row(run: Run) -> Row:
    headline = run.result.cell.headline
    # Costs are left out, since another machine's would mislead.
    blank: dict[str, object] = dict.fromkeys([*DEVICE_COSTS, "threads", "machine_label"])
    blank |= dict.fromkeys(["command", "git_commit", "git_clean"])
    blank |= {"step_ms_spread": None, "predict_ms_spread": None, "busy_host": False, "counts": {}}
    result = run.result.model_copy(update={"origin": "reference", "details": {}, **blank})
    found = jackknife_of(run, headline)
    if found is None or (result.scored or 0) < FEWEST_IN_A_BLOCK * len(found.left_out):
        return Row(result=result)
    shifts = found.left_out - (result.metrics[headline] or 0.0)
    if not np.isfinite(shifts).all():
        return Row(result=result)
    rounded = [float(f"{shift:.5g}") for shift in shifts]
    return Row(result=result, units=found.units, labelled=found.labelled, shifts=rounded)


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
    shipped = [read_json(path, Reference).rows[0].result for path in _files(data=cell.data_name)]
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
