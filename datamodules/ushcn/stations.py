"""One state's stations as a panel of calendar days, from whichever files are at hand."""

import hashlib
import logging
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from datamodules.archives import ARCHIVE_SUFFIXES, members
from datamodules.arrays import Array
from datamodules.cache import cached_arrays, content_key
from datamodules.errors import DataMissingError, InputError, unknown
from datamodules.finding import Locator, UnreachableError
from datamodules.formats import ushcn_daily
from datamodules.formats.ushcn_daily import ELEMENTS, Months
from datamodules.ushcn import sources

log = logging.getLogger(__name__)

FOLDER = "ushcn"
PINNED_FOLDER = "ushcn-pinned"  # apart, so that a broken-off download is never taken for a state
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


class Panel(NamedTuple):
    """Every station of a state on one grid of days."""

    stations: Array  # [S] COOP ids, ascending
    days: Array  # [N] datetime64[D]
    values: Array  # [S, N, 5] in the order of ELEMENTS and CDIAC's units, NaN where missing
    checksum: str | None = None  # of the files that hold the stations, however they are packed

    def years(self, first: int | None, last: int | None) -> "Panel":
        """The panel from 1 January of `first` to 31 December of `last`, padded as needed.

        None stands for the beginning or the end of the record.
        """
        start = self.days[0] if first is None else f"{first:04d}"
        end = self.days[-1] + 1 if last is None else f"{last + 1:04d}"
        days = np.arange(np.datetime64(start, "D"), np.datetime64(end, "D"))
        values = np.full((len(self.stations), len(days), len(ELEMENTS)), np.nan, np.float32)
        values[:, np.isin(days, self.days)] = self.values[:, np.isin(self.days, days)]
        return self._replace(days=days, values=values)


class _Part(NamedTuple):
    lines: Months
    digest: bytes  # of the file that they are from


def state_code(state: str) -> str:
    """The two digits of a state's postal abbreviation."""
    if state.upper() not in STATE_CODES:
        raise unknown("data.state", state, STATE_CODES)
    return STATE_CODES[state.upper()]


def find_state(locator: Locator, state: str) -> Panel:
    """A state's panel from the data directory, the cache or a download, in that order."""
    name = f"state{state_code(state)}_{state.upper()}.txt"
    for place in locator.folders(FOLDER):
        files = sorted(path for path in place.rglob("*") if path.is_file() and path.name[0] != ".")
        listed = next((path for path in files if path.name.startswith("ghcnd-stations")), None)
        own = [path for path in files if path.name.removesuffix(".gz") == name]
        for candidates in (own[:1], [path for path in files if _may_hold(path.name, state)]):
            if candidates and (panel := read_state(candidates, state, listed)):
                return panel
    files = _pinned_files(locator, state) or [_published_file(locator, name)]
    if panel := read_state(files, state):
        return panel
    raise InputError(f"{files[0]} holds no station of {state.upper()}.")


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
    key = content_key(files, ushcn_daily.VERSION, prefixes, Panel._fields)
    arrays = cached_arrays(FOLDER, key, lambda: _assemble(list(_parse(files, state, prefixes))))
    if arrays and not airports and station_list is None and any(map(_is_noaa, files)):
        log.warning(
            "Any station of %s with a USW id is left out of NOAA's files: put NOAA's "
            "ghcnd-stations.txt beside them to include those.",
            state.upper(),
        )
    if not arrays:
        return None
    return Panel(arrays["stations"], arrays["days"], arrays["values"], str(arrays["checksum"]))


def _pinned_files(locator: Locator, state: str) -> list[Path]:
    """All of the state's pinned station files, or none."""
    remotes = [
        remote
        for remote in sources.pinned_stations()
        if _coop_id(remote.name.removesuffix(".dly")).startswith(state_code(state))
    ]
    try:
        return [locator.find(PINNED_FOLDER, remote)[0] for remote in remotes]
    except UnreachableError:
        raise
    except DataMissingError as error:
        if not locator.offline:
            log.warning(
                "%s Trying the publisher's records, on which scores differ from the shipped ones.",
                str(error).splitlines()[0],
            )
        return []


def _published_file(locator: Locator, name: str) -> Path:
    """The state's file, or else the much larger archive of all states."""
    try:
        return locator.fetch(FOLDER, sources.state_file(name))
    except DataMissingError:
        return locator.fetch(FOLDER, sources.PUBLISHED)


def _is_noaa(path: Path) -> bool:
    return "ghcn" in path.name.lower() or ".dly" in path.name


def _may_hold(name: str, state: str) -> bool:
    """Whether a file of this name may hold daily records of the state."""
    name, code = name.lower(), state_code(state)
    daily = rf"(us\.txt|state{code}_\w+\.txt|(?!usc00(?!{code})).*\.dly)(\.gz)?"
    return name.endswith(ARCHIVE_SUFFIXES) or re.fullmatch(daily, name) is not None


def _parse(files: list[Path], state: str, prefixes: tuple[str, ...]) -> Iterator[_Part]:
    for path in files:
        for member in members(path, lambda name: _may_hold(name, state)):
            if not member.name.lower().endswith(ARCHIVE_SUFFIXES):
                encoded = tuple(prefix.encode() for prefix in prefixes)
                lines = ushcn_daily.parse(member.content, member.source, encoded)
                if len(lines.station):
                    yield _Part(lines, hashlib.sha256(member.content).digest())


def _assemble(parts: list[_Part]) -> dict[str, Array]:
    if not parts:
        return {}
    lines = Months(*map(np.concatenate, zip(*(part.lines for part in parts), strict=True)))
    written, written_of = np.unique(lines.station, return_inverse=True)
    stations, coop_of = np.unique([_coop_id(name) for name in written], return_inverse=True)
    days = np.arange(lines.month.min(), lines.month.max() + 1, dtype="datetime64[D]")
    first_day = (lines.month.astype("datetime64[D]") - days[0]).astype(int)
    values = np.full((len(stations), len(days), len(ELEMENTS)), np.nan, np.float32)
    station = coop_of[written_of]
    for day, column in enumerate(lines.values.T):  # a day at a time keeps the index arrays small
        seen = np.flatnonzero(~np.isnan(column))
        values[station[seen], first_day[seen] + day, lines.element[seen]] = column[seen]
    digest = hashlib.sha256(b"".join(sorted({part.digest for part in parts})))
    checksum = np.array(f"sha256:{digest.hexdigest()}")
    return {"stations": stations, "days": days, "values": values, "checksum": checksum}


def _coop_id(name: str) -> str:
    return _COOP_OF_USW.get(name[6:], name) if name.startswith("USW") else name[-6:]
