"""What all figures share. They are drawn without pyplot, and so without a display."""

import textwrap
from collections.abc import Iterable
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import NullFormatter

from benchmark.analysis.leaderboard import Leaderboard, Standing

STYLE: Any = {
    "text.parse_math": False,  # a dollar sign in a user's name is a dollar sign
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "font.size": 9,
    "grid.color": "0.92",
    "legend.frameon": False,
    "pdf.fonttype": 42,
}
WIDTH = 6.6  # inches
LONGEST_NAME = 40
# tab20 holds pairs of a dark and a light shade. Grey is left to the floors' lines.
COLOURS = [colormaps["tab20"](i + light) for light in (0, 1) for i in range(0, 20, 2) if i != 14]
MARKERS = "osD^vP<>"


class Figure(NamedTuple):
    """A drawing, and the words that go with it."""

    title: str
    caption: str
    canvas: Canvas
    private: bool = False  # it shows single series that are not public, so W&B never gets it


def canvas(rows: int = 1, columns: int = 1, height: float = 3.6, **shared: Any) -> tuple[Any, Any]:
    """An empty drawing, and its axes [rows, columns]."""
    drawing = Canvas((WIDTH, height), layout="constrained")
    return drawing, drawing.subplots(rows, columns, squeeze=False, **shared)


def line_styles(names: Iterable[str]) -> dict[str, dict[str, Any]]:
    """A colour and a marker for each name."""
    styles = zip(dict.fromkeys(names), cycle(COLOURS), cycle(MARKERS), strict=False)
    return {name: {"color": colour, "marker": marker} for name, colour, marker in styles}


def legend(
    place: Any, handles: dict[str, Any], where: str = "outside right upper", ncols: int = 1
) -> None:
    """A key. Labels are given here, since an artist's own is dropped if it begins with _."""
    labels = (textwrap.fill(name, LONGEST_NAME) for name in handles)  # any part may tell it apart
    place.legend(handles.values(), labels, loc=where, ncols=ncols, fontsize=8)


def logarithmic_x(axes: Any) -> None:
    """With plain numbers, since the usual labels need the mathematical text that is turned off."""
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def short(name: str) -> str:
    """A name that leaves room for the axes."""
    name, half = " ".join(name.split()), LONGEST_NAME // 2
    return name if len(name) <= LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"


def score_axis(board: Leaderboard, split: str = "test", metric: str | None = None) -> str:
    """The label of an axis of scores, by default of the headline."""
    metric = metric or board.cell.headline
    name = f"{split} {board.style.name(metric)}"
    higher = board.metric(metric).higher_is_better
    return name if higher is None else f"{name} ({'higher' if higher else 'lower'} is better)"


def scored(board: Leaderboard) -> list[Standing]:
    """The standings that have a headline score, best first, and each name once."""
    found: dict[str, Standing] = {}
    for standing in board.standings:
        if (score := standing.spread(board.cell.headline)) and np.isfinite(score.mean):
            found.setdefault(standing.name, standing)
    return list(found.values())


def mean(standing: Standing, key: str) -> float:
    """A metric or a cost over the seeds; NaN, which is not drawn, if it is unknown."""
    found = standing.spread(key)
    return np.nan if found is None else found.mean
