"""A stand-in GPU for the CPU build of torch, and the ways to a process that has one.

Its tensors say `cuda:0`, hold real numbers and obey CUDA's rules, and it counts kernels and waits
of the host. It knows nothing of speed, memory, rounding or NCCL. It rests on private parts of
torch, and cannot be taken out of a process again.
"""

import ctypes
import hashlib
import multiprocessing
import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from filelock import FileLock

TORCH = "2.13.0+cpu"
HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def why_unavailable():
    if sys.platform != "linux" or version("torch") != TORCH:
        return f"the stand-in GPU is written for torch {TORCH} on Linux"
    return None if shutil.which("g++") else "the stand-in GPU needs g++"


def plug_in():
    """Give this process the stand-in. It must not have loaded torch yet."""
    assert "torch" not in sys.modules
    ctypes.CDLL(str(_guard()))
    from tests.standin import runtime

    runtime.install()


def worker():
    """One process with the stand-in, to which functions are submitted."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), plug_in)


def environment():
    """The variables under which a command, and all that it starts, has the stand-in."""
    _guard()
    return {"PYTHONPATH": os.pathsep.join([str(HERE / "site"), str(ROOT)])}


def _guard():
    source, torch = HERE / "guard.cpp", Path(find_spec("torch").origin).parent
    key = hashlib.sha256(source.read_bytes() + bytes(torch)).hexdigest()[:12]
    library = ROOT / "build" / f"standin-{key}.so"
    with FileLock(f"{library}.lock"):
        if not library.exists():
            compiler = ["g++", "-std=c++20", "-shared", "-fPIC", f"-I{torch}/include", source]
            links = [f"-L{torch}/lib", f"-Wl,-rpath,{torch}/lib", "-lc10", "-ltorch_cpu"]
            subprocess.run([*compiler, *links, "-o", f"{library}.new"], check=True)
            os.replace(f"{library}.new", library)
    return library
