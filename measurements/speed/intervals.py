"""The time that a table's statistics take for each run, at the size of MIMIC-III's hourly tasks."""

import tempfile
import time
from pathlib import Path

import numpy as np

from benchmark.analysis.differences import Evidence, behind_best
from benchmark.analysis.jackknife import jackknife_of_file

LABELS, STAYS, PATIENTS, RUNS = 500_000, 6000, 5000, 3
MOST_SECONDS = 10
# The metric, and the share of each class.
CASES = [
    ("auroc", [0.98, 0.02]),
    ("auprc", [0.5, 0.5]),
    ("kappa", [0.1] * 10),
    ("auroc", [0.1] * 10),
]


def seconds_a_run(metric: str, shares: list[float], folder: Path) -> float:
    rng = np.random.default_rng(0)
    truth = np.eye(len(shares), dtype=np.int8)[rng.choice(len(shares), LABELS, p=shares)]
    shared = {"unit": np.arange(STAYS) % PATIENTS, "label_row": np.arange(LABELS) % STAYS}
    paths = [folder / f"{run}.npz" for run in range(RUNS)]
    for path in paths:
        odds = np.exp(truth + rng.normal(size=truth.shape)).astype(np.float32)
        np.savez(path, truth=truth, probability=odds / odds.sum(1, keepdims=True), **shared)
    start = time.process_time()
    left_out = [jackknife_of_file(path, metric).left_out for path in paths]
    models = [Evidence(each.mean(keepdims=True), each, erratic=False) for each in left_out]
    behind_best(models, PATIENTS, labelled=True)
    return (time.process_time() - start) / RUNS


if __name__ == "__main__":
    slowest = 0.0
    for metric, shares in CASES:
        with tempfile.TemporaryDirectory() as folder:
            seconds = seconds_a_run(metric, shares, Path(folder))
        print(f"{metric}, classes of {shares[-1]:.0%}: {seconds:.2f} s a run")
        slowest = max(slowest, seconds)
    if slowest > MOST_SECONDS:
        raise SystemExit(f"Over the target of {MOST_SECONDS} s.")
