import statistics

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import average_precision_score, cohen_kappa_score, roc_auc_score

from benchmark.analysis import jackknife as module
from benchmark.analysis.differences import Difference, Evidence, behind_best, critical_value
from benchmark.analysis.jackknife import blocks_of, jackknife, jackknife_of_file
from benchmark.analysis.statistics import spread
from datamodules.batch import Prediction
from lit_models.metrics.scorer import Scorer
from measurements.verdicts.one_table import World
from tests.support import synthetic


def of_errors(errors, unit=None):
    unit = np.arange(len(errors)) if unit is None else unit
    return {"unit": unit, "terms/mse": np.stack([errors, np.ones(len(errors))], 1)}


def evidence(errors, unit=None, seeds=(0,), erratic=False):
    left_out = jackknife(of_errors(errors, unit), "mse").left_out
    return Evidence(errors.mean() + np.array(seeds), left_out, erratic)


@given(st.integers(0, 999), st.sampled_from([2, 3]))
def test_the_scores_without_a_block_equal_scikit_learns(seed, classes):
    truth = np.eye(classes)[np.arange(30) % classes]
    probability, unit = (
        np.random.default_rng(seed).random((30, classes)).round(1),
        np.arange(30) // 10,
    )
    scores = {"unit": unit, "label_row": np.arange(30), "truth": truth, "probability": probability}
    kept = [blocks_of(3, labelled=True)[unit] != block for block in range(3)]
    columns = 1 if classes == 2 else slice(None)
    for metric, outside in {"auroc": roc_auc_score, "auprc": average_precision_score}.items():
        expected = [outside(truth[k][:, columns], probability[k][:, columns]) for k in kept]
        assert jackknife(scores, metric).left_out == pytest.approx(expected)
    pooled = [roc_auc_score(truth[k].ravel(), probability[k].ravel()) for k in kept]
    assert jackknife(scores, "auroc_micro").left_out == pytest.approx(pooled)
    classed = np.array([truth.argmax(1), probability.argmax(1)])
    kappas = [cohen_kappa_score(*classed[:, k], weights="linear") for k in kept]
    assert jackknife(scores, "kappa").left_out == pytest.approx(kappas)


def test_the_macro_error_without_a_sample_is_the_scorers_own():
    data = synthetic(series=103)
    info = data.info.model_copy(update={"extra_metrics": ("macro",)})

    def scored(rows):
        scorer, batch = Scorer(info, torch.device("cpu")), data.splits.test.batch(rows)
        scorer.update(Prediction(torch.zeros_like(batch.target.values)), batch, {})
        return scorer

    rows = np.arange(len(data.splits.test))
    scores = {name: each.numpy() for name, each in scored(rows).per_sample().items()}
    for metric in ("mse_macro", "mae_macro", "rmse"):
        found = jackknife(scores | {"unit": rows}, metric).left_out
        assert found[3] == pytest.approx(scored(rows[rows != 3]).compute()[metric])
    assert jackknife(scores | {"unit": rows}, "a_users_own") is None


def test_blocks_are_runs_of_neighbours_or_a_frozen_shuffle():
    assert blocks_of(200, labelled=False).tolist() == np.repeat(np.arange(100), 2).tolist()
    # The shipped reference was made with these.
    assert blocks_of(10, labelled=True).tolist() == [2, 8, 4, 9, 1, 6, 7, 3, 0, 5]


@pytest.mark.parametrize(("models", "freedom"), [(2, 1), (2, 27), (11, 2.5), (30, 99)])
def test_the_critical_value_is_tukeys(models, freedom):
    tail = stats.studentized_range.sf(critical_value(models, freedom) * 2**0.5, models, freedom)
    assert tail == pytest.approx(0.05, abs=5e-4)


def test_two_fixed_models_get_the_paired_t_test_over_whole_units():
    rng = np.random.default_rng(0)
    hard, noise = rng.gamma(1, 10, 60), rng.normal(0.02, 0.1, 60)
    expected = stats.ttest_rel(hard + noise, hard)
    # Twenty copies of each sample are no more evidence, if the units say that they are copies.
    for copies in (1, 20):
        unit = np.repeat(np.arange(60), copies)
        pair = [evidence(np.repeat(errors, copies), unit) for errors in (hard, hard + noise)]
        (found,) = behind_best(pair, units=6000, labelled=True)
        assert (found.low, found.high) == pytest.approx(expected.confidence_interval(), abs=1e-4)
        assert found.p_value == pytest.approx(expected.pvalue, rel=0.01)


def test_seeds_alone_get_welchs_test():
    best, other = -np.array([0.981, 0.989, 0.987]), -np.array([0.983, 0.984, 0.978])
    pair = [Evidence(scores, np.zeros(100), erratic=False) for scores in (best, other)]
    (found,) = behind_best(pair, units=3498, labelled=True)
    expected = stats.ttest_ind(other, best, equal_var=False)
    assert found.p_value == pytest.approx(expected.pvalue, rel=0.01)
    assert found.finding(margin=0.001) == "undecided"


def test_one_seed_borrows_the_spread_of_the_others():
    errors = np.ones(50)
    table = [evidence(errors, seeds=(0.5, 0.7, 0.9), erratic=True)]
    fixed, drawn = (
        behind_best([evidence(errors, erratic=erratic), *table], 50, False)[0]
        for erratic in (False, True)
    )
    assert fixed.low > 0 > drawn.low


def test_agreeing_on_a_few_labels_is_no_proof_of_being_as_good():
    pair = [evidence(np.ones(40))] * 2
    assert behind_best(pair, 40, labelled=True)[0].finding(margin=0.01) == "undecided"
    assert behind_best(pair, 4000, labelled=True)[0].finding(margin=0.01) == "as good"


@pytest.mark.parametrize(
    ("low", "high", "finding"),
    [(-0.005, 0.009, "as good"), (-0.1, 0.9, "undecided"), (0.002, 0.03, "worse")],
)
def test_a_wide_interval_is_not_as_good(low, high, finding):
    assert Difference((low + high) / 2, low, high, 0.5).finding(margin=0.01) == finding


@pytest.mark.parametrize(
    "world",
    [World(autocorrelation=0.5), World(seed_noise=3), World(rivals=10), World(10, 28, 0.5, 1)],
    ids=str,
)
def test_equal_models_are_seldom_called_worse_and_a_real_gap_is_found(world):
    assert world.share_called_worse(tables=1000 if world.rivals == 1 else 400) <= 0.08
    assert world.share_called_worse(tables=60, gap=6) >= 0.75


def test_a_file_is_worked_through_once_until_it_changes(tmp_path, monkeypatch):
    path, read = tmp_path / "scores.npz", []
    monkeypatch.setattr(
        module, "read_scores", lambda path: read.append(path) or dict(np.load(path))
    )
    for units in (20, 30):
        np.savez(path, **of_errors(np.ones(units)))
        assert [jackknife_of_file(path, "mse").units for _ in range(3)] == [units] * 3
    assert len(read) == 2


def test_the_spread_over_seeds_is_the_sample_deviation():
    assert spread([1, 2, 4]) == pytest.approx((7 / 3, statistics.stdev([1, 2, 4])))
