import numpy as np
import pandas as pd
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from datamodules.batch import Prediction, Target
from datamodules.info import DataInfo, Scaler
from lit_models.metrics.errors import MaskedErrors
from lit_models.metrics.probabilistic import POOLED, ProbabilisticScores

CENTER, SCALE = np.array([5.0, -1.0, 40.0]), np.array([2.0, 0.5, 10.0])
INFO = DataInfo(
    task="forecast",
    channels=("a", "b", "c"),
    target_scaler=Scaler(kind="zscore", center=CENTER.tolist(), scale=SCALE.tolist()),
)
KINDS = ("point", "gaussian", "sampled")


def problem(kind, seed=0, observed=1.0, paths=100):
    torch.manual_seed(seed)
    truth, mean = torch.randn(2, 4, 6, 3)
    samples = mean + torch.randn(paths, 4, 6, 3) if kind == "sampled" else None
    std = torch.rand(4, 6, 3) + 0.5 if kind == "gaussian" else None
    return Prediction(mean, samples, std), Target(truth, torch.rand(4, 6, 3) < observed).cleaned()


def scores(*batches, family=ProbabilisticScores):
    metric = family(INFO)
    for batch in batches:
        metric.update(*batch)
    return {name: float(value) for name, value in metric.compute().items()}


def raw(scaled):
    return scaled.double().numpy() * SCALE + CENTER


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("paths", [100, 11])
def test_crps_and_crps_sum_are_those_of_gluonts(paths):
    evaluation = pytest.importorskip("gluonts.evaluation")
    from gluonts.model.forecast import SampleForecast

    prediction, target = problem("sampled", paths=paths)
    index = pd.period_range("2020-01-01", periods=12, freq="D")
    truths = [pd.DataFrame(np.vstack([y + 1, y]), index) for y in raw(target.values)]
    forecasts = [SampleForecast(x, index[6]) for x in raw(prediction.samples).swapaxes(0, 1)]
    evaluator = evaluation.MultivariateEvaluator(
        quantiles=(np.arange(20) / 20)[1:], target_agg_funcs={"sum": np.sum}, num_workers=0
    )
    theirs, ours = evaluator(truths, forecasts)[0], scores((prediction, target))
    assert ours["crps"] == pytest.approx(theirs["mean_wQuantileLoss"])
    assert ours["crps_sum"] == pytest.approx(theirs["m_sum_mean_wQuantileLoss"])
    assert ours["crps/b"] == pytest.approx(theirs["1_mean_wQuantileLoss"])
    for width, low, high in ((50, 0.25, 0.75), (90, 0.05, 0.95)):
        between = theirs[f"Coverage[{high}]"] - theirs[f"Coverage[{low}]"]
        assert ours[f"coverage_{width}"] == pytest.approx(between)


def test_the_energy_score_and_the_sample_crps_are_those_of_scoringrules():
    scoringrules = pytest.importorskip("scoringrules")
    prediction, target = problem("sampled", observed=0.7)
    windows = [
        (truth[mask].double().numpy(), samples[:, mask].double().numpy())
        for truth, mask, samples in zip(*target, prediction.samples.unbind(1), strict=True)
    ]
    energy = [scoringrules.es_ensemble(y, x, backend="numpy") for y, x in windows]
    crps = [
        scoringrules.crps_ensemble(y, x.T, estimator="nrg", backend="numpy") for y, x in windows
    ]
    ours = scores((prediction, target))
    assert ours["energy_score"] == pytest.approx(np.mean(energy))
    assert ours["sample_crps"] == pytest.approx(np.concatenate(crps).mean())


def test_a_point_forecast_scores_its_normalised_errors():
    prediction, target = problem("point", observed=0.7)
    mask = target.mask.numpy()
    truth, error = raw(target.values) * mask, (raw(prediction.mean) - raw(target.values)) * mask
    ours = scores((prediction, target))
    assert ours["crps"] == pytest.approx(abs(error).sum() / abs(truth).sum())
    assert ours["crps_sum"] == pytest.approx(abs(error.sum(-1)).sum() / abs(truth.sum(-1)).sum())
    assert ours["nmse/c"] == pytest.approx((error[..., 2] ** 2).sum() / (truth[..., 2] ** 2).sum())
    lengths = np.linalg.norm((error / SCALE).reshape(4, -1), axis=1)
    assert ours["energy_score"] == pytest.approx(lengths.mean())
    assert ours["coverage_90"] == 0


def test_a_gaussian_scores_as_its_samples_do():
    prediction, target = problem("gaussian", observed=0.7)
    # Evenly spaced quantiles, shuffled for each target, have almost exactly its marginals.
    levels = torch.tensor(stats.norm.ppf((np.arange(1001) + 0.5) / 1001)).float()
    samples = prediction.mean + prediction.std * levels[torch.rand(1001, 4, 6, 3).argsort(0)]
    sampled = scores((Prediction(prediction.mean, samples), target))
    assert scores((prediction, target)) == pytest.approx(sampled, rel=0.02)


def test_a_gaussians_energy_score_in_one_dimension_is_its_crps():
    prediction, target = problem("gaussian", observed=0)
    target.mask[1:, 2, 1] = True
    ours = scores((prediction, target))
    assert ours["energy_score"] == pytest.approx(ours["sample_crps"], rel=1e-5)


@pytest.mark.parametrize("kind", KINDS)
@given(seed=st.integers(0, 99), cut=st.integers(1, 3), observed=st.floats(0.1, 1))
def test_batches_and_masked_predictions_change_nothing_and_terms_add_up(kind, seed, cut, observed):
    prediction, target = problem(kind, seed, observed, paths=7)
    whole, halves = scores((prediction, target)), []
    poisoned = [None if p is None else p.where(target.mask, torch.nan) for p in prediction]
    for rows in (slice(cut), slice(cut, None)):
        part = Prediction(*(None if p is None else p[..., rows, :, :] for p in poisoned))
        halves.append((part, Target(target.values[rows], target.mask[rows])))
    assert scores(*halves) == pytest.approx(whole, rel=1e-7)
    terms = ProbabilisticScores(INFO).terms(prediction, target)
    ratios = {name: float(total.sum() / count.sum()) for name, (total, count) in terms.items()}
    assert ratios == pytest.approx({name: whole[name] for name in POOLED})


@pytest.mark.parametrize("kind", KINDS)
def test_the_default_crps_stays_under_its_own_name(kind):
    batch = problem(kind, observed=0.7)
    assert scores(batch)["sample_crps"] == pytest.approx(scores(batch, family=MaskedErrors)["crps"])


def test_targets_that_are_all_zero_give_the_unnormalised_loss():
    zeros = torch.tensor(-CENTER / SCALE).float().expand(4, 6, 3)
    ours = scores((Prediction(zeros + 1), Target(zeros, torch.ones(4, 6, 3, dtype=torch.bool))))
    expected = {"crps": SCALE.mean(), "crps_sum": SCALE.sum(), "crps/b": 0.5, "nmse/c": 100}
    assert {name: ours[name] for name in expected} == pytest.approx(expected)
