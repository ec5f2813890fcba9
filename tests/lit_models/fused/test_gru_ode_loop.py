"""The GRU-ODE family's own loop, where the plain forms do not reach."""

import pytest
import torch
from torch.testing import assert_close

from lit_models.continuous.cogruode import CoGRUODE
from tests.support import as_double, assert_agree, first_batch, make, synthetic


@pytest.fixture(scope="module")
def data():
    return synthetic(task="classify", regular=False, series=40)


@pytest.mark.parametrize("name", ["gru-ode", "cogruode-hm"])
@pytest.mark.parametrize("rows", [1, 40])
def test_its_last_states_are_those_of_the_general_loop(name, rows, data):
    model = make(name, data.info, hidden=8, time_scale=1.5).double()
    series = as_double(first_batch(data)).series.head(rows)
    series.mask[0], series.values[0], series.times[0], series.lengths[0] = False, 0, 0, 0
    series.times[1, 5:] += 1e6  # beyond the longest gap
    assert model.fuses()
    assert_agree(model, model.encode(series), model.trajectory(series, model.initial(series)).final)


def test_a_subclass_keeps_its_own_drift(data):
    class Still(CoGRUODE):
        def drift(self, state):
            return torch.zeros_like(state)

    model, series = Still(data.info), first_batch(data).series
    assert_close(model.encode(series._replace(times=9 * series.times)), model.encode(series))


def test_the_times_get_a_gradient_when_they_ask_for_one(data):
    model, series = make("cogruode-hm", data.info), first_batch(data).series
    times = series.times.clone().requires_grad_()
    model.encode(series._replace(times=times)).sum().backward()
    assert times.grad[:, 1].all()
