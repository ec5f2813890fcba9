"""Running cells on this machine, each on cores of its own."""

import time

from benchmark.store.cell import Cell
from benchmark.sweep.attempt import POLL_SECONDS, Attempt
from benchmark.sweep.executors.observer import Observer
from benchmark.sweep.gpus import too_few_gpus, usable_gpus
from benchmark.sweep.hardware import Pool, Slot, this_machine
from benchmark.sweep.job import Job
from datamodules.errors import InputError


def check(cells: list[Cell], job: Job) -> None:
    """Refuse what this machine cannot run."""
    if job.executor_options:
        raise InputError("--executor-option is for --executor ray or slurm.")
    gpus = max((c.settings.devices for c in cells if c.settings.accelerator == "gpu"), default=0)
    if gpus and gpus > len(usable_gpus().names):
        raise InputError(too_few_gpus(gpus))


def execute(cells: list[Cell], job: Job, observer: Observer) -> None:
    """Run the cells in order, passing over for now any that another sweep holds."""
    machine = this_machine(use_gpus=any(cell.settings.accelerator == "gpu" for cell in cells))
    pool = Pool(machine, 1 if job.jobs is None else job.jobs)
    waiting = [Attempt(cell, job) for cell in cells]
    if pool.fills:  # or the other cells would take the cores that the GPUs' runs need
        waiting.sort(key=lambda attempt: attempt.cell.settings.accelerator != "gpu")
    running: dict[Attempt, Slot] = {}
    try:
        while waiting or running:
            for attempt in list(running):
                if run := attempt.poll():
                    attempt.close()
                    pool.give_back(running.pop(attempt))
                    observer.finished(run)
            full: set[str] = set()  # a cell may pass only those that wait for another accelerator
            for attempt in list(waiting):
                settings = attempt.cell.settings
                slot = None if settings.accelerator in full else pool.take(settings)
                if slot is None:
                    full.add(settings.accelerator)
                    continue
                if not attempt.claim():
                    pool.give_back(slot)
                    continue
                waiting.remove(attempt)
                running[attempt] = slot
                attempt.start(slot)
                if attempt.processes:
                    observer.started(attempt.cell, attempt.folder)
                    _note_sharing(slot, running)
            observer.tick()
            time.sleep(POLL_SECONDS)
    finally:
        for attempt in running:
            attempt.close()


def _note_sharing(new: Slot, running: dict[Attempt, Slot]) -> None:
    together = [
        attempt
        for attempt, slot in running.items()
        if attempt.processes and set(slot.gpus) & set(new.gpus)
    ]
    if len(together) > 1:
        for attempt in together:
            attempt.folder.shared_device.touch()
