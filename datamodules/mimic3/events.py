"""The cohort's readings, streamed once from the event tables into a Parquet cache."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from tqdm import tqdm

from datamodules.arrays import Array
from datamodules.cache import cached_file, content_key, stamp
from datamodules.formats import mimic_csv
from datamodules.formats.mimic_csv import NUMBER, TEXT, TIME
from datamodules.mimic3 import variables
from datamodules.mimic3.cohort import HOUR, Cohort
from datamodules.mimic3.release import Release
from datamodules.mimic3.variables import EventRows

log = logging.getLogger(__name__)

VERSION = 1  # raise it with any change to what is extracted
BLOCKS_AT_ONCE = 8
_COLUMNS = {"hadm_id": NUMBER, "itemid": NUMBER, "charttime": TIME, "value": TEXT, "valueuom": TEXT}
_ICU_COLUMNS = _COLUMNS | {"icustay_id": NUMBER}
_SCHEMA = pa.schema(
    {"stay": pa.int32(), "seconds": pa.int32(), "code": pa.int32(), "value": pa.float32()}
)


class Events(NamedTuple):
    """m readings, taken between entry to the ICU and exit, in no order."""

    stay: Array  # [m] the position in the cohort
    seconds: Array  # [m] since entry
    code: Array  # [m] what was measured
    value: Array  # [m]

    def take(self, rows: Array) -> "Events":
        """The readings at these positions, or where this mask is true."""
        return Events(*(column[rows] for column in self))

    def period(self, hours: int = 1) -> Array:
        """[m] which period of its stay each is in. One holds its end, and the first its start."""
        period: Array = np.maximum(self.seconds - 1, 0) // (hours * HOUR)
        return period


class Extract(NamedTuple):
    """What to keep of some event tables."""

    name: str
    tables: tuple[str, ...]
    wants: Callable[[Array], Array]  # by ITEMID
    clean: Callable[[EventRows], tuple[Array, Array]]  # gives codes, and values or NaN


def _is_variable(item: Array) -> Array:
    return np.asarray(pc.is_in(item, pa.array(variables.ITEMS, NUMBER)))


def _other_numbers(table: str) -> Extract:
    return Extract(
        table.lower(),
        (table,),
        lambda item: ~_is_variable(item),
        lambda readings: (readings.item, variables.number(readings)),
    )


# Codes are positions among the 17 variables. None of their items is in OUTPUTEVENTS.
BENCHMARK = Extract("variables", ("LABEVENTS", "CHARTEVENTS"), _is_variable, variables.clean)
# Codes are ITEMIDs.
LABORATORY, OUTPUT = _other_numbers("LABEVENTS"), _other_numbers("OUTPUTEVENTS")


def extracted(release: Release, cohort: Cohort, extract: Extract) -> Path:
    """The Parquet file of an extract, which is made if it is absent or damaged."""
    paths = {table: release.table(table) for table in extract.tables}
    stays = np.stack([cohort.stay, cohort.admission, cohort.entry, np.nan_to_num(cohort.hours)])
    key = content_key(
        [], VERSION, hashlib.sha256(stays.tobytes()).hexdigest(), *map(stamp, paths.values())
    )
    name = f"parsed/mimic3-{extract.name}-{key}.parquet"
    path = cached_file(name, lambda to: _write(to, paths, cohort, extract))
    if _is_intact(path):
        return path
    path.unlink(missing_ok=True)
    return cached_file(name, lambda to: _write(to, paths, cohort, extract))


def read_events(
    release: Release, cohort: Cohort, extract: Extract, hours: int | None = None
) -> Events:
    """An extract's readings, in the first `hours` of each stay or in all of it."""
    within = None if hours is None else pc.field("seconds") <= hours * HOUR
    path = extracted(release, cohort, extract)
    columns = (pq.read_table(path, columns=[name], filters=within) for name in Events._fields)
    return Events(*(column[0].to_numpy() for column in columns))


def _is_intact(path: Path) -> bool:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            file.scan_contents()
    except (OSError, pa.ArrowInvalid):
        return False
    return True


def _write(to: Path, paths: dict[str, Path], cohort: Cohort, extract: Extract) -> None:
    # Opening all streams first finds a bad header before minutes are spent on another table.
    streams = {
        path: mimic_csv.stream(path, _COLUMNS if table == "LABEVENTS" else _ICU_COLUMNS)
        for table, path in paths.items()
    }
    with pq.ParquetWriter(to, _SCHEMA, write_page_checksum=True) as writer:
        for path, blocks in streams.items():
            log.info("Extracting from %s, once.", path)
            with tqdm(unit=" rows", unit_scale=True, leave=False, disable=None) as bar:
                for events, rows in _gathered(blocks, cohort, extract):
                    writer.write_batch(pa.record_batch(list(events), schema=_SCHEMA))
                    bar.update(rows)


def _gathered(
    blocks: Iterator[pa.RecordBatch], cohort: Cohort, extract: Extract
) -> Iterator[tuple[Events, int]]:
    """The events of a few blocks at a time, and how many rows those had."""
    admissions = pd.Index(cohort.admission.astype(float))
    while some := list(islice(blocks, BLOCKS_AT_ONCE)):
        table = pa.Table.from_batches(some)
        item = table["itemid"].to_numpy()
        wanted = table.filter(extract.wants(item) & ~np.isnan(item))
        yield _events(wanted, admissions, cohort, extract), len(table)


def _events(table: pa.Table, admissions: pd.Index, cohort: Cohort, extract: Extract) -> Events:
    # An admission of the cohort has one stay, so it places the rows that name none.
    stay = admissions.get_indexer(table["hadm_id"].to_numpy())
    seconds = table["charttime"].to_numpy() - cohort.entry[stay]
    keep = (stay >= 0) & (seconds >= 0) & (seconds / HOUR <= cohort.hours[stay] + 1e-6)
    if "icustay_id" in table.column_names:
        named = table["icustay_id"].to_numpy()
        keep &= np.isnan(named) | (named == cohort.stay[stay])
    table = table.filter(keep)
    text = pc.utf8_trim_whitespace(table["value"].combine_chunks())
    item = table["itemid"].to_numpy().astype(np.int64)
    code, value = extract.clean(EventRows(item, text, table["valueuom"].combine_chunks()))
    events = Events(stay[keep], seconds[keep].astype(np.int64), code, value)
    return events.take(np.abs(value) < np.finfo(np.float32).max)
