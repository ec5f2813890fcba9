"""What a cell asks of Slurm, beside what the user has asked with --executor-option."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmark.store.cell import Settings
from benchmark.sweep.executors import slurm_cluster
from benchmark.sweep.hardware import MEGABYTES_FOR_A_GPU
from benchmark.sweep.job import Job
from datamodules.errors import InputError, require

DEFAULT_MINUTES = 240


def cluster_of(job: Job) -> str:
    """submitit's name of the scheduler: `local` runs without one."""
    return str(job.executor_options.get("cluster", "slurm"))


def on_slurm(job: Job) -> bool:
    return cluster_of(job) == "slurm"


def parameters(settings: Settings, job: Job, cores: int, count: int) -> dict[str, Any]:
    """submitit's parameters for an array of `count` such cells."""
    given = {key: value for key, value in job.executor_options.items() if key != "cluster"}
    ours = {
        "name": "imtsbench",
        "nodes": settings.nodes,
        "tasks_per_node": 1,  # it starts the node's ranks itself
        "cpus_per_task": cores,
        "timeout_min": _default_minutes(job),
        "slurm_array_parallelism": count,
    }
    return ours | _memory_request(settings, job) | given | gpu_request(settings, given)


def gpu_request(settings: Settings, given: dict[str, Any]) -> dict[str, Any]:
    """The cell's GPUs, unless the user has asked for some: Slurm refuses two requests."""
    options = _sbatch_options(given)
    gpus = settings.devices if settings.accelerator == "gpu" else 0
    gres = str(options.get("gres", ""))
    if counted := re.search(r"\bgpu(?::[^,]+)?:(\d+)(,|$)", gres):
        if int(counted[1]) < gpus:
            raise InputError(f"A run needs {gpus} GPU(s), and slurm_gres={gres} asks for fewer.")
    elif "slurm_gres" in given and re.fullmatch(r"gpu(:[^:,]+)?", gres):
        return {"slurm_gres": f"{gres}:{gpus}" if gpus else None}
    has_asked = "gpu" in gres or any(key.startswith("gpus") for key in options)
    return {"gpus_per_node": gpus} if gpus and not has_asked else {}


@contextmanager
def outside_any_job() -> Iterator[None]:
    """Hide the variables of a job that we run in, which new jobs would take for requests."""
    if "SLURM_JOB_ID" not in os.environ:
        yield
        return
    the_users = ("SBATCH_", "SLURM_CONF", "SLURM_JWT")
    kept = {key: value for key, value in os.environ.items() if key.startswith(the_users)}
    with require("submitit", "slurm").helpers.clean_env():
        os.environ.update(kept)
        yield


def _default_minutes(job: Job) -> int:
    """Slurm accepts a job that is too long for its partition, and then never starts it."""
    allowed = slurm_cluster.minutes_allowed(_partitions(job)) if on_slurm(job) else None
    return min(DEFAULT_MINUTES, allowed or DEFAULT_MINUTES)


def _memory_request(settings: Settings, job: Job) -> dict[str, str]:
    """For a run on GPUs, unless the user has asked: Slurm refuses two requests, and too much."""
    has_asked = any(key.startswith("mem") for key in _sbatch_options(job.executor_options))
    has_asked |= any(key.startswith("SBATCH_MEM_PER") for key in os.environ)
    if settings.accelerator != "gpu" or has_asked or not on_slurm(job):
        return {}
    most = slurm_cluster.node_megabytes(_partitions(job))
    megabytes = min(MEGABYTES_FOR_A_GPU * settings.devices, most // 2)
    return {"slurm_mem": f"{megabytes}M"} if megabytes else {}


def _partitions(job: Job) -> str:
    named = _sbatch_options(job.executor_options).get("partition", "")
    return os.environ.get("SBATCH_PARTITION") or str(named)


def _sbatch_options(given: dict[str, Any]) -> dict[str, Any]:
    more = given.get("slurm_additional_parameters")
    named = {key.removeprefix("slurm_"): value for key, value in given.items()}
    return named | more if isinstance(more, dict) else named
