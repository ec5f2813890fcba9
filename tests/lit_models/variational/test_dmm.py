import pytest
import torch
from torch.testing import assert_close

from lit_models.layers.noise import Noise
from tests.plain import dmm as plain
from tests.plain.unpadded import each_series
from tests.support import as_double, assert_agree, first_batch, make, synthetic


def prepared(task, **options):
    data = synthetic(task=task, series=40)
    model = make("dmm", data.info, hidden=8, latent=3, **options).double().eval()
    batch = as_double(first_batch(data, 3))
    noise = Noise(batch.query, training=False)
    return model, batch, noise, noise.normal(batch.series.times.shape[1], model.paths, 3)


@pytest.mark.parametrize("options", [{}, {"deviation": "state", "linear_path": False}])
def test_the_elbo_is_the_papers(options):
    model, batch, _, eps = prepared("forecast", samples=1, **options)
    series = enumerate(each_series(batch.series))
    expected = torch.stack(
        [plain.elbo(model, x, m, eps[i, : len(x), 0]) for i, (_, x, m) in series]
    )
    total, count = model.diagnostics(batch)["elbo"]
    assert count.tolist() == [m.sum() for *_, m in each_series(batch.series)]
    assert_agree(model, total, expected)


def test_the_emission_has_one_deviation_a_channel_and_a_path_that_no_relu_blocks():
    model, states = prepared("forecast")[0], torch.randn(9, 3).double()
    assert model.emit(states).std.shape == (4,)
    model.emission[2].bias.data.fill_(-100)
    assert (model.emit(states).mean.std(0) > 0.1).all()


def test_only_the_loss_is_annealed():
    model, batch, *_ = prepared("forecast", warm_up=0)
    total, count = model.diagnostics(batch)["elbo"]
    assert_close(model.loss(batch), -total.sum() / count.sum())
    model.warm_up = 9
    assert model.loss(batch) < -total.sum() / count.sum()
    assert_close(model.diagnostics(batch)["elbo"][0], total)


def test_a_forecast_averages_the_emission_means_of_its_paths():
    model, batch, noise, eps = prepared("forecast", samples=2)
    future = noise.normal(4, 2, 3)
    expected = [
        sum(plain.forecast(model, x, m, eps[i, : len(x), s], future[i, :, s]) for s in range(2)) / 2
        for i, (_, x, m) in enumerate(each_series(batch.series))
    ]
    assert_agree(model, model(batch.series, batch.query).mean, torch.stack(expected))


def test_an_interpolation_is_the_emission_under_the_posterior():
    model, batch, _, eps = prepared("interpolate", samples=1)
    expected = [
        plain.emission(model, z).mean
        for i, (_, x, m) in enumerate(each_series(batch.series))
        for _, z in plain.infer(model, x, m, eps[i, : len(x), 0])
    ]
    mean = model(batch.series, batch.query).mean
    assert_agree(model, mean[batch.query.valid], torch.stack(expected))
