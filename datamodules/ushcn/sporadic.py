"""`ushcn-sporadic`: GRU-ODE-Bayes' thinned USHCN file, under the two protocols in use."""

import hashlib
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from datamodules.archives import members
from datamodules.arrays import Array
from datamodules.base import DataModule, Loaded
from datamodules.download import Remote
from datamodules.errors import InputError
from datamodules.formats.ushcn_sporadic import VALUES, SporadicRows, parse_sporadic
from datamodules.info import DataInfo, Folding, Scaling
from datamodules.samples import Samples, Spans, Splits, Track
from datamodules.windowing import cycles

NAME = "small_chunked_sporadic.csv"
CHECKSUM = "sha256:671eb8d121522e98891c84197742a6c9e9bb5015e42b328a93ebdf2cfd393ecf"
FOLDER = "https://raw.githubusercontent.com/edebrouwer/gru_ode_bayes/master/gru_ode_bayes/datasets"
REMOTE = Remote(NAME, (f"{FOLDER}/Climate/{NAME}",), CHECKSUM)

LAST_CONTEXT_TIME, NEXT_ROWS = 150, 3
CONTEXT_MONTHS, MONTHS = 24, 48
STATION_GAP = 1000  # above any time, so that station × gap + time is sorted


class SporadicUSHCN(DataModule):
    """Four years of five weather variables at USHCN stations, with 5 % of the readings kept.

    Both protocols split by station and leave the values as the file has them.

    Args:
        protocol: `grafiti`: three years predict a station's next three rows, models are told
            which channels are asked for, and `mse` pools all targets. `t-patchgnn`: 24 months
            predict the next, in 24 windows a station, and `mse_macro` averages the channels.
        fold: Which of the `grafiti` protocol's five random splits.
    """

    public = True

    def __init__(
        self,
        *,
        protocol: Literal["grafiti", "t-patchgnn"] = "grafiti",
        fold: Annotated[int, Field(ge=0, le=4)] = 0,
        scaling: Scaling = "none",
        **shared: Any,
    ) -> None:
        super().__init__(scaling=scaling, **shared)
        if fold and protocol != "grafiti":
            raise InputError(f"data.fold={fold}: the {protocol} protocol has one split only.")
        self.protocol, self.fold = protocol, fold

    def load(self) -> Loaded:
        path = self.locator.find("ushcn", REMOTE, f"{NAME}.gz")[0]
        file = next(members(path))
        readings, checksum = parse_sporadic(file), hashlib.sha256(file.content).hexdigest()
        stations, rank = np.unique(readings.stations, return_inverse=True)
        if self.protocol == "grafiti":
            samples = _next_rows(readings, stations, rank)
            parts = grafiti_split(stations, self.fold, 432 + self.split_seed)
        else:
            samples = _next_month(readings, stations, rank)
            parts = t_patchgnn_split(stations, 42 + self.split_seed)
        other_file = f"{NAME} is not the publisher's file, so published figures do not apply."
        info = DataInfo(
            task="forecast",
            channels=tuple(VALUES),
            season=50 if self.protocol == "grafiti" else 12,
            headline="mse" if self.protocol == "grafiti" else "mse_macro",
            extra_metrics=("macro",),
            folding=Folding(count=5, overlap=0.1) if self.protocol == "grafiti" else None,
            checksum=f"sha256:{checksum}",
            notes=() if CHECKSUM.endswith(checksum) else (other_file,),
        )
        rows = (np.flatnonzero(np.isin(samples.units, part)) for part in parts)
        return Loaded(Splits(*map(samples.take, rows)), info)


def grafiti_split(stations: Array, fold: int, seed: int = 432) -> list[Array]:
    """Training, validation and test stations. The folds are successive draws, so they overlap."""
    rng = np.random.RandomState(seed)
    for _ in range(fold + 1):
        test, rest = np.split(rng.permutation(stations), [-(-len(stations) // 10)])
        val, train = np.split(rng.permutation(rest), [-(-len(rest) // 5)])
    return [train, val, test]


def t_patchgnn_split(stations: Array, seed: int = 42) -> list[Array]:
    """Training, validation and test stations, 60/20/20."""
    shuffled = np.random.RandomState(seed).permutation(stations)
    test, rest = np.split(shuffled, [-(-len(stations) // 5)])
    return [*np.split(rest, [len(rest) * 3 // 4]), test]


def _next_rows(readings: SporadicRows, stations: Array, rank: Array) -> Samples:
    track, each = Track(readings.times, readings.values), np.arange(len(stations))
    start, end = np.searchsorted(rank, each), np.searchsorted(rank, each, "right")
    clock = rank * STATION_GAP + readings.times
    cut = np.searchsorted(clock, each * STATION_GAP + LAST_CONTEXT_TIME, "right")
    targets = Spans(track, cut, np.minimum(end - cut, NEXT_ROWS))
    return Samples(Spans(track, start, cut - start), targets, stations, tells_asked=True)


def _next_month(readings: SporadicRows, stations: Array, rank: Array) -> Samples:
    # Single precision, as in the authors' code: it decides the month of a row on a boundary.
    months = (readings.times.astype(np.float32) * np.float32(MONTHS / 200)).astype(np.float64)
    # Their models see absolute time, and with it the season.
    track = Track(months, readings.values, cycles(months / 12))
    station, first = np.divmod(np.arange(len(stations) * CONTEXT_MONTHS), CONTEXT_MONTHS)
    is_last = first == MONTHS - CONTEXT_MONTHS - 1  # it also takes the rows at month 48
    start, cut, end = (
        np.searchsorted(rank * STATION_GAP + months, station * STATION_GAP + first + offset)
        for offset in (0, CONTEXT_MONTHS, CONTEXT_MONTHS + 1 + is_last)
    )
    inputs, targets = Spans(track, start, cut - start), Spans(track, cut, end - cut)
    return Samples(inputs, targets, stations[station], origin=first.astype(np.float64))
