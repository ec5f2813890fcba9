"""Loading a large table: ten million rows in under 30 s and 3 GB, and time in step with the rows.
PhysioNet 2019's two archives, if they are in IMTSBENCH_DATA: under 30 s and 2 GB.

Each loads in a fresh process, from the files to scaled splits. Times are CPU time.
"""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

from datamodules.table.source import Table
from measurements.speed.timing import peak_gb, report

ROWS, ROWS_A_SERIES = 10_000_000, 1000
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


def load(path):
    began = time.process_time()
    Table(path=path, context=24, horizon=12).describe()
    return time.process_time() - began, peak_gb()


def load_sepsis(folder):
    began = time.process_time()
    static = "Age,Gender,Unit1,Unit2,HospAdmTime"
    data = Table(path=folder / "training_set*.tar.gz", label="SepsisLabel", static=static)
    found, labels = data.describe(), data.splits.test.targets.track.values
    counts = found["series"], found["rows"], int(labels.sum())
    assert counts == (40_336, 1_552_210, 27_916), counts
    return time.process_time() - began, peak_gb()


def main():
    context = multiprocessing.get_context("spawn")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool,
    ):
        path, measured = Path(folder) / "table.csv", []
        for rows in (ROWS // 10, ROWS):
            pool.submit(write, path, rows).result()
            measured.append(pool.submit(load, path).result())
        sepsis = Path(os.environ.get("IMTSBENCH_DATA", ""), "physionet2019")
        if sepsis.is_dir():
            seconds, memory = pool.submit(load_sepsis, sepsis).result()
            report("PhysioNet 2019, time", seconds, "s", at_most=30)
            report("PhysioNet 2019, peak memory", memory, "GB", at_most=2)
        else:
            print("Skipped PhysioNet 2019: it is not in IMTSBENCH_DATA.")
    (tenth, _), (seconds, memory) = measured
    report(f"{ROWS:,} rows, time", seconds, "s", at_most=30)
    report(f"{ROWS:,} rows, peak memory", memory, "GB", at_most=3)
    report("ten times the rows", seconds / tenth, "times the time", at_most=12)


if __name__ == "__main__":
    main()
