"""Running cells as Slurm job arrays, through submitit."""

import time
import zlib
from collections import defaultdict
from typing import Any

from benchmark.store.cell import Cell
from benchmark.store.results import Run
from benchmark.sweep.attempt import run_alone
from benchmark.sweep.executors.observer import Observer, lost
from benchmark.sweep.job import Job
from benchmark.sweep.processes import Node, shun_working_folder
from datamodules.errors import InputError, require

DEFAULT_MINUTES = 240
REQUEUES = 20  # after running out of time; each continues from the last epoch


class Task:
    """One cell, as a function that submitit can run and requeue."""

    def __call__(self, cell: Cell, job: Job, cores: int) -> Run:
        place = require("submitit", "slurm").JobEnvironment()
        node = None
        if place.num_nodes > 1:
            port = 20_000 + zlib.crc32(place.job_id.encode()) % 10_000
            node = Node(place.node, place.hostnames[0], port)
        return run_alone(cell, job, cores, node)

    def checkpoint(self, *arguments: Any) -> Any:
        """Called on pre-emption. The run's folder holds its state, so the task just starts anew."""
        return require("submitit", "slurm").helpers.DelayedSubmission(self, *arguments)


def check(cells: list[Cell], job: Job) -> None:
    """Refuse to start without submitit."""
    require("submitit", "slurm")


def execute(cells: list[Cell], job: Job, observer: Observer) -> None:
    """Submit one array for each size of run, and wait. Ctrl-C cancels what has not ended."""
    by_size: dict[tuple[int, int, str], list[Cell]] = defaultdict(list)
    for cell in cells:
        by_size[cell.settings.nodes, cell.settings.devices, cell.settings.accelerator].append(cell)
    running: dict[Any, Cell] = {}
    try:
        for alike in by_size.values():
            running.update(zip(_submit(alike, job), alike, strict=True))
        while running:
            for submitted in [each for each in running if each.done()]:
                cell = running.pop(submitted)
                try:
                    run = submitted.results()[0]
                except RuntimeError as error:  # the base of submitit's errors
                    run = lost(cell, job, error)
                observer.finished(run)
            observer.tick()
            time.sleep(0.5)
    finally:
        for submitted in running:
            submitted.cancel(check=False)


def _submit(cells: list[Cell], job: Job) -> list[Any]:
    submitit = require("submitit", "slurm")
    shun_working_folder()
    settings, options = cells[0].settings, dict(job.executor_options)
    cores = settings.devices * (job.threads or 1)
    asked = {
        "name": "imtsbench",
        "nodes": settings.nodes,
        "tasks_per_node": 1,  # it starts the node's ranks itself
        "cpus_per_task": cores,
        "timeout_min": DEFAULT_MINUTES,
        **({"gpus_per_node": settings.devices} if settings.accelerator == "gpu" else {}),
        **({"slurm_array_parallelism": job.jobs} if job.jobs else {}),
    }
    try:
        executor = submitit.AutoExecutor(
            job.out / "slurm", options.pop("cluster", "slurm"), slurm_max_num_timeout=REQUEUES
        )
        executor.update_parameters(**asked | options)
        count = len(cells)
        submitted: list[Any] = executor.map_array(Task(), cells, [job] * count, [cores] * count)
    except (RuntimeError, NameError, ValueError, AssertionError) as error:
        raise InputError(f"--executor slurm: {error}") from error
    return submitted
