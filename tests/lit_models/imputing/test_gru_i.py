import pytest
import torch
from torch.testing import assert_close

from lit_models.imputing import gan
from lit_models.layers.sequences import masked_mean
from tests.plain import gru_i as plain
from tests.plain.unpadded import each_series
from tests.support import as_double, assert_agree, first_batch, make, synthetic


@pytest.fixture
def case():
    data = synthetic(regular=False, series=40)
    model = make("gru-i", data.info, hidden=8, noise_steps=3).double()
    return model, as_double(first_batch(data, 3))


def test_the_prediction_is_the_papers(case):
    model, (series, query, *_) = case
    states = []
    for times, x, m in each_series(series):
        steps = times / model.info.time_step
        filled = plain.impute(model, steps, x, m, gan.NOISE_RATE)
        states.append(plain.read(model.cell, steps, filled, m))
    expected = model.read_out(torch.stack(states), series, query)
    assert_agree(model, model(series, query).mean, expected)


def test_inference_mode_does_not_stop_the_search(case):
    model, (series, query, *_) = case
    with torch.inference_mode():
        inside = model(series, query).mean
    assert_close(inside, model(series, query).mean)


def test_a_training_sample_is_searched_once(case, monkeypatch):
    model, batch = case
    fresh = model.eval().loss(batch)
    assert_close(model.train().loss(batch), fresh)
    monkeypatch.delattr(gan.ImputingGAN, "search")
    assert_close(model.loss(batch), fresh)


def test_the_trained_gan_imputes_better_than_the_training_mean():
    data = synthetic(task="interpolate", series=320)
    model = make("gru-i", synthetic(series=40).info)
    model.prepare(data.batches("train"), data.batches("val"))
    series, _, (values, mask), *_ = first_batch(data, 64, "test")
    filled = model.gan.fill(series, model.gan.search(series, model.noise_steps, model.realism))
    assert_close(filled.values[series.mask], series.values[series.mask])
    error = masked_mean((filled.values - values).square(), mask)
    assert error < 0.5 * masked_mean(values.square(), mask)


@pytest.mark.parametrize(("resting", "sign"), [("ADVERSARIAL_RATE", -1), ("CRITIC_RATE", 1)])
def test_the_critic_and_the_generator_pull_in_opposite_ways(case, monkeypatch, resting, sign):
    networks, series = case[0].gan, case[1].series
    noise = torch.randn(3, networks.latent).double()

    def fake_less_real():
        fake = networks.generator(noise, series)
        return (networks.critic(fake, series) - networks.critic(series.values, series)).mean()

    monkeypatch.setattr(gan, "PRETRAINING_RATE", 0.0)
    monkeypatch.setattr(gan, resting, 0.0)
    before = fake_less_real()
    networks.fit([series], epochs=3)
    assert sign * (fake_less_real() - before) > 0
