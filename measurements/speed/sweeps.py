"""What a run's process costs, and how much sooner two jobs finish than one."""

import os
import tempfile
import time

from measurements.speed.timing import report
from tests.benchmark.command import rows, succeed

LINE = "run --data synthetic --models gru-d --accelerator cpu --threads 1 --wandb disabled"
TEN = "--seeds 0,1,2,3,4,5,6,7,8,9"


def sweep(flags):
    """Seconds for the sweep, and for the training within it. Torch is loaded beforehand."""
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        succeed(f"{LINE} {flags} --out {out}")
        return time.perf_counter() - began, sum(row["train_seconds"] for row in rows(out))


if __name__ == "__main__":
    sweep("--set trainer.max_epochs=1")
    equal = f"{TEN} --set trainer.max_epochs=20 --set trainer.patience=20"
    whole, training = sweep(f"{equal} --jobs 1")
    report("all but training, for each run", (whole - training) / 10, "s", at_most=1)
    if os.cpu_count() > 1:
        report(
            "--jobs 2 against --jobs 1", whole / sweep(f"{equal} --jobs 2")[0], "×", at_least=1.7
        )
