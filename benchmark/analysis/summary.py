"""Tables over several leaderboards: folds and split seeds, models by data sets, and skill."""

import math
from collections.abc import Iterator

import numpy as np

from benchmark.analysis import skill
from benchmark.analysis.caveats import pretraining_caveats
from benchmark.analysis.columns import Column, column_of, labels_in, mean_of, ranks_in, with_floors
from benchmark.analysis.differences import FEWEST_UNITS
from benchmark.analysis.formats import TextTable
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.statistics import grouped
from benchmark.analysis.style import UNKNOWN, Style
from benchmark.analysis.tukey import LEVEL
from benchmark.analysis.verdicts import claim_in_words, in_words
from benchmark.store.options import format_options
from datamodules.arrays import Array

SPLIT_SEED = "data.split_seed"
IMPUTED = "†"


def summary_tables(boards: list[Leaderboard], style: Style) -> Iterator[TextTable]:
    """Those over folds, split seeds and data sets; of the headlines, or of `--metrics`."""
    ranking = [
        name
        for name in style.metrics
        if any(board.metric(name).higher_is_better is not None for board in boards)
    ]
    metrics: list[str | None] = [*ranking] or [None]
    for metric in metrics:
        yield from _of_splits(boards, metric, style)
        if columns := data_set_columns(boards, metric):
            note = "Mean ± deviation over seeds, or over the split seeds where there are several."
            yield _table(f"Summary of {len(columns)} tables", columns, style, note)
            yield from _of_skill(columns, style)


def data_set_columns(boards: list[Leaderboard], metric: str | None = None) -> list[Column]:
    """One for each data set, with its floor. There are none unless some model ran on two."""
    columns = [_over_splits(splits) for splits in _by_data_set(boards, metric)]
    shared = sum(len(column.scores) for column in columns) > len(labels_in(columns))
    return with_floors(columns) if shared else []


def heads(columns: list[Column]) -> list[str]:
    """For each column, what tells it from the others."""

    def words(column: Column) -> list[str]:
        options = (format_options({key: v}) for key, v in column.options.bare("data").items())
        fingerprint = [str(column.board.cell.data_fingerprint)] if column.board.ambiguous else []
        simulated = ["(simulated)"] if column.board.cell.simulated else []
        return [column.board.name, *options, *simulated, *fingerprint]

    shared = set.intersection(*(set(words(column)) for column in columns))
    return [" ".join(w for w in words(each) if w not in shared) or "default" for each in columns]


def _by_data_set(boards: list[Leaderboard], metric: str | None) -> list[list[Column]]:
    def data_set(column: Column) -> tuple[object, ...]:
        board, options = column.board, str(column.options.without(SPLIT_SEED))
        apart = board.cell.data_fingerprint if board.ambiguous else None
        return board.name, options, board.cell.simulated, bool(board.folds), apart

    columns = (column_of(board, metric) for board in boards)
    return grouped((column for column in columns if column.scores), data_set)


def _over_splits(splits: list[Column]) -> Column:
    return splits[0] if len(splits) == 1 else mean_of(splits, splits[0].options.without(SPLIT_SEED))


def _of_splits(boards: list[Leaderboard], metric: str | None, style: Style) -> Iterator[TextTable]:
    for splits in _by_data_set(boards, metric):
        for whole in (column for column in splits if column.board.folds):
            folds = [column_of(fold, metric) for fold in whole.board.folds]
            note = "All: the pooled score. Each column is the mean ± deviation over seeds."
            yield _table(f"{whole.board.title}: each fold", folds, style, note, whole)
        if len(splits) > 1:
            whole = _over_splits(splits)
            title = f"{whole.board.name} {format_options(whole.options)}".strip()
            note = "All: the mean ± deviation over the splits. The other columns are over seeds."
            yield _table(f"{title}: {len(splits)} splits", splits, style, note, whole)


def _table(
    title: str, columns: list[Column], style: Style, note: str, overall: Column | None = None
) -> TextTable:
    ranks = {label: own.mean() for label, own in ranks_in(columns).items()}
    labels = sorted(labels_in(columns), key=lambda label: ranks.get(label, math.inf))
    names = heads(columns)
    if overall:
        columns, names = [overall, *columns], ["all", *names]
    rows = [
        [label, f"{ranks[label]:.2f}" if label in ranks else UNKNOWN]
        + [_cell(column, label, style) for column in columns]
        for label in labels
    ]
    bold = {
        (labels.index(label), at)
        for at, each in enumerate(columns, start=2)
        if not each.board.comparison.too_few_units
        for label in each.board.best_of(each.metric, each.scores)
        if label in labels
    }
    notes = [f"{note} Ranks hide the size of a gap."]
    if any(column.floor and label not in column.scores for column in columns for label in labels):
        notes.append(f"{IMPUTED}: it has no score there, and is given that of {_floors(columns)}.")
    if any(_is_bracketed(column, label) for column in columns for label in labels):
        notes.append(
            "In brackets: a point prediction's absolute error, which stands in for a CRPS."
        )
    notes += pretraining_caveats(column.board for column in columns)
    titles = (
        f"{style.name(n)}, {style.name(c.metric)}" for n, c in zip(names, columns, strict=True)
    )
    return TextTable(title, ["model", "mean rank", *titles], rows, notes, bold=bold)


def _cell(column: Column, label: str, style: Style) -> str:
    if label not in column.scores and column.floor:
        return f"{style.spread(column.scores[column.floor]._replace(deviation=None))}{IMPUTED}"
    text = style.spread(column.scores.get(label))
    return f"({text})" if _is_bracketed(column, label) else text


def _is_bracketed(column: Column, label: str) -> bool:
    board = column.board
    return any(board.style.label(s) == label and s.lacks(column.metric) for s in board.standings)


def _floors(columns: list[Column]) -> str:
    return " or ".join(dict.fromkeys(column.floor for column in columns if column.floor))


def _of_skill(every: list[Column], style: Style) -> Iterator[TextTable]:
    columns = [c for c in every if c.floor and all(map(c.error, c.scores))]
    labels, sources = labels_in(columns), np.array([c.board.cell.source for c in columns])
    if len(labels) < 2 or (count := len(set(sources))) < 2:
        return
    errors = np.array([[column.error(label) for column in columns] for label in labels])
    ratios = skill.log_ratios(errors, np.array([c.error(str(c.floor)) for c in columns]), sources)
    order = np.argsort(ratios.mean(1), kind="stable")
    labels, errors, ratios = [labels[at] for at in order], errors[order], ratios[order]
    marks, notes = _tested(labels, ratios, columns, style)
    figures = zip(skill.skill_scores(ratios), skill.win_rates(errors, sources), strict=True)
    rows = []
    for mark, label, estimates in zip(marks, labels, figures, strict=True):
        own = sum(label in column.scores for column in columns)
        shown = ("{:.1%} [{:.1%}, {:.1%}]".format(*each) for each in estimates)
        rows.append([f"{mark} {label}", *shown, f"{own}{IMPUTED if own < len(columns) else ''}"])
    notes.append(
        f"Skill is how far the error is below that of {_floors(columns)}, as a geometric mean. "
        "Win rate is the share of the other rows that it is ahead of. Each source counts once, "
        f"and the intervals are at {1 - LEVEL:.0%} over the sources."
    )
    if any(label not in column.scores for column in columns for label in labels):
        notes.append(f"{IMPUTED}: in the other tables it is given the floor's score.")
    if left_out := len(every) - len(columns):
        notes.append(f"Left out: {left_out} table(s) with no floor, or no error to compare.")
    notes += pretraining_caveats(column.board for column in columns)
    metrics = {column.metric for column in columns}
    of_metric = f", in {style.name(metrics.pop())}" if len(metrics) == 1 else ""
    kinds = ["best" if mark == "*" else "" for mark in marks]
    title = f"Skill over {count} sources{of_metric}"
    yield TextTable(title, ["model", "skill", "win rate", "tables"], rows, notes, row_kinds=kinds)


def _tested(
    labels: list[str], ratios: Array, columns: list[Column], style: Style
) -> tuple[list[str], list[str]]:
    """Each row's mark, and the verdicts. The first row is the best."""
    if ratios.shape[1] < FEWEST_UNITS:
        return [" "] * len(labels), [f"No verdict: a test needs {FEWEST_UNITS} sources."]
    behind = skill.clearly_behind(ratios)
    marks = ["*", *(" " if each else "?" for each in behind[1:])]
    undecided = [label for label, mark in zip(labels, marks, strict=True) if mark == "?"]
    doubts = f" Too little evidence on: {in_words(undecided)}." if undecided else ""
    notes = [f"The best is {labels[0]}.{doubts}"]
    judged = (column.board.judgement for column in columns)
    named = next((style.label(each.named) for each in judged if each), None)
    if named and named in labels:
        order = sorted(range(len(labels)), key=lambda at: labels[at] != named)
        claim = skill.claim_over_sources(ratios[order]).by_name([labels[at] for at in order])
        notes.insert(0, claim_in_words(named, claim))
    return marks, [*notes, "Unmarked rows are worse, by a paired test."]
