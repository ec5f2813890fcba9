"""Forecasting from the state at each query's time."""

import pytest
import torch
from torch.testing import assert_close

from datamodules.batch import Query
from lit_models.continuous.ode_rnn import ODERNN
from tests.support import first_batch, make, synthetic


@pytest.fixture(scope="module")
def data():
    return synthetic(task="forecast", regular=False, series=40)


@pytest.mark.parametrize("name", ["ode-rnn", "gru-ode", "cogruode-hm"])
def test_queries_may_be_ragged_and_in_any_order(name, data):
    model, (series, query, *_) = make(name, data.info), first_batch(data)
    expected = model(series, query).mean[:, :3]
    times, lengths = query.times[:, [2, 0, 1, 1]], torch.full((6,), 3)
    times[0], lengths[0] = query.times[0, 0], 1
    forecast = model(series, Query(times, lengths, query.seeds)).mean
    assert_close(forecast[1:, :3], expected[1:, [2, 0, 1]])
    assert_close(forecast[0, 0], expected[0, 0])


@pytest.mark.parametrize("name", ["ct-gru", "ode-rnn", "ode-lstm", "cogruode-hm"])
@pytest.mark.parametrize("evolves", [True, False])
def test_only_an_evolved_state_tells_a_head_without_a_clock_the_time(name, evolves, data):
    model, (series, query, *_) = make(name, data.info, evolve_to_query=evolves), first_batch(data)
    torch.nn.init.zeros_(model.head.from_time.weight)
    forecast = model(series, query).mean
    assert torch.allclose(forecast[:, 0], forecast[:, -1], atol=1e-5) != evolves


@pytest.mark.parametrize("name", ["ct-gru", "ode-rnn", "ode-lstm", "cogruode-hm"])
def test_an_evolved_forecast_has_the_shared_losses_and_quantiles(name, data):
    model, batch = make(name, data.info, loss="mae"), first_batch(data).cleaned()
    errors = model(batch.series, batch.query).mean - batch.target.values
    assert_close(model.loss(batch), errors[batch.target.mask].abs().mean())

    model = make(name, data.info, distribution="quantiles", samples=5)
    assert model(batch.series, batch.query).samples.shape == (5, *errors.shape)


@pytest.mark.parametrize("name", ["gru-ode", "mgru-ode", "cogruode-hm"])
def test_a_forecast_reads_the_covariates(name):
    data = synthetic(task="forecast", series=40, calendar=True, static=True)
    model, (series, query, *_) = make(name, data.info), first_batch(data)
    covariates = (query.calendar.requires_grad_(), series.static.requires_grad_())
    gradients = torch.autograd.grad(model(series, query).mean.sum(), covariates)
    assert all(each.any() for each in gradients)
    assert set(model.reads_covariates) == {"calendar", "static"}


def test_a_subclass_keeps_its_own_read_out(data):
    class Shifted(ODERNN):
        def read_out(self, states, series, query):
            return super().read_out(states, series, query) + 100

    series, query, *_ = first_batch(data)
    assert Shifted(data.info)(series, query).mean.min() > 90
