"""Result folders as a whole: what was planned, what is current, and what is damaged."""

import logging
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from benchmark.store.cell import Cell
from benchmark.store.files import Document, NewerFormatError, read_json
from benchmark.store.machine import Machine
from benchmark.store.published import Published
from benchmark.store.results import Result, Run, RunFolder
from datamodules.atomic import write_text
from datamodules.errors import InputError

log = logging.getLogger(__name__)


class Manifest(BaseModel):
    """`sweep-NAME.json`: the latest plan of an experiment, so that a missing run is noticed."""

    version: Literal[1, 2] = 2  # 2 added `needs` and `regardless_of` to the published figures
    cells: dict[str, str]  # each cell's label, by its key
    published: list[Published] = []


class Collection(NamedTuple):
    """What some result folders hold."""

    runs: list[Run]  # of each folder's current code
    planned: dict[str, str]  # the manifests' cells
    published: list[Published]
    older: Sequence[Run] = ()  # of code that has been edited since
    damaged: Sequence[str] = ()  # a sentence for each file that cannot be read
    experiments: Sequence[str] = ()  # the names that the manifests go by

    @property
    def missing(self) -> list[str]:
        """The labels of the cells that were planned and have no result."""
        found = {run.result.cell.key for run in (*self.runs, *self.older)}
        return [label for key, label in self.planned.items() if key not in found]

    def with_older(self) -> "Collection":
        """The same, with the runs of older code among the others."""
        return self._replace(runs=[*self.runs, *self.older], older=())

    def rows(self) -> list[tuple[Run, dict[str, Any]]]:
        """Every run with its flat row, which says whether its code is `current`."""
        parts = ((True, self.runs), (False, self.older))
        return [(run, run.result.row() | {"current": now}) for now, runs in parts for run in runs]


def write_manifest(out: Path, name: str, cells: list[Cell], published: list[Published]) -> None:
    """Record a sweep's plan."""
    manifest = Manifest(cells={cell.key: cell.label for cell in cells}, published=published)
    write_text(out / f"sweep-{name}.json", manifest.model_dump_json(indent=1))


def mark_superseded(runs: list[Run], cells: list[Cell]) -> None:
    """Mark the runs whose code a plan has replaced, and unmark those whose code it has restored."""
    planned = {cell.key for cell in cells}
    codes = {(c.settings.model, c.data_fingerprint, c.code): c for c in cells}.values()
    for result, folder in (run for run in runs if run.result.origin in ("run", "speed")):
        verdicts = {cell.supersedes(result.cell) for cell in codes}
        if result.cell.key in planned or False in verdicts:
            folder.superseded.unlink(missing_ok=True)
        elif True in verdicts:
            folder.superseded.touch()


def collect(folders: list[Path]) -> Collection:
    """The results in and below these folders. A run that is in two of them counts once."""
    found: list[Run] = []
    planned: dict[str, str] = {}
    published: list[Published] = []
    damaged: list[str] = []
    experiments: list[str] = []
    for folder in folders:
        results, manifests = (
            sorted(folder.rglob(name)) for name in ("result.json", "sweep-*.json")
        )
        if not results and not manifests:
            problem = "holds no results" if folder.is_dir() else "is no folder"
            raise InputError(f"{folder} {problem}. Give the --out folder of `imtsbench run`.")
        for path, result in _readable(results, Result, damaged):
            if result.cell.settings.trial is None:  # a trial has no test score
                found.append(Run(result, RunFolder(path.parent)))
        for path, manifest in _readable(manifests, Manifest, damaged):
            experiments.append(path.stem.removeprefix("sweep-"))
            planned |= manifest.cells
            published += [each for each in manifest.published if each not in published]
    if damaged and not found and not planned:
        raise InputError(damaged[0])
    for sentence in damaged:
        log.warning("%s It is left out.", sentence)
    outdated = _of_older_code(found, planned)
    runs = _each_once([run for run in found if run.folder not in outdated])
    current = {run.result.run for run in runs}
    older = _each_once([run for run in found if run.result.run not in current])
    return Collection(runs, planned, published, older, damaged, experiments)


def _readable(
    paths: list[Path], kind: type[Document], damaged: list[str]
) -> list[tuple[Path, Document]]:
    documents = []
    for path in paths:
        try:
            documents.append((path, read_json(path, kind)))
        except NewerFormatError:
            raise
        except InputError as error:
            damaged.append(str(error))
    return documents


def _of_older_code(runs: list[Run], planned: dict[str, str]) -> set[RunFolder]:
    """Those that are marked, and their evaluations.

    Format 1 has no marks, so there a model's latest source counts.
    """

    def subject(run: Run) -> tuple[Path, str]:
        return run.folder.path.parent, run.result.cell.settings.model

    older = {run.folder for run in runs if run.folder.superseded.exists()}
    unmarked = [run for run in runs if run.result.version == 1 and run.folder not in older]
    unmarked.sort(key=lambda run: (run.result.cell.key in planned, run.result.finished))
    latest = {subject(run): run.result.cell.code for run in unmarked}
    older |= {run.folder for run in unmarked if run.result.cell.code != latest[subject(run)]}
    older_ids = {run.result.run for run in runs if run.folder in older}
    return older | {
        folder
        for result, folder in runs
        if (source := result.cell.evaluated)
        and (source.run in older_ids or RunFolder(folder.path / source.folder).superseded.exists())
    }


def _each_once(runs: list[Run]) -> list[Run]:
    """For each id and machine the latest run, whatever the order of the folders.

    A failure counts only if no run of its id is done.
    """
    done = {run.result.run for run in runs if run.result.status == "done"}
    kept: dict[tuple[str, Machine | None], Run] = {}
    repeated = 0
    for run in (run for run in runs if run.result.status == "done" or run.result.run not in done):
        key = run.result.run, run.result.machine if run.result.status == "done" else None
        earlier, later = sorted([kept.get(key, run), run], key=lambda each: each.result.finished)
        if conflict := _conflict(earlier, later):
            log.warning("%s: %s", later.result.cell.label, conflict)
            later.result.warnings += [conflict, *earlier.result.warnings]
        repeated += not conflict and earlier.result.finished != later.result.finished
        kept[key] = later
    if repeated:
        log.warning(
            "%d run(s) were repeated on the same machine, and only the latest of each is shown. "
            "To keep both, label each sweep with --machine.",
            repeated,
        )
    return list(kept.values())


def _conflict(earlier: Run, later: Run) -> str | None:
    headline = later.result.cell.headline
    one, other = (run.result.metrics.get(headline) for run in (earlier, later))
    if one is None or other is None or math.isclose(one, other, rel_tol=1e-6):
        return None
    return (
        f"One id has two scores: {headline} {one:.6g} in {earlier.folder.path}, and {other:.6g} "
        f"in {later.folder.path}, which ran later and is shown."
    )
