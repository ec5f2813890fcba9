"""What the shipped rows add up to: the suites' leaders, and the verdicts on the papers."""

from collections import Counter
from typing import get_args

from benchmark.analysis.claims import Answer
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.overall import Place, rankings
from benchmark.analysis.standing import Standing
from benchmark.analysis.style import Style, paper_names
from benchmark.analysis.summary import data_set_columns
from docs.generate.claims import Statement, outcome, rows_of, statements, verdict
from docs.generate.recording import recorded
from docs.generate.results import counted_from, headline_score, markdown

SUITES = {"suite-forecast": "Forecasting", "suite-classify": "Classification"}
PAPERS = {
    "dgm2": "DGM²",
    "mr-hdmm": "MR-HDMM",
    "cogruode": "CoGRUODE",
    "mgrn": "mGRN",
    "latte": "LatTe-Flows",
}
_NAMES = Style(names=paper_names())


def leaders(folder: str) -> str:
    """A row for each suite, over its held-out sources. The pages of results are in `folder`."""
    rows = []
    for suite, title in SUITES.items():
        *_, ranking = rankings(data_set_columns(recorded(suite)))
        places = ranking.places
        of_papers = next(p for p in places if _model(p.standings[0]).startswith(tuple(PAPERS)))
        name = f"[{title}]({folder}/suites.md#{title.lower()}), {ranking.ratios.shape[1]} sources"
        rows.append([name, *map(_skill, (*places[:3], of_papers))])
    head = ["Suite", "First", "Second", "Third", "The best of the papers"]
    return markdown(head, rows, align=":--")


def papers(folder: str) -> str:
    """A row for each paper: its main claim's first contest, and a tally of all."""
    rows = []
    for paper, title in PAPERS.items():
        claimed = statements()[paper]
        contest = claimed[0].contests[0]
        board, own, (rival, *_) = rows_of(contest)
        floor = next(each for each in board.standings if each.floor)
        board = counted_from(board, min(own, rival, floor, key=board.standings.index).name)
        cells = (_score(board, row.name) for row in (own, rival, floor))
        task = f"{contest.task}, {_NAMES.name(contest.metric)}"
        rows.append([f"[{title}]({folder}/{paper}.md)", _tally(claimed), task, *cells])
    head = ["Paper", "Do its claims hold?", "On", "Its model", "Its best rival", "The best floor"]
    return markdown(head, rows, align=":--")


def claims(paper: str) -> str:
    """Each claim with its verdict, and below it what each contest shows."""
    lines = []
    for statement in statements()[paper]:
        lines.append(f"- *{statement.says}:* **{verdict(statement)}**.")
        lines += [f"  - {each.task}: {outcome(each).evidence}" for each in statement.contests]
    return "\n".join(lines)


def _tally(claimed: list[Statement]) -> str:
    counts = Counter(map(verdict, claimed))
    return ", ".join(f"{counts[each]} {each}" for each in get_args(Answer) if counts[each])


def _skill(place: Place) -> str:
    text = f"{100 * place.skill.mean:.0f} %"
    text = f"**{text}**" if place.mark == "*" else f"{place.mark} {text}".strip()
    first = place.standings[0]
    return f"{text} {_NAMES.name(_model(first))}{' (floor)' if first.floor else ''}"


def _score(board: Leaderboard, name: str) -> str:
    standing = next(each for each in board.standings if each.name == name)
    return f"{headline_score(board, standing, deviation=False)} {_NAMES.name(_model(standing))}"


def _model(standing: Standing) -> str:
    return standing.first.cell.settings.model
