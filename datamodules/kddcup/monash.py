"""Monash's edition of the competition's data: 270 series from Beijing and London."""

import logging
from pathlib import Path
from typing import NamedTuple

import numpy as np

from datamodules.archives import members
from datamodules.arrays import Array
from datamodules.cache import cached_arrays, content_key
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.finding import Locator
from datamodules.formats import tsf

log = logging.getLogger(__name__)

FOLDER = "kddcup"
_NAME = "kdd_cup_2018_dataset_with_missing_values"
WITH_GAPS = Remote(
    f"{_NAME}.zip",
    (f"https://zenodo.org/records/4656719/files/{_NAME}.zip",),
    "md5:bd6af1e03c576b6c95c5e4b58aba831f",
)
GAPS_FILLED = (
    "Monash's gap-filled file: each missing value repeats the last reading and is scored as if it "
    "had been observed, which flatters persistence."
)
_LABELS = ("city", "station", "air_quality_measurement")


class Monash(NamedTuple):
    """S series on one grid of N hours, in the file's order."""

    city: Array  # [S]
    station: Array  # [S]
    pollutant: Array  # [S]
    hours: Array  # [N] datetime64[h], from the earliest start to the latest end
    values: Array  # [N, S], NaN where missing and outside a series' own span
    notes: tuple[str, ...]  # for `DataInfo.notes`


def find_monash(locator: Locator) -> Monash:
    """The file with gaps if it is there, else any other, else a download of the one with gaps."""
    patterns = (f"{_NAME}.tsf*", "kdd_cup_2018*.zip", "*.tsf", "*.tsf.gz")
    return read_monash(locator.find(FOLDER, WITH_GAPS, *patterns)[0])


def read_monash(path: Path) -> Monash:
    """Read a `.tsf` file, plain, gzipped or in an archive. It warns if the gaps are filled in."""
    arrays = cached_arrays("kddcup-tsf", content_key([path], tsf.VERSION), lambda: _assemble(path))
    filled = bool(arrays["filled"])
    if filled:
        log.warning("%s is %s Prefer %s.", path.name, GAPS_FILLED, WITH_GAPS.urls[0])
    city, station, pollutant = (arrays[name] for name in _LABELS)
    notes = (GAPS_FILLED,) if filled else ()
    return Monash(city, station, pollutant, arrays["hours"], arrays["values"], notes)


def _assemble(path: Path) -> dict[str, Array]:
    member = next(members(path, lambda name: name.lower().endswith(".tsf")), None)
    if member is None:
        raise InputError(f"{path} holds no .tsf file.")
    attributes, series, settings = tsf.parse(member.content, member.source)
    starts = attributes.get("start_timestamp", np.empty(0))
    hourly = settings.get("frequency") == "hourly" and starts.dtype.kind == "M"
    if not hourly or not attributes.keys() >= set(_LABELS):
        raise InputError(
            f"{member.source} is not Monash's KDD Cup 2018 file, which is hourly and has the "
            f"attributes {', '.join(_LABELS)} and start_timestamp."
        )
    starts = starts.astype("datetime64[h]")  # London's series start one second past the hour
    hours = np.arange(starts.min(), (starts + [len(each) for each in series]).max())
    values = np.full((len(hours), len(series)), np.nan, np.float32)
    for column, first, each in zip(values.T, (starts - hours[0]).astype(int), series, strict=True):
        column[first : first + len(each)] = each
    filled = np.array(not any(np.isnan(each).any() for each in series))
    labels = {name: attributes[name] for name in _LABELS}
    return labels | {"hours": hours, "values": values, "filled": filled}
