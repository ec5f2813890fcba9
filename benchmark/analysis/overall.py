"""Which model is best over many data sets, by skill and win rate, and what it costs."""

from collections.abc import Iterator
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

from benchmark.analysis import skill
from benchmark.analysis.caveats import pretraining_caveats
from benchmark.analysis.columns import IMPUTED, Column, floors_of, labels_in, named_in
from benchmark.analysis.differences import FEWEST_UNITS
from benchmark.analysis.formats import TextTable
from benchmark.analysis.standing import Standing
from benchmark.analysis.style import UNKNOWN, Style
from benchmark.analysis.tukey import LEVEL
from benchmark.analysis.verdicts import claim_in_words, in_words
from datamodules.arrays import Array
from lit_models.registry import DEVELOPED_ON

# For each key of a row its column's head, its unit and its format.
_COSTS = {
    "parameters": ("parameters", 1, ",.0f"),
    "step_flops": ("step MFLOP", 1e6, ",.1f"),
    "train_seconds": ("train s", 1, ".1f"),
}


class Place(NamedTuple):
    """One model, over all the tables."""

    label: str
    skill: skill.Estimate
    win_rate: skill.Estimate
    mark: str  # "*" for the best, "?" if it may be as good, and else a space
    standings: list[Standing]  # its row in each table that it ran on

    def cost(self, key: str) -> float | None:
        """The geometric mean over its tables. Without gradient steps, only its time is known."""
        if key != "train_seconds" and not self.standings[0].trained:
            return None
        found = [each.spread(key) for each in self.standings]
        means = [each.mean for each in found if each and each.mean > 0]
        return geometric_mean(means) if len(means) == len(found) else None


class Ranking(NamedTuple):
    """The models over some tables, best first."""

    places: list[Place]
    columns: list[Column]
    ratios: Array  # [M, S] the logarithm of each place's error over the floor's
    left_out: int = 0  # tables that could not be used
    developed: tuple[str, ...] = ()  # models whose own sources are set aside

    @property
    def title(self) -> str:
        sources = f"Skill over {self.ratios.shape[1]} sources"
        if self.developed:
            return f"{sources} that {in_words(list(self.developed))} was not developed on"
        return sources


def rankings(every: list[Column]) -> Iterator[Ranking]:
    """Over all the tables, and again without those on which one of the models was developed."""
    columns = [c for c in every if c.floor and all(map(c.error, c.scores))]
    if whole := _ranking(columns):
        yield whole._replace(left_out=len(every) - len(columns))
    models = {each.first.cell.settings.model for c in columns for each in c.board.standings}
    developed = tuple(name for name in DEVELOPED_ON if name in models)
    known = {source for name in developed for source in DEVELOPED_ON[name]}
    unseen = [column for column in columns if column.board.cell.source not in known]
    if len(unseen) < len(columns) and (rest := _ranking(unseen)):
        yield rest._replace(developed=developed)


def skill_table(ranking: Ranking, style: Style) -> TextTable:
    """With the costs that some row has."""
    places, columns = ranking.places, ranking.columns
    costs = [key for key in _COSTS if any(place.cost(key) for place in places)]
    rows = []
    for place in places:
        shown = ("{:.1%} [{:.1%}, {:.1%}]".format(*e) for e in (place.skill, place.win_rate))
        own = len(place.standings)
        tables = f"{own}{IMPUTED if own < len(columns) else ''}"
        rows.append([f"{place.mark} {place.label}", *shown, tables])
        rows[-1] += (_cost(place, key) for key in costs)
    metrics = {column.metric for column in columns}
    of_metric = f", in {style.name(metrics.pop())}" if len(metrics) == 1 else ""
    return TextTable(
        ranking.title + of_metric,
        ["model", "skill", "win rate", "tables", *(_COSTS[key][0] for key in costs)],
        rows,
        [*verdicts(ranking), *_notes(ranking, costs)],
        row_kinds=["best" if place.mark == "*" else "" for place in places],
    )


def verdicts(ranking: Ranking) -> Iterator[str]:
    """Who is best, and the answer on the model of `--against`."""
    if ranking.ratios.shape[1] < FEWEST_UNITS:
        yield f"No verdict: a test needs {FEWEST_UNITS} sources."
        return
    labels, named = [place.label for place in ranking.places], named_in(ranking.columns)
    if named and named in labels:
        order = sorted(range(len(labels)), key=lambda at: labels[at] != named)
        claim = skill.claim_over_sources(ranking.ratios[order])
        yield claim_in_words(named, claim.by_name([labels[at] for at in order]))
    undecided = [place.label for place in ranking.places if place.mark == "?"]
    doubts = f" Too little evidence on: {in_words(undecided)}." if undecided else ""
    yield f"The best is {labels[0]}.{doubts} Unmarked rows are worse, by a paired test."


def _ranking(columns: list[Column]) -> Ranking | None:
    labels, sources = labels_in(columns), np.array([c.board.cell.source for c in columns])
    if len(labels) < 2 or len(set(sources)) < 2:
        return None
    errors = np.array([[column.error(label) for column in columns] for label in labels])
    ratios = skill.log_ratios(errors, np.array([c.error(str(c.floor)) for c in columns]), sources)
    order = np.argsort(ratios.mean(1), kind="stable")
    labels, errors, ratios = [labels[at] for at in order], errors[order], ratios[order]
    marks = [" "] * len(labels)
    if ratios.shape[1] >= FEWEST_UNITS:
        marks = ["*", *(" " if each else "?" for each in skill.clearly_behind(ratios)[1:])]
    rows = (
        [row for c in columns if label in c.scores and (row := c.standing(label))]
        for label in labels
    )
    figures = skill.skill_scores(ratios), skill.win_rates(errors, sources)
    return Ranking(list(map(Place, labels, *figures, marks, rows)), columns, ratios)


def _cost(place: Place, key: str) -> str:
    (_, unit, form), found = _COSTS[key], place.cost(key)
    return UNKNOWN if found is None else format(found / unit, form)


def _notes(ranking: Ranking, costs: list[str]) -> Iterator[str]:
    columns = ranking.columns
    yield (
        f"Skill is how far the error is below that of {floors_of(columns)}, as a geometric mean. "
        "Win rate is the share of the other rows that it is ahead of. Each source counts once, "
        f"and the intervals are at {1 - LEVEL:.0%} over the sources."
    )
    if costs:
        yield "Costs are geometric means over a row's tables."
    if "step_flops" in costs:
        yield "MFLOP count the arithmetic of a training step on eight series, on any machine."
    if any(len(place.standings) < len(columns) for place in ranking.places):
        yield f"{IMPUTED}: in the other tables it is given the floor's score."
    if ranking.left_out:
        yield f"Left out: {ranking.left_out} table(s) with no floor, or no error to compare."
    yield from pretraining_caveats(column.board for column in columns)
