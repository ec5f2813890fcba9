"""Running the latest release beside today's code. It is taken from git's history."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

RELEASE, ROOT = "86c747d", Path(__file__).parents[2]


def unpack_release(folder):
    """The release, with today's benchmarks."""
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder, filter="data")
    shutil.copytree(Path(__file__).parent, folder / "measurements/speed", dirs_exist_ok=True)


def python_in(tree, module, *arguments):
    """The arguments for `subprocess` that run a module of that version."""
    environment = os.environ | {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1"}
    if data := environment.get("IMTSBENCH_DATA"):
        environment["IMTSBENCH_DATA"] = str(Path(data).resolve())
    command = [sys.executable, "-m", module, *arguments]
    return {"args": command, "cwd": tree, "env": environment, "text": True}
