"""The tables of scores in the manual, from the shipped reference."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from benchmark.analysis.differences import MARGIN
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.overall import rankings, skill_table, verdicts
from benchmark.analysis.standing import Standing
from benchmark.analysis.statistics import grouped
from benchmark.analysis.style import UNKNOWN, Style
from benchmark.analysis.summary import data_set_columns, summary_tables
from benchmark.analysis.tables import MARKS
from benchmark.analysis.verdicts import compare_with_best
from benchmark.store.options import format_options
from docs.generate.recording import board_of, doubling_gain, recorded, row_of


def counted_from(board: Leaderboard, name: str) -> Leaderboard:
    """The intervals hold for all pairs together, so any row may be the one that they count from."""
    copies = [replace(each, difference=None, finding=None) for each in board.standings]
    copies.sort(key=lambda each: each.name != name)
    comparison = compare_with_best(copies, board.cell.headline, MARGIN, board.folding)
    return replace(board, standings=copies, comparison=comparison)


def headline_score(board: Leaderboard, standing: Standing, deviation: bool = True) -> str:
    """Bold if it is the best, and else with the mark of its finding."""
    text = _score(standing, board.cell.headline, deviation)
    if standing.lacks(board.cell.headline):
        text = f"({text})"
    if standing is board.standings[0] and _judged(board):
        return f"**{text}**"
    return f"{MARKS.get(standing.finding or '', '')} {text}".strip()


def markdown(head: Sequence[str], rows: Sequence[Sequence[str]], align: str = "--:") -> str:
    """A table of text that is Markdown already."""
    rule = [":--", *[align] * (len(head) - 1)]
    return "\n".join(f"| {' | '.join(line)} |" for line in (head, rule, *rows))


def scores(experiment: str, on: str = "", against: str = "", also: str = "") -> str:
    """One table.

    Args:
        experiment: Its name.
        on: Words of the table's title, joined by commas.
        against: The model from which the intervals count; by default the best.
        also: More metrics, joined by commas.
    """
    board = board_of(experiment, on.replace(",", " "))
    standings = board.standings
    columns = {
        "Model": [
            f"`{each.name}` (floor)" if each.floor else f"`{each.name}`" for each in standings
        ],
        "Parameters": [f"{each.first.parameters:,}" if each.trained else "" for each in standings],
        f"`{board.cell.headline}`": [headline_score(board, each) for each in standings],
    }
    if _judged(board):
        name = row_of(board, against.replace(",", " ")).name if against else standings[0].name
        columns[f"Behind `{name}`"] = _intervals(board, name)
    for metric in filter(None, also.split(",")):
        cells = ["" if each.lacks(metric) else _score(each, metric, False) for each in standings]
        columns[f"`{metric}`"] = cells
    table = markdown(list(columns), list(zip(*columns.values(), strict=True)))
    return f"{table}\n\n{' '.join(_notes(experiment, [board]))}"


def summary(experiment: str) -> str:
    """Every model's score in every table. Whichever are more get the rows."""
    boards = recorded(experiment)
    table = next(summary_tables(boards, Style(digits=3)))
    cells = [list(row) for row in table.rows]
    for row, column in table.bold:
        cells[row][column] = f"**{cells[row][column]}**"
    named = [[re.sub(r"^\S+", r"`\g<0>`", name), *rest] for name, *rest in cells]
    titles = [re.sub(r"^(uea|time-imm) name=| demo=true", "", title) for title in table.columns[1:]]
    head, *rows = zip(["", *titles], *named, strict=True)
    rows = [row for row in rows if set(row[1:]) != {UNKNOWN}]
    if len(head) > len(rows) + 1:
        head, *rows = zip(head, *rows, strict=True)
    notes = [*table.notes[1:], *_notes(experiment, boards)]  # the page explains the columns
    return f"{markdown(head, rows)}\n\n{' '.join(notes)}"


def skill(experiment: str, against: str | None = None, part: str = "all") -> str:
    """Skill, win rate and cost over `all` the sources, or those `held-out` from development."""
    style = Style(against=against)
    every = list(rankings(data_set_columns(recorded(experiment, style))))
    ranking = every[{"all": 0, "held-out": 1}[part]]
    table = skill_table(ranking, style)
    rows = [[re.sub(r"^(.) (\S+)", r"\1 `\2`", name).strip(), *rest] for name, *rest in table.rows]
    rows[0][0] = f"**{rows[0][0].removeprefix('* ')}**"
    heads = [head[0].upper() + head[1:] for head in table.columns]
    return f"{markdown(heads, rows)}\n\n{ranking.title}. {' '.join(verdicts(ranking))}"


def _judged(board: Leaderboard) -> bool:
    return any(each.difference for each in board.standings)


def _score(standing: Standing, metric: str, deviation: bool) -> str:
    found = standing.spread(metric)
    if found is None:
        return ""
    return _style(found.mean).spread(found if deviation else found._replace(deviation=None))


def _style(score: float) -> Style:
    return Style(digits=5 if 0 < score < 0.02 else 3 if score < 10 else 1)


def _intervals(board: Leaderboard, name: str) -> list[str]:
    rows = {each.name: each for each in counted_from(board, name).standings}
    score = rows[name].first.metrics[board.cell.headline] or 0.0
    style, cells = _style(score), []
    for each in board.standings:
        ends = [style.number(value, score) for value in (rows[each.name].difference or ())[:3]]
        cells.append("{} [{}, {}]".format(*ends) if ends else "")
    return cells


def _notes(experiment: str, boards: list[Leaderboard]) -> Iterator[str]:
    standings = [each for board in boards for each in board.standings]
    if trained := [each for each in standings if each.trained]:
        yield _budgets(trained)
    if len(boards) == 1:
        gains = ((each.name, doubling_gain(each)) for each in standings)
        if said := ", ".join(f"`{name}` {gain:+.1f} %" for name, gain in gains if gain is not None):
            yield f"Gain on validation from twice the epochs: {said}."
    for alike in grouped(standings, lambda each: each.first.cell.unread):
        if unread := " or ".join(alike[0].first.cell.unread):
            yield f"Reading no {unread} values: {_names(alike)}."
    for alike in grouped(standings, lambda each: each.name):
        results = [result for each in alike for result in each.results]
        if collapsed := sum(bool(result.warnings) for result in results):
            yield f"`{alike[0].name}` has a collapsed part in {collapsed} of {len(results)} runs."
    yield f"[Options](../../experiments/{experiment}.yaml)."


def _budgets(standings: list[Standing]) -> str:
    """They are told apart by data set where that is enough, and else by model."""
    budgets = grouped(standings, _budget)
    if len(budgets) == 1:
        return f"Budget: `{_budget(standings[0])}`."
    data = [{each.first.cell.settings.data for each in alike} for alike in budgets]
    if sum(map(len, data)) == len(set.union(*data)):
        whose = [f"on {', '.join(sorted(names))}" for names in data]
    else:
        whose = [f"for {_names(alike)}" for alike in budgets]
    named = (f"`{_budget(alike[0])}` {words}" for alike, words in zip(budgets, whose, strict=True))
    return f"Budgets: {'; '.join(named)}."


def _budget(standing: Standing) -> str:
    chosen, keys = (
        standing.first.cell.chosen.of("trainer"),
        ("max_epochs", "max_steps", "limit_train_batches", "val_check_interval"),
    )
    return format_options({key: chosen[key] for key in keys if key in chosen})


def _names(standings: list[Standing]) -> str:
    return ", ".join(dict.fromkeys(f"`{each.name}`" for each in standings))
