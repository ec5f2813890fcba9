import math

import numpy as np
import pytest
import torch
from torch.testing import assert_close

from lit_models.layers.noise import Noise
from lit_models.probabilistic.latte import JITTER
from tests.factor_panel import FactorPanel
from tests.plain import latte as plain
from tests.support import as_double, assert_agree, first_batch, make, quiet_trainer, synthetic

both = pytest.mark.parametrize("name", ["latte-realnvp", "latte-maf"])


@pytest.fixture(scope="module")
def small():
    return FactorPanel(series=9, rows=500, test_windows=2)


def stirred(name, data):
    """A small model, away from the identity that its flow starts as."""
    sizes = {"latent": 5, "hidden": 6, "flow_hidden": 4, "coder_hidden": 7}
    model = make(name, data.info, dropout=0.0, samples=3, **sizes).double()
    for tensor in (*model.parameters(), model.code_mean, model.code_std):
        tensor.data += 0.2 * torch.randn_like(tensor)
    batch = as_double(first_batch(data, 4))
    past = batch.series.values[:, -model.rows :]
    calendar = torch.cat([batch.series.calendar[:, -model.rows :], batch.query.calendar], 1)
    return model, batch, past, calendar


@both
def test_the_loss_is_the_papers(name, small):
    model, batch, past, calendar = stirred(name, small)
    torch.manual_seed(1)
    fast = model.loss(batch)
    torch.manual_seed(1)
    assert_agree(
        model, fast, plain.loss(model, torch.cat([past, batch.target.values], 1), calendar)
    )


@both
def test_the_paths_are_the_papers(name, small):
    model, batch, past, calendar = stirred(name, small)
    noise = Noise(batch.query, training=False).normal(small.horizon, 3, 5)
    paths = torch.stack([plain.path(model, past, calendar, z) for z in noise.unbind(2)])
    assert_agree(model, model.eval()(batch.series, batch.query).samples, paths)


def test_shrinking_the_codes_gains_nothing(small):
    model, batch, *_ = stirred("latte-realnvp", small)
    torch.manual_seed(1)
    before = model.loss(batch)
    model.encoder[-1].weight.data /= 100
    model.encoder[-1].bias.data /= 100
    model.decoder[0].weight.data *= 100
    torch.manual_seed(1)
    assert_close(model.loss(batch), before, rtol=1e-5, atol=0)


def test_the_scale_holds_when_only_the_likelihood_counts(small):
    weight, latent = 1000.0, 2
    sizes = {"latent": latent, "flow_hidden": 8, "blocks": 1, "layers": 1}
    model = make("latte-realnvp", small.info, likelihood_weight=weight, **sizes)
    optimizer, batch = torch.optim.Adam(model.parameters(), 0.02), first_batch(small, 32)
    for rate in [0.02] * 100 + [0.0] * 100:  # the running statistics settle in the second half
        optimizer.param_groups[0]["lr"] = rate
        optimizer.zero_grad()
        (loss := model.loss(batch)).backward()
        optimizer.step()
    entropy = math.log(2 * math.pi * math.e * JITTER**2) / 2
    assert entropy < loss.item() * 9 / (weight * latent) < 1
    codes = model.eval().embed(batch.series)[:, -model.rows :]
    assert_close(codes.std((0, 1)), torch.ones(latent), atol=0.25, rtol=0)


def test_embeddings_line_up_with_the_rows_of_unequal_series():
    data = synthetic(task="forecast", regular=True, series=40)
    model, series = make("latte-realnvp", data.info).eval(), first_batch(data).series
    complete = series.mask.all(-1)
    assert complete[series.lengths < series.lengths.max()].any()
    assert_close(model.embed(series)[complete], model.encoder(series.values[complete]))


def test_observation_noise_has_each_series_error_of_reconstruction(small):
    model, batch = make("latte-realnvp", small.info, samples=500), first_batch(small, 2)
    torch.nn.init.zeros_(model.decoder[-1].weight)  # the error is then known
    model.loss(batch)
    rows = torch.cat([batch.series.values[:, -model.rows :], batch.target.values], 1)
    error = (rows - model.decoder[-1].bias).square().mean((0, 1)).sqrt()
    assert model.eval()(batch.series, batch.query).samples.std(0).max() < 1e-6
    model.observation_noise = True
    spread = model(batch.series, batch.query).samples.std((0, 1, 2))
    assert_close(spread, error, rtol=0.03, atol=0)


def wander(values):
    """Random walks that share most of each step, and climb out of their training range."""
    rng = np.random.default_rng(0)
    steps = 0.2 + rng.normal(size=(len(values), 1)) + 0.5 * rng.normal(size=values.shape)
    values[:] = 100 + steps.cumsum(0)


def test_with_default_options_it_follows_series_that_drift():
    data = FactorPanel(series=4, rows=900, test_windows=1, edit=wander, batch_size=16)
    model = make("latte-realnvp", data.info)
    floor = make("last-value", data.info, sampled=True)
    for each in (model, floor):
        quiet_trainer(max_epochs=3, check_val_every_n_epoch=3 if each.trains else 1).fit(each, data)
    assert model.scores["crps"] < 1.15 * floor.scores["crps"]
    assert model.eval().mechanisms(data.batches("val"))["active_units"].value == 4


def test_only_a_series_that_drifts_is_scaled():
    data = FactorPanel(series=3, test_windows=1, edit=lambda values: wander(values[:, :1]))
    model, (series, _, target, *_) = make("latte-maf", data.info), first_batch(data, 1500)
    model.prepare(data.batches("train"), data.batches("val"))
    maps = model.scaling(series)
    scaled = maps.forward(target.values)
    change = target.values[..., 0] - series.values[:, -8:, :1].mean(1)
    assert_close(scaled[..., 0], change / change.square().mean().sqrt(), rtol=0.05, atol=1e-3)
    assert torch.equal(scaled[..., 1:], target.values[..., 1:])
    assert_close(maps.inverse(scaled), target.values)


def test_codes_that_copy_one_another_count_once(small):
    model = make("latte-realnvp", small.info, latent=16).eval()
    model.encoder[-1].weight.data[:] = 10 * model.encoder[-1].weight.data[0]
    assert model.mechanisms(small.batches("val")) == {
        "active_units": (1, "uses 1 of 16 latent units")
    }


@both
def test_a_training_step_reads_no_value_back_from_its_device(name, small):
    model = make(name, small.info).to("meta")  # which holds no values, and raises if asked for one
    model.loss(model.transfer_batch_to_device(first_batch(small), model.device, 0)).backward()
    assert all(parameter.grad.is_meta for parameter in model.parameters())
