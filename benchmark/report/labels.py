"""Figures of predicted probabilities: ROC, precision-recall and calibration."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from sklearn.metrics import precision_recall_curve, roc_curve

from benchmark.analysis.jackknife import read_scores
from benchmark.analysis.leaderboard import Leaderboard, Standing
from benchmark.report.figure import Figure, canvas, legend, line_styles, scored
from datamodules.arrays import Array

GRID = np.linspace(0, 1, 101)
BINS = 10
FEWEST_IN_A_BIN = 10  # so that no point is one person's
MOST_MODELS = 6


class Curves(NamedTuple):
    """One run's curves, the first two on `GRID`."""

    true_positives: Array
    precision: Array
    predicted: Array  # the mean probability in each bin of equally many cases
    observed: Array


def curves(probability: Array, truth: Array) -> Curves | None:
    """From probabilities and truths [m, K], where -1 is not scored. None with one outcome only."""
    if truth.shape[1] == 2 and (truth.sum(1) == 1).all():
        probability, truth = probability[:, 1], truth[:, 1]
    probability, truth = probability[truth >= 0], truth[truth >= 0]
    if len(np.unique(truth)) < 2:
        return None
    false_positives, true_positives, _ = roc_curve(truth, probability)
    precision, recall, _ = (part[::-1] for part in precision_recall_curve(truth, probability))
    # With a rare outcome, bins of equal width would put nearly all cases in the first.
    levels = np.linspace(0, 1, min(BINS, len(truth) // FEWEST_IN_A_BIN) + 1)[1:-1]
    bins = np.searchsorted(np.quantile(probability, levels), probability)
    count = np.bincount(bins)
    kept = count >= FEWEST_IN_A_BIN
    return Curves(
        np.interp(GRID, false_positives, true_positives),
        precision[np.searchsorted(recall, GRID).clip(min=1)],  # in steps, as average precision is
        *(np.bincount(bins, weights)[kept] / count[kept] for weights in (probability, truth)),
    )


def probabilities(board: Leaderboard) -> Iterator[Figure]:
    """The three curves of the leading models."""
    standings = scored(board)
    look, leading = line_styles(each.name for each in standings), standings[:MOST_MODELS]
    leading += [each for each in standings if each.floor][:1]
    found = {each.label: (each, got) for each in leading if (got := _of_first_seed(each))}
    if not found:
        return
    drawing, ((roc, recalled), (calibration, key)) = canvas(2, 2, height=5.4)
    handles = {}
    for label, (each, (true_positives, precision, predicted, observed)) in found.items():
        line = {"color": look[each.name]["color"], "linestyle": "--" if each.floor else "-"}
        line["linewidth"] = 1.2
        (handles[label],) = roc.plot(GRID, true_positives, **line)
        recalled.plot(GRID, precision, **line)
        calibration.plot(predicted, observed, marker=".", **line)
    highest = calibration.dataLim.extents[2:].max().clip(0.01, 1)
    for axes, end in ((roc, 1), (calibration, highest)):
        axes.plot([0, end], [0, end], color="0.7", linewidth=0.8, zorder=1)
    roc.set(title="ROC", xlabel="false positive rate", ylabel="true positive rate")
    recalled.set(title="Precision-recall", xlabel="recall", ylabel="precision", ylim=(0, 1.03))
    calibration.set(title="Calibration", xlabel="predicted probability", ylabel="observed share")
    key.set_axis_off()
    legend(key, handles, "center")
    caption = (
        "The leading models and the best floor, each with its first seed. Several classes or "
        f"labels are pooled, as are folds. The calibration has up to {BINS} bins of equally many "
        f"cases, and none with fewer than {FEWEST_IN_A_BIN}."
    )
    yield Figure("ROC, precision-recall and calibration", caption, drawing)


def _of_first_seed(standing: Standing) -> Curves | None:
    folds = [read_scores(run.folder.scores) for run in standing.passes[0]]
    if not all("probability" in scores for scores in folds):
        return None
    return curves(
        *(np.concatenate([each[key] for each in folds]) for key in ("probability", "truth"))
    )
