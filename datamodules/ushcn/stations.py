"""One state's stations as a panel of calendar days, from whichever files are at hand."""

import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from datamodules.archives import ARCHIVE_SUFFIXES, members
from datamodules.arrays import Array
from datamodules.cache import cached_arrays, content_key
from datamodules.download import Remote
from datamodules.errors import InputError, unknown
from datamodules.finding import Locator
from datamodules.formats import ushcn_daily
from datamodules.formats.ushcn_daily import ELEMENTS, Months

log = logging.getLogger(__name__)

FOLDER = "ushcn"
# In the order of their codes, which are the first two digits of a station's COOP id.
_STATES = (
    "AL AZ AR CA CO CT DE FL GA ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT "
    "NE NV NH NJ NM NY NC ND OH OK OR PA RI SC SD TN TX UT VT VA WA WV WI WY"
)
STATE_CODES = {state: f"{code:02d}" for code, state in enumerate(_STATES.split(), start=1)}
# NOAA names a station USC00 + its COOP id, but some airports and offices USW000 + another number.
_COOP_OF_USW = {
    "24213": "042910", "93193": "043257", "23179": "046118", "24257": "047304",
    "14735": "300042", "04725": "300687", "14733": "301012", "14743": "301185",
    "94728": "305801", "14757": "306820", "14768": "307167", "14771": "308383",
    "94794": "308737",
}  # fmt: skip
_MIRROR = (
    "https://raw.githubusercontent.com/edebrouwer/gru_ode_bayes/"
    "88724506111696b287a6e393968b4388fa94b907/data_preproc/Climate/"
)


class Panel(NamedTuple):
    """Every station of a state on one grid of days."""

    stations: Array  # [S] COOP ids, ascending
    days: Array  # [N] datetime64[D]
    values: Array  # [S, N, 5] in the order of ELEMENTS and CDIAC's units, NaN where missing

    def years(self, first: int, last: int) -> "Panel":
        """The panel from 1 January of `first` to 31 December of `last`, padded as needed."""
        days = np.arange(f"{first:04d}", f"{last + 1:04d}", dtype="datetime64[D]")
        values = np.full((len(self.stations), len(days), len(ELEMENTS)), np.nan, np.float32)
        values[:, np.isin(days, self.days)] = self.values[:, np.isin(self.days, days)]
        return Panel(self.stations, days, values)


def state_code(state: str) -> str:
    """The two digits of a state's postal abbreviation."""
    if state.upper() not in STATE_CODES:
        raise unknown("data.state", state, STATE_CODES)
    return STATE_CODES[state.upper()]


def find_state(locator: Locator, state: str) -> Panel:
    """A state's panel from the data directory, the cache or the publisher, in that order."""
    name = f"state{state_code(state)}_{state.upper()}.txt"
    for place in locator.folders(FOLDER):
        files = sorted(path for path in place.rglob("*") if path.is_file() and path.name[0] != ".")
        listed = next((path for path in files if path.name.startswith("ghcnd-stations")), None)
        own = [path for path in files if path.name.removesuffix(".gz") == name]
        for candidates in (own[:1], [path for path in files if _may_hold(path.name, state)]):
            if candidates and (panel := read_state(candidates, state, listed)):
                return panel
    urls = (f"https://cdiac.ess-dive.lbl.gov/ftp/ushcn_daily/{name}.gz", _MIRROR + name)
    path = locator.fetch(FOLDER, Remote(f"{name}.gz", urls))
    if panel := read_state([path], state):
        return panel
    raise InputError(f"{path} holds no station of {state.upper()}.")


def read_state(files: list[Path], state: str, station_list: Path | None = None) -> Panel | None:
    """The state's stations in these files, or None if they hold none.

    `station_list` is NOAA's `ghcnd-stations.txt`, which places the stations with a USW id.
    """
    code = state_code(state)
    airports = {f"USW000{usw}" for usw, coop in _COOP_OF_USW.items() if coop.startswith(code)}
    if station_list is not None:
        lines = next(members(station_list)).content.decode(errors="replace").splitlines()
        airports |= {row[:11] for row in lines if row[:3] == "USW" and row[38:40] == state.upper()}
    prefixes = (code, f"USC00{code}", *sorted(airports))
    key = content_key(files, ushcn_daily.VERSION, prefixes)
    arrays = cached_arrays(FOLDER, key, lambda: _assemble(list(_parse(files, state, prefixes))))
    if arrays and not airports and station_list is None and any(map(_is_noaa, files)):
        log.warning(
            "Any station of %s with a USW id is left out of NOAA's files: put NOAA's "
            "ghcnd-stations.txt beside them to include those.",
            state.upper(),
        )
    return Panel(**arrays) if arrays else None


def _is_noaa(path: Path) -> bool:
    return "ghcn" in path.name.lower() or ".dly" in path.name


def _may_hold(name: str, state: str) -> bool:
    """Whether a file of this name may hold daily records of the state."""
    name, code = name.lower(), state_code(state)
    daily = rf"(us\.txt|state{code}_\w+\.txt|(?!usc00(?!{code})).*\.dly)(\.gz)?"
    return name.endswith(ARCHIVE_SUFFIXES) or re.fullmatch(daily, name) is not None


def _parse(files: list[Path], state: str, prefixes: tuple[str, ...]) -> Iterator[Months]:
    for path in files:
        for member in members(path, lambda name: _may_hold(name, state)):
            if not member.name.lower().endswith(ARCHIVE_SUFFIXES):
                encoded = tuple(prefix.encode() for prefix in prefixes)
                yield ushcn_daily.parse(member.content, member.source, encoded)


def _assemble(parts: list[Months]) -> dict[str, Array]:
    if not any(len(part.station) for part in parts):
        return {}
    lines = Months(*map(np.concatenate, zip(*parts, strict=True)))
    written, written_of = np.unique(lines.station, return_inverse=True)
    stations, coop_of = np.unique([_coop_id(name) for name in written], return_inverse=True)
    days = np.arange(lines.month.min(), lines.month.max() + 1, dtype="datetime64[D]")
    first_day = (lines.month.astype("datetime64[D]") - days[0]).astype(int)
    values = np.full((len(stations), len(days), len(ELEMENTS)), np.nan, np.float32)
    station = coop_of[written_of]
    for day, column in enumerate(lines.values.T):  # a day at a time keeps the index arrays small
        seen = np.flatnonzero(~np.isnan(column))
        values[station[seen], first_day[seen] + day, lines.element[seen]] = column[seen]
    return Panel(stations, days, values)._asdict()


def _coop_id(name: str) -> str:
    return _COOP_OF_USW.get(name[6:], name) if name.startswith("USW") else name[-6:]
