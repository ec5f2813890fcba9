"""A table's scores by lead time, by variable, or by a static category."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from benchmark.analysis.formats import TextTable
from benchmark.analysis.jackknife import read_scores, score_among
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.standing import COSTS, Standing
from benchmark.analysis.statistics import Spread, pooled, spread
from benchmark.analysis.verdicts import in_words
from benchmark.store.results import Result
from datamodules.arrays import Array
from datamodules.errors import unknown
from lit_models.metrics.definitions import metric_of

HORIZON, VARIABLE = "horizon", "variable"
MOST_LEADS = 48  # rows of a table; more lead times are put in ranges
_STAND_INS = ("mse", "auroc")  # for a headline that is not stored in parts
_CATEGORY = "category/"

Scores = dict[str, Array]  # a run's `scores.npz`


class Part(NamedTuple):
    """One run's score in one group."""

    score: float
    weight: float  # among the folds


class Breakdown(NamedTuple):
    """One metric of one leaderboard, in groups."""

    by: str
    metric: str
    groups: list[str]
    rows: list[tuple[Standing, dict[str, Spread]]]  # of the models that have the parts
    notes: list[str]
    parts: dict[str, dict[str, Part]]  # by run, then by group


def check_groupings(boards: list[Leaderboard], wanted: tuple[str, ...]) -> None:
    """Refuse a name that no run has. An older run might have had any."""
    if others := [by for by in wanted if by not in (HORIZON, VARIABLE)]:
        runs = (each.first_seed for board in boards for each in board.standings)
        stored = [read_scores(run.folder.scores) for run in runs]
        keys = {key for scores in stored for key in scores if key.startswith(_CATEGORY)}
        known = {HORIZON, VARIABLE, *(key.removeprefix(_CATEGORY) for key in keys)}
        for by in others:
            if by not in known and not all(map(_is_older, stored)):
                raise unknown("grouping in --by:", by, known)


def breakdowns(board: Leaderboard) -> Iterator[Breakdown]:
    """For each of `--by`: of each of `--metrics`, or else of the headline."""
    if not board.style.by or not board.standings:
        return
    runs = [run for each in board.standings for one in each.passes for run in one]
    stored = [(result, read_scores(folder.scores)) for result, folder in runs]
    for by in board.style.by:
        if metrics := [name for name in board.style.metrics if name not in COSTS]:
            yield from (_breakdown(board, stored, by, metric) for metric in metrics)
        else:
            tried = [_breakdown(board, stored, by, m) for m in (board.cell.headline, *_STAND_INS)]
            yield next((each for each in tried if each.rows), tried[0])


def breakdown_table(board: Leaderboard, found: Breakdown) -> TextTable:
    """A row for each group, and a column for each model."""
    style, cells, bold = board.style, [], set()
    for row, group in enumerate(found.groups):
        known = {at: own[group] for at, (_, own) in enumerate(found.rows) if group in own}
        bold |= {(row, at + 1) for at in board.best_of(found.metric, known)}
        if style.brief:
            known = {at: each._replace(deviation=None) for at, each in known.items()}
        cells.append([group, *(style.spread(known.get(at)) for at in range(len(found.rows)))])
    title = f"{board.title}: {style.name(found.metric)} by {found.by}"
    columns = [found.by, *(style.label(standing) for standing, _ in found.rows)]
    return TextTable(title, columns, cells, found.notes, bold=bold)


def _breakdown(
    board: Leaderboard, stored: list[tuple[Result, Scores]], by: str, metric: str
) -> Breakdown:
    longest = max(int(scores.get("lead", np.ones(1)).max(initial=1)) for _, scores in stored)
    parts = {}
    for result, scores in stored:
        if by == HORIZON:
            own = _by_lead(scores, metric, width=math.ceil(longest / MOST_LEADS))
        else:
            own = (
                _by_variable(result, metric) if by == VARIABLE else _by_category(scores, by, metric)
            )
        parts[result.run] = {
            group: each for group, each in own.items() if math.isfinite(each.score)
        }
    groups = list(dict.fromkeys(group for own in parts.values() for group in own))
    if by != VARIABLE:
        groups.sort(key=_naturally)
    older = {result.run for result, scores in stored if _is_older(scores)}
    rows, lacking = [], {True: list[str](), False: list[str]()}
    for standing in board.standings:
        runs = [result.run for result in standing.results]
        if all(parts[run] for run in runs) and not standing.lacks(metric):
            rows.append((standing, _over_seeds(standing, metric, groups, parts)))
        else:
            lacking[not older.isdisjoint(runs)].append(standing.name)
    notes = (
        ["Test scores, as means over seeds. No difference here has been tested."] if rows else []
    )
    if by == HORIZON and rows:
        notes.append("A lead time counts the data's usual steps since the last input row.")
    if lacking[True]:
        notes.append(
            f"The runs of {in_words(lacking[True])} are older, or from the reference, and lack "
            f"the scores by {by}. Run them again."
        )
    if lacking[False]:
        notes.append(f"There is no {metric} by {by} for {in_words(lacking[False])}.")
    return Breakdown(by, metric, groups if rows else [], rows, notes, parts)


def _over_seeds(
    standing: Standing, metric: str, groups: list[str], parts: dict[str, dict[str, Part]]
) -> dict[str, Spread]:
    found = {}
    for group in groups:
        passes = [
            [parts[run.result.run][group] for run in runs if group in parts[run.result.run]]
            for runs in standing.passes
        ]
        if all(passes):
            columns = (np.array(folds).T for folds in passes)
            found[group] = spread([float(pooled(metric, *each)) for each in columns])
    return found


def _by_lead(scores: Scores, key: str, width: int) -> dict[str, Part]:
    metric = metric_of(key)
    terms = scores.get(f"lead_terms/{metric.root_of or key}")
    if terms is None:
        return {}
    found, ranges = {}, (scores["lead"] - 1) // width
    for number in np.unique(ranges):
        total, count = terms[ranges == number].sum(0)
        mean, first = total / count if count else math.nan, number * width + 1
        name = f"{first}" if width == 1 else f"{first}-{first + width - 1}"
        found[name] = Part(float(metric.from_mean(np.array(mean))), count)
    return found


def _by_variable(result: Result, metric: str) -> dict[str, Part]:
    prefix = f"{metric}/"
    return {
        key.removeprefix(prefix): Part(value, result.scored or 1)
        for key, value in result.details.items()
        if key.startswith(prefix) and value is not None
    }


def _by_category(scores: Scores, name: str, metric: str) -> dict[str, Part]:
    categories = scores.get(_CATEGORY + name, np.zeros(0, str))
    found = {}
    for category in np.unique(categories):
        members = categories == category
        if (score := score_among(scores, metric, members)) is not None:
            counts = scores.get("terms/mse", scores.get("terms/accuracy"))
            assert counts is not None
            found[str(category)] = Part(score, counts[members, 1].sum())
    return found


def _is_older(scores: Scores) -> bool:
    return bool(scores.get("version", 0) < 2)


def _naturally(name: str) -> list[Any]:
    """A key that puts 2 before 10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", name))]
