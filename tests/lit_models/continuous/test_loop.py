"""The shared loop and its solvers."""

from typing import get_args

import pytest
import torch
from torch.testing import assert_close
from torchdiffeq._impl.odeint import SOLVERS

from lit_models.construction import count_parameters
from lit_models.layers.ode import LONGEST_GAP, Method, evolve, unit_pieces
from tests.support import as_double, first_batch, make, synthetic

GRU_ODES = ["gru-ode", "mgru-ode", "cogruode-hm", "cogruode-hv"]
ODES = [*GRU_ODES, "ode-rnn", "ode-lstm"]
MODELS = [*ODES, "ct-gru", "gru-dt"]
METHODS = get_args(Method)


@pytest.fixture(scope="module")
def data():
    return synthetic(task="multilabel", per_step=True, regular=False, series=40)


def test_every_method_of_torchdiffeq_that_gives_gradients_can_be_chosen():
    assert set(SOLVERS) - set(METHODS) == {"scipy_solver", "fixed_adams"}  # the second is an alias


@pytest.mark.parametrize("method", METHODS)
def test_each_series_is_solved_over_its_own_gap(method):
    gap = torch.tensor([[0.0], [0.3], [1.0]], dtype=torch.float64)
    rate = torch.tensor([0.5, 1.0], dtype=torch.float64, requires_grad=True)
    solved = evolve(lambda h: -rate * h, gap.new_ones(3, 2), gap, method, steps=6)
    exact, tolerance = torch.exp(-rate * gap), 0.04 if method == "euler" else 0.004
    assert_close(solved, exact, atol=tolerance, rtol=0)
    gradients = (torch.autograd.grad(each.sum(), rate) for each in (solved, exact))
    assert_close(*gradients, atol=2 * tolerance, rtol=0)


@pytest.mark.parametrize("name", ["gru-ode", "ode-lstm", "cogruode-hm"])
def test_fixed_steps_converge_to_the_answer_of_dopri5(name, data):
    series = as_double(first_batch(data)).series.head(6)

    @torch.no_grad()
    def states(solver, steps=1):
        model = make(name, data.info, hidden=8, solver=solver, solver_steps=steps, time_scale=1.0)
        return model.double().encode(series)

    exact = states("dopri5")

    def error(solver, steps):
        return (states(solver, steps) - exact).abs().max()

    assert error("euler", 4) / error("euler", 16) == pytest.approx(4, rel=0.2)  # first order
    assert error("midpoint", 2) / error("midpoint", 4) == pytest.approx(4, rel=0.3)  # second
    assert error("rk4", 8) < 1e-4 < error("euler", 16)


def test_pieces_add_up_to_the_gap_as_far_as_the_longest():
    gap = torch.tensor([[0.0], [0.25], [2.5], [1e9]])
    pieces = torch.cat(unit_pieces(gap, 1e9), -1)
    assert pieces.shape == (4, LONGEST_GAP) and pieces.max() == 1
    assert pieces.sum(-1).tolist() == [0, 0.25, 2.5, LONGEST_GAP]


@pytest.mark.parametrize(
    ("name", "options"),
    [*((name, {}) for name in MODELS), *(("gru-ode", {"solver": s}) for s in ("rk4", "dopri5"))],
    ids=str,
)
def test_a_long_gap_never_blows_the_state_up(name, options, data):
    model, batch = make(name, data.info, hidden=8, **options), first_batch(data)
    series = batch.series.head(4)
    series = series._replace(times=torch.tensor([0, 50, 1e4, 1e12]).expand(6, -1))
    series.mask[0, 2] = False  # so that a state is seen with no jump after its gap
    states = model.encode(series.cleaned())
    # A gap can last 32 and a drift of 8 units, with weights below 8 ** -0.5, cannot exceed 3.2.
    bound = 3 * LONGEST_GAP * 3.2 if name in ("ode-rnn", "ode-lstm") else 1
    assert states.abs().max() <= (len(model.log_scales) if name == "ct-gru" else bound)
    states.sum().backward()
    assert all(p.grad.isfinite().all() for p in model.parameters() if p.grad is not None)


@pytest.mark.parametrize("name", GRU_ODES)
def test_a_gru_ode_stays_within_one_whatever_its_weights(name, data):
    model, series = make(name, data.info, hidden=8), first_batch(data).series
    with torch.no_grad():
        for parameter in model.parameters():
            parameter.normal_(0, 10)
        path = model.trajectory(series._replace(times=series.times * 30), model.initial(series))
    assert 0.9 < torch.cat(path.before + path.after).abs().max() <= 1 + 1e-6


def test_a_series_leaves_the_loop_after_its_last_row(data):
    model, series = make("ode-rnn", data.info), first_batch(data).series
    path = model.trajectory(series, model.initial(series))
    assert len(path.after) == series.lengths.max() < len(series.times.unique())
    assert sum(map(len, path.after)) == series.lengths.sum() < series.times.numel()


@pytest.mark.parametrize("name", MODELS)
def test_the_unit_of_time_does_not_matter(name, data):
    series = first_batch(data).series
    in_minutes = data.info.model_copy(update={"time_step": 60 * data.info.time_step})
    states = make(name, in_minutes).encode(series._replace(times=60 * series.times))
    assert_close(states, make(name, data.info).encode(series))


@pytest.mark.parametrize("name", MODELS)
def test_a_parameter_budget_is_met(name, data):
    model = make(name, data.info, parameter_budget=50_000)
    beside = (make(name, data.info, hidden=model.options["hidden"] + by) for by in (-1, 1))
    narrower, wider = (count_parameters(each) - 50_000 for each in beside)
    assert abs(count_parameters(model) - 50_000) <= min(-narrower, wider)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("task", ["forecast", "classify"])
def test_mixed_precision_stays_near_full_precision(name, task):
    data = synthetic(task=task, regular=False, series=40)
    model, batch = make(name, data.info), first_batch(data)
    with torch.autocast("cpu", torch.bfloat16):
        mixed = model.loss(batch)
    mixed.backward()
    assert mixed.item() == pytest.approx(model.loss(batch).item(), rel=0.03)
