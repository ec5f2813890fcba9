"""Figures of the scores that `--by` breaks down."""

from collections.abc import Iterator

import numpy as np

from benchmark.analysis.breakdowns import HORIZON, VARIABLE, Breakdown, breakdowns
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.report.figure import Figure, canvas, legend, line_styles, score_axis, scored, short

MOST_TICKS = 24


def scores_in_groups(board: Leaderboard) -> Iterator[Figure]:
    """One for each table of `--by` that has any score."""
    return (_drawn(board, found) for found in breakdowns(board) if found.rows)


def _drawn(board: Leaderboard, found: Breakdown) -> Figure:
    drawing, ((axes,),) = canvas()
    look, handles, ordered = (
        line_styles(each.name for each in scored(board)),
        {},
        found.by == HORIZON,
    )
    places = np.arange(len(found.groups))
    for number, (standing, scores) in enumerate(found.rows):
        shown = [at for at, group in enumerate(found.groups) if group in scores]
        spreads = [scores[found.groups[at]] for at in shown]
        beside = 0 if ordered else 0.6 * ((number + 0.5) / len(found.rows) - 0.5)
        handles[standing.label] = axes.errorbar(
            places[shown] + beside,
            [each.mean for each in spreads],
            [each.deviation or 0 for each in spreads],
            linestyle=("--" if standing.floor else "-") if ordered else "",
            linewidth=1,
            markersize=3 if ordered else 4,
            **look.get(standing.name, {}),
        )[0]
    ticks = places[:: -(-len(places) // MOST_TICKS)]
    names = [short(found.groups[at]) for at in ticks]
    slant = {"rotation": 45, "ha": "right"} if sum(map(len, names)) > 40 else {}
    axes.set_xticks(ticks, names, **slant)
    axes.set_xlabel("steps ahead" if ordered else short(found.by))
    axes.set_ylabel(score_axis(board, metric=found.metric))
    legend(drawing, handles)
    title = f"{board.style.name(found.metric)} by {found.by}"
    private = found.by not in (HORIZON, VARIABLE)  # a category may hold a single person
    return Figure(title, "Mean ± deviation over seeds.", drawing, private)
