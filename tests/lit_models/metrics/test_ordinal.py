import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import cohen_kappa_score, mean_absolute_error

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.ordinal import OrdinalScores

HOURS = np.array([11.0, 35.0, 59.0, 300.0])
INFO = DataInfo(task="classify", channels=("x",), outputs=tuple("abcd"), class_values=HOURS)


@given(st.integers(0, 1000), st.integers(1, 8))
def test_it_equals_scikit_learn_in_any_batches(seed, size):
    rng = np.random.default_rng(seed)
    hours, scored = rng.uniform(0, 96, (8, 6)), rng.random((8, 6)) < 0.7
    probability = rng.random((8, 6, 4)) + 0.4 * np.eye(4)[(hours // 24).astype(int)]
    values = np.where(scored[..., None], np.stack([hours // 24, hours], -1), np.nan)
    scores, terms = OrdinalScores(INFO), []
    for mean, truth in zip(
        *(torch.tensor(a).split(size) for a in (probability, values)), strict=True
    ):
        scores.update(Prediction(mean), Target(truth, ~truth.isnan()))
        terms.append(
            torch.stack(scores.terms(Prediction(mean), Target(truth, ~truth.isnan()))["mad"])
        )
    chosen, result = probability[scored].argmax(-1), scores.compute()
    kappa = cohen_kappa_score(hours[scored] // 24, chosen, labels=range(4), weights="linear")
    mad = mean_absolute_error(hours[scored], HOURS[chosen])
    total, count = torch.cat(terms, 1).sum(1)
    assert [result["kappa"], result["mad"], total / count] == pytest.approx([kappa, mad, mad])


def test_kappa_is_0_where_it_is_undefined():
    scores, truth = OrdinalScores(INFO), torch.tensor([[[0.0, 5.0]]])
    scores.update(Prediction(torch.eye(4)[None, :1]), Target(truth, truth >= 0))
    assert scores.compute() == {"kappa": 0, "mad": 6}
