"""Tables over several leaderboards: folds and split seeds, and models by data sets."""

import math
from collections.abc import Iterator

from benchmark.analysis.caveats import pretraining_caveats
from benchmark.analysis.columns import (
    IMPUTED,
    Column,
    column_of,
    floors_of,
    labels_in,
    mean_of,
    ranks_in,
    with_floors,
)
from benchmark.analysis.formats import TextTable
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.overall import rankings, skill_table
from benchmark.analysis.statistics import grouped
from benchmark.analysis.style import UNKNOWN, Style
from benchmark.store.options import format_options

SPLIT_SEED = "data.split_seed"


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
            yield from (skill_table(each, style) for each in rankings(columns))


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
        notes.append(
            f"{IMPUTED}: it has no score there, and is given that of {floors_of(columns)}."
        )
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
    standing = column.standing(label)
    return standing is not None and standing.lacks(column.metric)
