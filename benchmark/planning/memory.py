"""Turning a size that cannot fit into a sentence, before the system has to kill anything."""

import os
import re
import resource
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from datamodules.errors import InputError

# How torch and NumPy refuse an allocation, or a size beyond their integers.
_REFUSALS = re.compile(
    r"can't allocate memory|size calculation overflowed|Overflow when unpacking|std::bad_alloc"
    r"|array is too big|Maximum allowed (dimension|size) exceeded|too large to convert"
    r"|(CUDA|HIP) out of memory"
)


def is_too_large(error: BaseException | None) -> bool:
    """Whether this error, or its cause, is a refusal to allocate."""
    if error is None:
        return False
    own = isinstance(error, MemoryError) or bool(_REFUSALS.search(str(error)))
    return own or is_too_large(error.__cause__)


@contextmanager
def within_memory(what: str) -> Iterator[None]:
    """On Linux, an allocation in the block beyond the memory that is free fails at once."""
    before = resource.getrlimit(resource.RLIMIT_DATA)
    used, free = _kilobytes("self/status", "VmData"), _kilobytes("meminfo", "MemAvailable")
    if used and free and before[0] == resource.RLIM_INFINITY:
        free += _kilobytes("meminfo", "SwapFree")
        resource.setrlimit(resource.RLIMIT_DATA, (1024 * (used + free), before[1]))
    try:
        yield
    except Exception as error:
        if is_too_large(error):
            raise InputError(f"{what} does not fit in memory. Choose smaller sizes.") from error
        raise
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)


def total_memory(of_gpu: bool = False) -> int:
    """The bytes of this machine or container; or of its smallest GPU, and 0 without one."""
    if of_gpu:
        import torch

        cards = map(torch.cuda.get_device_properties, range(torch.cuda.device_count()))
        return min((card.total_memory for card in cards), default=0)
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    quota = Path("/sys/fs/cgroup/memory.max")
    limit = quota.read_text().strip() if quota.exists() else "max"
    return min(int(limit), physical) if limit.isdigit() else physical


def _kilobytes(file: str, key: str) -> int:
    path = Path("/proc", file)
    found = re.search(rf"{key}:\s*(\d+)", path.read_text()) if path.exists() else None
    return int(found[1]) if found else 0
