import numpy as np
import pytest
import torch
from scipy import stats
from torch.testing import assert_close

from datamodules.batch import Series
from datamodules.errors import InputError
from lit_models.layers.noise import Noise
from lit_models.probabilistic import kvae, paths
from lit_models.probabilistic.densities import Flow, Gaussian
from lit_models.probabilistic.paths import Window
from lit_models.probabilistic.scaling import Copula, MeanScaling
from tests.factor_panel import FactorPanel
from tests.support import as_double, first_batch, make, quiet_trainer

SMALL = {"series": 5, "rows": 200, "test_windows": 2, "val_windows": 2}


@pytest.fixture(scope="module")
def small():
    return FactorPanel(**SMALL)


def stir(module):
    torch.manual_seed(0)
    for parameter in module.parameters():
        parameter.data += 0.2 * torch.randn_like(parameter)
    return module.double().eval()


@pytest.mark.parametrize("rank", [0, 2])
def test_a_gaussian_marginalises_missing_values_and_samples_its_covariance(rank):
    head = stir(Gaussian(3, 4, rank)).requires_grad_(False)
    state, values = torch.randn(3).double(), torch.randn(4).double()
    mean, std, factor = head.moments(state)
    covariance = torch.diag(std**2) + factor.T @ factor
    mask = torch.tensor([True, False, True, True])
    dense = stats.multivariate_normal(mean[mask], covariance[mask][:, mask])
    assert head.nll(state, values, mask).item() == pytest.approx(-dense.logpdf(values[mask]) / 3)
    root = head.sample(state, torch.eye(head.noise_size).double()) - mean
    assert_close(root.T @ root, covariance)


@pytest.mark.parametrize(("kind", "channels"), [("realnvp", 9), ("maf", 9), ("maf", 1)])
def test_a_flow_samples_the_density_that_it_scores(kind, channels):
    flow = stir(Flow(3, channels, kind, blocks=3, hidden=4))  # so the MAF takes only four passes
    state, noise = torch.randn(3).double(), torch.randn(channels).double()
    jacobian = torch.autograd.functional.jacobian(lambda z: flow.sample(state, z), noise)
    expected = stats.norm.logpdf(noise).sum() - jacobian.slogdet()[1].item()
    assert flow.log_prob(state, flow.sample(state, noise)).item() == pytest.approx(expected)


@pytest.mark.parametrize(("channels", "hidden"), [(2, 5), (9, 4), (9, 9), (9, 20)])
def test_a_maf_inverted_in_stages_gives_zukos_rows(channels, hidden):
    flow = stir(Flow(3, channels, "maf", blocks=3, hidden=hidden))
    states, noise = torch.randn(2, 5, 3).double(), torch.randn(2, 5, channels).double()
    expected = flow.sample(states, noise)
    with torch.no_grad():
        assert_close(flow.sample(states, noise), expected)


@pytest.mark.parametrize("name", ["deepvar", "gp-scaling", "transformer-maf"])
def test_sampling_sees_what_training_sees(name, small):
    """Teacher forcing on a drawn path gives the states that drew it."""
    info = small.info.model_copy(update={"lags": (1, 3, 10)})
    model, batch = stir(make(name, info)), as_double(first_batch(small, 2))
    past, later = model.window(batch.series, model.rows), batch.query.calendar
    drawn = model.draw(past, later, Noise(batch.query, False), 3)[:, :, 1]
    density = model.backbone.density
    noise = Noise(batch.query, False).normal(small.horizon, 3, density.noise_size)[:, :, 1]
    covariates = torch.cat([past.covariates, later], 1)
    if name == "gp-scaling":
        covariates = torch.cat([covariates, torch.arange(5).expand(*covariates.shape[:2], -1)], -1)
    values = torch.cat([past.values, drawn], 1)
    density.nll = lambda states, values, mask: density.sample(states[:, -small.horizon :], noise)
    assert_close(model.backbone.nll(Window(values, values < 1e9, covariates), model.rows), drawn)


def test_chunks_bound_the_paths_drawn_at_once(small, monkeypatch):
    model, batch = make("deepvar", small.info, samples=10).eval(), first_batch(small, 3)
    sizes = []
    model.backbone.network.lstm.register_forward_pre_hook(lambda _, x: sizes.append(len(x[0])))
    together = model(batch.series, batch.query).samples
    assert max(sizes) == 30
    size = small.horizon * 5 + model.working_size
    for held in (20, 4):
        sizes.clear()
        monkeypatch.setattr(paths, "CHUNK", held * size)
        samples = model(batch.series, batch.query).samples
        assert max(sizes) == held and len(samples[:, 0, 0, 0].unique()) == 10
        if held == 20:
            assert_close(samples, together)


def test_mean_scaling_divides_by_the_contexts_mean_in_the_datas_units(small):
    series, scaler = first_batch(small).series, small.info.scaler
    raw = series.values * torch.tensor(scaler.scale) + torch.tensor(scaler.center)
    maps = MeanScaling(small.info, context=8)(series)
    assert_close(maps.forward(series.values), raw / raw[:, -8:].abs().mean(1, keepdim=True))
    assert_close(maps.inverse(maps.forward(series.values)), series.values)


def test_the_copula_is_the_interpolated_distribution_function():
    torch.manual_seed(0)
    values, mask = torch.randn(1, 120, 2).double().exp(), torch.rand(1, 120, 2) < 0.8
    maps = Copula().eval()(Series(values[..., 0], values * mask, mask, torch.tensor([120])))
    asked = torch.cat(
        [torch.linspace(-1, 20, 200).double()[None, :, None].expand(1, -1, 2), values], 1
    )
    scaled = maps.forward(asked)
    for channel in range(2):
        knots = np.sort(values[0, 20:, channel][mask[0, 20:, channel]])
        n = len(knots)
        edge = 1 / (4 * n**0.25 * np.sqrt(np.pi * np.log(n)))
        share = np.interp(asked[0, :, channel], knots, (np.arange(n) + 0.5) / n)
        assert np.allclose(scaled[0, :, channel], stats.norm.ppf(share.clip(edge, 1 - edge)))
        inside = (share > edge) & (share < 1 - edge)
        assert np.allclose(maps.inverse(scaled)[0, inside, channel], asked[0, inside, channel])


def test_the_kalman_filter_gives_the_joint_gaussians_density(small):
    model = stir(make("kvae", small.info, latent=2, hidden=4)).requires_grad_(False)
    codes, covariates = torch.randn(1, 5, 2).double(), torch.randn(1, 5, 2).double()
    seen = torch.tensor([True, True, False, True, True])
    window = Window(codes, seen[None, :, None], covariates)
    earlier = torch.cat([0 * codes[:, :1], codes[:, :-1]], 1)
    transitions, emissions = model.matrices(model.lstm(torch.cat([earlier, covariates], -1))[0][0])
    drift, error = model.variances()
    # Each state is a linear map of the first state and the five independent drifts.
    sources, rows = torch.eye(24).double().split(4), []
    state = kvae.FIRST_VARIANCE**0.5 * sources[0]
    for transition, emission, source in zip(transitions, emissions, sources[1:], strict=True):
        state = transition @ state + drift.sqrt()[:, None] * source
        rows.append(emission @ state)
    root = torch.stack(rows)[seen].flatten(0, 1)
    joint = stats.multivariate_normal(cov=root @ root.T + torch.diag(error.repeat(4)))
    filtered = model.filter(codes, window).log_prob[0, seen].sum()
    assert filtered.item() == pytest.approx(joint.logpdf(codes[0, seen].flatten()))


def test_the_vrnn_loss_is_the_elbo(small):
    model = stir(make("vrnn", small.info, latent=3, hidden=4))
    window = model.window(as_double(first_batch(small, 2)).series, 6)
    torch.manual_seed(1)
    shocks, state, elbo = torch.randn(2, 6, 3).double(), torch.zeros(2, 4).double(), 0
    normal = torch.distributions.Normal
    for t in range(6):
        x, given = window.values[:, t], torch.cat([state, window.covariates[:, t]], -1)
        q = normal(*model.posterior(torch.cat([model.from_values(x), given], -1)))
        z = model.from_latent(q.loc + q.scale * shocks[:, t])
        elbo += normal(*model.emission(torch.cat([z, given], -1))).log_prob(x).sum()
        elbo -= torch.distributions.kl_divergence(q, normal(*model.prior(given))).sum()
        state = model.cell(torch.cat([model.from_values(x), z], -1), state)
    torch.manual_seed(1)
    assert_close(model.objective(window), -elbo / window.values.numel())


def test_a_vrnn_whose_posterior_copies_its_prior_has_collapsed(small):
    model = stir(make("vrnn", small.info, latent=3, hidden=8)).float()
    assert model.mechanisms(small.batches("val")) == {"active_units": (3, None)}
    copied = model.prior.state_dict()
    copied["hidden.weight"] = torch.nn.functional.pad(copied["hidden.weight"], (8, 0))
    model.posterior.load_state_dict(copied)
    assert model.mechanisms(small.batches("val")) == {
        "active_units": (0, "uses 0 of 3 latent units")
    }


def test_a_kvae_unit_is_active_unless_its_noise_drowns_it(small):
    model = stir(make("kvae", small.info, latent=3)).float()
    assert model.mechanisms(small.batches("val"))["active_units"].value == 3
    model.encoder.output.bias.data[-2:] = 100
    assert model.mechanisms(small.batches("val"))["active_units"].value == 1


def degenerate(values):
    values[:, 0], values[:, 1], values[:, 2], values[120:, 3] = 0, 7, np.nan, 0
    values[:150, 2] = 1


@pytest.mark.parametrize(
    "name", ["latte-realnvp", "tempflow-maf", "deepvar", "gp-copula", "vrnn", "kvae"]
)
def test_series_that_are_all_zero_constant_or_gone_give_finite_scores(name):
    data = FactorPanel(**SMALL, edit=degenerate)
    model, trainer = make(name, data.info, samples=10), quiet_trainer(max_epochs=1)
    trainer.fit(model, data)
    trainer.test(model, data, verbose=False)
    assert np.isfinite(list(model.scores.values())).all()
    assert model.scores["crps/0"] < 10 and model.scores["crps/3"] < 100


@pytest.mark.parametrize("name", ["latte-maf", "transformer-maf", "gp-copula", "vrnn", "kvae"])
def test_mixed_precision_trains_and_samples(name, small, monkeypatch):
    monkeypatch.setattr(torch.backends.mkldnn, "enabled", False)  # older CPUs lack its bf16 LSTM
    model, batch = make(name, small.info, samples=2), first_batch(small, 2)
    with torch.autocast("cpu", torch.bfloat16):
        assert model.loss(batch).isfinite()
        assert model.eval()(batch.series, batch.query).samples.isfinite().all()


def test_a_flow_refuses_data_without_a_complete_row():
    data = FactorPanel(**SMALL, edit=lambda values: values[:, 0].fill(np.nan))
    with pytest.raises(InputError, match="every series is observed"):
        quiet_trainer().fit(make("tempflow-realnvp", data.info), data)
