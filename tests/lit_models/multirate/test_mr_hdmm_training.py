"""What makes MR-HDMM train, and what `mr-hdmm-plus` adds to it."""

import pytest
import torch
from torch.testing import assert_close

from datamodules.batch import Series
from datamodules.synthetic import Synthetic
from lit_models.multirate.hierarchy import Path
from lit_models.multirate.plus import rolled_out
from tests.support import first_batch, make

DATA = Synthetic(rates={"a": 3, "b": 1, "c": 5, "d": 1}, series=40)


def loss_of(**options):
    model = make("mr-hdmm", DATA.info, warm_up=0, **options)
    return model, model.loss(first_batch(DATA))


@pytest.mark.parametrize("by_default", [True, False])
def test_the_emission_has_one_deviation_a_channel_and_a_path_that_no_relu_blocks(by_default):
    options = {} if by_default else {"deviation": "state", "linear_path": False}
    model, states = make("mr-hdmm", DATA.info, **options), torch.randn(9, 3, 16)
    mean, std = model.emissions(states)
    assert (std.expand_as(mean).std(0) < 1e-6).all() == by_default
    for emission in model.emissions:
        emission[2].bias.data.fill_(-100)
    assert (model.emissions(states)[0].std(0) > 0.1).all() == by_default


def test_hiding_takes_slow_readings_from_the_rnns_and_leaves_them_in_the_likelihood():
    model, batch = make("mr-hdmm", DATA.info, hiding=0.999), first_batch(DATA)
    given = []
    model.readers.register_forward_pre_hook(lambda _, arguments: given.append(arguments[0]))
    model.loss(batch).backward()
    model.eval()(batch.series, batch.query)
    training, predicting = ([bool(rate.any()) for rate in each] for each in given)
    assert training == [True, False, False] and all(predicting)
    assert all(emission.spread.grad.all() for emission in model.emissions)


def test_the_kl_weight_stays_1_where_nothing_can_be_hidden():
    assert loss_of(kl_weight=0.1)[1] < loss_of()[1]
    data = Synthetic(series=40)
    low, full = (make("mr-hdmm", data.info, kl_weight=w).loss(first_batch(data)) for w in (0.1, 1))
    assert low == full


def test_the_rollout_error_is_that_of_the_mean_however_noisy_the_paths():
    """The series rises by 1 a step and the prior by 0.5, so the error at lead k is k / 2."""
    torch.manual_seed(0)
    times = torch.arange(8.0).expand(4000, -1)
    values = times[..., None]
    series = Series(times, values, values >= 0, torch.full((4000,), 8))
    states = times.T[..., None, None]

    def roll(start, carried, noise):
        path = torch.cat([start[None], start + (0.5 + noise).cumsum(0)])
        return Path(path, None, torch.ones(*noise.shape[:2], 2))

    error, updates = rolled_out(roll, lambda z: z[..., 0], series, states, states[:, :, None], 3)
    assert updates == 4000 * 2 * 4 * 3  # series, origins, paths, steps
    assert_close(error, torch.tensor([0.25, 1, 2.25]).mean(), atol=0.07, rtol=0)


def test_the_rollout_loss_trains_the_prior_and_the_posterior():
    (plain, loss), (model, with_rollout) = loss_of(), loss_of(rollout=3.0)
    (loss + with_rollout).backward()
    for part in ("prior.own", "posterior.own"):
        assert not torch.allclose(*(each.get_parameter(part).grad for each in (plain, model)))


def test_straight_through_switches_are_the_same_in_training_and_each_update_has_its_cost():
    model, batch = make("mr-hdmm", DATA.info, warm_up=0, straight_through=True), first_batch(DATA)
    series, query, target, *_ = batch
    model.switch.output_bias.data.fill_(9)  # both upper layers update at every row

    def loss(cost):
        torch.manual_seed(0)
        model.switch_cost = cost
        return model.loss(batch)

    rows = series.lengths.sum() + query.lengths.sum()
    assert_close(loss(0.5) - loss(0), 0.5 * 2 * rows / (series.mask.sum() + target.mask.sum()))

    model.switch.output.data *= 100
    model.switch.output_bias.data.zero_()
    noise = torch.randn(series.times.shape[1] + 1, 6, 3, 16)
    training, evaluation = (model.train(mode).infer(series, noise) for mode in (True, False))
    assert 0 < training.switches[..., 1:].mean() < 1
    assert_close(training, evaluation, atol=0, rtol=0)


def test_switch_rates_are_reported_with_a_warning_for_a_stuck_layer():
    model = make("mr-hdmm", DATA.info).eval().requires_grad_(False)
    model.switch.output_bias[1] = -9
    model.switch.output[0] = torch.tensor([1.0, -1.0]).repeat(8)
    model.switch.middle[0, :, 0] = torch.eye(16)
    batch = first_batch(DATA)
    found = model.mechanisms([batch])
    rate = model.switch_states(batch.series)[batch.series.valid][:, 0].mean()
    assert found["switch_rate_2"] == (pytest.approx(float(rate)), None)
    assert found["switch_rate_3"] == (0, "updates layer 3 at 0.0 % of the steps")
    assert set(make("mr-dmm", DATA.info).mechanisms([batch])) == {"active_units"}
