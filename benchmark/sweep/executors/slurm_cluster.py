"""What Slurm's own commands say of a cluster. They need no accounting, which `sacct` does."""

import os
import re
import subprocess
from collections.abc import Iterator
from typing import NamedTuple

FORGOTTEN = "no longer known to Slurm"
ENDED = {"COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "DEADLINE", "OUT_OF_MEMORY", FORGOTTEN}
ENDED |= {"PREEMPTED", "NODE_FAIL", "BOOT_FAIL"}  # a job that is requeued soon leaves these states


class Status(NamedTuple):
    """A job's line in `squeue`."""

    state: str
    reason: str = "None"


def queue() -> dict[str, Status] | None:
    """The user's jobs by their ids, or None if the controller does not answer."""
    listing = _ask(
        "squeue", "--all", "--array", "--states=all", f"--user={os.getuid()}", "-h", "-o%i|%T|%r"
    )
    if listing is None:
        return None
    rows = (line.split("|", 2) for line in listing.splitlines() if line.count("|") >= 2)
    return {job_id: Status(state, reason) for job_id, state, reason in rows}


def array_limit() -> int | None:
    """The most jobs in one array."""
    config = _ask("scontrol", "show", "config") or ""
    limits = re.findall(r"(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)", config)
    return max(min(map(int, limits)), 1) if limits else None


def minutes_allowed(partitions: str) -> int | None:
    """The shortest time limit of these partitions, or else of the default one."""
    limits = []
    for limit in _of_partitions(partitions, "%l"):
        if found := re.fullmatch(r"(?:(?:(\d+)-)?(\d+):)?(\d+):\d+", limit):
            days, hours, minutes = (int(part or 0) for part in found.groups())
            limits.append((24 * days + hours) * 60 + minutes)
    return min(limits, default=None)


def node_megabytes(partitions: str) -> int:
    """The memory of their smallest node. It is 1 or less where Slurm does not know it."""
    sizes = (size.rstrip("+") for size in _of_partitions(partitions, "%m"))
    return min((int(size) for size in sizes if size.isdigit()), default=0)


def _of_partitions(partitions: str, field: str) -> Iterator[str]:
    for line in (_ask("sinfo", "--all", "-h", f"-o%P|{field}") or "").splitlines():
        name, _, value = line.partition("|")
        if name.rstrip("*") in partitions.split(",") if partitions else name.endswith("*"):
            yield value


def cancel(job_ids: list[str]) -> None:
    """End these jobs."""
    _ask("scancel", *job_ids)


def _ask(*command: str) -> str | None:
    # The user's own filters, such as SQUEUE_PARTITION, would hide our jobs.
    filters = ("SQUEUE_", "SINFO_", "SCANCEL_")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(filters)}
    try:
        return subprocess.run(
            command,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
            start_new_session=True,  # out of reach of a second Ctrl-C, and of a closed terminal
        ).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
