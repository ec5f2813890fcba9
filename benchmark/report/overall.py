"""Figures over many data sets: mean ranks, skill, and the gaps from one model."""

from collections.abc import Iterator

import numpy as np

from benchmark.analysis.columns import labels_in, named_in, ranks_in
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.overall import rankings
from benchmark.analysis.summary import data_set_columns, heads
from benchmark.report.figure import Figure, canvas, logarithmic_x, short


def mean_ranks(boards: list[Leaderboard]) -> Iterator[Figure]:
    """How the models rank on average, as in the summary's table."""
    columns = data_set_columns(boards)
    if not (by_name := ranks_in(columns)):
        return
    names = sorted(by_name, key=lambda name: by_name[name].mean())
    ranks, rows = np.array([by_name[name] for name in names]), np.arange(len(names))
    drawing, ((axes,),) = canvas(height=min(1.0 + 0.22 * len(names), 30))
    axes.plot(ranks, rows, "|", color="0.6", markersize=8)
    axes.plot(ranks.mean(1), rows, "o")
    axes.set_yticks(rows, map(short, names))
    axes.set(xlabel="rank (1 is best)", ylim=(len(names) - 0.5, -0.5))
    caption = (
        f"Dots are means, and ticks the ranks in: {'; '.join(heads(columns))}. Where a model has "
        "no score, it is given the floor's. Ranks hide the size of a gap."
    )
    yield Figure(f"Mean rank over {len(columns)} tables", caption, drawing)


def skill_and_cost(boards: list[Leaderboard]) -> Iterator[Figure]:
    """Each model's skill with its interval, beside the arithmetic of its training step."""
    for ranking in rankings(data_set_columns(boards)):
        places, rows = ranking.places, np.arange(len(ranking.places))
        height = min(1.0 + 0.22 * len(places), 30)
        drawing, ((left, right),) = canvas(1, 2, height, sharey=True, width_ratios=(2, 1))
        mean, low, high = 100 * np.array([place.skill for place in places]).T
        left.errorbar(mean, rows, xerr=(mean - low, high - mean), fmt="o", linewidth=1)
        left.set_yticks(rows, [short(place.label) for place in places])
        left.set(xlabel="skill in % (higher is better)", ylim=(len(places) - 0.5, -0.5))
        flops = np.array([place.cost("step_flops") for place in places], float)
        right.plot(flops / 1e6, rows, "s", color="0.4", markersize=4)
        right.set_xlabel("MFLOP a step")
        if right.dataLim.x1 > 10 * right.dataLim.minposx:
            logarithmic_x(right)
        caption = (
            "Lines are 95 % intervals over the sources. They overlap even where a paired test "
            "tells two models apart. A model that takes no gradient steps has no square."
        )
        yield Figure(ranking.title, caption, drawing)


def gaps_from_named(boards: list[Leaderboard]) -> Iterator[Figure]:
    """Under `--against`, a box for each other model, as in Fig. 2 of the mGRN paper."""
    columns = data_set_columns(boards)
    if not (named := named_in(columns)):
        return
    gaps = {
        label: [
            100 * (theirs / own - 1)
            for column in columns
            if {label, named} <= column.scores.keys()
            and (theirs := column.error(label))
            and (own := column.error(named))
        ]
        for label in labels_in(columns)
        if label != named
    }
    names = sorted((name for name in gaps if len(gaps[name]) > 1), key=lambda n: np.median(gaps[n]))
    if not names:
        return
    drawing, ((axes,),) = canvas(height=min(1.0 + 0.3 * len(names), 30))
    boxes = [gaps[name] for name in names]
    axes.boxplot(boxes, orientation="horizontal", tick_labels=list(map(short, names)))
    axes.axvline(0, color="k", linestyle=":", linewidth=1)
    axes.set(xlabel=f"error above that of {short(named)}, in %", ylim=(len(names) + 0.5, 0.5))
    caption = f"Each box is over the tables that have both models. Above 0, {named} is ahead."
    yield Figure(f"Gaps from {named}", caption, drawing)
