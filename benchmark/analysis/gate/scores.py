"""Scores against their baseline, with tolerances from their spread over seeds."""

import math
from collections.abc import Iterator

from benchmark.analysis.gate.baseline import Entry, Expected
from benchmark.analysis.gate.lines import Comparison, Line, judged
from benchmark.analysis.standing import COSTS
from benchmark.analysis.statistics import spread
from benchmark.store.results import Result
from datamodules.errors import InputError

DEVIATIONS = 5  # a tolerance is this many deviations over seeds,
LEAST_SHARE = 0.01  # and at least this share of the mean, for other hardware's rounding,
ONE_SEED_SHARE = 0.05  # or this share when one seed gives no deviation
# Against the same seeds only rounding differs. measurements/rounding.py shows how far it goes.
PAIRED_DEVIATIONS = 0.5
# A run may move this many times as far as one other CPU moved it. A third moved it 150 times.
AMPLIFICATION = 1000
RATES = ("samples_per_second", "predictions_per_second")  # the costs of which more is better


def expected_of(results: list[Result], metric: str, guessed: bool) -> Expected:
    """A metric's baseline. With `guessed`, there was only one seed."""
    values = values_of(results, metric)
    mean, deviation = spread(values)
    least = abs(mean) * LEAST_SHARE
    loose = abs(mean) * ONE_SEED_SHARE if guessed else max(DEVIATIONS * (deviation or 0), least)
    tight = max(PAIRED_DEVIATIONS * (deviation or 0), least)
    by_seed = {
        result.cell.settings.seed: float(f"{value:.6g}")
        for result, value in zip(results, values, strict=True)
        if _pairable(result) and metric not in COSTS
    }
    return Expected(
        mean=float(f"{mean:.6g}"),
        tolerance=float(f"{loose:.3g}"),
        by_seed=dict(sorted(by_seed.items())),
        paired_tolerance=float(f"{tight:.3g}") if by_seed else None,
    )


def compare_scores(entry: Entry, results: list[Result]) -> Iterator[Line]:
    """Runs of the baseline's own seeds against those seeds, and any others against its mean."""
    for metric, expected in entry.metrics.items():
        paired = [r for r in results if _pairable(r) and r.cell.settings.seed in expected.by_seed]
        others = results
        if paired and expected.paired_tolerance is not None:
            then = spread([expected.by_seed[result.cell.settings.seed] for result in paired]).mean
            yield _judged(entry, metric, paired, "paired", then, expected.paired_tolerance)
            others = [result for result in results if result not in paired]
        if others:
            yield _judged(entry, metric, others, "unpaired", expected.mean, expected.tolerance)


def allow_for_rounding(entry: Entry, results: list[Result]) -> None:
    """Widen the paired tolerances by how far other CPU kernels have moved these runs.

    Some training amplifies rounding so much that its seeds cannot be paired at all.
    """
    moves = [
        abs(now / then - 1) if then else abs(now)
        for metric, expected in entry.metrics.items()
        for result, now in zip(results, values_of(results, metric), strict=True)
        if (then := expected.by_seed.get(result.cell.settings.seed)) is not None
    ]
    if not moves or not all(map(math.isfinite, moves)):
        names = " ".join(entry.names).strip()
        raise InputError(f"--rounding has no finished run of {names} with one of the seeds.")
    for expected in (each for each in entry.metrics.values() if each.by_seed):
        needed = AMPLIFICATION * max(moves) * abs(expected.mean)
        widened = float(f"{max(expected.paired_tolerance or 0, needed):.3g}")
        expected.paired_tolerance = widened if widened <= expected.tolerance else None


def values_of(results: list[Result], key: str) -> list[float]:
    """A metric or a cost of each run; NaN where it has none."""
    values = (getattr(r, key) if key in COSTS else r.metrics.get(key) for r in results)
    return [math.nan if value is None else value for value in values]


def _pairable(result: Result) -> bool:
    """A GPU draws other random numbers from the same seed."""
    return result.cell.settings.accelerator == "cpu"


def _judged(
    entry: Entry, key: str, results: list[Result], how: str, then: float, tolerance: float
) -> Line:
    now = spread(values_of(results, key)).mean
    loss = then - now if key in RATES else results[0].cell.metric(key).as_loss(now - then)
    return judged(entry, Comparison(key, f"{len(results)} {how}", then, now, tolerance), loss)
