"""The command of `make bench-ushcn` on the real data.

`python -m measurements.speed.bench_ushcn [DIR]` keeps today's results in DIR, which must be new.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmark.analysis.leaderboard import leaderboards
from benchmark.store.collection import collect
from datamodules.errors import DataMissingError
from datamodules.finding import Locator
from datamodules.ushcn.stations import find_state
from measurements.speed.release import ROOT, python_in
from measurements.speed.timing import report


def seconds_of(out):
    line = ["run", "ushcn", "--jobs", "0", "--report", "--offline", "--out", str(out)]
    began = time.perf_counter()
    subprocess.run(**python_in(ROOT, "benchmark", *line), check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def test_seconds(folder):
    """The curve is written when training ends, and the scores when the test does."""
    return folder.scores.stat().st_mtime - folder.curve_file.stat().st_mtime


def main(out):
    report("the whole command", seconds_of(out) / 60, "minutes")
    (board,) = leaderboards(collect([out]))
    undecided = sum(each.finding == "undecided" for each in board.standings)
    report(f"undecided, of {len(board.standings)}", undecided, "rows", at_most=2)
    peak = max(result.peak_memory_mb for each in board.standings for result in each.results)
    report("the largest run", peak / 1024, "GB", at_most=2)
    for each in (each for each in board.standings if each.name.startswith("dgm2")):
        testing = statistics.median(test_seconds(run.folder) for run in each.runs)
        training = statistics.median(result.train_seconds for result in each.results)
        what = f"the test of {each.name}, {testing:.0f} s against {training:.0f} s"
        report(what, testing / training, "of its training", at_most=1)


if __name__ == "__main__":
    try:
        find_state(Locator.from_environment(None, offline=True), "NY")  # into the cache
    except DataMissingError:
        print("Skipped: USHCN is not in IMTSBENCH_DATA.")
        sys.exit()
    with tempfile.TemporaryDirectory() as folder:
        main(Path(*sys.argv[1:] or [folder, "ours"]).resolve())
