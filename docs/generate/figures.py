"""The figures of the pages of results: the report's own, drawn from the shipped rows."""

from pathlib import Path

import matplotlib

from benchmark.analysis.style import Style
from benchmark.report import comparisons, overall
from benchmark.report.figure import STYLE, Figure
from docs.generate.recording import recorded

FOLDER = Path(__file__).parents[1] / "results" / "figures"
# For each experiment, what draws it, and the row that it is seen against.
_FIGURES = {
    "suite-forecast": (overall.skill_and_cost, None),
    "suite-classify": (overall.skill_and_cost, None),
    "dgm2-figure3": (comparisons.swept_options, None),
    "cogruode-figure6": (comparisons.swept_options, None),
    "simulation": (overall.gaps_from_named, "mgrn hidden=4 groups=null"),
}


def shown(experiment: str) -> str:
    """The experiment's figures in a page, with their captions."""
    drawn = _drawn(experiment).items()
    return "\n\n".join(f"![{each.title}](figures/{name})\n\n{each.caption}" for name, each in drawn)


def save() -> None:
    """Write them all."""
    with matplotlib.rc_context(STYLE):
        for experiment in _FIGURES:
            for name, figure in _drawn(experiment).items():
                write(figure, name)


def write(figure: Figure, name: str) -> None:
    """The same drawing gives the same bytes."""
    figure.canvas.savefig(FOLDER / name, dpi=110, metadata={"Software": None})


def _drawn(experiment: str) -> dict[str, Figure]:
    draw, against = _FIGURES[experiment]
    figures = list(draw(recorded(experiment, Style(against=against))))
    if draw is overall.skill_and_cost:
        figures = figures[-1:]  # of the held-out sources
    return {f"{experiment}-{number}.png": each for number, each in enumerate(figures, start=1)}
