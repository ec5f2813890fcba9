"""The flat rows of JSON and CSV, with what `--against` and `--by` add to them."""

from typing import Any

from benchmark.analysis.breakdowns import breakdowns
from benchmark.analysis.leaderboard import Leaderboard
from benchmark.analysis.style import Style
from benchmark.analysis.tables import styled_boards
from benchmark.store.collection import Collection

Row = dict[str, Any]
_GAP_KEYS = ("gap", "gap_low", "gap_high")
_OF_A_PART = ("run", "data", "simulated", "data_fingerprint", "model", "seed", "origin")


def flat_rows(collection: Collection, style: Style) -> list[Row]:
    """One for each run; or under `--by`, one for each run, group and metric."""
    rows = [row for _, row in collection.rows()]
    if not (style.against or style.by):
        return rows
    boards = styled_boards(collection, style)
    if style.by:
        by_id = {row["run"]: row for row in rows}
        return [part for board in boards for part in _parts(board, by_id)]
    added = {run: keys for board in boards for run, keys in _against(board).items()}
    return [row | added.get(row["run"], {}) for row in rows]


def _against(board: Leaderboard) -> dict[str, Row]:
    """For each run, what holds for its row of the table."""
    if board.judgement is None:
        return {}
    named, claim, _ = board.judgement
    return {
        result.run: {"against": named.name, "against_is_best": claim.answer}
        | dict(zip(_GAP_KEYS, standing.behind_named or [None] * 3, strict=False))
        for standing in board.standings
        for result in standing.results
    }


def _parts(board: Leaderboard, rows: dict[str, Row]) -> list[Row]:
    parts = []
    for found in breakdowns(board):
        for run, groups in found.parts.items():
            own = {
                key: value for key, value in rows[run].items() if key in _OF_A_PART or "." in key
            }
            own |= {"by": found.by, "metric": found.metric}
            parts += [own | {"group": name, "score": each.score} for name, each in groups.items()]
            if not groups:
                parts.append(own | {"group": None, "score": None})
    return parts
