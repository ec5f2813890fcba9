"""The papers' pictures of their models at work. They need checkpoints, so `make docs` has none."""

import textwrap
from dataclasses import replace

import matplotlib

from benchmark.analysis.leaderboard import leaderboards
from benchmark.report.figure import STYLE
from benchmark.report.series import single_series
from benchmark.store.collection import Collection
from datamodules.finding import Locator
from docs.generate import figures
from docs.generate.recording import row_of

# For each experiment, the data set and the row whose first seed is drawn.
_DRAWN = {
    "dgm2-table1": ("ushcn", "dgm2-o"),
    "mr-hdmm-table3": ("ushcn-multirate", "mr-hdmm"),
    "latte-flows-table2": ("kddcup-panel", "latte-realnvp latent=16"),
}


def save(experiment: str, collection: Collection, locator: Locator) -> None:
    """Write the experiment's picture, if it has one. The caption is a part of it."""
    if experiment not in _DRAWN:
        return
    data, name = _DRAWN[experiment]
    (board,) = (each for each in leaderboards(collection) if each.cell.settings.data == data)
    alone = replace(board, standings=[row_of(board, name)])
    with matplotlib.rc_context(STYLE):
        *_, figure = single_series(alone, locator, allowed=False)
        figure.canvas.supxlabel(textwrap.fill(figure.caption, 110), fontsize=8)
        figures.write(figure, f"{experiment}-workings.png")
