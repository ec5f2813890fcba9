"""The lines of the gate's summary."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from benchmark.analysis.formats import TextTable
from benchmark.analysis.gate.baseline import Subject

OK, SKIPPED = "ok", "skipped: other data files than the baseline's"
COLUMNS = ["data", "model", "verdict", "metric", "seeds", "baseline", "now", "change", "tolerance"]


class Comparison(NamedTuple):
    """One figure, in the baseline and now."""

    metric: str
    seeds: str  # how many and whether paired, or the kind of cost
    baseline: float
    now: float
    tolerance: float

    @property
    def change(self) -> float:
        """In per cent of the baseline; NaN if that is 0."""
        return 100 * (self.now - self.baseline) / abs(self.baseline or math.nan)

    def cells(self) -> list[str]:
        then, now, tolerance = (f"{v:.5g}" for v in (self.baseline, self.now, self.tolerance))
        change = f"{self.change:+z.1f} %" if math.isfinite(self.change) else ""
        return [self.metric, self.seeds, then, now, change, tolerance]


class Line(NamedTuple):
    """A verdict on one figure, or on a whole entry."""

    names: list[str]
    verdict: str
    fails: bool
    comparison: Comparison | None = None
    of_cost: bool = False


def judged(subject: Subject, comparison: Comparison, loss: float, of_cost: bool = False) -> Line:
    """`loss` is the change, with the sign that makes a rise worse."""
    verdict, fails = OK, False
    if not math.isfinite(comparison.now):
        verdict, fails = "FAIL: NaN or absent", True
    elif loss > comparison.tolerance:
        verdict, fails = "FAIL: costlier" if of_cost else "FAIL: worse", True
    elif -loss > comparison.tolerance:
        leak = "suspiciously better: look for a leak, then --update"
        verdict = "cheaper: keep that with --update" if of_cost else leak
    return Line(subject.names, verdict, fails, comparison, of_cost)


def summary(lines: list[Line], notes: Sequence[str] = ()) -> TextTable:
    """The lines as a table, fit for a CI job's summary. Costs that have held are only counted."""
    failures = [line for line in lines if line.fails]
    skipped = sum(line.verdict == SKIPPED for line in lines)
    if failures:
        outcome = f"{len(failures)} of {len(lines)} checks failed"
    elif not skipped:
        outcome = "passed"
    elif any(line.comparison for line in lines):
        outcome = f"passed, with {skipped} entries skipped"
    else:
        outcome = "skipped, as the baseline was made from other data files"
    shown = [line for line in lines if not (line.of_cost and line.verdict == OK)]
    if held := len(lines) - len(shown):
        notes = [f"{held} costs are within their tolerances, and are not listed.", *notes]
    rows = [
        [*line.names, line.verdict, *(line.comparison.cells() if line.comparison else [""] * 6)]
        for line in shown
    ]
    return TextTable(f"Regression gate: {outcome}", COLUMNS, rows, notes, text_columns=5)
