"""Which problem a table poses: how to split it, where its series start, and what is known ahead."""

import numpy as np
import pandas as pd

from datamodules.table.dates import DAY
from datamodules.table.records import Records
from datamodules.table.sheet import key, listed

MANY_SERIES = 10  # from here on, each split can have series of its own
USUAL_HORIZON = 12
_TOP_ROWS = 200_000


def counts_from_start(records: Records) -> bool:
    """Whether times are each series' own, as hours since admission are: numbers from near 0."""
    if records.clock.kind == "dates" or records.clock.zero:
        return False
    first, last = records.times[records.starts], records.times[records.starts + records.lengths - 1]
    return bool(records.begins.min() <= np.median(last - first) and np.median(first + last) >= 0)


def shares_calendar(records: Records) -> bool:
    """Whether one series could tell what happens at the same time in another."""
    order = np.argsort(records.times[records.starts])
    starts, ends = records.starts[order], (records.starts + records.lengths)[order]
    latest = np.maximum.accumulate(records.times[ends - 1])
    if not (records.times[starts[1:]] <= latest[:-1]).any():
        return False
    return not counts_from_start(records) or _move_together(records)


def usual_start(records: Records, step: float | None) -> float | None:
    """The time at which all series start, or None if each starts with its first row."""
    if not counts_from_start(records):
        return None
    return step if step is not None and records.begins.min() == step else 0.0  # steps from 1 on


def usual_horizon(records: Records, by_date: bool) -> int:
    """Twelve steps, or as many as leave each split some windows."""
    spans = records.times[records.starts + records.lengths - 1] - records.times[records.starts]
    is_cut = by_date and (len(spans) < MANY_SERIES or np.median(spans) > np.ptp(records.times) / 3)
    fitting = int(np.median(records.lengths)) // (10 if is_cut else 3)
    return min(max(fitting, 1), USUAL_HORIZON)


def known_ahead(records: Records) -> list[str]:
    """The channels that go on after `y` has ended in every series. Other names get a warning."""
    if len(records.channels) < 2 or records.lengths.min() < 3:
        return []
    ends = records.starts + records.lengths
    given = ~np.isnan(records.values[np.concatenate([ends - 1, ends - 2])])
    names = np.array(records.channels, object)
    ahead, ended = list(names[given.all(0)]), list(names[~given.any(0)])
    if not ahead or not ended or len(ahead) + len(ended) < len(names):
        return []
    if [key(name) for name in ended] == ["y"]:
        return ahead
    if np.isnan(records.values[:_TOP_ROWS, ~given.any(0)]).mean() < 0.5:
        records.warnings.append(
            f"The last rows have {listed(ahead)} and lack {listed(ended)}. If the former are known "
            f"in advance, set data.known={','.join(ahead)}."
        )
    return []


def usual_cycles(records: Records, step: float | None) -> list[str]:
    """The periods that are longer than a step, and that the dates go through."""
    first, last = records.clock.wall(np.array([records.times.min(), records.times.max()]))
    after = records.clock.wall(np.array([records.times.min() + (step or 0)]))[0]
    days = {"day": 1, "week": 7, "year": 365}
    return [name for name, count in days.items() if after - first < count * DAY <= last - first]


def _move_together(records: Records) -> bool:
    """Whether series rise and fall at the same times, well beyond chance."""
    rises = pd.DataFrame(np.sign(np.diff(records.values[:_TOP_ROWS, :20], axis=0)), dtype=float)
    rises.loc[rises.index.isin(records.starts - 1)] = np.nan
    rises = (rises - rises.mean()) / rises.std()
    times = records.times[1:_TOP_ROWS]
    counts = rises.groupby(times).count()
    pairs = (counts * (counts - 1)).sum()
    products = (rises.groupby(times).sum() ** 2).sum() - (rises**2).sum()
    return bool((products / pairs > np.maximum(0.1, 5 * np.sqrt(2 / pairs.clip(1)))).any())
