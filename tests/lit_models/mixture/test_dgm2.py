import numpy as np
import pytest
import torch
from lightning import Callback, seed_everything
from sklearn.cluster import KMeans
from torch.utils._python_dispatch import TorchDispatchMode

import imtsbench
from benchmark.store.collection import collect
from datamodules.base import DataModule, Loaded
from datamodules.errors import InputError
from datamodules.info import DataInfo
from datamodules.samples import Splits, Track
from datamodules.windowing import windows
from lit_models.mixture.dgm2 import DGM2
from lit_models.mixture.kmeans import kmeans
from lit_models.mixture.plus import FORECAST_WEIGHT
from tests.plain import dgm2 as plain
from tests.support import as_double, assert_agree, first_batch, make, quiet_trainer, synthetic

COVARIATES = {"calendar": True, "static": True}
PLUS = {"gamma": 0.0, "learn_variance": True, "forecast_loss": True, "carry_residual": True}
variants = pytest.mark.parametrize(
    ("name", "data_options", "options"),
    [
        ("dgm2-l", {}, {"likelihood_in_posterior": False, "transition_reads_means": False}),
        ("dgm2-l", {"regular": False, **COVARIATES}, {"gamma": 0.3, "learn_variance": True}),
        ("dgm2-o", {"regular": False}, {}),
        ("dgm2-o", COVARIATES, {"solver": "rk4"}),
    ],
)


class Regimes(DataModule):
    """Series that each stay near one of 12 points, with a lasting offset of their own."""

    def __init__(self, offset=0.0, **shared):
        super().__init__(**shared)
        self.offset = offset

    def load(self):
        rng, count, rows, channels = self.rng("regimes"), 400, 8, 16
        points = rng.normal(size=(12, channels)) + 2 * rng.normal(size=(12, 1))
        levels = points[np.arange(count) % 12] + self.offset * rng.normal(size=(count, channels))
        values = levels.repeat(rows, 0) + 0.1 * rng.normal(size=(count * rows, channels))
        starts = np.arange(count) * rows
        samples = windows(Track(np.arange(count * rows), values), starts, 6, 2, units=starts)
        splits = Splits(*map(samples.take, np.split(np.arange(count), [256, 340])))
        names = [str(channel) for channel in range(channels)]
        return Loaded(splits, DataInfo(task="forecast", channels=names, regular=True))


def scrambled(name, data, **options):
    """Parameters that start at 0 would hide a wrong index."""
    model = make(name, data.info, clusters=5, hidden=6, **options).double()
    for parameter in model.parameters():
        torch.nn.init.normal_(parameter, std=0.6)
    return model


def fitted(name, data, epochs=8, **options):
    seed_everything(0, verbose=False)
    model = make(name, data.info, **{"clusters": 12, "hidden": 16} | options)
    quiet_trainer(max_epochs=epochs, check_val_every_n_epoch=epochs).fit(model, data)
    return model.eval()


def clusters_used(model, data):
    return model.mechanisms(data.batches("val"))["clusters_used"]


@variants
def test_the_loss_is_the_elbo_of_the_paper(name, data_options, options):
    data = synthetic(**data_options)
    model, batch = scrambled(name, data, **options), as_double(first_batch(data))
    assert_agree(model, model.loss(batch), plain.loss(model, batch.series), atol=1e-6, rtol=1e-6)


def test_gumbel_softmax_passes_relaxed_samples_on():
    data = synthetic()
    model, batch = scrambled("dgm2-l", data, posterior="gumbel"), as_double(first_batch(data))
    torch.manual_seed(1)
    gumbel = -torch.log(-torch.log(torch.rand(*batch.series.times.shape, 5, dtype=torch.double)))
    torch.manual_seed(1)
    expected = plain.loss(model, batch.series, gumbel)
    assert_agree(model, model.loss(batch), expected, atol=1e-6, rtol=1e-6)


@variants
def test_the_forecast_is_the_mean_of_the_dynamic_mixture(name, data_options, options):
    data = synthetic(**data_options)
    model = scrambled(name, data, samples=20_000, rollouts=0, **options).eval()
    series, query, *_ = as_double(first_batch(data, size=1))
    mean, samples, _ = model(series, query)
    assert_agree(model, mean, plain.forecast(model, series, query), atol=1e-6, rtol=1e-6)
    torch.testing.assert_close(samples.mean(0), mean, atol=0.04, rtol=0)
    assert (samples.var(0) > 0.95 * model.variances().amin(0)).all()


@pytest.mark.parametrize(("name", "gain"), [("dgm2-l", 3), ("dgm2-o", 1.8)])
@torch.no_grad()
def test_the_forecast_is_the_mean_over_paths_of_the_generative_process(name, gain):
    data, paths = synthetic(), 3000
    model = scrambled(name, data, gamma=0.1, rollouts=paths).eval()
    for parameter in model.transition.parameters():
        parameter *= gain  # far from linear, so that drawing a cluster differs from blending them
    one, copies = (as_double(data.splits.train.batch(np.zeros(n, int))) for n in (1, paths))
    drawn = plain.forecast(model, copies.series, copies.query)
    expected, tolerance = drawn.mean(0), 5 * drawn.std(0).max() / paths**0.5
    assert (model(one.series, one.query).mean - expected).abs().max() < tolerance
    model.rollouts = 0
    assert (model(one.series, one.query).mean - expected).abs().max() > 2 * tolerance


def test_plus_adds_the_error_of_a_forecast_that_carries_the_residual():
    data = synthetic(regular=False, **COVARIATES)
    model = scrambled("dgm2-l", data, samples=20_000, **PLUS).eval()
    series, query, target, *_ = batch = as_double(first_batch(data, size=1))
    forecast = plain.forecast(model, series, query)
    torch.testing.assert_close(model(series, query).samples.mean(0), forecast, atol=0.04, rtol=0)
    error = (forecast - target.values)[target.mask].square().mean()
    expected = plain.loss(model, series) + FORECAST_WEIGHT * len(data.info.channels) * error
    assert_agree(model, model.loss(batch), expected, atol=1e-6, rtol=1e-6)


def test_only_training_moves_the_basis_mixture():
    data = synthetic()
    model, batch = make("dgm2-l", data.info), first_batch(data)
    uniform = model.basis.clone()
    model.eval().loss(batch)
    assert model.basis.equal(uniform)
    model.train().loss(batch)
    assert not model.basis.equal(uniform)
    assert float(model.basis.sum()) == pytest.approx(1)


def test_kmeans_finds_scikit_learns_clusters_through_gaps():
    torch.manual_seed(0)
    rows = (4 * torch.randn(3, 8)).repeat(400, 1) + 0.5 * torch.randn(1200, 8)
    expected = torch.from_numpy(KMeans(3, n_init=3, random_state=0).fit(rows).cluster_centers_)
    mask = (torch.rand(rows.shape) < 0.7).float()
    centers, variances = kmeans(rows * mask, mask, 3, torch.default_generator)
    assert torch.cdist(expected.float(), centers).amin(1).max() < 0.15
    torch.testing.assert_close(variances, torch.full_like(variances, 0.25), atol=0.07, rtol=0)


@pytest.mark.parametrize(("name", "missing_rate"), [("dgm2-l", 0.0), ("dgm2-o", 0.6)])
def test_the_defaults_keep_the_clusters_in_use(name, missing_rate):
    data = Regimes(missing_rate=missing_rate)
    default = fitted(name, data)
    plainly = {"likelihood_in_posterior": False, "transition_reads_means": False, "rollouts": 0}
    literal = fitted(name, data, start="random", **plainly)
    assert clusters_used(default, data).value >= 11 > clusters_used(literal, data).value
    assert default.scores["mse"] < literal.scores["mse"] / 2


def test_the_start_depends_on_the_seed_at_construction_alone():
    data = Regimes()
    one, again, other = (make("dgm2-l", data.info, seed) for seed in (0, 0, 1))
    for model in (one, again, other):
        model.prepare(data.batches("train"), data.batches("val"))
    assert one.means.equal(again.means)
    assert not one.means.equal(other.means)


def test_a_collapse_is_reported():
    data = Regimes()
    model = make("dgm2-l", data.info, clusters=12, likelihood_in_posterior=False)
    model.to_posterior.bias.data[:2] = 20
    assert clusters_used(model, data) == (2, "uses 2 of 12 clusters")


@pytest.mark.parametrize("imputation", ["kernel", "posterior"])
def test_gaps_in_wide_data_are_filled_from_the_start(imputation):
    data = Regimes(interpolate=0.3)
    default = fitted("dgm2-l", data, epochs=1, imputation=imputation)
    literal = fitted("dgm2-l", data, epochs=1, imputation=imputation, start="random")
    assert default.scores["mse"] < literal.scores["mse"] / 2


@pytest.mark.parametrize("covariate", ["calendar", "static"])
@pytest.mark.parametrize("reads", [True, False])
def test_a_covariate_changes_the_forecast_if_it_is_read(covariate, reads):
    data = synthetic(**{covariate: True})
    model = make("dgm2-l", data.info, covariates=reads).eval()
    series, query, *_ = first_batch(data)
    before = model(series, query).mean
    holder = query if covariate == "calendar" else series
    getattr(holder, covariate).neg_()
    assert model(series, query).mean.equal(before) != reads
    assert (covariate in model.reads_covariates) == reads


def test_plus_forecasts_offsets_that_no_cluster_holds():
    data = Regimes(offset=1.0)
    plus, paper = fitted("dgm2-l", data, **PLUS), fitted("dgm2-l", data)
    assert plus.scores["mse"] < paper.scores["mse"] / 2


def test_learnt_variances_sharpen_the_distribution():
    data = Regimes()
    learnt, fixed = fitted("dgm2-l", data, learn_variance=True), fitted("dgm2-l", data)
    assert learnt.scores["crps"] < 0.8 * fixed.scores["crps"]


class Phases(Callback):
    """Whether each step trained the carried residual, as only the last phase does."""

    def __init__(self):
        self.last = []

    def on_after_backward(self, trainer, model):
        self.last.append(model.residual.gain.grad is not None)


@pytest.mark.parametrize(
    ("limits", "first", "last"),
    [({"max_epochs": 6}, 4, 8), ({"max_epochs": 1}, 1, 1), ({"max_steps": 6}, 3, 3)],
)
def test_the_last_phase_comes_within_any_budget(limits, first, last):
    data, phases = Regimes(batch_size=128), Phases()  # two steps an epoch
    model = make("dgm2-l", data.info, clusters=4, elbo_epochs=2, **PLUS)
    quiet_trainer(callbacks=[phases], limit_val_batches=0, **limits).fit(model, data)
    assert phases.last == [False] * first + [True] * last


def test_a_resumed_fit_goes_on_in_its_phase(tmp_path):
    data, phases, path = Regimes(batch_size=128), Phases(), tmp_path / "last.ckpt"
    options = {"clusters": 4, "elbo_epochs": 2, **PLUS}
    trainer = quiet_trainer(max_epochs=1)
    trainer.fit(make("dgm2-l", data.info, **options), data)
    trainer.save_checkpoint(path)
    resumed = make("dgm2-l", data.info, **options)
    quiet_trainer(max_epochs=4, callbacks=[phases]).fit(resumed, data, ckpt_path=path)
    assert phases.last == [False] * 2 + [True] * 4


def test_a_further_fit_keeps_the_trained_means(tmp_path):
    data, trainer = Regimes(), quiet_trainer(max_epochs=1)
    trained = make("dgm2-l", data.info, clusters=4)
    trainer.fit(trained, data)
    trainer.save_checkpoint(tmp_path / "model.ckpt")
    loaded = DGM2.load_from_checkpoint(tmp_path / "model.ckpt", learning_rate=1e-9)
    quiet_trainer(max_epochs=1).fit(loaded, data)
    torch.testing.assert_close(loaded.means, trained.means)


def test_a_fit_on_a_bare_loader_warns_of_its_random_start():
    data = Regimes()
    with pytest.warns(UserWarning, match="start at random"):
        quiet_trainer(max_steps=1).fit(make("dgm2-l", data.info), data.batches("train"))


def test_a_residual_that_nothing_would_train_is_refused():
    with pytest.raises(InputError, match=r"model\.forecast_loss"):
        make("dgm2-l", synthetic().info, carry_residual=True)


def test_sampling_takes_no_cumulative_sum_of_floats():
    """CUDA refuses one under `trainer.deterministic`."""
    summed = []

    class Spy(TorchDispatchMode):
        def __torch_dispatch__(self, func, types, args=(), kwargs=None):
            if func.overloadpacket is torch.ops.aten.cumsum:
                summed.append(args[0].dtype)
            return func(*args, **kwargs or {})

    data = synthetic()
    with Spy():
        make("dgm2-o", data.info).eval()(*first_batch(data)[:2])
    assert set(summed) == {torch.int64}


def test_a_run_does_not_stop_before_the_last_phase(tmp_path):
    # So low a rate never improves on the first epoch.
    options = {"model.learning_rate": 1e-20, "model.elbo_epochs": 3, "trainer.patience": 1}
    options |= {"data.series": 40, "model.clusters": 4, "model.forecast_loss": True}
    options |= {"model.gamma": 0, "trainer.tie_break": "first"}  # the basis mixture moves anyway
    imtsbench.run(
        data="synthetic", models=["dgm2-l"], options=options, out=tmp_path, wandb="disabled"
    )
    (run,) = collect([tmp_path]).runs
    assert len(run.folder.curve()) == 4
