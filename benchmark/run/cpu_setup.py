"""Setting a process up for fast arithmetic on a CPU."""

import ctypes
import os
import platform

import torch
from threadpoolctl import threadpool_limits

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h
LARGEST_ON_HEAP = 2**25  # bytes; the most that every release of glibc accepts
MOST_KEPT_FREE = 2**30


def set_up(threads: int) -> None:
    """Limit every library's threads, flush denormal numbers and keep freed memory."""
    os.environ["NUMBA_NUM_THREADS"] = str(threads)
    threadpool_limits(threads)  # for the libraries that the fork server has loaded already
    torch.set_num_threads(threads)
    torch.set_flush_denormal(True)  # fading gradients would otherwise slow a CPU severalfold
    if platform.libc_ver()[0] == "glibc":
        # By default a step's tensors go back to the system, and the next step faults them in anew.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(M_MMAP_THRESHOLD, LARGEST_ON_HEAP)
        mallopt(M_TRIM_THRESHOLD, MOST_KEPT_FREE)
