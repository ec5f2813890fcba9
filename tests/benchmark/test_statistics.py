import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import average_precision_score, cohen_kappa_score, roc_auc_score
from statsmodels.stats.multitest import multipletests

from benchmark.analysis.statistics import holm, p_value, resample, spread, weighted_metric


def test_the_interval_is_students():
    values = [0.3, 0.5, 0.45, 0.2]
    expected = stats.ttest_1samp(values, 0).confidence_interval(0.95)
    assert spread(values).interval == pytest.approx(tuple(expected))
    assert spread(values).deviation == pytest.approx(stats.tstd(values))
    assert spread([0.3]) == (0.3, None, None)


@given(st.lists(st.floats(0, 0.999), min_size=1, max_size=8))
def test_holm_equals_statsmodels(p_values):
    assert holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])


@given(st.integers(0, 999), st.sampled_from([2, 3]))
def test_weighted_metrics_equal_scikit_learns(seed, classes):
    rng = np.random.default_rng(seed)
    truth, probability = (
        np.eye(classes)[np.arange(30) % classes],
        rng.random((30, classes)).round(1),
    )
    unit, weights = np.arange(30) // 5, np.hstack([np.ones((2, 1)), rng.integers(0, 3, (2, 5))])
    scores = {"unit": unit, "label_row": np.arange(30), "truth": truth, "probability": probability}
    columns = 1 if classes == 2 else slice(None)
    for metric, outside in {"auroc": roc_auc_score, "auprc": average_precision_score}.items():
        pair = truth[:, columns], probability[:, columns]
        expected = [outside(*pair, sample_weight=row[unit]) for row in weights]
        assert weighted_metric(scores, metric, weights) == pytest.approx(expected)
    classed = truth.argmax(1), probability.argmax(1)
    kappas = [cohen_kappa_score(*classed, weights="linear", sample_weight=w[unit]) for w in weights]
    assert weighted_metric(scores, "kappa", weights) == pytest.approx(kappas)


def resampled(path, errors, unit):
    np.savez(path, unit=unit, **{"terms/mse": np.stack([errors, np.ones(len(errors))], 1)})
    return resample([path], "mse")


def test_the_bootstrap_is_paired_and_resamples_whole_units(tmp_path):
    rng = np.random.default_rng(0)
    hard, noise = rng.gamma(1, 10, 60), rng.normal(0.02, 0.1, 60)
    expected = stats.ttest_rel(hard, hard + noise).pvalue

    def p(repeats, unit):
        errors = (np.repeat(each, repeats) for each in (hard, hard + noise))
        return p_value(*(resampled(tmp_path / "scores.npz", each, unit) for each in errors))

    assert p(1, np.arange(60)) == pytest.approx(expected, rel=0.25)
    # Twenty copies of each sample are no more evidence, if the units say that they are copies.
    assert p(20, np.arange(1200) // 20) == pytest.approx(p(1, np.arange(60)))
    assert p(20, np.arange(1200)) < 1e-6
    assert resampled(tmp_path / "scores.npz", hard, np.zeros(60, int)) is None
