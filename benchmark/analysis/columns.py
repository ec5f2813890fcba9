"""Leaderboards as the columns of a table of models by data sets."""

import math
from collections import Counter
from itertools import product
from typing import NamedTuple

import numpy as np

from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.standing import Standing
from benchmark.analysis.statistics import Spread, spread
from benchmark.store.options import Options
from datamodules.arrays import Array

IMPUTED = "†"  # marks a score that is the floor's


class Column(NamedTuple):
    """One metric on one data set."""

    board: Leaderboard
    options: Options  # of the board, less those that the column is a mean over
    metric: str
    scores: dict[str, Spread]  # by the model's label
    floor: str | None = None  # whose score a model without one is given

    def score(self, label: str) -> float | None:
        """The model's mean, or else the floor's."""
        found = self.scores.get(label) or self.scores.get(self.floor or "")
        return None if found is None else found.mean

    def standing(self, label: str) -> Standing | None:
        """The model's row in the leaderboard."""
        return next((s for s in self.board.standings if self.board.style.label(s) == label), None)

    def error(self, label: str) -> float | None:
        """That score as a positive error, if the metric has a perfect value to count it from."""
        score, metric = self.score(label), self.board.metric(self.metric)
        if score is None or metric.perfect is None:
            return None
        error = metric.as_loss(score - metric.perfect)
        if metric.higher_is_better:  # a perfect score counts as half a mistake
            return max(error, 0.5 / (self.board.standings[0].first.scored or 1))
        return max(error, 1e-12) if error >= 0 else None


def column_of(board: Leaderboard, metric: str | None) -> Column:
    """Of this metric, or else of the headline."""
    metric = metric or board.cell.headline
    scores = {board.style.label(each): each.spread(metric) for each in board.standings}
    finite = {
        label: found for label, found in scores.items() if found and math.isfinite(found.mean)
    }
    return Column(board, board.options, metric, finite)


def mean_of(splits: list[Column], options: Options) -> Column:
    """Splits differ in difficulty, so a mean over only some of them would not be comparable."""
    common = [label for label in splits[0].scores if all(label in each.scores for each in splits)]
    scores = {label: spread([each.scores[label].mean for each in splits]) for label in common}
    return splits[0]._replace(options=options, scores=scores)


def with_floors(columns: list[Column]) -> list[Column]:
    """Each with its floor: the one that most columns have, and of those the worst on validation."""
    validated = [_floors_on_validation(column) for column in columns]
    counts = Counter(label for floors in validated for label in floors)
    losses = Counter(
        label
        for floors in validated
        for (label, own), other in product(floors.items(), floors.values())
        if own > other
    )

    def floor_of(floors: dict[str, float]) -> str | None:
        return max(floors, key=lambda label: (counts[label], losses[label], label), default=None)

    return [c._replace(floor=floor_of(own)) for c, own in zip(columns, validated, strict=True)]


def _floors_on_validation(column: Column) -> dict[str, float]:
    """Their scores, with the sign that makes lower better."""
    board, metric = column.board, f"val_{column.board.cell.headline}"
    floors = {board.style.label(each): each for each in board.standings if each.floor}
    return {
        label: board.metric(metric).as_loss((each.spread(metric) or Spread(0)).mean)
        for label, each in floors.items()
        if label in column.scores
    }


def floors_of(columns: list[Column]) -> str:
    """Their floors, for a sentence."""
    return " or ".join(dict.fromkeys(column.floor for column in columns if column.floor))


def named_in(columns: list[Column]) -> str | None:
    """The label of the model of `--against`, if it has a row."""
    boards = (column.board for column in columns)
    return next((b.style.label(b.judgement.named) for b in boards if b.judgement), None)


def labels_in(columns: list[Column]) -> list[str]:
    """Every model that has a score in some column."""
    return list(dict.fromkeys(label for column in columns for label in column.scores))


def ranks_in(columns: list[Column]) -> dict[str, Array]:
    """[C] for each model that has a score, or a floor's, in every column. Ties share a rank."""
    bad = {
        label: [
            c.board.metric(c.metric).as_loss(score)
            for c in columns
            if (score := c.score(label)) is not None
        ]
        for label in labels_in(columns)
    }
    bad = {label: own for label, own in bad.items() if len(own) == len(columns)}
    if len(bad) < 2:
        return {}
    table = np.array(list(bad.values()))
    ranks = (table[:, None] > table).sum(1) + ((table[:, None] == table).sum(1) + 1) / 2
    return dict(zip(bad, ranks, strict=True))
