"""What GRU-ODE-Bayes adds when it forecasts."""

import torch
from torch.testing import assert_close

from tests.support import first_batch, make, synthetic


def forecasting():
    return synthetic(task="forecast", regular=False, series=40)


def test_static_covariates_give_the_initial_state():
    data = forecasting()
    model, batch = make("gru-ode", data.info.model_copy(update={"static": 2})), first_batch(data)
    series = batch.series._replace(static=torch.randn(6, 2, requires_grad=True))
    model(series, batch.query).mean[0].sum().backward()
    assert series.static.grad[0].all() and not series.static.grad[1:].any()


def test_a_forecast_follows_the_ode_whichever_earlier_times_are_asked_for():
    data = forecasting()
    model, batch = make("gru-ode", data.info, solver="rk4", solver_steps=4), first_batch(data)
    last = batch.query._replace(times=batch.query.times[:, -1:], lengths=torch.ones(6).long())
    whole, alone = model(batch.series, batch.query), model(batch.series, last)
    assert_close(alone.mean, whole.mean[:, -1:])
    assert_close(alone.std, whole.std[:, -1:])
    assert not torch.allclose(whole.mean[:, 0], whole.mean[:, -1], atol=1e-3)
