"""One pollutant at Beijing's stations on a grid of hours, from whichever files are at hand."""

from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from datamodules.archives import members
from datamodules.arrays import Array
from datamodules.cache import cached_arrays, content_key
from datamodules.errors import DataMissingError, InputError
from datamodules.finding import Locator
from datamodules.formats import kddcup_csv
from datamodules.kddcup.monash import FOLDER, find_monash

Source = Literal["auto", "csv", "tsf"]
_TABLES = "[Bb]eijing*_aq*"


class Record(NamedTuple):
    """S stations in the N hours for which there is a row."""

    stations: Array  # [S], ascending
    hours: Array  # [N] datetime64[h], ascending
    values: Array  # [N, S], NaN where missing
    notes: tuple[str, ...] = ()

    def on_grid(self, hours: Array) -> Array:
        """The values [len(hours), S] at these ascending hours."""
        values = np.full((len(hours), len(self.stations)), np.nan, np.float32)
        values[np.isin(hours, self.hours)] = self.values[np.isin(self.hours, hours)]
        return values


def find_record(locator: Locator, pollutant: str, source: Source = "auto") -> Record:
    """From the competition's tables if there are any, and else from Monash's file."""
    if source != "tsf" and (tables := locator.search(FOLDER, _TABLES)):
        return read_tables(tables, pollutant)
    if source == "csv":
        raise DataMissingError(
            f"No table such as beijing_17_18_aq.csv is in {locator.folders(FOLDER)[0]}. The "
            "competition's site needs a login, so put its files there, or use data.source=tsf."
        )
    monash = find_monash(locator)
    columns = np.flatnonzero((monash.city == "Beijing") & (monash.pollutant == pollutant))
    columns = columns[monash.station[columns].argsort()]
    return Record(monash.station[columns], monash.hours, monash.values[:, columns], monash.notes)


def read_tables(files: list[Path], pollutant: str) -> Record:
    """Merge the competition's tables. A repeated row counts once."""
    key = content_key(files, kddcup_csv.VERSION, pollutant)
    arrays = cached_arrays("kddcup-csv", key, lambda: _merge(files, pollutant))
    clashes = int(arrays["clashes"])
    note = f"Repeated rows disagree in {clashes} station-hours, where their midrange is used."
    return Record(arrays["stations"], arrays["hours"], arrays["values"], (note,) if clashes else ())


def _merge(files: list[Path], pollutant: str) -> dict[str, Array]:
    parts = [
        kddcup_csv.parse(member.content, member.source, pollutant)
        for path in files
        for member in members(path, lambda name: name.lower().endswith(".csv"))
    ]
    if not any(len(part.hour) for part in parts):
        raise InputError(f"There is no row of a .csv table in {', '.join(map(str, files))}.")
    station, hour, value = map(np.concatenate, zip(*parts, strict=True))
    stations, column = np.unique(station, return_inverse=True)
    hours, row = np.unique(hour, return_inverse=True)
    low, high = np.full((2, len(hours), len(stations)), np.nan)
    np.fmin.at(low, (row, column), value)
    np.fmax.at(high, (row, column), value)
    values = ((low + high) / 2).astype(np.float32)
    return {"stations": stations, "hours": hours, "values": values, "clashes": (low < high).sum()}
