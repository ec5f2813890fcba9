"""Training steps and two commands against release 8631ef5, which it takes from git's history."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmark.planning.catalog import find_model
from datamodules.options import former_options
from measurements.speed.shapes import AGAINST_RELEASE
from measurements.speed.timing import median_seconds, report

RELEASE, ROOT = "8631ef5", Path(__file__).parents[2]
STEP_REPEATS, COMMAND_REPEATS = 11, 3
# How many times as fast as the release's each step is to be.
STEP_TARGETS = {"cogruode-hm": 2.5, "dgm2-o": 1.5, "mr-hdmm": 1.5, "gru-d": 1.2}
# Each with its target, as a share of the release's time.
COMMANDS = {
    "list models": 0.25,
    "run --data synthetic --models mean --accelerator cpu --wandb disabled --out {out}": 0.667,
}


def unpack_commit(commit, folder):
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "--output", archive, commit], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder, filter="data")


def unpack_release(folder):
    """The release, with today's cases beside its own way of timing."""
    unpack_commit(RELEASE, folder)
    scripts = shutil.copytree(Path(__file__).parent, folder / "measurements/speed")
    shutil.copy(folder / "tests/speed/timing.py", scripts)


def python_in(tree, module, *arguments):
    """The arguments for `subprocess` that run a module of that version."""
    environment = os.environ | {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1"}
    if data := environment.get("IMTSBENCH_DATA"):
        environment["IMTSBENCH_DATA"] = str(Path(data).resolve())
    command = [sys.executable, "-m", module, *arguments]
    return {"args": command, "cwd": tree, "env": environment, "text": True}


def start_timer(tree):
    arguments = python_in(tree, "measurements.speed.step_timer")
    return subprocess.Popen(**arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def time_step(timer, case, options):
    """The seconds of a step, and the model's parameters."""
    print(json.dumps([str(case), options]), file=timer.stdin, flush=True)
    return json.loads(timer.stdout.readline() or sys.exit("A step failed, as shown above."))


def compare_step(released, ours, case):
    """At equal settings, our new options are as an old checkpoint has them."""
    sides = [(released, {}), (ours, former_options(find_model(case.name).cls)), (ours, {})]
    rounds = [
        [time_step(timer, case, options) for timer, options in sides] for _ in range(STEP_REPEATS)
    ]
    (_, their_size), (_, our_size), _ = rounds[0]
    if their_size != our_size:
        sys.exit(f"{case} has {our_size} parameters at equal settings, and had {their_size}.")
    theirs, equal, default = (
        1e3 * statistics.median(seconds for seconds, _ in side)
        for side in zip(*rounds, strict=True)
    )
    what = f"{case}, {equal:.1f} ms against {theirs:.1f} ms"
    report(what, theirs / equal, "×", at_least=STEP_TARGETS[case.name])
    report(f"  with today's defaults, {default:.1f} ms", theirs / default, "×")


def run_command(tree, line):
    with tempfile.TemporaryDirectory() as out:
        # `benchmark` is the installed command. `-m imtsbench` would load the Python API too.
        arguments = python_in(tree, "benchmark", *(word.format(out=out) for word in line.split()))
        ended = subprocess.run(**arguments, capture_output=True)
    if ended.returncode:
        sys.exit(ended.stderr)


def main(release):
    with start_timer(release) as released, start_timer(ROOT) as ours:
        for case in AGAINST_RELEASE:
            if case.has_data():
                compare_step(released, ours, case)
    for line, target in COMMANDS.items():
        programs = (partial(run_command, tree, line) for tree in (release, ROOT))
        theirs, own = median_seconds(*programs, repeats=COMMAND_REPEATS)
        what = f"imtsbench {line.partition(' --accel')[0]}, {own:.2f} s against {theirs:.2f} s"
        report(what, own / theirs, "of the time", at_most=target)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(Path(folder))
        main(Path(folder))
