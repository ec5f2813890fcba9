"""Times that are slips, such as a wrong year or a placeholder."""

import numpy as np

from datamodules.arrays import Array
from datamodules.table.parse.times import Times
from datamodules.table.sheet import Sheet, with_ids

FEWEST_ROWS = 50  # for any to be judged a slip
FAR = 50  # times the gap between a slip's neighbours


def find_strays(sheet: Sheet, times: Times, streams: Array) -> tuple[tuple[int, ...], list[str]]:
    """The rows to leave out, and a note that names the first. `streams` [N] groups the rows."""
    if len(times.values) < FEWEST_ROWS or times.clock.kind != "dates":
        return (), []
    rows = np.union1d(_beyond_the_table(times.values), _out_of_line(times.values, streams))
    if not len(rows):
        return (), []
    note = f"Left out {len(rows):,} rows whose date is far from all the others. Is it mistyped?"
    first = f"{sheet.place(rows[0])}, {times.clock.written(times.values[rows[:1]])[0]}"
    return tuple(rows.tolist()), [with_ids(note, [first], "The first")]


def _beyond_the_table(times: Array) -> Array:
    """Rare rows at one time, which lies further from all others than those lie apart."""
    found, some = np.zeros(len(times), bool), times[:: len(times) // 1000 + 1]
    for end in (times.min(), times.max()):
        at_end = times == end
        is_rare = np.count_nonzero(at_end) <= max(len(times) // 100, 1)
        if is_rare and np.ptp(some[some != end]) < np.abs(some[some != end] - end).min():
            low = times.min(where=~at_end, initial=np.inf)
            high = times.max(where=~at_end, initial=-np.inf)
            if max(low - end, end - high) > high - low and len(np.unique(times)) >= FEWEST_ROWS:
                found |= at_end
    return np.flatnonzero(found)


def _out_of_line(times: Array, streams: Array) -> Array:
    """In a file that is in order otherwise, rows that leap beyond their series and back."""
    goes_on = streams[1:] == streams[:-1]
    if np.count_nonzero(goes_on) < FEWEST_ROWS + len(times) / 4:
        return np.empty(0, int)
    steps = np.diff(times)
    forward, backward = (np.count_nonzero(goes_on & way) for way in (steps > 0, steps < 0))
    if not 0 < min(forward, backward) <= max(forward, backward) / FEWEST_ROWS:
        return np.empty(0, int)
    before, after = steps[:-1], steps[1:]
    usual = np.maximum(np.abs(before + after), np.median(np.abs(steps[goes_on])))
    leaps = goes_on[1:] & goes_on[:-1] & (before * after < 0) & (np.abs(before) > FAR * usual)
    rows = np.flatnonzero(leaps) + 1
    lowest, highest = np.full((2, streams.max() + 1), [[np.inf], [-np.inf]])
    np.minimum.at(lowest, np.delete(streams, rows), np.delete(times, rows))
    np.maximum.at(highest, np.delete(streams, rows), np.delete(times, rows))
    beyond: Array = rows[
        (times[rows] < lowest[streams[rows]]) | (times[rows] > highest[streams[rows]])
    ]
    return beyond
