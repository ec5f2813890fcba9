"""A training step of each paper's model against the latest release, each with its own defaults."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measurements.speed.release import ROOT, python_in, unpack_release
from measurements.speed.shapes import PAPERS
from measurements.speed.timing import report

REPEATS, MOST = 9, 1.1


def start_timer(tree):
    arguments = python_in(tree, "measurements.speed.step_timer")
    return subprocess.Popen(**arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def time_step(timer, case):
    print(case, file=timer.stdin, flush=True)
    return float(timer.stdout.readline() or sys.exit("A step failed, as shown above."))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder)
        unpack_release(release)
        with start_timer(release) as released, start_timer(ROOT) as ours:
            for case in (case for case in PAPERS if case.has_data()):
                rounds = [
                    [time_step(timer, case) for timer in (released, ours)] for _ in range(REPEATS)
                ]
                then, now = (1e3 * statistics.median(side) for side in zip(*rounds, strict=True))
                what = f"{case}, {now:.1f} ms against {then:.1f} ms"
                report(what, now / then, "of the time", at_most=MOST)
