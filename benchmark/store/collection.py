"""Result folders as a whole: what was planned, what is current, and what is damaged."""

import logging
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel

from benchmark.store.cell import Cell, Source, edited_parts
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
    extensions = {name: code for cell in cells for name, code in cell.extensions.items()}
    for result, folder in (run for run in runs if run.result.origin not in ("run", "speed")):
        if edited_parts(result.cell.extensions, extensions):
            folder.metric_edited.touch()
        elif result.cell.extensions.keys() <= extensions.keys():
            folder.metric_edited.unlink(missing_ok=True)


def sources_of(result: Result) -> list[Source]:
    """The runs that a row is derived from. Format 2 named an ensemble's in its weights alone."""
    weighed = (key.removeprefix("weight/") for key in result.details if key.startswith("weight/"))
    names = weighed if result.origin == "ensemble" else ()
    members = result.cell.members or [Source(run=name, folder=f"../{name}") for name in names]
    return [result.cell.evaluated] if result.cell.evaluated else members


def members_of(ensemble: Run) -> list[tuple[Run, float]]:
    """An ensemble's runs, as they were when it was made, each with its weight."""
    members = []
    for source in sources_of(ensemble.result):
        if not (run := _at_its_place(source, ensemble.folder)) or not _is_same(source, run):
            raise InputError(
                f"{ensemble.folder.path} is made of {source.run}, which is gone from "
                f"{source.folder} or was trained anew. Make the ensemble again."
            )
        members.append((run, ensemble.result.details[f"weight/{source.run}"] or 0.0))
    return members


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
    runs = _latest_of_each_name(_with_current_sources(runs, found))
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
    """Those that are marked. Format 1 has no marks, so there a model's latest source counts."""

    def subject(run: Run) -> tuple[Path, str]:
        return run.folder.path.parent, run.result.cell.settings.model

    older = {run.folder for run in runs if run.folder.is_marked_older}
    unmarked = [run for run in runs if run.result.version == 1 and run.folder not in older]
    unmarked.sort(key=lambda run: (run.result.cell.key in planned, run.result.finished))
    latest = {subject(run): run.result.cell.code for run in unmarked}
    return older | {run.folder for run in unmarked if run.result.cell.code != latest[subject(run)]}


def _with_current_sources(runs: list[Run], found: list[Run]) -> list[Run]:
    """A derived row is current only while each of its sources is, and has the score that it had.

    A source is looked for among the runs that were found, and else where it was.
    """
    current, seen = {run.result.run: run for run in runs}, {run.result.run for run in found}

    def stands(source: Source, row: Run) -> bool:
        if source.run in seen:
            return source.run in current and _is_same(source, current[source.run])
        if run := _at_its_place(source, row.folder):
            return _is_same(source, run) and not run.folder.is_marked_older
        return row.result.version < 3  # which did not record where its sources were

    return [run for run in runs if all(stands(each, run) for each in sources_of(run.result))]


def _at_its_place(source: Source, row: RunFolder) -> Run | None:
    folder = RunFolder(row.path / source.folder)
    result = folder.result()
    return Run(result, folder) if result and result.run == source.run else None


def _is_same(source: Source, run: Run) -> bool:
    score = run.result.metrics.get(run.result.cell.headline)
    return score is not None and math.isclose(source.score or score, score, rel_tol=1e-6)


def _latest_of_each_name(runs: list[Run]) -> list[Run]:
    """Of external runs or ensembles under one name and seed, the latest, with a warning."""
    latest: dict[object, Run] = {}
    for run in sorted(runs, key=lambda run: run.result.finished):
        earlier = latest.get(place) if (place := submitted_as(run.result)) else None
        if earlier and (conflict := _conflict(earlier, run, "One name and seed")):
            log.warning("%s: %s", run.result.cell.label, conflict)
            run.result.warnings.append(conflict)
        latest[place] = run
    return [run for run in runs if not (p := submitted_as(run.result)) or latest[p] is run]


def submitted_as(result: Result) -> tuple[Any, ...] | None:
    """What an external run or an ensemble shares with any that replaces it."""
    settings = result.cell.settings
    is_submitted = result.origin in ("external", "ensemble")
    return (
        (result.origin, settings.model, settings.seed, result.cell.table) if is_submitted else None
    )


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
        if conflict := _conflict(earlier, later, "One id"):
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


def _conflict(earlier: Run, later: Run, what: str) -> str | None:
    headline = later.result.cell.headline
    one, other = (run.result.metrics.get(headline) for run in (earlier, later))
    if one is None or other is None or math.isclose(one, other, rel_tol=1e-6):
        return None
    return (
        f"{what} has two scores: {headline} {one:.6g} in {earlier.folder.path}, and {other:.6g} "
        f"in {later.folder.path}, which ran later and is shown."
    )
