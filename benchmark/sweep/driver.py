"""Running a plan: skip what is done, execute the rest, and mirror all of it to W&B."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import get_args

from benchmark.store.cell import Cell
from benchmark.store.results import Collection, Run, RunFolder, write_manifest
from benchmark.sweep.hardware import device_name
from benchmark.sweep.job import Job
from benchmark.sweep.progress import Display
from benchmark.sweep.request import Executor, Request
from benchmark.sweep.tracking import Mirror, Mode
from datamodules.errors import InputError, unknown

log = logging.getLogger(__name__)


class _Watch:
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

    runs = (run for run in _finished(job) if run.result.cell.key in wanted)
    return {run.result.cell.key: run for run in runs if same_place(run)}


def check_job(cells: list[Cell], job: Job) -> None:
    """Refuse a job that could not run these cells, and make its folder."""
    if job.executor != "slurm" and any(cell.settings.nodes > 1 for cell in cells):
        raise InputError("trainer.num_nodes above 1 needs --executor slurm.")
    _executor(job).check(cells, job)
    with _writing_to(job.out):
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
            _executor(job).execute(waiting, job, _Watch(display, mirror, runs))
    return runs


def run_sweep(request: Request, wandb: Mode | None) -> Collection:
    """Run the cells. Give their runs, then any floors that the folder has for their data."""
    cells, job, published = request.cells, request.job, request.planner.published()
    check_job(cells, job)
    with _writing_to(job.out):
        write_manifest(job.out, request.name, cells, published)
    mirror = Mirror(job.out, request.name, wandb, job.locator.offline)
    try:
        runs = execute(cells, job, mirror)
        own = [runs[cell.key] for cell in cells]
        collection = Collection(own + _other_floors(own, job), {}, published)
        if any(run.result.finished > job.started for run in own):
            mirror.table(collection)
    finally:
        mirror.close()
    return collection


def _executor(job: Job) -> ModuleType:
    if job.executor not in get_args(Executor):
        raise unknown("executor", job.executor, get_args(Executor))
    return import_module(f"benchmark.sweep.executors.{job.executor}")


@contextmanager
def _writing_to(out: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"--out {out}: cannot write there ({error.strerror}).") from error


def _finished(job: Job) -> list[Run]:
    folders = (RunFolder(path.parent) for path in sorted(job.out.glob("*/result.json")))
    runs = (Run(result, folder) for folder in folders if (result := folder.result()))
    return [run for run in runs if run.result.status == "done"]


def _other_floors(own: list[Run], job: Job) -> list[Run]:
    def place(run: Run) -> tuple[str | None, str]:
        return run.result.cell.data_fingerprint, run.result.cell.settings.model

    shown = set(map(place, own))
    data = {fingerprint for fingerprint, _ in shown}
    floors = (
        run
        for run in _finished(job)
        if run.result.cell.floor and not run.result.cell.settings.trial
    )
    return [run for run in floors if place(run)[0] in data and place(run) not in shown]
