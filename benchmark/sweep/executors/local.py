"""Running cells on this machine, each on cores and GPUs of its own."""

import time

from benchmark.store.cell import Cell
from benchmark.sweep.attempt import POLL_SECONDS, Attempt
from benchmark.sweep.executors.observer import Observer
from benchmark.sweep.hardware import Pool, Slot, this_machine
from benchmark.sweep.job import Job
from datamodules.errors import InputError


def check(cells: list[Cell], job: Job) -> None:
    """Refuse what this machine cannot run."""
    if job.executor_options:
        raise InputError("--executor-option is for --executor ray or slurm.")
    gpus = max((c.settings.devices for c in cells if c.settings.accelerator == "gpu"), default=0)
    if gpus and gpus > (present := len(this_machine(use_gpus=True).gpus)):
        raise InputError(
            f"A run needs {gpus} GPU(s), and torch sees {present}. "
            "Lower --devices, or give --accelerator cpu."
        )


def execute(cells: list[Cell], job: Job, observer: Observer) -> None:
    """Run the cells in order, passing over for now any that another sweep holds."""
    machine = this_machine(use_gpus=any(cell.settings.accelerator == "gpu" for cell in cells))
    pool = Pool(machine, 1 if job.jobs is None else job.jobs)
    waiting = [Attempt(cell, job) for cell in cells]
    running: dict[Attempt, Slot] = {}
    try:
        while waiting or running:
            for attempt in list(running):
                if run := attempt.poll():
                    attempt.close()
                    pool.give_back(running.pop(attempt))
                    observer.finished(run)
            for attempt in list(waiting):
                slot = pool.take(attempt.cell.settings)
                if slot is None:
                    break
                if not attempt.claim():
                    pool.give_back(slot)
                    continue
                waiting.remove(attempt)
                running[attempt] = slot
                attempt.start(slot)
                if attempt.processes:
                    observer.started(attempt.cell, attempt.folder)
            observer.tick()
            time.sleep(POLL_SECONDS)
    finally:
        for attempt in running:
            attempt.close()
