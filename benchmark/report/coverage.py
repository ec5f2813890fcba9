"""The calibration of predicted distributions of values."""

from collections.abc import Iterator

import numpy as np

from benchmark.analysis.leaderboard import Leaderboard, Standing
from benchmark.report.figure import Figure, canvas, legend, line_styles, scored

_PREFIX = "coverage/"


def interval_coverage(board: Leaderboard) -> Iterator[Figure]:
    """The share of the targets that each central interval holds, against what it should."""
    standings = scored(board)
    curves = [(each, curve) for each in standings if (curve := _coverage(each))]
    if not curves:
        return
    drawing, ((axes,),) = canvas()
    look, handles = line_styles(each.name for each in standings), {}
    for each, curve in curves:
        line = {"linestyle": "--" if each.floor else "-", "linewidth": 1, "markersize": 3}
        (handles[each.label],) = axes.plot(
            list(curve), list(curve.values()), **line, **look[each.name]
        )
    axes.plot([0, 100], [0, 100], color="0.7", linewidth=0.8, zorder=1)
    axes.set(xlabel="central interval, %", ylabel="test targets within it, %")
    legend(drawing, handles)
    caption = (
        "Means over seeds. Below the diagonal the intervals are too narrow. Where many targets are "
        "equal, as on dry days, a right interval holds more than its share."
    )
    yield Figure("Calibration of intervals", caption, drawing)


def _coverage(standing: Standing) -> dict[int, float]:
    results = standing.results
    keys = [key for key in results[0].details if key.startswith(_PREFIX)]
    weights = [result.scored or 1 for result in results]
    return {
        int(key.removeprefix(_PREFIX)): 100 * float(np.average(shares, weights=weights))
        for key in keys
        if (shares := [share for r in results if (share := r.details.get(key)) is not None])
        and len(shares) == len(results)
    }
