"""What CoGRUODE's paper claims of its memories."""

import pytest
import torch
from torch.testing import assert_close

from datamodules.errors import InputError
from lit_models.construction import count_parameters
from tests.support import first_batch, make, synthetic

UNITS, CHANNELS = 3, 4


@pytest.fixture(scope="module")
def data():
    return synthetic(task="classify", regular=False, series=40)


def trained(name, data):
    model, batch = make(name, data.info, marginal=UNITS), first_batch(data)
    optimizer = torch.optim.Adam(model.parameters(), 0.05)
    for _ in range(3):
        optimizer.zero_grad()
        model.loss(batch).backward()
        optimizer.step()
    return model


def memories(model, series):
    """[B, D, s] each variable's final marginal memory."""
    return model.encode(series)[:, : CHANNELS * UNITS].unflatten(1, (CHANNELS, UNITS))


def influence(model, series):
    """[D, D] whether the memory of a variable (row) has a gradient on another's values."""
    values = series.values.clone().requires_grad_()
    gradients = [
        torch.autograd.grad(memory.sum(), values, retain_graph=True)[0]
        for memory in memories(model, series._replace(values=values)).unbind(1)
    ]
    return torch.stack(gradients).abs().sum((1, 2)) > 0


def test_an_hm_memory_is_untouched_by_the_other_variables(data):
    model, series = trained("cogruode-hm", data), first_batch(data).series
    assert influence(model, series).equal(torch.eye(CHANNELS, dtype=torch.bool))

    values, mask = series.values.clone(), series.mask.clone()
    values[..., 1:], mask[..., 1:] = 100 * torch.randn_like(values[..., 1:]), ~mask[..., 1:]
    changed = series._replace(values=values, mask=mask & series.valid[..., None]).cleaned()
    before, after = memories(model, series), memories(model, changed)
    assert after[:, 0].equal(before[:, 0])
    assert (after[:, 1:] != before[:, 1:]).all()


def test_hv_memories_start_apart_and_training_joins_them(data):
    series, fresh = first_batch(data).series, make("cogruode-hv", data.info, marginal=UNITS)
    assert influence(fresh, series).equal(torch.eye(CHANNELS, dtype=torch.bool))
    assert influence(trained("cogruode-hv", data), series).all()


@pytest.mark.parametrize("name", ["cogruode-hm", "cogruode-hv"])
def test_only_the_memories_of_observed_variables_jump(name, data):
    model, series = trained(name, data), first_batch(data).series
    path = model.trajectory(series, model.initial(series))
    moved = torch.cat(path.before) != torch.cat(path.after)
    observed = path.packing.pack(series.mask)
    assert_close(moved[:, : CHANNELS * UNITS], observed.repeat_interleave(UNITS, 1))
    assert_close(moved[:, CHANNELS * UNITS :].all(1), observed.any(1))


@pytest.mark.parametrize(("head_layers", "joined"), [(2, True), (1, False)])
def test_the_head_can_join_variables_whose_memories_are_apart(head_layers, joined, data):
    model = make("cogruode-hm", data.info, predict_from="marginal", head_layers=head_layers)
    series, query, *_ = first_batch(data)

    def log_odds(first, second):
        values = series.values * torch.tensor([first, second, 1, 1])
        probabilities = model(series._replace(values=values), query).mean
        return (probabilities[..., 0] / probabilities[..., 1]).log()

    interaction = log_odds(1, 1) - log_odds(1, -1) - log_odds(-1, 1) + log_odds(-1, -1)
    assert (interaction.abs().max() > 1e-3) == joined


def test_the_two_layer_head_gives_quantiles_of_a_regression():
    data = synthetic(task="regress", regular=False, series=40)
    model, batch = make("cogruode-hm", data.info, distribution="quantiles"), first_batch(data)
    assert model(batch.series, batch.query).samples.shape[1:] == batch.target.values.shape


def test_the_counts_of_parameters_are_those_of_the_equations(data):
    d, s, h = CHANNELS, UNITS, CHANNELS * UNITS
    dependence = 2 * 3 * (2 * h * h + h)
    head = (2 * h + 1) * (2 * h + len(data.info.outputs))
    marginal = {
        "cogruode-hm": d * (2 * 3 * (s * s + s) + 3 * s),
        "cogruode-hv": 2 * 3 * (h * h + h) + 3 * h * d,
    }
    for name, own in marginal.items():
        assert count_parameters(make(name, data.info, hidden=h)) == own + dependence + head


@pytest.mark.parametrize(
    "ablation",
    [
        {"predict_from": "marginal"},
        {"predict_from": "dependence"},
        {"dependence_input": "memory"},
        {"dependence_input": "values"},
    ],
    ids=str,
)
def test_an_ablation_has_no_idle_parameter(ablation, data):
    model = make("cogruode-hm", data.info, **ablation)
    model.loss(first_batch(data)).backward()
    assert [name for name, p in model.named_parameters() if not p.grad.any()] == []


def test_ablations_that_leave_no_marginal_block_are_refused(data):
    with pytest.raises(InputError, match="gru-ode"):
        make("cogruode-hm", data.info, predict_from="dependence", dependence_input="values")


def test_the_off_diagonal_share_counts_the_weights_between_variables(data):
    model = make("cogruode-hv", data.info, marginal=UNITS)
    assert model.mechanisms([])["off_diagonal_share"].value == 0
    with torch.no_grad():
        model.marginal.bayes.to_gates[0, CHANNELS * UNITS, UNITS] = 2  # variable 1 to variable 0
        model.marginal.ode.to_candidate[0, 0, 1] = 3  # within variable 0
    identities = 6 * CHANNELS * UNITS
    share = model.mechanisms([])["off_diagonal_share"].value
    assert share == pytest.approx(4 / (identities + 4 + 9))
    assert not make("cogruode-hm", data.info).mechanisms([])
