"""Simulated stations in the CDIAC format, for a machine that has no data and no network."""

import gzip
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from datamodules.arrays import Array
from datamodules.cache import cached_file
from datamodules.formats.ushcn_daily import ELEMENTS, cdiac_line
from datamodules.ushcn.stations import Panel, read_state, state_code

VERSION = 1
STATIONS = 8
FIRST_YEAR, LAST_YEAR = 1951, 2000


def simulated_state(state: str) -> Panel:
    """Write a state file of simulated stations to the cache, and read it like a real one."""
    code = state_code(state)
    name = f"simulated/ushcn-{VERSION}/state{code}_{state.upper()}.txt.gz"
    panel = read_state([cached_file(name, lambda path: write_state_file(path, code))], state)
    assert panel is not None
    return panel


def write_state_file(path: Path, code: str) -> None:
    """A gzipped state file whose station ids begin with `code`."""
    path.write_bytes(gzip.compress("\n".join([*_lines(code), ""]).encode(), 1, mtime=0))


def _lines(code: str) -> Iterator[str]:
    rng = np.random.default_rng(int(code))
    days = np.arange(f"{FIRST_YEAR}", f"{LAST_YEAR + 1}", dtype="datetime64[D]")
    weather = _weather(days, rng)
    weather[rng.random(weather.shape) < 0.03] = np.nan
    months, starts = np.unique(days.astype("datetime64[M]"), return_index=True)
    for station in range(STATIONS):
        for month, values in zip(months, np.split(weather[:, station], starts[1:]), strict=True):
            if rng.random() < 0.02:  # the observer was away
                continue
            for element, column in zip(ELEMENTS, values.T, strict=True):
                if rng.random() > 0.05:
                    yield cdiac_line(f"{code}{9000 + station}", month, element, column)


def _weather(days: Array, rng: np.random.Generator) -> Array:
    """[N, S, 5]: seasons, persistent anomalies, wet spells, and snow that lies until it melts."""
    season = -np.cos(2 * np.pi * (days.astype(int) - 20) / 365.25)
    climate = rng.normal(46, 3, STATIONS)
    anomaly, depth, wet = np.zeros(STATIONS), np.zeros(STATIONS), np.zeros(STATIONS, bool)
    weather = np.empty((len(days), STATIONS, len(ELEMENTS)))
    for day, warmth in enumerate(season):
        regional, local = rng.normal(0, 5 - 1.5 * warmth), rng.normal(0, 2, STATIONS)
        anomaly = 0.7 * anomaly + regional + local
        mean = climate + 24 * warmth + anomaly
        wet = rng.random(STATIONS) < np.where(wet, 0.55, 0.28)
        rain = wet * rng.gamma(0.7, 40, STATIONS)
        snow = rain * (mean < 31)  # ten to one, which CDIAC's units make one to one
        depth = np.maximum(0.95 * depth + snow / 10 - 0.3 * np.maximum(mean - 32, 0), 0)
        swing = np.maximum(rng.normal(11 + 2 * warmth - 3 * wet, 2.5), 1)
        weather[day] = np.stack([rain, snow, depth, mean + swing, mean - swing], -1)
    return weather.round()
