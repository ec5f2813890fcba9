"""Reading the time, and noticing when other programs have taken some of it."""

import os
import statistics
import time
from collections.abc import Sequence
from pathlib import Path

import torch

BUSY_SHARE = 0.1  # of a measured time, spent waiting for a core
FEWEST_FOR_A_SPREAD = 5


def now(device: torch.device) -> float:
    """The time in seconds, once the device has done all that it was asked."""
    if device.type == "cuda":
        torch.cuda.synchronize(device)
    return time.perf_counter()


def seconds_waited() -> float:
    """How long this thread has so far been ready to run without a core. Only Linux tells.

    The time that a virtual machine's host has taken from an average core is added.
    """
    try:
        queued = int(Path("/proc/thread-self/schedstat").read_text().split()[1]) / 1e9
        stolen = int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")
    except (OSError, IndexError, ValueError):
        return 0.0
    return queued + stolen / (os.cpu_count() or 1)


def milliseconds(name: str, seconds: Sequence[float]) -> dict[str, float]:
    """A result's keys for these times: their median and, of enough times, their spread.

    The spread is the distance from the median within which nine times in ten lie.
    """
    if not seconds:
        return {}
    median = statistics.median(seconds)
    found = {f"{name}_ms": 1e3 * median}
    if len(seconds) >= FEWEST_FOR_A_SPREAD:
        distances = [abs(each - median) for each in seconds]
        found[f"{name}_ms_spread"] = (
            1e3 * statistics.quantiles(distances, n=10, method="inclusive")[-1]
        )
    return found
