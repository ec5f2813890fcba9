import numpy as np
import pytest
import scoringrules
import torch
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import mean_absolute_error, mean_squared_error, root_mean_squared_error

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo, Scaler
from lit_models.metrics.errors import MaskedErrors

CENTER, SCALE = np.array([5.0, -1.0]), np.array([2.0, 30.0])
SCALER = Scaler(kind="zscore", center=CENTER.tolist(), scale=SCALE.tolist())
INFO = DataInfo(task="forecast", channels=("a", "b"), rates=(1, 5), target_scaler=SCALER)


def problem(seed):
    rng = np.random.default_rng(seed)
    mean, truth = rng.normal(size=(2, 9, 4, 2))
    return rng, mean, truth, rng.random(truth.shape) < 0.7


def score(truth, mask, size, mean, samples=None, std=None):
    metric = MaskedErrors(INFO)
    for start in range(0, len(truth), size):
        parts = (mean, samples, std, np.where(mask, truth, np.nan), mask)
        cut = [p if p is None else torch.tensor(p[..., start : start + size, :, :]) for p in parts]
        metric.update(Prediction(*cut[:3]), Target(*cut[3:]))
    return {name: float(value) for name, value in metric.compute().items()}


@given(st.integers(0, 999), st.integers(1, 9))
def test_point_errors_equal_scikit_learns_at_any_batch_size(seed, size):
    _, mean, truth, mask = problem(seed)
    scores = score(truth, mask, size, mean)
    outside = {"mse": mean_squared_error, "rmse": root_mean_squared_error}
    outside |= {"mae": mean_absolute_error, "crps": mean_absolute_error}
    for units, (center, scale) in {"": (0, 1), "_raw": (CENTER, SCALE)}.items():
        for channel, kept in {"": mask, "/b": mask & [False, True]}.items():
            pair = [(values * scale + center)[kept] for values in (truth, mean)]
            for name, metric in outside.items():
                assert scores[name + units + channel] == pytest.approx(metric(*pair))
    assert scores["scored"] == mask.sum()
    assert scores["mse_rate_5"] == scores["mse/b"]


@given(st.integers(0, 999), st.integers(1, 9), st.integers(1, 12))
def test_crps_equals_scoringrules(seed, size, paths):
    rng, mean, truth, mask = problem(seed)
    samples, std = rng.normal(size=(paths, *truth.shape)), rng.random(truth.shape) + 0.1
    sampled = scoringrules.crps_ensemble(truth, samples, 0, estimator="nrg", backend="numpy")
    normal = scoringrules.crps_normal(truth, mean, std, backend="numpy")
    assert score(truth, mask, size, mean, samples)["crps"] == pytest.approx(sampled[mask].mean())
    assert score(truth, mask, size, mean, std=std)["crps"] == pytest.approx(normal[mask].mean())


@given(st.integers(0, 999), st.integers(1, 9))
def test_coverage_counts_the_targets_between_the_quantiles(seed, size):
    rng, mean, truth, mask = problem(seed)
    samples, std = rng.normal(size=(41, *truth.shape)), rng.random(truth.shape) + 0.1
    sampled, normal = (
        score(truth, mask, size, mean, samples),
        score(truth, mask, size, mean, std=std),
    )
    for key, share in {"coverage_50": 0.5, "coverage_90": 0.9, "coverage/20": 0.2}.items():
        low, high = np.quantile(samples, [0.5 - share / 2, 0.5 + share / 2], axis=0)
        assert sampled[key] == pytest.approx(((low <= truth) & (truth <= high))[mask].mean())
        low, high = stats.norm.interval(share, mean, std)
        assert normal[key] == pytest.approx(((low <= truth) & (truth <= high))[mask].mean())
    assert not any("coverage" in key for key in score(truth, mask, size, mean))
