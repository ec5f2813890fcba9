"""The MIMIC forecasting benchmark, from generated tables of a 40th and a 10th of the full sizes.

A table has the release's number of rows, gzipped and about as wide. Half the admissions and half
the items are used, which is more than in either release. Each load is in a process of its own, from
an empty cache to scaled splits. Times are CPU time.
"""

import gzip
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

from datamodules.mimic_sporadic.source import SporadicMimic3, SporadicMimic4
from datamodules.mimic_sporadic.variables import variables_of
from measurements.speed.timing import peak_gb, report

SHARES = (1 / 40, 1 / 10)
# The admissions that have events, and the rows of each table, rounded up.
FULL = {
    "MIMIC-III": (59_000, {"inputevents_mv": 3.7e6, "labevents": 28e6, "outputevents": 4.4e6}),
    "MIMIC-IV": (36_000, {"inputevents": 9.5e6, "labevents": 123e6, "outputevents": 4.5e6}),
}
PRESCRIPTIONS, CHART_ROWS, BLOCK_ROWS = 4.2e6, 330e6, 250_000
USED_OF_LABORATORY = {"MIMIC-III": 1, "MIMIC-IV": 0.2}  # most of IV's tests are of other patients
START = np.datetime64("2150-01-01T00:00:00")


def write_table(path, rows, block_of, repeats=False):
    """A table that is only scanned `repeats` one block, which spares minutes of compressing."""
    with path.open("wb") as file:
        for index in range(max(round(rows / BLOCK_ROWS), 1)):
            if index < 2 or not repeats:
                text, count = pa.BufferOutputStream(), int(rows / max(round(rows / BLOCK_ROWS), 1))
                csv.write_csv(
                    pa.table(block_of(count)), text, csv.WriteOptions(include_header=not index)
                )
                packed = gzip.compress(text.getvalue(), 1)
            file.write(packed)


def write(folder, database, share):
    rng, variables = np.random.default_rng(0), variables_of(database)
    (count, sizes), is_third = FULL[database], database == "MIMIC-III"
    ids = np.arange(count := int(count * share))
    (folder := folder / ("mimic3" if is_third else "mimic4/core")).mkdir(parents=True)

    def small(name, **columns):
        csv.write_csv(pa.table(columns), folder / f"{name}.csv")

    def events(rows, source, used=1):
        items = [at for at, each in enumerate(variables) if each.source == source]
        item = rng.choice(items, rows) + 1000 * rng.integers(2, size=rows)
        # An admission's events lie at 400 minutes of its first five days.
        hadm_id, moment = rng.integers(count / used, size=rows), rng.integers(400, size=rows)
        when, value = START + 60 * (18 * moment + hadm_id % 18), rng.integers(999, size=rows) / 100
        columns = {"hadm_id": hadm_id, "itemid": item, "charttime": when, "storetime": when}
        return columns | {"value": value, "valuenum": value, "id": rng.integers(1e15, size=rows)}

    def inputs(rows):
        columns = events(rows, "input")
        start, units = columns["charttime"], {"amountuom": "ml", "rateuom": "mL/hour"}
        columns |= {"starttime": start, "endtime": start + 60 * rng.integers(270, size=rows)}
        texts = units | {"ordercategorydescription": "Continuous IV " * 8}
        columns |= {name: pa.repeat(text, rows) for name, text in texts.items()}
        return columns | {"amount": columns["value"], "rate": columns["value"]}

    def prescriptions(rows):
        columns, labels = events(rows, "prescription"), pa.array([v.label for v in variables])
        drug = labels.take(columns["itemid"] % 1000 * (columns["itemid"] < 1000))
        dose = {"dose_val_rx": columns["value"], "dose_unit_rx": pa.repeat("mg", rows)}
        return columns | dose | {"drug": drug, "startdate": columns["charttime"]}

    def tests(rows):
        return events(rows, "laboratory", USED_OF_LABORATORY[database])

    stay = {"admittime": START + 0 * ids, "dischtime": START + 5 * 86_400 * (ids % 2)}
    kinds = {"has_chartevents_data": 0 * ids + 1, "admission_type": ["URGENT"] * count}
    small("admissions", subject_id=ids, hadm_id=ids, **stay, **kinds)
    small("patients", subject_id=ids, anchor_age=0 * ids + 60, dob=START - 2 * 10**9 + 0 * ids)
    small("diagnoses_icd", hadm_id=ids, seq_num=0 * ids + 1)
    for name in ("d_items", "d_labitems"):
        small(name, itemid=range(len(variables)), label=[each.label for each in variables])
    makers = (inputs, tests, lambda rows: events(rows, "output"))
    for (name, rows), maker in zip(sizes.items(), makers, strict=True):
        write_table(folder / f"{name}.csv.gz", rows * share, maker)
    if is_third:
        write_table(folder / "prescriptions.csv.gz", PRESCRIPTIONS * share, prescriptions)
    else:
        write_table(folder / "chartevents.csv.gz", CHART_ROWS * share, tests, repeats=True)


def load(folder, database):
    """Prints the seconds, the peak memory, and the rows of the prepared data."""
    began = time.process_time()
    source = SporadicMimic3 if database == "MIMIC-III" else SporadicMimic4
    track = source(data_dir=folder).splits.train.inputs.track
    print(json.dumps([time.process_time() - began, peak_gb(), len(track.times)]))


def measured(database, share):
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"IMTSBENCH_CACHE": f"{folder}/cache"}
        for step in ("write", "load"):
            command = [sys.executable, "-m", __spec__.name, step, folder, database, str(share)]
            printed = subprocess.check_output(command, env=environment)
    return np.array(json.loads(printed))


def main():
    for database in FULL:
        small, large = (measured(database, share) for share in SHARES)
        for share, (seconds, memory, rows) in zip(SHARES, (small, large), strict=True):
            print(f"{database} × {share}: {seconds:.1f} s, {memory:.2f} GB, {rows:,.0f} rows")
        report(f"{database}, time at four times the size", large[0] / small[0], "×", at_most=4.4)
        seconds, memory, _ = large + (large - small) * (1 - SHARES[1]) / np.ptp(SHARES)
        report(f"{database}, extrapolated time", seconds / 60, "min", at_most=10)
        report(f"{database}, extrapolated memory", memory, "GB", at_most=6)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", folder, database, share]:
            write(Path(folder), database, float(share))
        case ["load", folder, database, _]:
            load(folder, database)
        case _:
            main()
