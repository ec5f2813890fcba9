"""Figures of `imtsbench speed`."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure as Canvas

from benchmark.analysis.speed import TIMES, SpeedBoard
from benchmark.report.figure import Figure, canvas, legend, line_styles, logarithmic_x, short


def speed_figures(board: SpeedBoard) -> Iterator[Figure]:
    """The times on each machine, and with several machines their speed-ups."""
    caption = "The median, and the range of nine rounds in ten."
    yield Figure("Time by machine", caption, _drawing(board, speed_ups=False))
    if len(board.machines) > 1:
        caption = f"How many times as fast as {next(iter(board.machines.values()))}."
        yield Figure("Speed-up by machine", caption, _drawing(board, speed_ups=True))


def _drawing(board: SpeedBoard, speed_ups: bool) -> Canvas:
    cases, styles = board.cases, line_styles(board.machines.values())
    height = min(1.4 + 0.12 * len(cases) * (len(styles) + 1), 30)
    drawing, (panels,) = canvas(1, 2, max(height, 2.2), sharey=True)
    handles, thickness = {}, 0.8 / len(styles)
    for axes, (key, what) in zip(panels, TIMES.items(), strict=True):
        for place, (machine, name) in enumerate(board.machines.items()):
            rows = np.arange(len(cases)) + (place + 0.5) * thickness - 0.4
            figure = board.speed_up if speed_ups else board.value
            values = np.array([figure(case, machine, key) for case in cases], float)
            if speed_ups:
                handles[name] = axes.barh(rows, values, thickness, color=styles[name]["color"])
            else:
                spreads = np.array([figure(c, machine, f"{key}_spread") for c in cases], float)
                points = axes.errorbar(values, rows, xerr=spreads, linestyle="", **styles[name])
                handles[name] = points[0]
        if speed_ups:
            axes.axvline(1, color="0.5", linestyle="--", linewidth=1)
        elif axes.dataLim.x1 > 10 * axes.dataLim.minposx:
            logarithmic_x(axes)
        axes.set_xlabel(f"{'speed-up' if speed_ups else 'milliseconds'} of {what}")
        axes.grid(False, axis="y")
    panels[0].set_yticks(range(len(cases)), [short(str(case)) for case in cases])
    panels[0].set_ylim(len(cases) - 0.5, -0.5)
    legend(drawing, handles, "outside upper center")
    return drawing
