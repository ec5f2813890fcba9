"""Loading ten million rows, and PhysioNet 2019's two archives, in turn with the latest release.

Each loads in a fresh process, from the files to scaled splits. Times are CPU time.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from datamodules.table.source import Table
from measurements.speed.release import ROOT, python_in, unpack_release
from measurements.speed.timing import peak_gb, report

ROWS, ROWS_A_SERIES, REPEATS = 10_000_000, 1000, 3
VARIABLES = ["heart_rate", "systolic", "diastolic", "temperature", "lactate"]


def write(path, rows):
    """Long form in random order, where nearly every reading has a time of its own."""
    rng = np.random.default_rng(0)
    columns = {
        "patient_id": rng.integers(rows // ROWS_A_SERIES, size=rows),
        "time": np.datetime64("2024-01-01T00:00:00") + rng.integers(30 * 86_400, size=rows),
        "variable": pa.array(VARIABLES).take(rng.integers(len(VARIABLES), size=rows)),
        "value": rng.integers(20_000, size=rows) / 100,
    }
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(quoting_style="none"))


def load(path, options):
    """Prints the seconds, the peak memory and the fingerprint."""
    began = time.process_time()
    fingerprint = Table(path=path, **json.loads(options)).fingerprint
    print(json.dumps([time.process_time() - began, peak_gb(), fingerprint]))


def in_process(tree, *arguments):
    command = python_in(tree, "measurements.speed.table", *arguments)
    return subprocess.run(**command, capture_output=True, check=True).stdout


def compare(what, release, path, options):
    arguments = "load", path, json.dumps(options)
    rounds = [
        [json.loads(in_process(t, *arguments)) for t in (release, ROOT)] for _ in range(REPEATS)
    ]
    if len({each[2] for pair in rounds for each in pair}) > 1:
        sys.exit(f"{what} has another fingerprint than in the release.")
    then, now = np.median([[each[:2] for each in pair] for pair in rounds], axis=0)
    for unit, theirs, ours in zip(("s", "GB"), then, now, strict=True):
        report(
            f"{what}, {ours:.2f} {unit} against {theirs:.2f} {unit}", ours / theirs, "×", at_most=1
        )


def main(folder):
    unpack_release(folder)
    in_process(ROOT, "write", path := folder / "table.csv")  # a child inherits our peak memory
    compare(f"{ROWS:,} rows", folder, path, {"context": 24, "horizon": 12})
    sepsis = Path(os.environ.get("IMTSBENCH_DATA", ""), "physionet2019").resolve()
    if not sepsis.is_dir():
        return print("Skipped PhysioNet 2019: it is not in IMTSBENCH_DATA.")
    options = {"label": "SepsisLabel", "static": "Age,Gender,Unit1,Unit2,HospAdmTime"}
    compare("PhysioNet 2019", folder, sepsis / "training_set*.tar.gz", options)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", path]:
            write(path, ROWS)
        case ["load", path, options]:
            load(path, options)
        case _:
            with tempfile.TemporaryDirectory() as scratch:
                main(Path(scratch))
