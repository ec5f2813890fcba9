"""Which tables are folds of one problem, and how their scores and jackknives are pooled."""

from collections.abc import Hashable, Sequence

import numpy as np

from benchmark.analysis.jackknife import Jackknife
from benchmark.analysis.statistics import grouped, pooled
from benchmark.store.cell import Cell, digest
from benchmark.store.results import Run
from datamodules.info import Folding

FOLD = "data.fold"
# The folds' models share training data, which makes their errors alike in a way that no
# jackknife over test units sees. This multiplies its standard error.
SHARED_TRAINING = 1.25


def fold_families(tables: list[list[Run]]) -> list[list[list[Run]]]:
    """The tables in groups: the folds of one problem in their order, and any other table alone."""
    families = []
    for alike in grouped(tables, _problem):
        if len({_fold(table) for table in alike}) == len(alike):
            families.append(sorted(alike, key=_fold))
        else:  # one fold with two fingerprints, so it is unknown which belong together
            families += [[table] for table in alike]
    return families


def folding_of(tables: list[list[Run]]) -> Folding:
    """What the data said of its folds. If it did not say, what gives the widest intervals."""
    cell = _telling_cell(tables[0])
    if cell.folding:
        return cell.folding
    if count := cell.settings.data_options.get("folds"):
        return Folding(count=count, rolling=cell.headline not in ("auroc", "accuracy"))
    return Folding(count=len(tables), overlap=1.0)


def pooled_jackknife(
    parts: Sequence[Jackknife],
    scores: Sequence[float],
    weights: Sequence[float],
    metric: str,
    folding: Folding,
) -> Jackknife:
    """How the pooled score moves without each block of each fold, widened as the folds demand."""
    blocks, moves = sum(len(part.left_out) for part in parts), []
    for fold, part in enumerate(parts):
        own = len(part.left_out)
        without = np.tile(np.asarray(scores, float), (own, 1))
        without[:, fold] = part.left_out
        left_out = pooled(metric, without, weights)
        # Each fold is a stratum, with a jackknife's factor (G - 1) / G of its own.
        moves.append((left_out - left_out.mean()) * ((1 - 1 / own) / (1 - 1 / blocks)) ** 0.5)
    widening = 1.0 if folding.rolling else SHARED_TRAINING
    widening *= (1 + (len(parts) - 1) * folding.overlap) ** 0.5
    units = sum(part.units for part in parts)
    return Jackknife(widening * np.concatenate(moves), units, parts[0].labelled)


def _telling_cell(table: list[Run]) -> Cell:
    cells = [run.result.cell for run in table]
    return next((cell for cell in cells if cell.folding), cells[0])


def _fold(table: list[Run]) -> int:
    fold = _telling_cell(table).settings.options.get(FOLD)
    return fold if isinstance(fold, int) else 0


def _problem(table: list[Run]) -> Hashable:
    cell = _telling_cell(table)
    options = cell.identifying_options.only("data").without(FOLD, "data.batch_size")
    return digest(cell.without_paths(cell.settings.data), options, cell.headline), cell.folding
