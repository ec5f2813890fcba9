"""What `check --cost` compares: counts on any machine, and times on the baseline's own."""

import statistics
from collections.abc import Iterator

from benchmark.analysis.gate.baseline import Entry, Time
from benchmark.analysis.gate.lines import Comparison, Line, judged
from benchmark.store.results import Result

COUNT_SHARE = 0.1  # a count may rise by this much, which allows for a solver's adaptive steps
# A time may rise by this share of itself, these spreads and this many milliseconds. A program on
# the other half of a core can double a time without ever making the run wait.
TIME_SHARE, TIME_SPREADS, TIME_MS = 1.0, 3, 1.0


def counts_of(results: list[Result]) -> dict[str, int]:
    """The median of each count over the seeds that have it."""
    each = [{"parameters": result.parameters or 0} | result.counts for result in results]
    keys = dict.fromkeys(key for counts in each for key in counts)
    return {k: statistics.median_low(counts[k] for counts in each if k in counts) for k in keys}


def times_of(results: list[Result]) -> dict[str, dict[str, Time]]:
    """By machine, the times that have a spread and that were taken undisturbed."""
    quiet = [result for result in results if not (result.busy_host or result.shared_device)]
    times: dict[str, dict[str, Time]] = {}
    for machine in dict.fromkeys(result.machine for result in quiet):
        rows = [result.row() for result in quiet if result.machine == machine]
        for key in ("step_ms", "predict_ms"):
            if pairs := [(row[key], row[f"{key}_spread"]) for row in rows if row[f"{key}_spread"]]:
                medians, spreads = zip(*pairs, strict=True)
                spread = max(*spreads, (max(medians) - min(medians)) / 2)
                median, spread = (float(f"{v:.3g}") for v in (statistics.median(medians), spread))
                times.setdefault(str(machine), {})[key] = Time(median=median, spread=spread)
    return times


def compare_costs(entry: Entry, results: list[Result]) -> Iterator[Line]:
    """A line for each count, and for each time that both sides took on one machine."""
    counts = counts_of(results)
    if not entry.counts:
        yield Line(entry.names, "FAIL: the baseline has no costs; write it again", True)
    for key, then in entry.counts.items():
        now = counts.get(key, float("nan"))
        yield _judged(entry, Comparison(key, "count", then, now, COUNT_SHARE * then))
    for machine, times in times_of(results).items():
        for key, before in entry.times.get(machine, {}).items():
            if after := times.get(key):
                noise = TIME_SPREADS * (before.spread + after.spread) + TIME_MS
                tolerance = TIME_SHARE * before.median + noise
                yield _judged(
                    entry, Comparison(key, "time", before.median, after.median, tolerance)
                )


def _judged(entry: Entry, comparison: Comparison) -> Line:
    return judged(entry, comparison, comparison.now - comparison.baseline, of_cost=True)
