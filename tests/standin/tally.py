"""What the stand-in GPU has been asked to do."""

import traceback
from collections import Counter

kernels = Counter()  # by operation
waits = Counter()  # of the host for the GPU, by cause and line
dtypes = set()  # of the kernels' results
pageable_copies = Counter()  # asked not to block, but from memory that is not pinned; by line


def clear():
    for each in (kernels, waits, dtypes, pageable_copies):
        each.clear()


def wait(cause):
    waits[f"{cause} at {line()}"] += 1


def line():
    """The innermost line of the product that is running."""
    for frame, number in traceback.walk_stack(None):
        for package in ("lit_models/", "datamodules/", "benchmark/"):
            if f"/{package}" in frame.f_code.co_filename:
                return f"{package}{frame.f_code.co_filename.rpartition(package)[2]}:{number}"
    return "a library"
