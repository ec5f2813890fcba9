"""Running a plan: skip what is done, execute the rest, and mirror all of it to W&B."""

import logging
from importlib import import_module

from benchmark.analysis.leaderboard import leaderboards, summary_rows
from benchmark.cell import Cell
from benchmark.experiment import Published
from benchmark.hardware import device_name
from benchmark.progress import Display
from benchmark.run.job import Job
from benchmark.store import Collection, Run, RunFolder, write_manifest
from benchmark.tracking import Mirror, Mode
from datamodules.errors import InputError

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


def run_sweep(
    name: str, cells: list[Cell], published: list[Published], job: Job, wandb: Mode | None
) -> Collection:
    """Run the cells. Give their runs, and any floors that the folder has for their data."""
    if job.executor != "slurm" and any(cell.settings.nodes > 1 for cell in cells):
        raise InputError("trainer.num_nodes above 1 needs --executor slurm.")
    executor = import_module(f"benchmark.executors.{job.executor}")
    executor.check(cells, job)
    try:
        write_manifest(job.out, name, cells, published)
    except OSError as error:
        raise InputError(f"--out {job.out}: cannot write there ({error.strerror}).") from error

    runs = already_done(cells, job)
    waiting = [cell for cell in cells if cell.key not in runs]
    log.info("%d runs to do and %d already done, in %s", len(waiting), len(runs), job.out)
    mirror, display = Mirror(job.out, name, wandb, job.locator.offline), Display(waiting)
    try:
        for run in runs.values():
            mirror.finished(run)  # in case a kill came between its result and its mirror
        if waiting:
            with display.bar:
                executor.execute(waiting, job, _Watch(display, mirror, runs))
        own = [runs[cell.key] for cell in cells]
        collection = Collection(own + _other_floors(own, job), {}, published)
        if waiting and (rows := summary_rows(leaderboards(collection))):
            mirror.table(rows)
    finally:
        mirror.close()
    return collection


def _finished(job: Job) -> list[Run]:
    folders = (RunFolder(path.parent) for path in sorted(job.out.glob("*/result.json")))
    runs = (Run(result, folder) for folder in folders if (result := folder.result()))
    return [run for run in runs if run.result.status == "done"]


def _other_floors(own: list[Run], job: Job) -> list[Run]:
    def place(run: Run) -> tuple[str | None, str]:
        return run.result.cell.data_fingerprint, run.result.cell.settings.model

    shown = set(map(place, own))
    data = {fingerprint for fingerprint, _ in shown}
    floors = (run for run in _finished(job) if run.result.cell.floor)
    return [run for run in floors if place(run)[0] in data and place(run) not in shown]
