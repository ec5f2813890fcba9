"""A training step of each paper's model against the latest release, each with its own defaults."""

import shutil
import statistics
import tempfile
from pathlib import Path

from measurements.speed.release import ROOT, start_timer, time_step, unpack_commit
from measurements.speed.shapes import PAPERS
from measurements.speed.timing import report

RELEASE, REPEATS, MOST = "86c747d", 9, 1.1

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder)
        unpack_commit(RELEASE, release)
        shutil.copytree(Path(__file__).parent, release / "measurements/speed", dirs_exist_ok=True)
        with start_timer(release) as released, start_timer(ROOT) as ours:
            for case in (case for case in PAPERS if case.has_data()):
                rounds = [
                    [time_step(timer, case, {})[0] for timer in (released, ours)]
                    for _ in range(REPEATS)
                ]
                then, now = (1e3 * statistics.median(side) for side in zip(*rounds, strict=True))
                what = f"{case}, {now:.1f} ms against {then:.1f} ms"
                report(what, now / then, "of the time", at_most=MOST)
