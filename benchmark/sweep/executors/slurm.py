"""Running cells as Slurm job arrays, through submitit."""

import logging
import signal
import threading
import time
import zlib
from collections import defaultdict
from dataclasses import dataclass
from itertools import takewhile
from typing import Any

from benchmark.store.cell import Cell
from benchmark.store.results import Run
from benchmark.sweep.attempt import run_alone
from benchmark.sweep.executors import slurm_cluster
from benchmark.sweep.executors.observer import Observer, lost
from benchmark.sweep.executors.slurm_cluster import ENDED, FORGOTTEN, Status
from benchmark.sweep.executors.slurm_options import (
    cluster_of,
    gpu_request,
    on_slurm,
    outside_any_job,
    parameters,
)
from benchmark.sweep.hardware import cores_to_request
from benchmark.sweep.job import Job
from benchmark.sweep.processes import Node, exclude_working_folder
from datamodules.errors import InputError, require

log = logging.getLogger(__name__)

REQUEUES = 20  # after running out of time; each continues from the last epoch
MOST_QUEUED = 1000
SIGNAL_SECONDS = 2  # Slurm signals a job's processes one by one
RESULT_SECONDS = 10  # for an ended job's result to show on shared storage, or its requeueing
RETRY_SECONDS = 60
UNKNOWN = Status("UNKNOWN")


class Task:
    """One cell, as a function that submitit can run and requeue."""

    def __call__(self, cell: Cell, job: Job, cores: int) -> Run:
        place = require("submitit", "slurm").JobEnvironment()
        node = None
        if place.num_nodes > 1:
            port = 20_000 + zlib.crc32(place.job_id.encode()) % 10_000
            node = Node(place.node, place.hostnames[0], port)
        # Pre-emption begins with SIGTERM to every process, which is no failure of the cell. So the
        # run goes on from its last epoch, until Slurm kills and requeues the job.
        warned = threading.Event()
        signal.signal(signal.SIGTERM, lambda *_: warned.set())
        while True:
            run = run_alone(cell, job, cores, node)
            if run.result.status == "done" or not warned.wait(SIGNAL_SECONDS):
                return run
            warned.clear()

    def checkpoint(self, *arguments: Any) -> Any:
        """Called at the time limit. The run's folder holds its state, so the task starts anew."""
        return require("submitit", "slurm").helpers.DelayedSubmission(self, *arguments)


@dataclass
class _Submitted:
    cell: Cell
    handle: Any  # submitit's job
    status: Status = UNKNOWN
    since: float = 0.0  # when it came into that status

    def outcome(self, job: Job) -> Run | None:
        """Its run, once it has ended."""
        first = self.handle.task(0)  # the record is node 0's to keep
        if first.paths.result_pickle.exists() if on_slurm(job) else first.done():
            try:
                run: Run = first.result()
            except RuntimeError as error:  # the base of submitit's errors
                told = str(error).partition("\n---")[2].partition("\n---")[0]  # the traceback
                return lost(self.cell, job, type(error)(told or error))
            return run
        if self.status.state in ENDED and time.monotonic() - self.since > RESULT_SECONDS:
            why = f"job {first.job_id} is {self.status.state}; its log is {first.paths.stderr}"
            return lost(self.cell, job, ChildProcessError(why))
        return None


def check(cells: list[Cell], job: Job) -> None:
    """Refuse to start without submitit, or with too few GPUs."""
    require("submitit", "slurm")
    for cell in cells:
        gpu_request(cell.settings, job.executor_options)


def execute(cells: list[Cell], job: Job, observer: Observer) -> None:
    """Keep the queue filled, and wait. Ctrl-C cancels what has not ended."""
    waiting = sorted(cells, key=_size)
    running: list[_Submitted] = []
    array_limit = (slurm_cluster.array_limit() if on_slurm(job) else None) or MOST_QUEUED
    began = next_look = next_try = time.monotonic()
    try:
        while waiting or running:
            room = min((job.jobs or MOST_QUEUED) - len(running), array_limit)
            if waiting and room and (time.monotonic() >= next_try or not running):
                alike = [*takewhile(lambda c: _size(c) == _size(waiting[0]), waiting[:room])]
                try:
                    running += _submit(alike, job)
                    log.info("Submitted %s", _ids(running[-len(alike) :]))
                    del waiting[: len(alike)]
                    continue
                except InputError as error:  # such as a limit on a user's jobs
                    if not running:
                        raise
                    log.warning("%s\nThis will be tried again.", error)
                    next_try = time.monotonic() + RETRY_SECONDS
            if on_slurm(job) and (now := time.monotonic()) >= next_look:
                _look_at_queue(running)
                next_look = now + min(1 + (now - began) / 20, 30)  # to spare the controller
            for each in list(running):
                if run := each.outcome(job):
                    running.remove(each)
                    observer.finished(run)
            observer.tick()
            time.sleep(0.5)
    finally:
        if running and on_slurm(job):
            slurm_cluster.cancel([each.handle.job_id for each in running])
        else:
            for each in running:
                each.handle.cancel(check=False)


def _size(cell: Cell) -> tuple[str, int, int]:
    return cell.settings.accelerator, cell.settings.nodes, cell.settings.devices


def _look_at_queue(running: list[_Submitted]) -> None:
    """Note each job's status, and say why jobs wait."""
    queue, news = slurm_cluster.queue(), defaultdict(list)
    for each in running:
        status = UNKNOWN if queue is None else queue.get(each.handle.job_id, Status(FORGOTTEN))
        if status != each.status:
            each.status, each.since = status, time.monotonic()
            if status.state == "PENDING" and status.reason != "None":
                news[status.reason].append(each)
    for reason, jobs in news.items():
        log.info("Waiting in Slurm's queue (%s): %s", reason, _ids(jobs))


def _ids(jobs: list[_Submitted]) -> str:
    first, last = jobs[0].handle.job_id, jobs[-1].handle.job_id
    return f"job {first}" if len(jobs) == 1 else f"{len(jobs)} jobs, {first} to {last}"


def _submit(cells: list[Cell], job: Job) -> list[_Submitted]:
    """One array, of cells that ask for the same."""
    submitit = require("submitit", "slurm")
    exclude_working_folder()
    settings, count = cells[0].settings, len(cells)
    cores = cores_to_request(settings, job.threads)
    try:
        executor = submitit.AutoExecutor(
            job.out / "slurm", cluster_of(job), slurm_max_num_timeout=REQUEUES
        )
        executor.update_parameters(**parameters(settings, job, cores, count))
        with outside_any_job():
            handles = executor.map_array(Task(), cells, [job] * count, [cores] * count)
    except (RuntimeError, NameError, ValueError, AssertionError) as error:
        raise InputError(f"--executor slurm: {error}") from error
    return [_Submitted(*pair) for pair in zip(cells, handles, strict=True)]
