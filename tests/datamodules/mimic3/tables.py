"""Small invented tables in MIMIC-III's layout."""

import csv
import gzip
from datetime import datetime, timedelta

ENTRY = datetime(2150, 3, 1, 10, 30)
HEART_RATE, EYE = 220045, 220739
_EVENT = "row_id subject_id hadm_id icustay_id itemid charttime value valueuom"
HEADERS = {
    "PATIENTS": "subject_id dob dod",
    "ADMISSIONS": "subject_id hadm_id admittime dischtime deathtime",
    "ICUSTAYS": "subject_id hadm_id icustay_id first_careunit last_careunit first_wardid "
    "last_wardid intime los",
    "CHARTEVENTS": _EVENT,
    "OUTPUTEVENTS": _EVENT,
    "LABEVENTS": _EVENT.replace("icustay_id ", ""),
    "DIAGNOSES_ICD": "hadm_id icd9_code",
    "D_ICD_DIAGNOSES": "icd9_code long_title",
    "D_ITEMS": "itemid label",
    "D_LABITEMS": "itemid label",
}


def at(hours):
    """The time so many hours after every stay's entry to the ICU."""
    return "" if hours is None else str(ENTRY + timedelta(seconds=round(hours * 3600)))


class Tables:
    """Rows by table. Unless told otherwise, a stay is its own admission and patient."""

    def __init__(self):
        self.rows = {name: [] for name in HEADERS}
        self.keys = {}

    def add(self, table, **row):
        self.rows[table].append(row)

    def stay(self, stay, hours=50, death=None, dod=None, dob="2090-01-01 00:00:00", **other):
        keys = {"subject_id": stay, "hadm_id": 1000 + stay, "icustay_id": stay}
        self.keys[stay] = keys = keys | {key: other.pop(key) for key in keys if key in other}
        if all(row["subject_id"] != keys["subject_id"] for row in self.rows["PATIENTS"]):
            self.add("PATIENTS", **keys, dob=dob, dod=at(dod))
        if all(row["hadm_id"] != keys["hadm_id"] for row in self.rows["ADMISSIONS"]):
            left = at(500 if death is None else death)
            self.add("ADMISSIONS", **keys, admittime=at(-5), dischtime=left, deathtime=at(death))
        place = {"first_careunit": "MICU", "last_careunit": "MICU"}
        place |= {"first_wardid": 7, "last_wardid": 7} | other
        self.add("ICUSTAYS", **keys, **place, intime=at(0), los=hours and hours / 24)

    def event(self, stay, hour, value=80, item=HEART_RATE, table="CHARTEVENTS", **other):
        self.add(table, **self.keys[stay] | other, itemid=item, charttime=at(hour), value=value)

    def write(self, data_dir, full=True, folder="mimic3"):
        """As the full release (gzipped, quoted upper-case headers), or as the demo."""
        (data_dir / folder).mkdir(parents=True, exist_ok=True)
        for name, header in HEADERS.items():
            path = data_dir / folder / (f"{name}.csv.gz" if full else f"{name}.csv")
            with (gzip.open if full else open)(path, "wt", newline="") as file:
                columns = header.split()
                file.write(",".join(f'"{c.upper()}"' if full else c for c in columns) + "\n")
                writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
                writer.writerows(self.rows[name])
        return data_dir


def ward(patients=40):
    """Stays of 80 hours with a heart rate every ten. Every third ends in death."""
    tables = Tables()
    for stay in range(1, patients + 1):
        tables.stay(stay, 80, death=80 if stay % 3 == 0 else None)
        for hour in range(1, 80, 10):
            tables.event(stay, hour, 60 + stay + hour % 7)
    return tables


def raw(loaded):
    """By patient, the input rows [T, D] and the target rows [Q, K] of their last stay."""
    return {
        unit: tuple(
            spans.track.values[spans.start[row] :][: spans.length[row]]
            for spans in (part.inputs, part.targets)
        )
        for part in loaded.splits
        for row, unit in enumerate(part.units)
    }
