"""Each fast model against its paper's equations, in outputs and gradients."""

import numpy as np
import pytest
import torch

from lit_models.layers.sequences import at_last_row
from tests.plain import continuous as plain
from tests.support import as_double, assert_agree, make, synthetic

STEPWISE = {"task": "multilabel", "per_step": True}
ABLATIONS = [
    {"predict_from": "marginal"},
    {"predict_from": "dependence"},
    {"dependence_input": "memory"},
    {"dependence_input": "values"},
]
CASES = [
    *((name, {}) for name in plain.FORMS),
    *((name, each) for name in ("cogruode-hm", "cogruode-hv") for each in ABLATIONS),
    ("gru-ode", {"solver_steps": 3, "time_scale": 0.7}),
]
ROWS = np.arange(4)


def scrambled(name, data, calendar=0, **options):
    """A model with no zero bias or identity matrix left for a mistake to hide behind."""
    info = data.info.model_copy(update={"calendar": calendar})
    model = make(name, info, hidden=7, **options).double()
    with torch.no_grad():
        for parameter in model.parameters():
            parameter.add_(0.2 * torch.randn_like(parameter))
    return model


def awkward(data, rows):
    """A batch with a late start, a gap of several pieces and, in some series, an empty row."""
    batch = as_double(data.splits.train.batch(rows))
    times, mask = batch.series.times + 0.5, batch.series.mask.clone()
    times[:, 5:] += torch.from_numpy(rows * 11.0)[:, None]
    mask[rows % 2 == 0, 3] = False
    series = batch.series._replace(times=times, mask=mask).cleaned()
    late = batch.query.times + 0.5 + torch.from_numpy(rows * 11.0)[:, None]
    return batch._replace(series=series, query=batch.query._replace(times=late))


def dated(batch):
    """The batch with a calendar of two columns."""
    series, query = (
        part._replace(calendar=torch.stack([part.times.sin(), part.times.cos()], -1))
        for part in batch[:2]
    )
    return batch._replace(series=series, query=query)


def one_by_one(data):
    return [awkward(data, row[None]) for row in ROWS]


@pytest.mark.parametrize(("name", "options"), CASES, ids=str)
def test_the_state_at_every_row(name, options):
    data = synthetic(**STEPWISE, regular=False, series=40)
    model, series = scrambled(name, data, **options), awkward(data, ROWS).series
    assert not series.lengths.equal(series.lengths.sort(descending=True).values)
    form = plain.FORMS[name](model)
    alone = [plain.over_union(model, form, each.series)[1][0] for each in one_by_one(data)]
    assert_agree(model, model.encode(series)[series.valid], form.output(torch.cat(alone)))


@pytest.mark.parametrize("name", ["ct-gru", "ode-rnn", "ode-lstm", "cogruode-hm", "cogruode-hv"])
def test_a_forecast_reads_the_state_at_its_own_time(name):
    data = synthetic(task="forecast", regular=False, series=40)
    model, batch = scrambled(name, data, calendar=2), dated(awkward(data, ROWS))
    form, states = plain.FORMS[name](model), []
    for each in one_by_one(data):
        final = plain.over_union(model, form, each.series)[1][:, -1]
        states.append(form.output(plain.at_queries(model, form, final, each)))
    expected = model.head.at_queries(torch.cat(states), batch.series, batch.query)
    assert_agree(model, model(batch.series, batch.query).mean, expected)


def test_the_final_state_is_that_of_each_series_own_last_row():
    data = synthetic(task="classify", regular=False, series=40)
    model, series = scrambled("ode-lstm", data), awkward(data, np.arange(12)).series
    path = model.trajectory(series, model.initial(series))
    assert path.final.equal(at_last_row(path.packing.unpack(path.after), series.lengths))
    assert model.encode(series).equal(path.final[:, :7])


@pytest.mark.parametrize("intervals", ["row", "variable"])
def test_gru_dt(intervals):
    data = synthetic(**STEPWISE, regular=False, series=40)
    model, series = scrambled("gru-dt", data, intervals=intervals), awkward(data, ROWS).series
    assert_agree(model, model.encode(series), plain.gru_dt(model, series))


@pytest.mark.parametrize(("name", "calendar"), [("gru-ode", 0), ("gru-ode", 2), ("mgru-ode", 2)])
def test_the_forecast_and_the_loss_of_gru_ode_bayes(name, calendar):
    data = synthetic(task="forecast", regular=False, series=40)
    model, batches = scrambled(name, data, calendar), [awkward(data, ROWS), *one_by_one(data)]
    batch, *singles = map(dated, batches) if calendar else batches

    def alone():
        return zip(*(plain.gru_ode_bayes(model, each) for each in singles), strict=True)

    forecasts, _, _ = alone()
    mean, _, std = model(batch.series, batch.query)
    expected = torch.cat([torch.stack([each.mean, each.stddev], -1) for each in forecasts])
    assert_agree(model, torch.stack([mean, std], -1), expected)

    _, on_inputs, on_targets = alone()
    loss = sum(on_inputs) / batch.series.mask.sum() + sum(on_targets) / batch.target.mask.sum()
    assert_agree(model, model.loss(batch), loss)


def test_the_loop_over_the_union_of_time_stamps_solves_the_same_equations():
    data = synthetic(**STEPWISE, regular=False, series=40)
    series, errors = awkward(data, ROWS).series, []
    for steps in (2, 16):
        model = scrambled("gru-ode", data, solver_steps=steps)
        with torch.no_grad():
            _, states = plain.over_union(model, plain.gru_ode(model), series)
            errors.append((model.encode(series) - states).abs().max())
    assert 0 < errors[1] < min(errors[0] / 6, 0.01)  # Euler's error falls as its step does
