"""The figures of the pages of results: the report's own, drawn from the shipped rows."""

import matplotlib

from benchmark.analysis.style import Style
from benchmark.report import comparisons, overall
from benchmark.report.figure import STYLE
from docs.generate.pages import DOCS
from docs.generate.recording import recorded

FIGURES = {
    "suite-forecast": overall.skill_and_cost,
    "suite-classify": overall.skill_and_cost,
    "dgm2-figure3": comparisons.swept_options,
    "cogruode-figure6": comparisons.swept_options,
    "simulation": overall.gaps_from_named,
}
AGAINST = {"simulation": "mgrn hidden=4 groups=null"}


def draw() -> None:
    """Write docs/results/figures/EXPERIMENT-N.png."""
    with matplotlib.rc_context(STYLE):
        for name, figures_of in FIGURES.items():
            boards = recorded(name) and recorded(name, Style(against=AGAINST.get(name)))
            for number, figure in enumerate(figures_of(boards), start=1):
                path = DOCS / "results" / "figures" / f"{name}-{number}.png"
                figure.canvas.savefig(path, dpi=110, metadata={"Software": None})
