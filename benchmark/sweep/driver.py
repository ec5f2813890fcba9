"""Running a plan: skip what is done, execute the rest, and mirror all of it to W&B."""

import logging
from importlib import import_module
from types import ModuleType
from typing import get_args

from benchmark.store.cell import Cell
from benchmark.store.collection import Collection, mark_superseded, write_manifest
from benchmark.store.files import writing_to
from benchmark.store.results import Run, RunFolder
from benchmark.sweep.hardware import device_name
from benchmark.sweep.job import Job, edited_since
from benchmark.sweep.progress import Display
from benchmark.sweep.request import Executor, Request
from benchmark.sweep.tracking import Mirror, Mode
from datamodules.errors import InputError, unknown

log = logging.getLogger(__name__)


class _SweepObserver:
    """The executors' observer."""

    def __init__(self, display: Display, mirror: Mirror, runs: dict[str, Run]) -> None:
        self.display, self.mirror, self.runs = display, mirror, runs

    def started(self, cell: Cell, folder: RunFolder) -> None:
        self.display.started(cell, folder)
        self.mirror.started(cell, folder)

    def finished(self, run: Run) -> None:
        self.runs[run.result.cell.key] = run
        self.display.finished(run)
        self.mirror.finished(run)

    def tick(self) -> None:
        self.display.tick()


def already_done(cells: list[Cell], job: Job) -> dict[str, Run]:
    """By cell key, the finished runs that this job would only repeat."""
    wanted = {cell.key: cell for cell in cells}

    def same_place(run: Run) -> bool:
        if job.executor != "local":  # only a cluster's worker knows its device
            return run.result.placement == job.placement
        return run.result.device_name == device_name(run.result.cell.settings)

    done = {}
    for run in (run for run in _stored(job) if run.result.status == "done"):
        key = run.result.cell.key
        if key in wanted and same_place(run) and job.reuses(run.result):
            # As planned now, which may spell a path otherwise.
            done[key] = Run(run.result.model_copy(update={"cell": wanted[key]}), run.folder)
    return done


def check_job(cells: list[Cell], job: Job) -> None:
    """Refuse a job that could not run these cells, and make its folder."""
    if job.executor != "slurm" and any(cell.settings.nodes > 1 for cell in cells):
        raise InputError("trainer.num_nodes above 1 needs --executor slurm.")
    _executor(job).check(cells, job)
    with writing_to(job.out):
        job.out.mkdir(parents=True, exist_ok=True)


def execute(cells: list[Cell], job: Job, mirror: Mirror) -> dict[str, Run]:
    """Each cell's run, by its key. Those that are not done yet are run."""
    runs = already_done(cells, job)
    waiting = [cell for cell in cells if cell.key not in runs]
    # Seed by seed: the table is whole early, and the first round shows how long the rest will take.
    waiting.sort(key=lambda cell: cell.settings.seed)
    log.info("%d runs to do and %d already done, in %s", len(waiting), len(runs), job.out)
    for run in runs.values():
        mirror.finished(run)  # in case a kill came between its result and its mirror
    if waiting:
        display = Display(waiting)
        with display.bar:
            _executor(job).execute(waiting, job, _SweepObserver(display, mirror, runs))
    return runs


def run_sweep(request: Request, wandb: Mode | None) -> Collection:
    """Run the cells. Give their runs, then any floors that the folder has for their data."""
    cells, job, published = request.cells, request.job, request.planner.published()
    check_job(cells, job)
    with writing_to(job.out):
        write_manifest(job.out, request.plan_name, cells, published)
        mark_superseded(_stored(job), cells)
    mirror = Mirror(job.out, request.name, wandb, job.locator.offline)
    try:
        runs = execute(cells, job, mirror)
        own = [runs[cell.key] for cell in cells]
        for path in {path for run in own for path in edited_since(run.result)}:
            log.warning("%s was edited while runs were reading it. Run the sweep again.", path)
        older: list[Run] = []
        current: list[Run] = []
        for run in _stored(job):
            (older if run.folder.is_marked_older else current).append(run)
        shown = own + _other_floors(own, current)
        collection = Collection(shown, {}, published, older, experiments=[request.plan_name])
        if any(run.result.finished > job.started for run in own):
            mirror.table(collection)
    finally:
        mirror.close()
    return collection


def _executor(job: Job) -> ModuleType:
    if job.executor not in get_args(Executor):
        raise unknown("executor", job.executor, get_args(Executor))
    return import_module(f"benchmark.sweep.executors.{job.executor}")


def _stored(job: Job) -> list[Run]:
    runs = []
    for folder in (RunFolder(path.parent) for path in sorted(job.out.glob("*/result.json"))):
        if result := folder.result():
            runs.append(Run(result, folder))
        elif folder.result_file.exists():
            log.warning("%s cannot be read, so that run counts as not done.", folder.result_file)
    return runs


def _other_floors(own: list[Run], current: list[Run]) -> list[Run]:
    shown = {(run.result.cell.table, run.result.cell.settings.model) for run in own}
    tables = {table for table, _ in shown}
    floors = []
    for run in current:
        cell = run.result.cell
        usable = (
            cell.floor and not (cell.settings.trial or cell.timing) and run.result.status == "done"
        )
        if usable and cell.table in tables and (cell.table, cell.settings.model) not in shown:
            floors.append(run)
    return floors
