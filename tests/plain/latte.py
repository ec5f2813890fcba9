"""LatTe-Flows as its paper states it, one step at a time, on a complete window [B, R, N]."""

import torch
from torch.distributions import Normal

from lit_models.probabilistic.densities import LEAST_STD
from lit_models.probabilistic.latte import JITTER


def rnn_step(lstm, inputs, memory):
    """h_t = RNN(x_t-1, h_t-1), with h_0 = 0."""
    after = []
    for layer, (w_input, w_state, b_input, b_state) in enumerate(lstm.all_weights):
        h, c = memory[layer] if memory else inputs.new_zeros(2, len(inputs), lstm.hidden_size)
        i, f, g, o = (inputs @ w_input.T + b_input + h @ w_state.T + b_state).chunk(4, -1)
        c = f.sigmoid() * c + i.sigmoid() * g.tanh()
        inputs = o.sigmoid() * c.tanh()
        after.append((inputs, c))
    return inputs, after


def shift_and_log_scale(block, x, h):
    """t and s of one block, 0 for the half that a coupling block keeps."""
    coupling = hasattr(block, "mask")
    outputs = block.hyper(torch.cat([x[:, block.mask] if coupling else x, h], -1))
    t, s = outputs[:, 0::2], outputs[:, 1::2]
    s = s / (1 + (s / torch.tensor(1e-3, dtype=s.dtype).log()).abs())  # zuko's soft bound
    if not coupling:
        return t, s
    place = torch.eye(x.shape[1], dtype=x.dtype)[~block.mask]
    return t @ place, s @ place


def location_and_scale(flow, h):
    location, scale = flow.standardise(h).chunk(2, -1)
    return location, torch.nn.functional.softplus(scale) + LEAST_STD


def log_density(flow, x, h):
    """log p(x_t | h_t), by the change of variables."""
    location, scale = location_and_scale(flow, h)
    x, log_det = (x - location) / scale, -scale.log().sum(-1)
    for block in flow.blocks.transforms:
        t, s = shift_and_log_scale(block, x, h)
        x, log_det = x * s.exp() + t, log_det + s.sum(-1)
    return Normal(0.0, x.new_ones(())).log_prob(x).sum(-1) + log_det


def sample(flow, z, h):
    for block in reversed(flow.blocks.transforms):
        x = z
        for _ in range(1 if hasattr(block, "mask") else z.shape[1]):
            t, s = shift_and_log_scale(block, x, h)
            x = (z - t) / s.exp()
        z = x
    location, scale = location_and_scale(flow, h)
    return location + scale * z


def loss(model, y, covariates):
    """Eq. 2, over the number of series."""
    rows, lstm, flow = y.shape[1], model.dynamics.network.lstm, model.dynamics.density
    codes = torch.stack([model.encoder(y[:, t]) for t in range(rows)], 1)
    mean, std = codes.mean((0, 1)), codes.std((0, 1), correction=0)
    x = (codes - mean) / std + JITTER * torch.randn_like(codes)
    reconstruction, likelihood, memory = 0, 0, None
    for t in range(rows):
        error = y[:, t] - model.decoder(mean + std * x[:, t])
        reconstruction += error.square().sum(-1).mean() / rows
        if t > 0:
            h, memory = rnn_step(lstm, torch.cat([x[:, t - 1], covariates[:, t]], -1), memory)
            likelihood += log_density(flow, x[:, t], h).mean() / (rows - 1)
    return (reconstruction - model.likelihood_weight * likelihood) / y.shape[2]


def path(model, y, covariates, z):
    """One path [B, Q, N] after the past y, from base noise z [B, Q, D] (the paper's Figure 2)."""
    lstm, flow, known = model.dynamics.network.lstm, model.dynamics.density, y.shape[1]
    x = [(model.encoder(y[:, t]) - model.code_mean) / model.code_std for t in range(known)]
    memory = None
    for t in range(1, known + z.shape[1]):
        h, memory = rnn_step(lstm, torch.cat([x[t - 1], covariates[:, t]], -1), memory)
        if t >= known:
            x.append(sample(flow, z[:, t - known], h))
    return torch.stack([model.decoder(model.code_mean + model.code_std * c) for c in x[known:]], 1)
