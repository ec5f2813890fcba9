"""The latent ODE as Rubanova et al. (2019) write it, for one series and one path."""

import torch
from torch.distributions import Normal, kl_divergence

from tests.plain.continuous import euler
from tests.plain.gru_d import gru_step


def posterior(model, times, x, m):
    """q(z_0), and the time that z_0 belongs to."""
    solve, scale = euler(model, model.drift), model.time_scale / model.info.time_step
    forwards = model.info.task == "forecast"
    now = 0.0 if forwards else float(times[-1])
    h = x.new_zeros(1, model.state_size)
    for t in range(len(x)) if forwards else reversed(range(len(x))):
        h, now = solve(h, abs(float(times[t]) - now) * scale), float(times[t])
        if m[t].any():
            h = gru_step(model.cell, torch.cat([x[t], m[t]])[None], h)
    mean, log_variance = model.to_posterior(h[0]).chunk(2)
    return Normal(mean, torch.exp(log_variance / 2)), now


def decode(model, z, now, times):
    solve, scale = euler(model, model.latent_drift), model.time_scale / model.info.time_step
    means = []
    for time in times.tolist():
        z, now = solve(z, (time - now) * scale), time
        means.append(model.head(z))
    return torch.stack(means)


def elbo(model, given, scored, eps):
    """`given` and `scored` are each times [T], values and mask [T, D]."""
    (q, start), (times, x, m) = posterior(model, *given), scored
    means = decode(model, q.mean + q.stddev * eps, start, times)
    likelihood = Normal(means, torch.exp(model.noise_log_variance / 2)).log_prob(x)[m].sum()
    return likelihood - kl_divergence(q, Normal(0.0, 1.0)).sum()
