import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo
from lit_models.metrics.labels import LabelScores
from lit_models.metrics.means import MeanScores

AREAS = {"auroc": metrics.roc_auc_score, "auprc": metrics.average_precision_score}


def score(task, probability, labels, mask, size=7):
    outputs = tuple(map(str, range(probability.shape[-1])))
    info = DataInfo(task=task, channels=("x",), outputs=outputs)
    families = LabelScores(info), MeanScores(info)
    parts = (torch.tensor(part)[:, None].split(size) for part in (probability, labels * 1.0, mask))
    for mean, values, scored in zip(*parts, strict=True):
        for family in families:
            family.update(Prediction(mean), Target(values, scored))
    return {name: float(value) for each in families for name, value in each.compute().items()}


@given(st.integers(0, 999), st.integers(2, 4), st.integers(1, 40))
def test_class_metrics_equal_scikit_learns(seed, classes, size):
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 5, (40, classes))  # so that scores tie
    probability = (counts / counts.sum(1, keepdims=True)).astype(np.float32)
    labels, mask = np.arange(40) % classes, (np.arange(40) < 8) | (rng.random(40) < 0.7)
    scores = score("classify", probability, labels[:, None], mask[:, None], size)
    labels, probability = labels[mask], probability[mask]
    expected = {"scored": mask.sum(), "log_loss": metrics.log_loss(labels, probability)}
    expected["accuracy"] = metrics.accuracy_score(labels, probability.argmax(1))
    expected["brier"] = metrics.brier_score_loss(labels, probability)
    for name, area in AREAS.items():
        if classes == 2:
            expected[name] = area(labels, probability[:, 1])
        else:
            expected[name] = area(np.eye(classes)[labels], probability, average="macro")
            expected[f"{name}_micro"] = area(np.eye(classes)[labels], probability, average="micro")
    assert {name: scores[name] for name in expected} == pytest.approx(expected, rel=1e-5)


@given(st.integers(0, 999))
def test_label_metrics_equal_scikit_learns_and_pass_over_a_label_that_never_holds(seed):
    rng = np.random.default_rng(seed)
    probability, labels = rng.random((30, 4)), rng.random((30, 4)) < 0.5
    labels[0], labels[1], labels[:, 3] = True, False, False
    scores = score("multilabel", probability, labels, np.ones_like(labels))
    for name, area in AREAS.items():
        assert scores[name] == pytest.approx(area(labels[:, :3], probability[:, :3]), rel=1e-5)
        micro = area(labels, probability, average="micro")
        assert scores[f"{name}_micro"] == pytest.approx(micro, rel=1e-5)
    assert scores["accuracy"] == pytest.approx(1 - metrics.hamming_loss(labels, probability > 0.5))


def test_one_class_gives_a_message_and_no_area(caplog):
    scores = score("classify", np.full((4, 2), 0.5), np.zeros((4, 1)), np.ones((4, 1), bool))
    assert "auroc" not in scores and "auprc" not in scores
    assert "one class only" in caplog.text
