"""What the tables say: the leaderboard, the hardware comparison and the published figures."""

import math
import re
from collections.abc import Iterator

from benchmark.analysis.caveats import caveats
from benchmark.analysis.formats import TextTable
from benchmark.analysis.leaderboard import Leaderboard, Standing, grouped, leaderboards
from benchmark.analysis.statistics import LEVEL, Spread, spread
from benchmark.store.collection import Collection
from benchmark.store.published import Published
from lit_models.metrics.direction import badness

SHOWN = (
    "mse",
    "mse_macro",
    "mae",
    "crps",
    "crps_sum",
    "accuracy",
    "auroc",
    "auprc",
    "kappa",
    "mad",
)
UNKNOWN = "-"
FOLD = "data.fold"


def tables(collection: Collection) -> Iterator[TextTable]:
    """Every table of these results."""
    boards = leaderboards(collection)
    for board in boards:
        yield from board_tables(board)
    yield from fold_tables(boards)
    shown = {board.cell.table for board in boards}
    if older := [run for run in collection.older if run.result.cell.table not in shown]:
        rows, note = [[run.result.cell.label] for run in older], "--older shows their scores."
        yield TextTable(f"Left out: {len(older)} older run(s) on other data", ["run"], rows, [note])
    if collection.missing:
        rows = [[label] for label in collection.missing]
        yield TextTable("Planned runs that have no result", ["run"], rows, text_columns=1)


def board_tables(board: Leaderboard) -> Iterator[TextTable]:
    """The scores, the costs if there are several kinds of hardware, and the published figures."""
    yield _scores(board)
    if (
        len({on.hardware for each in board.standings if each.trained for on in each.by_device()})
        > 1
    ):
        yield _costs(board)
    yield from map(_published, board.published)


def fold_tables(boards: list[Leaderboard]) -> Iterator[TextTable]:
    """A mean over the folds, for each data set that was run on several."""
    folds = [board for board in boards if FOLD in board.cell.chosen]
    return (_over_folds(alike) for alike in grouped(folds, _apart_from_fold) if len(alike) > 1)


def _scores(board: Leaderboard) -> TextTable:
    headline, standings = board.cell.headline, board.standings
    own = dict.fromkeys(name for each in standings for name in each.first.cell.own_metrics)
    metrics = [
        name for name in (*SHOWN, *own) if any(name in each.first.metrics for each in standings)
    ]
    metrics = [name for name in metrics if name != headline]
    mixed = len({each.hardware for each in standings}) > 1
    columns = ["model", *["hardware"] * mixed, "seeds", headline, "95 % interval", *metrics]
    rows = [
        [
            f"{'*' if each is standings[0] else '=' if each.tied else ' '} {each.label}",
            *[each.hardware] * mixed,
            str(len(each.runs)),
            _with_deviation(each.spread(headline)),
            _interval(each.spread(headline)),
            *(_with_deviation(each.spread(name)) for name in metrics),
            _mean(each, "parameters", ",.0f"),
            _mean(each, "train_seconds", ".1f"),
        ]
        for each in standings
    ]
    key = (
        "Test scores, mean ± deviation over seeds. * best; = cannot be told from the best "
        f"(paired bootstrap, Holm-corrected, at {LEVEL:.0%})."
    )
    failures = [f"FAILED {each.cell.label}: {each.error}" for each in board.failed]
    notes = [board.verdict, *failures, *caveats(board), *board.cell.notes, key]
    return TextTable(board.title, [*columns, "parameters", "train s"], rows, notes, 1 + mixed)


def _costs(board: Leaderboard) -> TextTable:
    rows = []
    apart, headline = (
        [on for each in board.standings for on in each.by_device()],
        board.cell.headline,
    )
    for alike in grouped(apart, lambda each: each.name):
        rated = [(each, got.mean) for each in alike if (got := each.spread("samples_per_second"))]
        rated.sort(key=lambda pair: (pair[0].processes, pair[1]))
        alone = {each.first.device_name: rate for each, rate in rated if each.processes == 1}
        for each, rate in rated if alike[0].trained else []:
            single = alone.get(each.first.device_name)
            efficiency = f"{rate / single / each.processes:.0%}" if single else UNKNOWN
            costs = [_mean(each, "train_seconds", ".1f"), _mean(each, "peak_memory_mb", ",.0f")]
            speed = [f"{rate:,.0f}", f"{rate / rated[0][1]:.2f}", efficiency]
            rows.append(
                [each.name, each.hardware, *speed, *costs, _with_deviation(each.spread(headline))]
            )
    columns = ["model", "hardware", "samples/s", "speed-up", "efficiency", "train s", "peak MB"]
    columns.append(headline)
    note = (
        "Speed-up is against the model's first row. Efficiency is the speed-up over one device of "
        "the same kind, for each device. Peak memory is that of one process."
    )
    return TextTable(f"{board.title}: cost by hardware", columns, rows, [note], 2)


def _apart_from_fold(board: Leaderboard) -> str:
    return re.sub(rf" {FOLD}=\S+", "", board.title)


def _over_folds(boards: list[Leaderboard]) -> TextTable:
    headline, standings = boards[0].cell.headline, (s for b in boards for s in b.standings)
    ranked = []
    for alike in grouped(standings, lambda each: (each.name, each.hardware)):
        means = [found.mean for each in alike if (found := each.spread(headline))]
        # Folds differ in difficulty, so a mean over only some of them would not be comparable.
        found = spread(means) if len(means) == len(boards) else None
        rank = badness(headline, found.mean) if found else math.inf
        ranked.append((rank, [alike[0].label, str(len(means)), _with_deviation(found)]))
    note = "Mean ± deviation over the folds above, of each fold's mean over seeds."
    title = f"{_apart_from_fold(boards[0])}: {len(boards)} folds"
    return TextTable(
        title, ["model", "folds", headline], [row for _, row in sorted(ranked)], [note]
    )


def _published(published: Published) -> TextTable:
    metrics = list(dict.fromkeys(name for row in published.figures.values() for name in row))
    rows = [
        [model, *(f"{row[name]:g}" if name in row else UNKNOWN for name in metrics)]
        for model, row in published.figures.items()
    ]
    title = f"Published, not measured here ({published.verdict}): {published.source}"
    return TextTable(title, ["model", *metrics], rows, [published.protocol, published.reason], 1)


def _mean(standing: Standing, key: str, form: str) -> str:
    found = standing.spread(key)
    return UNKNOWN if found is None else format(found.mean, form)


def _number(value: float, like: float) -> str:
    return f"{value:.6f}" if abs(like) < 0.05 else f"{value:.4f}"


def _with_deviation(found: Spread | None) -> str:
    if found is None:
        return UNKNOWN
    known = [found.mean] if found.deviation is None else [found.mean, found.deviation]
    return " ± ".join(_number(value, found.mean) for value in known)


def _interval(found: Spread | None) -> str:
    if found is None or found.interval is None:
        return UNKNOWN
    return " to ".join(_number(end, found.mean) for end in found.interval)
