"""An epoch and a whole run against PyPOTS and GluonTS, which `make speed` installs apart."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmark.run.cpu_setup import LARGEST_ON_HEAP, MOST_KEPT_FREE
from benchmark.store.collection import collect
from datamodules.errors import DataMissingError
from datamodules.panels.gluonts import GluonTSPanel
from datamodules.physionet import PhysioNet
from measurements.speed.timing import report
from tests.benchmark.command import succeed

EPOCHS, REPEATS = 2, 7
# The peers get our thread count and our allocator's settings too.
ENVIRONMENT = {"OMP_NUM_THREADS": "1", "HF_HUB_OFFLINE": "1", "HF_HUB_DISABLE_TELEMETRY": "1"}
ENVIRONMENT |= {
    "MALLOC_MMAP_THRESHOLD_": str(LARGEST_ON_HEAP),
    "MALLOC_TRIM_THRESHOLD_": str(MOST_KEPT_FREE),
}


def whole_splits(data):
    return {name: each.batch(np.arange(len(each))) for name, each in data.splits._asdict().items()}


def hourly_stays():
    arrays = {}
    for split, batch in whole_splits(PhysioNet(bin_minutes=60)).items():
        arrays[split] = batch.series.values.where(batch.series.mask, np.nan)
        arrays[f"{split}_labels"] = batch.target.values.flatten().long()
    return arrays


def exchange_rates():
    """Each currency on its own, in its own units: the training span, then each window."""
    data = GluonTSPanel()
    scale, center = (np.float32(each) for each in (data.info.scaler.scale, data.info.scaler.center))
    _, val, test = whole_splits(data).values()
    spans = {
        "train": data.splits.train.inputs.track.values[None, : data.splits.val.targets.start[0]],
        "val": np.concatenate([val.series.values, val.target.values], 1),
        "test": test.series.values.numpy(),
    }
    return {split: np.concatenate((rows * scale + center).mT) for split, rows in spans.items()}


# The peer, its data, our flags, and the targets for an epoch and for a whole run.
CONTESTS = [
    (
        "pypots",
        hourly_stays,
        "--data physionet --models gru-d --set data.bin_minutes=60 --set data.static=false "
        "--set data.batch_size=32",
        (3, None),
    ),
    (  # four windows of the eight currencies are DeepAR's batch of 32
        "gluonts",
        exchange_rates,
        "--data exchange --models gp-scaling --set model.rank=0 --set data.batch_size=4 "
        "--set trainer.limit_train_batches=100",
        (1.2, 1.2),
    ),
]


def ours(flags, parameters):
    flags += f" --set model.parameter_budget={parameters} --set trainer.max_epochs={EPOCHS}"
    with tempfile.TemporaryDirectory() as out:
        began = time.perf_counter()
        succeed(f"run {flags} --accelerator cpu --threads 1 --wandb disabled --out {out}")
        whole, ((result, folder),) = time.perf_counter() - began, collect([Path(out)]).runs
        epochs = [epoch["seconds"] for epoch in folder.curve()[1:]]
    return {"whole": whole, "epochs": epochs, "parameters": result.parameters}


def in_turn(python, peer, arrays, flags):
    """Their runs and ours, after a first of each as a warm-up."""
    with tempfile.TemporaryDirectory() as folder, open(f"{folder}/log", "w+") as log:
        np.savez(f"{folder}/data.npz", **arrays)
        command = [python, "-P", Path(__file__).with_name("peer.py"), peer, f"{folder}/data.npz"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": log}
        environment = os.environ | ENVIRONMENT | {"HOME": folder}
        with subprocess.Popen(command, text=True, env=environment, **pipes) as process:
            runs = []
            for _ in range(1 + REPEATS):
                print(EPOCHS, file=process.stdin, flush=True)
                if not (line := process.stdout.readline()):
                    sys.exit(Path(log.name).read_text())
                theirs = json.loads(line)
                runs.append((theirs, ours(flags, theirs["parameters"])))
    return list(zip(*runs[1:], strict=True))


def main(python):
    for peer, arrays, flags, targets in CONTESTS:
        try:
            sides = in_turn(python, peer, arrays(), flags)
        except DataMissingError:
            print(f"Skipped {peer}: the data is not in IMTSBENCH_DATA.")
            continue
        print(
            "{} has {} parameters, and ours {}".format(peer, *(s[0]["parameters"] for s in sides))
        )
        for what, key, least in zip(
            ("an epoch", "a whole run"), ("epochs", "whole"), targets, strict=True
        ):
            theirs, own = (statistics.median(np.ravel([r[key] for r in side])) for side in sides)
            report(f"  {what}, {own:.2f} s against {theirs:.2f} s", theirs / own, "×", least)


if __name__ == "__main__":
    main(f"{os.environ.get('PEERS', '.venv/peers')}/bin/python")
