"""GRU-I's networks as Luo et al. (2018) write them, for one series."""

import torch

from tests.plain.gru_d import gru_step


def cell_step(cell, x, delta, h):
    beta = torch.exp(-torch.relu(delta @ cell.to_decay.weight.T + cell.to_decay.bias))
    return gru_step(cell.step, x[None], (beta * h)[None])[0]


def read(cell, times, x, m):
    """The last state, from times [T] in typical steps, and values and mask [T, D]."""
    h, delta = x.new_zeros(cell.to_decay.out_features), torch.zeros_like(x[0])
    for t in range(len(x)):
        if t > 0:
            delta = times[t] - times[t - 1] + ~m[t - 1] * delta
        h = cell_step(cell, x[t], delta, h)
    return h


def generate(generator, z, times):
    h, rows = z.new_zeros(generator.output.in_features), [generator.from_noise(z)]
    for t in range(len(times)):
        h = cell_step(generator.cell, rows[-1], (times[t] - times[max(t - 1, 0)])[None], h)
        rows.append(generator.output(h))
    return torch.stack(rows[1:])


def impute(model, times, x, m, rate):
    generator, critic = model.gan.generator, model.gan.critic
    z = x.new_zeros(model.gan.latent, requires_grad=True)
    optimizer = torch.optim.Adam([z], rate)
    for _ in range(model.noise_steps):
        fake = generate(generator, z, times)
        score = critic.output(read(critic.cell, times, fake * m, m))
        optimizer.zero_grad()
        (((fake - x)[m] ** 2).mean() - model.realism * score).backward()
        optimizer.step()
    return torch.where(m, x, generate(generator, z.detach(), times))
