from itertools import product

import pytest
import torch

from datamodules.batch import Prediction
from lit_models.metrics.direction import badness
from lit_models.metrics.scorer import Scorer
from tests.support import synthetic


@pytest.mark.parametrize("task", ["forecast", "classify", "multilabel"])
def test_under_every_metric_the_truth_is_better_than_its_opposite(task):
    data = synthetic(task=task)
    batch = next(iter(data.batches("train")))
    truth = batch.target.values
    if task == "classify":
        truth = torch.nn.functional.one_hot(truth[..., 0].long(), 3).float()
    opposite = {"forecast": -truth, "classify": (1 - truth) / 2, "multilabel": 1 - truth}[task]

    def scores(mean):
        scorer = Scorer(data.info, torch.device("cpu"))
        scorer.update(Prediction(mean), batch)
        return scorer.compute()

    good, bad = scores(truth), scores(opposite)
    del good["scored"]
    for name, prefix in product(good, ("", "val_")):
        assert badness(prefix + name, good[name], {}) < badness(prefix + name, bad[name], {}), name
