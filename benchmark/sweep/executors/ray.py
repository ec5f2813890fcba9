"""Running each cell as a Ray task."""

import contextlib
import logging
import os
from typing import Any

from benchmark.store.cell import Cell
from benchmark.store.results import Run
from benchmark.sweep.attempt import run_alone
from benchmark.sweep.executors.observer import Observer, lost
from benchmark.sweep.hardware import MEGABYTES_FOR_A_GPU, cores_to_request
from benchmark.sweep.job import Job
from datamodules.errors import InputError, require, unknown

log = logging.getLogger(__name__)

RETRIES = 3  # for a task whose worker or node is lost
OPTIONS = ("address", "accelerator_type", "memory", "resources")


def check(cells: list[Cell], job: Job) -> None:
    """Refuse options that Ray would not take."""
    require("ray", "ray")
    for key in job.executor_options:
        if key not in OPTIONS:
            raise unknown("--executor-option", key, OPTIONS)


def execute(cells: list[Cell], job: Job, observer: Observer) -> None:
    """Run the cells on the cluster at `address` or RAY_ADDRESS, or else on this machine's."""
    os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
    ray = require("ray", "ray")
    options = dict(job.executor_options)
    _connect(ray, options.pop("address", None) or os.environ.get("RAY_ADDRESS"), job)
    try:
        tasks = {
            "cpu": ray.remote(max_retries=RETRIES, **options)(_run_in),
            # A worker that has used CUDA keeps those GPUs, whichever its next task is given.
            "gpu": ray.remote(max_retries=RETRIES, max_calls=1, **options)(_run_on_gpus),
        }
        waiting = list(cells)
        running: dict[Any, Cell] = {}
        while waiting or running:
            while waiting and len(running) < (job.jobs or len(cells)):
                cell = waiting.pop(0)
                task, needs = tasks[cell.settings.accelerator], _needs(cell, job, ray.nodes())
                submitted = task.options(**needs).remote(os.getcwd(), cell, job, needs["num_cpus"])
                running[submitted] = cell
            for ended in ray.wait(list(running), timeout=0.5)[0]:
                cell = running.pop(ended)
                try:
                    observer.finished(ray.get(ended))
                except ray.exceptions.RayError as error:
                    observer.finished(lost(cell, job, error))
            observer.tick()
    finally:
        ray.shutdown()


def _connect(ray: Any, address: str | None, job: Job) -> None:
    # With no address Ray would start a cluster, and a new cluster asks the cloud providers'
    # metadata addresses where it is, even with usage statistics off.
    address = address or ("auto" if job.locator.offline else None)
    try:
        # Ray puts the driver's folder first on its workers' import path, where a user's own
        # `benchmark` would shadow ours.
        with contextlib.chdir(job.out):
            ray.init(address, include_dashboard=False, log_to_driver=False, logging_level="error")
    except (ConnectionError, ValueError) as error:
        raise InputError(
            f"No Ray cluster answers at {address}. Start one with `ray start --head`, or name one "
            "with --executor-option address=HOST:PORT."
        ) from error


def _run_in(folder: str, cell: Cell, job: Job, cores: int) -> Run:
    """Relative paths in the settings mean what they meant to the driver, if storage is shared."""
    with contextlib.chdir(folder if os.path.isdir(folder) else job.out):
        return run_alone(cell, job, cores)


def _run_on_gpus(folder: str, cell: Cell, job: Job, cores: int) -> Run:
    """A function of its own, since Ray's workers keep one `max_calls` for each."""
    return _run_in(folder, cell, job, cores)


def _needs(cell: Cell, job: Job, nodes: list[dict[str, Any]]) -> dict[str, int]:
    """A run on GPUs asks for spare cores and for memory, as far as some node has them."""
    settings = cell.settings
    cpus = settings.devices * (job.threads or 1)
    gpus = settings.devices if settings.accelerator == "gpu" else 0
    offers = (node["Resources"] for node in nodes if node["Alive"])
    fitting = [has for has in offers if has.get("CPU", 0) >= cpus and has.get("GPU", 0) >= gpus]
    if not fitting:
        log.warning("No Ray node has %d CPUs and %d GPUs. Waiting for one to join.", cpus, gpus)
    if not gpus:
        return {"num_cpus": cpus, "num_gpus": 0}
    wanted = {
        "CPU": cores_to_request(settings, job.threads),
        "memory": MEGABYTES_FOR_A_GPU * gpus * 2**20,
    }
    cpus, memory = (int(min([n, *(has.get(k, 0) for has in fitting)])) for k, n in wanted.items())
    return {
        "num_cpus": cpus,
        "num_gpus": gpus,
        "memory": job.executor_options.get("memory", memory),
    }
