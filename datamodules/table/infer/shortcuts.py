"""Warnings of what would make a score on a table's splits mean less than it seems."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from datamodules.arrays import Array
from datamodules.samples import Samples, Splits
from datamodules.table.schema import Problem
from datamodules.table.sheet import listed

FEWEST_SERIES = 20
TELLING = 0.85  # as an AUROC, or a rank correlation


def label_notes(splits: Splits, problem: Problem) -> Iterator[str]:
    """Classes that training lacks, and inputs that give the label away."""
    assert problem.label is not None
    classes, (train, *others) = problem.label.classes, map(_labels, splits)
    unseen = np.setdiff1d(np.concatenate(others), train) if classes else ()
    if names := [classes[int(each)] for each in unseen]:
        yield f"The training split has no {listed(names)}, so no model can learn to predict that."
    if problem.label.per_step or len(train) < FEWEST_SERIES or not np.ptp(train):
        return
    if _tells(splits.train.inputs.length, train, bool(classes)):
        yield (
            "The length of a series alone predicts its label, as when records end at death. To "
            "predict from beginnings of equal length, set data.context."
        )
    static = () if splits.train.static is None else splits.train.static.T
    for (name, _), values in zip(problem.static, static, strict=True):
        if np.ptp(values) and abs(np.corrcoef(values, train)[0, 1]) > 1 - 1e-6:
            yield f"The static input {name!r} is a copy of the label. Leave it out of data.static."
            return


def _labels(samples: Samples) -> Array:
    values: Array = samples.targets.track.values[samples.targets.covered(), 0]
    return values[~np.isnan(values)]


def _tells(lengths: Array, labels: Array, are_classes: bool) -> bool:
    ranks = pd.Series(lengths).rank()
    if not are_classes:
        return bool(np.ptp(lengths) and abs(ranks.corr(pd.Series(labels).rank())) > TELLING)
    groups = ranks.groupby(labels).agg(["mean", "size"]).query("5 <= size <= @ranks.size - 5")
    auroc = (groups["mean"] - (groups["size"] + 1) / 2) / (len(ranks) - groups["size"])
    return bool((np.maximum(auroc, 1 - auroc) > TELLING).any())
