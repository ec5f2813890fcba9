"""The continuous-time models as their papers write them, with the fast models' parameters.

`over_union` is the papers' loop: the whole batch steps from each of its time stamps to the next.
On a single series its Euler steps are the fast loop's, so there the two must agree exactly.
"""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import sigmoid, tanh

from lit_models.layers.ode import LONGEST_GAP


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


def gru(cell):
    """A GRU step. `GRUStep` stores the weights of 1 - z, which are those of z negated."""
    w_r, w_z, w_h = cell.input.weight.T.chunk(3, 1)
    b_r, b_z, b_h = cell.input.bias.chunk(3)
    (u_r, u_z), u_h = cell.to_gates.chunk(2, 1), cell.to_candidate
    w_z, u_z, b_z = -w_z, -u_z, -b_z

    def step(h, x):
        r = sigmoid(x @ w_r + h @ u_r + b_r)
        z = sigmoid(x @ w_z + h @ u_z + b_z)
        candidate = tanh(x @ w_h + (r * h) @ u_h + b_h)
        return z * h + (1 - z) * candidate

    return step


def gru_drift(layer):
    u_h, b_h = layer.to_candidate, layer.candidate_bias
    if layer.minimal:

        def minimal(h):
            z = sigmoid(h @ layer.to_gates + layer.gate_bias)
            return (1 - z) * (tanh((z * h) @ u_h + b_h) - h)

        return minimal
    (u_r, u_z), (b_r, b_z) = layer.to_gates.chunk(2, 1), layer.gate_bias.chunk(2)

    def autonomous(h, x=None):
        r = sigmoid(h @ u_r + b_r)
        z = sigmoid(h @ u_z + b_z)
        return (1 - z) * (tanh((r * h) @ u_h + b_h) - h)

    if layer.input is None:
        return autonomous
    w_r, w_z, w_h = layer.input.weight.T.chunk(3, 1)

    def driven(h, x):
        r = sigmoid(x @ w_r + h @ u_r + b_r)
        z = sigmoid(x @ w_z + h @ u_z + b_z)
        return (1 - z) * (tanh(x @ w_h + (r * h) @ u_h + b_h) - h)

    return driven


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
    step = gru(model.cell)
    return Plain(euler(model, model.drift), lambda h, x, m: step(h, torch.cat([x, m], -1)))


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
    step = gru(model.cell)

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
        return step(h, f_prep(h, x, m) if model.forecasts else torch.cat([x, m], -1))

    return Plain(euler(model, gru_drift(model.drift)), jump)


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


def marginal_gates(block, part):
    """z and h̃ of eq. 5, or of eq. 6's GRU. ⊛ is one product a variable for HM, and one for HV."""
    (u_r, u_z), u_h = part.to_gates.chunk(2, 1), part.to_candidate
    (b_r, b_z), b_h = (b.flatten() for b in part.gate_bias.chunk(2, 1)), part.candidate_bias
    w_r, w_z, w_h = block.input.chunk(3, 1)

    def star(weight, v):
        return torch.einsum("gij,bgj->bgi", weight, v.unflatten(1, (len(weight), -1))).flatten(1)

    def gates(h, x=None):
        x_r, x_z, x_h = (0, 0, 0) if x is None else (star(w, x) for w in (w_r, w_z, w_h))
        r = sigmoid(x_r + star(u_r, h) + b_r)
        z = sigmoid(x_z + star(u_z, h) + b_z)
        return z, tanh(x_h + star(u_h, r * h) + b_h.flatten())

    return gates


def cogruode(model):
    block, depends = model.marginal, model.predict_from != "marginal"
    ode, bayes = marginal_gates(block, block.ode), marginal_gates(block, block.bayes)
    if depends:
        drift_p, gru_p = gru_drift(model.dependence_drift), gru(model.dependence_cell)

    def drift(state):
        h_m, h_p = state.split(model.sizes, -1)
        z, candidate = ode(h_m)
        dh_m = (1 - z) * (candidate - h_m)  # eq. 5
        passed = h_m if model.dependence_input == "memory" else candidate
        return torch.cat([dh_m, drift_p(h_p, passed)], -1) if depends else dh_m  # eqs. 8, 9

    def jump(state, x, m):
        h_m, h_p = state.split(model.sizes, -1)
        m = m.repeat_interleave(block.units, 1).to(x.dtype)
        z, candidate = bayes(h_m, x)
        passed = m * candidate + (1 - m) * ode(h_m)[1]
        h_m = m * (z * h_m + (1 - z) * candidate) + (1 - m) * h_m  # eq. 6
        if model.dependence_input != "candidate":
            passed = h_m if model.dependence_input == "memory" else x
        return torch.cat([h_m, gru_p(h_p, passed)], -1) if depends else h_m  # eq. 10

    def output(state):
        h_m, h_p = state.split(model.sizes, -1)
        return {"both": state, "marginal": h_m, "dependence": h_p}[model.predict_from]

    return Plain(euler(model, drift), jump, output)


FORMS = {
    "ct-gru": ct_gru,
    "ode-rnn": ode_rnn,
    "ode-lstm": ode_lstm,
    "gru-ode": gru_ode,
    "mgru-ode": gru_ode,
    "cogruode-hm": cogruode,
    "cogruode-hv": cogruode,
}
