"""The papers' claims in docs/claims.yaml, each judged on the shipped rows as `--against` judges."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, TypeAdapter

from benchmark.analysis import skill
from benchmark.analysis.claims import Answer, Claim
from benchmark.analysis.columns import column_of
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.standing import Standing
from benchmark.analysis.verdicts import compare_with_best, compare_with_named, in_words
from benchmark.store.files import parse_yaml
from docs.generate.recording import board_of, doubling_gain, recorded, row_of

CLAIMS = Path(__file__).parents[1] / "claims.yaml"
MOST_GAIN = 1.0  # per cent from twice the epochs, for a model that has trained for long enough


class Contest(BaseModel):
    """A model against its rivals. Each is a row's name, or enough of its words."""

    model_config = ConfigDict(extra="forbid")

    task: str  # as the page calls it
    experiment: str
    table: str = ""  # words of its title
    over_tables: bool = False  # each of the experiment's tables is one independent trial
    metric: str
    model: str
    rivals: list[str]


class Statement(BaseModel):
    """What a paper says. It holds if the model wins every contest."""

    model_config = ConfigDict(extra="forbid")

    says: str
    contests: list[Contest]


class Outcome(NamedTuple):
    """What a contest shows."""

    answer: Answer
    evidence: str


@cache
def statements() -> dict[str, list[Statement]]:
    """By paper. The first is its main claim."""
    plain = parse_yaml(CLAIMS.read_bytes(), str(CLAIMS))
    return TypeAdapter(dict[str, list[Statement]]).validate_python(plain)


def verdict(statement: Statement) -> Answer:
    """One lost contest refutes it."""
    answers = {outcome(contest).answer for contest in statement.contests}
    return "no" if "no" in answers else "yes" if answers == {"yes"} else "undecided"


def outcome(contest: Contest) -> Outcome:
    """A model that is behind has lost only if more training would not help it."""
    board, own, rivals = rows_of(contest)
    claim, name = tested(contest), f"`{own.name}`"
    if claim.answer == "yes":
        return Outcome("yes", f"{name} is clearly ahead of {_listed([r.name for r in rivals])}.")
    if claim.answer == "no":
        behind, gain = f"{name} is clearly behind {_listed(claim.ahead)}", doubling_gain(own)
        if gain is None:
            return Outcome("undecided", f"{behind}, but has not been given twice the epochs.")
        if gain >= MOST_GAIN:
            return Outcome("undecided", f"{behind}, but twice the epochs gain {gain:+.1f} %.")
        return Outcome("no", f"{behind}, and twice the epochs gain {gain:+.1f} %.")
    said = f"{name} cannot be told from {_listed(claim.unbeaten)}."
    if contest.over_tables:
        return Outcome("undecided", f"{said} More tables would settle it.")
    nearest = next(each for each in rivals if each.name in claim.unbeaten)
    return Outcome("undecided", f"{said} {_what_would_settle(board, own, nearest)}")


def found_behind(experiment: str) -> list[Standing]:
    """The experiment's rows that are the subject of a claim, and clearly behind a rival."""
    every = (c for paper in statements().values() for each in paper for c in each.contests)
    lost = (c for c in every if c.experiment == experiment and tested(c).answer == "no")
    return [rows_of(contest)[1] for contest in lost]


def rows_of(contest: Contest) -> tuple[Leaderboard, Standing, list[Standing]]:
    """The contest's table, the model's row, and the rivals' rows from the best down."""
    board = board_of(contest.experiment, contest.table)
    if board.cell.headline != contest.metric:
        raise ValueError(f"{board.title} is ranked by {board.cell.headline}, not {contest.metric}.")
    rivals = [row_of(board, name) for name in contest.rivals]
    return board, row_of(board, contest.model), sorted(rivals, key=board.standings.index)


def tested(contest: Contest) -> Claim[str]:
    """The answer of `--against`, on a table of the model and these rivals alone."""
    if not contest.over_tables:
        board, own, rivals = rows_of(contest)
        rows = [replace(each) for each in (own, *rivals)]
        return compare_with_named(rows[0], rows, contest.metric, board.folding).claim
    columns = [column_of(board, contest.metric) for board in recorded(contest.experiment)]
    names = [row_of(columns[0].board, name).name for name in (contest.model, *contest.rivals)]
    errors = np.array([[column.error(name) for column in columns] for name in names], float)
    return skill.claim_over_sources(np.log(errors)).by_name(names)


def _what_would_settle(board: Leaderboard, own: Standing, rival: Standing) -> str:
    pair = [replace(each) for each in sorted((own, rival), key=board.standings.index)]
    # Under a negative margin, no gap is too small to count.
    compare_with_best(pair, board.cell.headline, -1.0, board.folding)
    difference, short = pair[1].difference, pair[1].shortfall
    score = rival.spread(board.cell.headline)
    if difference is None or score is None:
        return "The table has too few targets for an interval."
    sign = 100 / score.mean if pair[0].name == own.name else -100 / score.mean
    low, high = sorted([sign * difference.low, sign * difference.high])
    said = f"Its lead over `{rival.name}` is between {low:+.1f} and {high:+.1f} %."
    if short is None:
        return said
    if short.factor is None:
        return f"{said} No feasible amount of {short.limit} would show so small a gap."
    return f"{said} About {short.factor:g} times the {short.limit} would settle it."


def _listed(names: list[str]) -> str:
    return in_words([f"`{name}`" for name in names], most=len(names))
