"""The sepsis challenge's utility, worked by hand."""

import numpy as np
import pytest
import torch

from datamodules.batch import Prediction
from datamodules.info import DataInfo
from datamodules.samples import Samples, Spans
from lit_models.metrics.scorer import Scorer

INFO = DataInfo(
    task="classify",
    channels=("x",),
    outputs=("no", "yes"),
    per_step=True,
    extra_metrics=("utility",),
)
# The first stay is labelled from hour 10, so its onset is at 16. The second has no sepsis.
LABELS = [np.arange(22) >= 10, np.zeros(5)]
# Alarms from hour 5 to 10 gain 1/6 to 6/6. From 11 to 19 they earn 8/9 to 0, and avoid 2/9 to 18/9.
BEST = 21 / 6 + 36 / 9 + 90 / 9


def utility(*alarms):
    stays = Spans.ragged([np.arange(len(x)) for x in LABELS], [x[:, None] * 1.0 for x in LABELS])
    batch = Samples(stays, stays, np.arange(2)).batch(np.arange(2))
    sepsis = torch.full((2, 22), 0.4)
    for stay, hours in enumerate(alarms):
        sepsis[stay, list(hours)] = 0.6
    scorer = Scorer(INFO, torch.device("cpu"))
    scorer.update(Prediction(torch.stack([1 - sepsis, sepsis], -1)), batch, {})
    return scorer.compute()["utility"]


def test_the_best_alarms_score_one_and_silence_nought():
    assert utility(range(4, 20), []) == pytest.approx(1)
    assert utility([], []) == 0


def test_a_case_worked_by_hand():
    too_early, early, late, too_late, false = -0.05, 3 / 6, 6 / 9 + 6 / 9, 0, -0.05
    gained = too_early + early + late + too_late + 2 * false  # and the padding counts for nothing
    assert utility([0, 7, 13, 21], [0, 4, 9]) == pytest.approx(gained / BEST)
