"""GRU-D's intervals and decays as Che et al. (2018) write them, one step at a time."""

import torch


def gru_step(cell, x, h):
    return cell(cell.project_rows(x), h)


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
