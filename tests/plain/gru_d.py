"""GRU-D as Che et al. (2018) write it, one step at a time."""

import torch


def gru_step(cell, x, h):
    w_r, w_z, w_h = cell.input.weight.chunk(3)
    b_r, b_z, b_h = cell.input.bias.chunk(3)
    u_r, u_z = cell.to_gates.chunk(2, 1)
    r = torch.sigmoid(x @ w_r.T + h @ u_r + b_r)
    z = torch.sigmoid(x @ w_z.T + h @ u_z + b_z)
    candidate = torch.tanh(x @ w_h.T + (r * h) @ cell.to_candidate + b_h)
    return (1 - z) * h + z * candidate


def encode(model, series):
    times, x, m = series.times / model.info.time_step, series.values, series.mask.to(series.values)
    h = x.new_zeros(len(x), model.state_decay.out_features)
    delta, last, states = torch.zeros_like(x[:, 0]), torch.zeros_like(x[:, 0]), []
    for t in range(x.shape[1]):
        if t > 0:
            delta = (times[:, t] - times[:, t - 1])[:, None] + (1 - m[:, t - 1]) * delta
        gamma_x = torch.exp(-torch.relu(model.input_decay * delta + model.input_decay_bias))
        gamma_h = torch.exp(
            -torch.relu(delta @ model.state_decay.weight.T + model.state_decay.bias)
        )
        x_hat = m[:, t] * x[:, t] + (1 - m[:, t]) * gamma_x * last  # the training mean is 0
        h = gru_step(model.cell, torch.cat([x_hat, m[:, t]], 1), gamma_h * h)
        last = m[:, t] * x[:, t] + (1 - m[:, t]) * last
        states.append(h)
    return torch.stack(states, 1)
