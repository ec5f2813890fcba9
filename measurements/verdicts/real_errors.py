"""Tables of equal models that are made of a real table's errors."""

from pathlib import Path

import numpy as np

from benchmark.analysis.differences import Evidence
from benchmark.analysis.jackknife import jackknife, read_scores
from benchmark.analysis.leaderboard import leaderboards
from benchmark.store.collection import collect
from measurements.verdicts.one_table import called_worse

RUN_OF_UNITS = 37  # two years of USHCN's origins, which keeps seasons and slow spells together


def errors_in(folder: Path):
    """For each model of the folder's table, its squared errors [S, U]; and the targets [U]."""
    (board,), totals = leaderboards(collect([folder])), []
    for standing in board.standings:
        runs = [read_scores(run.folder.scores) for run in standing.runs]
        totals.append(np.array([np.bincount(r["unit"], r["terms/mse"][:, 0]) for r in runs]))
    return totals, np.bincount(runs[0]["unit"], runs[0]["terms/mse"][:, 1])


def share_called_worse(totals, counts, tables: int, gap: float = 0.0) -> float:
    """Of tables with any model called worse; or with the first, if its RMSE is `gap` higher.

    Each model's errors are scaled to one RMSE. A table then draws runs of units, and seeds, with
    replacement, so it has the real errors' tails, seasons and likeness between models.
    """
    equal = [own / own.mean() for own in totals]
    equal[0] = equal[0] * (1 + gap) ** 2
    rng, units, called = np.random.default_rng(0), len(counts), []
    for _ in range(tables):
        starts = rng.integers(units, size=-(-units // RUN_OF_UNITS))
        drawn = (starts[:, None] + np.arange(RUN_OF_UNITS)).ravel()[:units] % units
        seeds = (own[rng.integers(len(own), size=len(own))] for own in equal)
        worse = called_worse([_evidence(own[:, drawn], counts[drawn]) for own in seeds], units)
        called.append(0 in worse if gap else bool(worse))
    return float(np.mean(called))


def _evidence(totals, counts):
    units = np.arange(len(counts))
    runs = ({"unit": units, "terms/mse": np.stack([own, counts], 1)} for own in totals)
    left_out = np.mean([jackknife(run, "rmse").left_out for run in runs], 0)
    return Evidence(np.sqrt(totals.sum(1) / counts.sum()), left_out, erratic=len(totals) > 1)
