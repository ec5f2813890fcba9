"""What the tables say: the leaderboard, the hardware comparison and the published figures."""

from collections.abc import Iterator

from benchmark.analysis.breakdowns import breakdown_table, breakdowns, check_groupings
from benchmark.analysis.caveats import caveats
from benchmark.analysis.differences import Difference
from benchmark.analysis.formats import TextTable, Unwrapped
from benchmark.analysis.leaderboard import Leaderboard, leaderboards
from benchmark.analysis.speed import speed_boards, speed_tables
from benchmark.analysis.standing import COSTS, Standing
from benchmark.analysis.statistics import grouped
from benchmark.analysis.style import UNKNOWN, Style
from benchmark.analysis.summary import summary_tables
from benchmark.analysis.tukey import LEVEL
from benchmark.store.collection import Collection
from benchmark.store.published import Published
from datamodules.errors import unknown
from lit_models.metrics.definitions import built_in_metrics

MARKS = {"as good": "=", "undecided": "?", "worse": " "}
ROW_KINDS = {"*": "best", MARKS["as good"]: "tied"}
TERMINAL = Style(brief=True)
_COST_FORMS = {"train_seconds": ".1f", "step_ms": ".1f", "predict_ms": ".1f"}
_HEADS = {"train_seconds": "train s"}


def tables(collection: Collection, style: Style = TERMINAL) -> Iterator[TextTable]:
    """Every table of these results."""
    boards = styled_boards(collection, style)
    for board in boards:
        yield from board_tables(board, style)
    yield from summary_tables(boards, style)
    for timed in speed_boards(collection, style):
        yield from speed_tables(timed)
    shown = {table for board in boards for table in board.tables}
    if older := [run for run in collection.older if run.result.cell.table not in shown]:
        rows, note = [[run.result.cell.label] for run in older], "--older shows their scores."
        yield TextTable(f"Left out: {len(older)} older run(s) on other data", ["run"], rows, [note])
    if collection.missing:
        rows = [[label] for label in collection.missing]
        yield TextTable("Planned runs that have no result", ["run"], rows, text_columns=1)


def styled_boards(collection: Collection, style: Style) -> list[Leaderboard]:
    """The leaderboards, once the style has been checked against the runs."""
    known = {*COSTS, *(name for run in collection.runs for name in run.result.metrics)}
    for name in style.metrics:
        if name not in known:
            raise unknown("metric in --metrics:", name, known)
    boards = leaderboards(collection, style)
    check_groupings(boards, style.by)
    return boards


def board_tables(board: Leaderboard, style: Style) -> Iterator[TextTable]:
    """The scores, in parts too; the costs on several kinds of hardware; the published figures."""
    yield _scores(board, style)
    yield from (breakdown_table(board, found) for found in breakdowns(board))
    own = [each for each in board.standings if each.trained and each.first.origin == "run"]
    apart = [on for each in own for on in each.by_machine()]
    if len({each.hardware(board.machines) for each in apart}) > 1:
        yield _costs(board, apart, style)
    yield from map(_published, board.published)


def _scores(board: Leaderboard, style: Style) -> TextTable:
    headline, standings, metrics = board.cell.headline, board.standings, _metrics(board, style)
    marks = [_mark(board, each) for each in standings]
    names = [f"{m} {style.label(s)}{s.seen_mark}" for m, s in zip(marks, standings, strict=True)]
    columns = [("model", names), ("seeds", [str(len(each.runs)) for each in standings])]
    bold, together = set(), 3
    for metric in metrics:
        bold |= {(row, len(columns)) for row in _best_rows(board, metric)}
        cells = [_score(each, metric, headline, style) for each in standings]
        columns.append((style.name(_HEADS.get(metric, metric)), cells))
        if metric == headline and (gaps := _gaps(board, style)):
            columns.append(gaps)
            together = 4 if len(columns) == 4 else together
    hardware = [
        s.hardware(board.machines) if s.first.origin == "run" else UNKNOWN for s in standings
    ]
    if not style.metrics and len(set(hardware) - {UNKNOWN}) > 1:
        columns.append(("hardware", hardware))
    failures = [Unwrapped(f"FAILED {each.cell.label}: {each.error}") for each in board.failed]
    notes = [board.verdict, *failures, *board.comparison.notes, *caveats(board)]
    notes += dict.fromkeys(note for each in board.folds or [board] for note in each.cell.notes)
    return TextTable(
        board.title,
        [head for head, _ in columns],
        [list(row) for row in zip(*(cells for _, cells in columns), strict=True)],
        [*notes, " ".join(_key(board, metrics, style))],
        bold=bold,
        together=together,
        row_kinds=[ROW_KINDS.get(mark, "") for mark in marks],
    )


def _metrics(board: Leaderboard, style: Style) -> list[str]:
    """The columns that some row has a figure for."""
    headline, standings = board.cell.headline, board.standings
    usual = (key for key, metric in built_in_metrics().items() if metric.shown)
    wanted = style.metrics or (headline, *usual, *board.own_metrics, "parameters", "train_seconds")
    return [
        name
        for name in dict.fromkeys(wanted)
        if name == headline or any(s.spread(name) and not s.lacks(name) for s in standings)
    ]


def _mark(board: Leaderboard, standing: Standing) -> str:
    if standing is board.standings[0]:
        return " " if board.comparison.too_few_units else "*"
    if any(each.finding for each in board.standings):
        return MARKS[standing.finding or "undecided"]
    return " "


def _score(standing: Standing, metric: str, headline: str, style: Style) -> str:
    if metric in COSTS:
        return _mean(standing, metric)
    found = standing.spread(metric)
    if standing.lacks(metric):  # the headline ranks it all the same
        return f"({style.spread(found)})" if metric == headline else UNKNOWN
    if found and style.brief and metric != headline:
        found = found._replace(deviation=None)
    return style.spread(found)


def _gaps(board: Leaderboard, style: Style) -> tuple[str, list[str]] | None:
    """The column of differences from the best, or from the model of `--against`."""
    standings, judgement = board.standings, board.judgement
    differences = [each.behind_named if judgement else each.difference for each in standings]
    if not any(differences):
        return None
    origin = judgement.named if judgement else standings[0]
    score = origin.spread(board.cell.headline)
    assert score is not None
    cells = [
        "" if each is origin else _interval(difference, score.mean, style)
        for each, difference in zip(standings, differences, strict=True)
    ]
    head = f"behind {origin.name}" if judgement else "behind"
    return f"{head} [{1 - LEVEL:.0%} interval]", cells


def _interval(difference: Difference | None, like: float, style: Style) -> str:
    if difference is None:
        return UNKNOWN
    behind, low, high = (style.number(value, like) for value in difference[:3])
    return f"{behind} [{low}, {high}]"


def _best_rows(board: Leaderboard, metric: str) -> list[int]:
    if metric in COSTS or board.comparison.too_few_units:
        return []
    scores = {
        row: found
        for row, each in enumerate(board.standings)
        if (found := each.spread(metric))
        and (metric == board.cell.headline or not each.lacks(metric))
    }
    return board.best_of(metric, scores)


def _key(board: Leaderboard, metrics: list[str], style: Style) -> Iterator[str]:
    headline, standings = board.cell.headline, board.standings
    yield "Test scores, mean ± deviation over seeds."
    if any(each.finding for each in standings):
        yield (
            f"On {style.name(headline)}: * best; = as good, within {100 * style.margin:g}% "
            f"({board.comparison.margin:.2g}); ? too little evidence; unmarked: worse. The "
            "intervals hold for all rows together."
        )
    if board.judgement and any(each.behind_named for each in standings):
        yield (
            f"A gap below 0 is ahead of {board.judgement.named.name}. The answer on that model is "
            "from one-sided tests, which can decide where an interval cannot."
        )
    if any(each.lacks(headline) for each in standings):
        yield "In brackets: a point prediction's absolute error, which stands in for a CRPS."
    elif any(each.lacks(metric) for each in standings for metric in metrics):
        yield "A point prediction has no CRPS and no coverage."


def _costs(board: Leaderboard, apart: list[Standing], style: Style) -> TextTable:
    rows, headline = [], board.cell.headline
    for alike in grouped(apart, lambda each: each.name):
        rated = [(each, got.mean) for each in alike if (got := each.spread("samples_per_second"))]
        rated.sort(key=lambda pair: (pair[0].processes, pair[1]))
        singles = [(each.first, rate) for each, rate in rated if each.processes == 1]
        alone: dict[object, float] = {first.device_name: rate for first, rate in singles}
        alone |= {first.machine: rate for first, rate in singles}
        for each, rate in rated:
            single = alone.get(each.first.machine) or alone.get(each.first.device_name)
            efficiency = f"{rate / single / each.processes:.0%}" if single else UNKNOWN
            speed = [f"{rate:,.0f}", f"{rate / rated[0][1]:.2f}", efficiency]
            costs = [_mean(each, key) for key in ("train_seconds", "peak_memory_mb", "predict_ms")]
            score = _score(each, headline, headline, style)
            rows.append([each.name, each.hardware(board.machines), *speed, *costs, score])
    columns = ["model", "hardware", "samples/s", "speed-up", "efficiency", "train s", "peak MB"]
    note = (
        "Speed-up is against the model's first row. Efficiency is the speed-up over one device of "
        "the same kind, for each device. Peak memory is that of one process."
    )
    title = f"{board.title}: cost by hardware"
    return TextTable(title, [*columns, "predict ms", style.name(headline)], rows, [note], 2)


def _published(published: Published) -> TextTable:
    metrics = list(dict.fromkeys(name for row in published.figures.values() for name in row))
    rows = [
        [model, *(f"{row[name]:g}" if name in row else UNKNOWN for name in metrics)]
        for model, row in published.figures.items()
    ]
    title = f"Published, not measured here ({published.verdict}): {published.source}"
    return TextTable(title, ["model", *metrics], rows, [published.protocol, published.reason], 1)


def _mean(standing: Standing, cost: str) -> str:
    found = standing.spread(cost)
    return UNKNOWN if found is None else format(found.mean, _COST_FORMS.get(cost, ",.0f"))
