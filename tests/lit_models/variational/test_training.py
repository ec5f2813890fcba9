"""What the models that are trained on an ELBO share: the warm-up, and the count of active units."""

import pytest
import torch
from torch.testing import assert_close

from tests.support import first_batch, make, synthetic


@pytest.mark.parametrize("name", ["dmm", "mr-hdmm"])
def test_the_warm_up_advances_in_a_plain_loop_and_survives_a_resume(name):
    data = synthetic(series=40)

    def step(model):
        torch.manual_seed(0)
        loss = model.loss(first_batch(data, 2))
        loss.backward()
        return loss.detach()

    first, resumed = (make(name, data.info, warm_up=3) for _ in range(2))
    losses = [step(first) for _ in range(2)]
    resumed.load_state_dict(first.state_dict())
    losses += [step(resumed) for _ in range(3)]
    rises = torch.stack(losses).diff()
    assert rises[0] > 0.01
    assert_close(rises, rises[0] * torch.tensor([1.0, 1, 1, 0]))
    assert_close(losses[-1], step(make(name, data.info, warm_up=0)))


@pytest.mark.parametrize("name", ["dmm", "latent-ode", "mr-hdmm"])
def test_a_posterior_that_ignores_the_data_is_reported(name):
    data = synthetic(series=40)
    model = make(name, data.info).eval().requires_grad_(False)
    weight = model.posterior.head if name == "mr-hdmm" else model.to_posterior.weight
    weight *= 10
    alive = model.mechanisms(data.batches("train"))["active_units"]
    assert alive.value > 8 and alive.collapsed is None
    weight.zero_()
    dead = model.mechanisms(data.batches("train"))["active_units"]
    assert dead.value == 0 and dead.collapsed.startswith("uses 0 of")
