from functools import cache

import pytest
import torch
from torch.testing import assert_close

from datamodules.synthetic import Synthetic
from lit_models.layers.grid import continued, in_segments
from lit_models.layers.noise import Noise
from tests.plain import mr_hdmm as plain
from tests.support import as_double, assert_agree, first_batch, make

RATES = {"a": 3, "b": 1, "c": 5, "d": 1}


@cache
def data(task="forecast"):
    return Synthetic(task=task, rates=RATES, series=40)


def scrambled(name="mr-hdmm", task="forecast", **options):
    """A small model with no parameter left at 0 or 1, whose switches go both ways."""
    model = make(name, data(task).info, hidden=5, latent=3, **options).double()
    for key, parameter in model.named_parameters():
        if not key.startswith("switch"):
            parameter.data += 0.3 * torch.randn_like(parameter)
    if model.switch:
        model.switch.biases.data += 0.05 * torch.randn_like(model.switch.biases)
        model.switch.output.data[:] = torch.tensor([1.0, -1.0, 0.2])
        model.switch.middle.data[:, :, 0] += torch.eye(3)
    return model, as_double(first_batch(data(task)))


def noise_for(model, series):
    count, rows = series.times.shape
    return torch.randn(rows + 1, count, model.layers, model.latent, dtype=torch.float64)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mr-hdmm", {}),
        ("mr-hdmm", {"inference": "smoothing", "layers": 2}),
        ("mr-hdmm", {"inference": "bidirectional", "layers": 4, "rnn_layers": 2}),
        ("mr-hdmm", {"deviation": "state", "linear_path": False}),
        ("mr-hdmm", {"straight_through": True}),
        ("mr-dmm", {}),
        ("hdmm", {}),
    ],
)
@pytest.mark.parametrize("training", [True, False])
def test_the_elbo_equals_the_plain_form(name, options, training):
    model, batch = scrambled(name, **options)
    series, noise = batch.series, noise_for(model.train(training), batch.series)
    assert_agree(model, model.elbo(series, noise), plain.elbo(model, series, noise))


def test_the_forecast_equals_the_plain_form():
    model, batch = scrambled(samples=7)
    mean = model.eval()(batch.series, batch.query).mean
    draws = Noise(batch.query, False).normal(5, 7, model.layers, model.latent)
    for row in range(len(mean)):
        alone = as_double(data().splits.train.batch(torch.tensor([row]).numpy()))
        assert_close(mean[row], plain.forecast(model, alone.series, draws[row]).mean(1))


def test_a_layer_keeps_its_distribution_exactly_where_its_switch_is_off():
    model, batch = scrambled()
    switches = model.eval().switch_states(batch.series)
    assert switches.shape == (*batch.series.times.shape, 2)
    assert set(switches.unique().tolist()) == {0, 1}
    change = model.infer(batch.series).gaussians.diff(dim=0).abs().amax((2, 4))
    assert torch.equal(change[..., 1:] > 0, switches[:, 1:].transpose(0, 1) == 1)


@pytest.mark.parametrize(
    ("inference", "past", "future"),
    [("filtering", True, False), ("smoothing", False, True), ("bidirectional", True, True)],
)
def test_what_each_inference_network_reads(inference, past, future):
    model, _ = scrambled(inference=inference)
    inputs = [
        torch.randn(1, 9, 2 * size).double().requires_grad_() for size in model.emissions.sizes
    ]
    model.readers(inputs, torch.tensor([9]))[1][0, 4].sum().backward()
    reached = inputs[1].grad[0].abs().sum(-1) > 0
    assert reached.tolist() == [past] * 4 + [True] + [future] * 4
    assert not inputs[0].grad.any()


@pytest.mark.parametrize("name", ["mr-hdmm", "mr-dmm", "hdmm"])
def test_which_layers_emit_each_channel(name):
    model, depths = make(name, data().info), [2, 1, 3, 1]  # the ranks of RATES
    jacobian = torch.autograd.functional.jacobian(
        lambda z: model.emissions(z)[0], torch.randn(3, 16)
    )
    assert jacobian.any(-1).tolist() == [[n < depth for n in range(3)] for depth in depths]


def test_a_transition_that_amplifies_its_state_keeps_the_elbo_finite():
    model, series = make("mr-dmm", data().info), first_batch(data()).series
    model.posterior.head.data *= 1000
    assert model.elbo(series, noise_for(model, series).float()).isfinite().all()


def test_an_interpolator_is_not_trained_on_its_targets():
    model, batch = scrambled(task="interpolate")
    losses = []
    for shift in (0, 5):
        torch.manual_seed(0)
        target = batch.target._replace(values=batch.target.values + shift)
        losses.append(model.loss(batch._replace(target=target)))
    assert losses[0] == losses[1]


def test_a_context_is_continued_by_its_own_horizon():
    batch = first_batch(data())
    whole = continued(batch, data().info)
    assert torch.equal(whole.lengths, batch.series.lengths + 4)
    for row, length in enumerate(batch.series.lengths):
        for part in ("values", "mask"):
            seen, later, joined = (getattr(each, part)[row] for each in (*batch[:3:2], whole))
            assert torch.equal(joined[: length + 4], torch.cat([seen[:length], later]))
            assert not joined[length + 4 :].any()


@pytest.mark.parametrize("rows", [1, 5, 7, 100])
def test_segments_hold_each_reading_once_and_in_order(rows):
    series = first_batch(data()).series
    cut = in_segments(series, rows)
    assert cut.times.shape[1] <= rows and not cut.mask[~cut.valid].any()
    for part, whole in zip(cut[:3], series[:3], strict=True):
        assert torch.equal(part[cut.valid], whole[series.valid])


def test_a_horizon_with_a_gap_is_continued_at_its_own_rows():
    batch = first_batch(data())
    later = batch._replace(query=batch.query._replace(times=batch.query.times + 3))
    whole = continued(later, data().info.model_copy(update={"time_span": 22.0}))
    for row, length in enumerate(batch.series.lengths):
        assert torch.equal(whole.values[row, length + 3 : length + 7], batch.target.values[row])
