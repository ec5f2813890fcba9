"""What this machine has, and how it is shared out among runs."""

import os
import platform
import subprocess
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmark.store.cell import Settings


class Slot(NamedTuple):
    """The part of a machine that one run has to itself."""

    cores: tuple[int, ...]
    gpus: tuple[str, ...] = ()  # as CUDA_VISIBLE_DEVICES names them
    pinned: bool = False  # whether other runs are beside it, so that it must keep to its cores


class Pool:
    """Hands out disjoint slots to at most `jobs` runs; 0 is one for each GPU, or else core."""

    def __init__(self, machine: Slot, jobs: int) -> None:
        self.machine = machine
        self.jobs = min(jobs or len(machine.gpus) or len(machine.cores), len(machine.cores))
        self.taken: list[Slot] = []

    def take(self, settings: Settings) -> Slot | None:
        """A slot for this run, or None until enough has been given back."""
        cores = [c for c in self.machine.cores if not any(c in slot.cores for slot in self.taken)]
        gpus = [g for g in self.machine.gpus if not any(g in slot.gpus for slot in self.taken)]
        total = len(self.machine.cores)
        core_count = min(max(total // self.jobs, settings.devices), total)
        gpu_count = settings.devices if settings.accelerator == "gpu" else 0
        if len(self.taken) >= self.jobs or len(cores) < core_count or len(gpus) < gpu_count:
            return None
        self.taken.append(Slot(tuple(cores[:core_count]), tuple(gpus[:gpu_count]), self.jobs > 1))
        return self.taken[-1]

    def give_back(self, slot: Slot) -> None:
        self.taken.remove(slot)


def this_machine(use_gpus: bool) -> Slot:
    """The cores and GPUs that this process may use."""
    import joblib
    import torch

    count = joblib.cpu_count()  # which knows of a container's quota
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else range(count)
    gpus = torch.cuda.device_count() if use_gpus else 0
    visible = os.environ.get("CUDA_VISIBLE_DEVICES")
    names = visible.split(",") if visible else [str(index) for index in range(gpus)]
    return Slot(tuple(cores[:count]), tuple(names[:gpus]))


def device_name(settings: Settings) -> str:
    """The name of the device that the run would use here."""
    return _gpu_name() if settings.accelerator == "gpu" else _cpu_name()


@cache
def _gpu_name() -> str:
    import torch

    # Runs are placed on any free GPU, so a mixed machine is named for all of its kinds.
    names = {torch.cuda.get_device_name(index) for index in range(torch.cuda.device_count())}
    return " + ".join(sorted(names))


@cache
def _cpu_name() -> str:
    if platform.system() == "Darwin":
        return subprocess.check_output(["sysctl", "-n", "machdep.cpu.brand_string"], text=True)[:-1]
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())
