"""Figures of one leaderboard's scores and costs."""

from collections.abc import Iterator

import numpy as np
from matplotlib.ticker import MaxNLocator

from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.statistics import grouped
from benchmark.report.figure import (
    Figure,
    canvas,
    legend,
    line_styles,
    logarithmic_x,
    mean,
    score_axis,
    scored,
    short,
)

MOST_LOGGED = 12
# What the runner itself puts in a curve, beside the validation metrics.
CURVE_KEYS = "epoch train_loss val_scored seconds timed_samples timed_seconds peak_memory_mb"
CURVE_KEYS += " timed_steps waited_seconds"


def score_against_cost(board: Leaderboard) -> Iterator[Figure]:
    """What each model's score took to train."""
    headline = board.cell.headline
    standings = [each for each in scored(board) if each.first.train_seconds is not None]
    floors = [each for each in standings if each.floor]
    # The weaker floors would squeeze the models into a line.
    last = max((standings.index(s) for s in standings if s not in floors[1:]), default=0)
    shown = standings if len(floors) == len(standings) else standings[: last + 1]
    if not shown:
        return
    drawing, ((axes,),) = canvas()
    look, handles = line_styles(each.name for each in standings), {}
    for each in shown:
        score = each.spread(headline)
        assert score is not None
        handles[each.label] = axes.errorbar(
            max(mean(each.by_machine()[0], "train_seconds"), 0.01),
            score.mean,
            score.deviation,
            linestyle="",
            markerfacecolor="white" if each.floor else None,
            **look[each.name],
        )[0]
    if floors:
        axes.axhline(mean(floors[0], headline), color="0.5", linestyle="--", linewidth=1, zorder=1)
    axes.set(xlabel="training seconds", ylabel=score_axis(board))
    logarithmic_x(axes)
    if (span := axes.get_xlim())[1] < 10 * span[0]:  # or it might hold no labelled tick
        axes.set_xlim(span[0] / 3.2, span[1] * 3.2)
    legend(drawing, handles)
    caption = "Mean ± deviation over seeds. Floors are hollow, and the dashed line is the best one."
    if left_out := ", ".join(each.name for each in standings[len(shown) :]):
        caption += f" Worse than all of these, and left out: {left_out}."
    yield Figure("Score against training cost", caption, drawing)


def learning_curves(board: Leaderboard) -> Iterator[Figure]:
    """The validation score after each epoch."""
    key, standings = f"val_{board.cell.headline}", scored(board)
    look, handles, ends = line_styles(each.name for each in standings), {}, []
    drawing, ((axes,),) = canvas()
    for each in (each for each in standings if each.trained):
        for curve in filter(None, (run.folder.curve() for run in each.runs)):
            scores = [epoch.get(key, np.nan) for epoch in curve]
            style = look[each.name] | {"linewidth": 1, "markersize": 3, "alpha": 0.8}
            (handles[each.name],) = axes.plot(range(1, len(scores) + 1), scores, **style)
            ends += scores[len(scores) // 4 :]
    if not handles:
        return
    if floor := next((each for each in standings if each.floor), None):
        ends.append(mean(floor, key))
        handles[floor.label] = axes.axhline(ends[-1], color="0.5", linestyle="--", linewidth=1)
    if (margin := (np.nanmax(ends) - np.nanmin(ends)) / 5) > 0:
        axes.set_ylim(np.nanmin(ends) - margin, np.nanmax(ends) + margin)
    axes.set(xlabel="epoch", ylabel=score_axis(board, "validation"))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(drawing, handles)
    caption = "A line for each seed. The first epochs may lie off the scale."
    yield Figure("Learning curves", caption, drawing)


def logged_values(board: Leaderboard) -> Iterator[Figure]:
    """What models and callbacks gave `self.log`, after each epoch of the first seed."""
    standings = scored(board)
    curves = {each.name: each.first_seed.folder.curve() for each in standings if each.trained}
    ours = {
        *CURVE_KEYS.split(),
        *(f"val_{key}" for each in standings for key in each.first.metrics),
    }
    keys = dict.fromkeys(key for curve in curves.values() for epoch in curve for key in epoch)
    logged = [key for key in keys if key not in ours][:MOST_LOGGED]
    if not logged:
        return
    drawing, panels = canvas(len(logged), 1, 0.8 + 1.3 * len(logged), sharex=True)
    look, handles = line_styles(each.name for each in standings), {}
    for (axes,), key in zip(panels, logged, strict=True):
        for name, curve in curves.items():
            if points := [(epoch["epoch"] + 1, epoch[key]) for epoch in curve if key in epoch]:
                style = look[name] | {"linewidth": 1, "markersize": 3}
                (handles[name],) = axes.plot(*zip(*points, strict=True), **style)
        axes.set_title(short(key), loc="left")
    axes.set_xlabel("epoch")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(drawing, handles)
    caption = f"Each model's first seed. The curve's file has any beyond these {len(logged)}."
    yield Figure("Logged by models and callbacks", caption, drawing)


def hardware_costs(board: Leaderboard) -> Iterator[Figure]:
    """Throughput and memory, for each model on each device and strategy."""
    own = [each for each in board.standings if each.trained and each.first.origin == "run"]
    trained = [on for each in own for on in each.by_machine()]
    if not trained:
        return
    models, look = (
        grouped(trained, lambda each: each.name),
        line_styles(s.hardware(board.machines) for s in trained),
    )
    height = 1.3 + 0.16 * len(look) + 0.17 * len(models) * (len(look) + 0.4)
    drawing, (panels,) = canvas(1, 2, min(max(height, 2.2), 30), sharey=True)
    handles, thickness = {}, 0.8 / len(look)
    for axes, key in zip(panels, ("samples_per_second", "peak_memory_mb"), strict=True):
        for row, alike in enumerate(models):
            for each in alike:
                hardware = each.hardware(board.machines)
                at = row + (list(look).index(hardware) + 0.5) * thickness - 0.4
                colour = look[hardware]["color"]
                handles[hardware] = axes.barh(at, mean(each, key), thickness, color=colour)
        axes.grid(False, axis="y")
    panels[0].set_yticks(range(len(models)), [short(alike[0].name) for alike in models])
    panels[0].set(xlabel="training samples a second", ylim=(len(models) - 0.5, -0.5))
    panels[1].set(xlabel="peak memory of a process, MB")
    legend(drawing, handles, "outside upper center")
    yield Figure("Throughput and memory", "By device and strategy, as means over seeds.", drawing)
