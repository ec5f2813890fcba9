"""What this machine has, and how it is shared out among runs."""

import math
import os
import platform
import subprocess
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from benchmark.store.cell import Settings
from benchmark.sweep.gpus import cards, usable_gpus

CORES_FOR_A_GPU = 2  # one launches the kernels, and one serves CUDA's and autograd's threads
MEGABYTES_FOR_A_GPU = 8000  # of the host's memory, where CUDA's libraries alone take gigabytes


class Slot(NamedTuple):
    """The part of a machine that one run is given."""

    cores: tuple[int, ...]
    gpus: tuple[str, ...] = ()  # as CUDA_VISIBLE_DEVICES names them
    pinned: bool = False  # whether other runs are beside it, so that it must keep to its cores


class Pool:
    """Hands out slots to at most `jobs` runs. No core is given twice.

    With more jobs than GPUs, runs on one device share them evenly. A run on several never shares.
    With 0 jobs each GPU has one run, and each core that is left has a run that needs no GPU.
    """

    def __init__(self, machine: Slot, jobs: int) -> None:
        self.machine, self.fills = machine, jobs == 0
        self.jobs = min(jobs or len(machine.cores), len(machine.cores))
        self.taken: list[Slot] = []

    def take(self, settings: Settings) -> Slot | None:
        """A slot for this run, or None until enough has been given back."""
        cores = [c for c in self.machine.cores if not any(c in slot.cores for slot in self.taken)]
        core_count = self._core_count(settings)
        gpus = self._gpus(settings.devices) if settings.accelerator == "gpu" else ()
        if len(self.taken) >= self.jobs or len(cores) < core_count or gpus is None:
            return None
        self.taken.append(Slot(tuple(cores[:core_count]), gpus, self.jobs > 1))
        return self.taken[-1]

    def give_back(self, slot: Slot) -> None:
        self.taken.remove(slot)

    def _core_count(self, settings: Settings) -> int:
        total = len(self.machine.cores)
        count = max(total // self.jobs, settings.devices)
        to_spare = total > CORES_FOR_A_GPU * len(self.machine.gpus)
        if self.fills and settings.accelerator == "gpu" and to_spare:
            count = CORES_FOR_A_GPU * settings.devices
        return min(count, total)

    def _gpus(self, count: int) -> tuple[str, ...] | None:
        """The least busy GPUs, if they have room."""
        runs = Counter(gpu for slot in self.taken for gpu in slot.gpus)
        whole = {gpu for slot in self.taken if len(slot.gpus) > 1 for gpu in slot.gpus}
        most = 1 if self.fills or count > 1 else math.ceil(self.jobs / len(self.machine.gpus))
        free = [gpu for gpu in self.machine.gpus if runs[gpu] < most and gpu not in whole]
        return tuple(sorted(free, key=runs.__getitem__)[:count]) if len(free) >= count else None


def cores_to_request(settings: Settings, threads: int | None) -> int:
    """What a run asks a cluster for on each of its nodes."""
    return settings.devices * (threads or (CORES_FOR_A_GPU if settings.accelerator == "gpu" else 1))


def this_machine(use_gpus: bool) -> Slot:
    """The cores and GPUs that this process may use."""
    import joblib

    count = joblib.cpu_count()  # which knows of a container's quota
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else range(count)
    return Slot(tuple(cores[:count]), tuple(usable_gpus().names) if use_gpus else ())


def device_name(settings: Settings) -> str:
    """The name of the device that the run would use here."""
    if settings.accelerator == "cpu":
        return cpu_name()
    # Runs are placed on any free GPU, so a mixed machine is named for all of its kinds.
    return " + ".join(sorted(set(usable_gpus().names.values())))


def host_facts(settings: Settings) -> dict[str, Any]:
    """What a run's speed depends on, besides its device."""
    if settings.accelerator == "cpu":
        return {"host_cpu": cpu_name()}
    import torch

    driver = cards()[0].driver if cards() else None
    return {"host_cpu": cpu_name(), "gpu_driver": driver, "cuda": torch.version.cuda}


@cache
def cpu_name() -> str:
    """The processor's model."""
    if platform.system() == "Darwin":
        return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True)[:-1]
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())
