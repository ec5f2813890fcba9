"""The continuous-time models as their papers write them, with the fast models' parameters.

`over_union` is the papers' loop: the whole batch steps from each of its time stamps to the next.
On a single series its Euler steps are the fast loop's, so there the two must agree exactly.
A drift or a jump that has a fused loop to check it is the model's own.
"""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import sigmoid, tanh

from lit_models.layers.ode import LONGEST_GAP
from tests.plain.gru_d import gru_step


class Plain(NamedTuple):
    evolve: Callable  # (state, gap) -> state
    jump: Callable  # (state, x, m) -> state
    output: Callable = lambda state: state


def over_union(model, plain, series, state=None):
    """The states [B, T, S] just before and just after each row."""
    size, steps = series.times.shape
    h = series.values.new_zeros(size, model.state_size) if state is None else state
    sample, row = series.valid.nonzero(as_tuple=True)
    times, order = series.times[sample, row].sort()
    sample, row = sample[order], row[order]
    stamps, counts = times.unique_consecutive(return_counts=True)
    events = (sample, series.values[sample, row], series.mask[sample, row])
    events = zip(*(part.split(counts.tolist()) for part in events), strict=True)

    now, before, after = 0.0, [], []
    for time, (i, x, m) in zip(stamps.tolist(), events, strict=True):
        h = plain.evolve(h, (time - now) * model.time_scale / model.info.time_step)
        now = time
        before.append(h[i])
        after.append(plain.jump(before[-1], x, m).where(m.any(-1, keepdim=True), before[-1]))
        h = h.index_put((i,), after[-1])
    empty = h.new_zeros(size, steps, h.shape[1])
    return [empty.index_put((sample, row), torch.cat(states)) for states in (before, after)]


def at_queries(model, plain, h, batch):
    """For a batch of one series, whose last state is h: the states [1, Q, S] at the query times."""
    now, ahead = batch.series.times[0, -1].item(), []
    for time in batch.query.times[0].tolist():
        h, now = plain.evolve(h, (time - now) * model.time_scale / model.info.time_step), time
        ahead.append(h)
    return torch.stack(ahead, 1)


def euler(model, drift):
    def evolve(h, gap):
        gap = min(gap, LONGEST_GAP)
        while gap > 0:
            dt = min(gap, 1) / model.solver_steps
            for _ in range(model.solver_steps):
                h = h + dt * drift(h)
            gap -= 1
        return h

    return evolve


def gru_dt(model, series):
    """States [B, T, H]."""
    rnn = model.rnn
    weights = (rnn.weight_ih_l0, rnn.weight_hh_l0, rnn.bias_ih_l0, rnn.bias_hh_l0)
    h, states = series.values.new_zeros(len(series.values), rnn.hidden_size), []
    last = series.times[:, :1].expand(-1, 1 if model.by_row else series.values.shape[2])
    for t, x, m in zip(*(part.unbind(1) for part in series[:3]), strict=True):
        interval = torch.log(1 + (t[:, None] - last) / model.info.time_step)
        h = torch.gru_cell(torch.cat([x, m, interval], -1), h, *weights)
        last = t[:, None] if model.by_row else torch.where(m, t[:, None], last)
        states.append(h)
    return torch.stack(states, 1)


def ct_gru(model):
    taus = model.log_scales.exp()[:, 0]
    w_r, w_s, w_q = model.input.weight.T.chunk(3, 1)
    b_r, b_s, b_q = model.input.bias.chunk(3)
    (u_r, u_s), u_q = model.to_scales.chunk(2, 1), model.to_signal

    def evolve(state, gap):
        traces = zip(state.chunk(len(taus), -1), taus, strict=True)
        return torch.cat([trace * torch.exp(-gap / tau) for trace, tau in traces], -1)

    def shares(log_tau):
        return torch.stack([-((log_tau - tau.log()) ** 2) for tau in taus]).softmax(0)

    def jump(state, x, m):
        x, traces = torch.cat([x, m], -1), torch.stack(state.chunk(len(taus), -1))
        h = traces.sum(0)
        r = shares(x @ w_r + h @ u_r + b_r)
        q = tanh(x @ w_q + (r * traces).sum(0) @ u_q + b_q)
        s = shares(x @ w_s + h @ u_s + b_s)
        return torch.cat(list((1 - s) * traces + s * q), -1)

    return Plain(evolve, jump, lambda state: sum(state.chunk(len(taus), -1)))


def ode_rnn(model):
    def jump(h, x, m):
        return gru_step(model.cell, torch.cat([x, m], -1), h)

    return Plain(euler(model, model.drift), jump)


def ode_lstm(model):
    solve = euler(model, model.drift)

    def evolve(state, gap):
        h, c = state.chunk(2, -1)
        return torch.cat([solve(h, gap), c], -1)

    def jump(state, x, m):
        h, c = state.chunk(2, -1)
        i, f, o, g = (model.input(torch.cat([x, m], -1)) + h @ model.to_gates).chunk(4, -1)
        c = sigmoid(f) * c + sigmoid(i) * tanh(g)
        return torch.cat([sigmoid(o) * tanh(c), c], -1)

    return Plain(evolve, jump, lambda state: state.chunk(2, -1)[0])


def gru_ode(model):
    def f_prep(h, x, m):
        x, calendar = x.split([m.shape[1], x.shape[1] - m.shape[1]], -1)
        mean, log_v = model.head(torch.cat([h, calendar], -1)).chunk(2, -1)
        weight, bias, features = model.prepare_input.weight, model.prepare_input.bias, []
        for d in range(x.shape[1]):
            error = (x[:, d] - mean[:, d]) / log_v[:, d].exp().sqrt()
            q = torch.stack([x[:, d], mean[:, d], log_v[:, d], error], -1)
            features.append(m[:, d, None] * torch.relu(q @ weight[d] + bias[d]))
        return torch.cat(features, -1)

    def jump(h, x, m):
        inputs = f_prep(h, x, m) if model.forecasts else torch.cat([x, m], -1)
        return gru_step(model.cell, inputs, h)

    return Plain(euler(model, model.drift), jump)


def gru_ode_bayes(model, batch):
    """For a batch of one series: the forecast, and the loss summed over inputs and over targets."""
    series, query, target, plain = batch.series, batch.query, batch.target, gru_ode(model)
    dated = series
    if series.calendar is not None:  # it travels beside the values, as far as f_prep
        dated = series._replace(values=torch.cat([series.values, series.calendar], -1))
    before, after = over_union(model, plain, dated, model.initial(series))

    def normal(states, calendar=series.calendar):
        read = states if calendar is None else torch.cat([states, calendar], -1)
        mean, log_v = model.head(read).chunk(2, -1)
        return torch.distributions.Normal(mean, log_v.exp().sqrt())

    forecast = normal(at_queries(model, plain, after[:, -1], batch), query.calendar)
    reading = torch.distributions.Normal(series.values, 0.01)
    pre = -normal(before).log_prob(series.values)
    post = torch.distributions.kl_divergence(normal(after), reading)
    on_inputs = (pre + model.kl_weight * post)[series.mask].sum()
    return forecast, on_inputs, -forecast.log_prob(target.values)[target.mask].sum()


def cogruode(model):
    return Plain(euler(model, model.drift), lambda h, x, m: model.jump((x, m), h), model.output)


FORMS = {
    "ct-gru": ct_gru,
    "ode-rnn": ode_rnn,
    "ode-lstm": ode_lstm,
    "gru-ode": gru_ode,
    "mgru-ode": gru_ode,
    "cogruode-hm": cogruode,
    "cogruode-hv": cogruode,
}
