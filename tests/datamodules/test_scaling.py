"""Whatever is scaled, nothing outside the training split has a part in it."""

import numpy as np
import pytest

from datamodules.info import DataInfo
from datamodules.samples import Samples, Spans, Splits
from datamodules.scaling import scale_splits

VALUES = np.array([1.0, 3.0, 100.0, 200.0])  # of two training samples, then one of each other


@pytest.fixture(scope="module")
def scaled():
    inputs = Spans.stacked(np.zeros(1), np.stack([VALUES, [0, 1, 0, 0]], 1)[:, None])
    samples = Samples(inputs, Spans.labels(inputs, VALUES), np.arange(4), VALUES[:, None])
    splits = Splits(*(samples.take(np.array(rows)) for rows in ([0, 1], [2], [3])))
    info = DataInfo(task="regress", channels=("x", "flag"), outputs=("y",), indicators=(1,))
    return scale_splits(splits, info, "zscore")[0].test.batch(np.arange(1))


def test_static_values_are_scaled_by_the_training_split(scaled):
    assert scaled.series.static.item() == (200 - 2) / 1


def test_regression_targets_are_scaled_by_the_training_split(scaled):
    assert scaled.target.values.item() == (200 - 2) / 1


def test_inputs_are_too_but_an_indicator_is_left_as_it_is(scaled):
    assert scaled.series.values.flatten().tolist() == [(200 - 2) / 1, 0]
