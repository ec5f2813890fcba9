"""LGNet as it is described, for one series, one step and one channel at a time."""

import torch


def forecast(model, x, m, horizon, u=None):
    """[horizon, D] from values and mask [T, D], and covariates [T + horizon, C]."""
    steps, channels = x.shape
    u = x.new_zeros(steps + horizon, 0) if u is None else u
    h = c = x.new_zeros(model.cell.hidden_size)
    w, b, predictions = model.decay.view(2, -1), model.decay_bias.view(2, -1), []

    def decayed(side, d, t, rows):
        for row in rows:
            if row < steps and m[row, d]:
                gamma = torch.exp(-torch.relu(w[side, d] * abs(t - row) + b[side, d]))
                return gamma * x[row, d]  # towards the training mean, which is 0
        return x.new_zeros(())

    for t in range(steps + horizon):
        before = torch.stack([decayed(0, d, t, range(t, -1, -1)) for d in range(channels)])
        after = torch.stack([decayed(1, d, t, range(t, steps)) for d in range(channels)])
        own = model.output(torch.cat([h, u[t]]))
        query = model.query_neighbours(torch.cat([before, after])) + model.query_prediction(own)
        recalled = torch.softmax(model.memory @ query, 0) @ model.memory
        estimate = (before + after + own + recalled) / 4
        row = torch.where(m[t], x[t], estimate) if t < steps else estimate
        h, c = model.cell(torch.cat([row, u[t]]), (h, c))
        predictions.append(own)
    return torch.stack(predictions[steps:])
