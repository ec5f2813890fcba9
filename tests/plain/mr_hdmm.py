"""MR-HDMM's ELBO and forecast by torch.distributions, along a path of the model's own networks."""

import math

import torch
from torch.distributions import Normal, kl_divergence
from torch.nn.functional import softplus


def groups(model):
    rates = torch.tensor(model.info.rates or [1] * len(model.info.channels))
    return [(rates == rate).nonzero()[:, 0] for rate in rates.unique()]


def switch(model, layer, previous, below):
    if layer == 0 or model.switch is None:
        return 1.0
    return model.switch(layer, previous, below)[:, None, None]


def normal(gaussian):
    return Normal(gaussian[:, 0], softplus(gaussian[:, 1]))


def emission(model, rate, z):
    network, given = model.emissions[rate], torch.cat(z[: model.emissions.depths[rate]], -1)
    outputs = network[4](torch.relu(network[2](torch.relu(network[0](given)))))
    mean, spread = outputs.chunk(2, -1) if network.spread is None else (outputs, network.spread)
    if network.linear is not None:
        mean = mean + given @ network.linear.T
    return Normal(mean, network.min_std + softplus(spread))


def infer(model, series, noise):
    """For each step: the layers' samples, posteriors and priors."""
    x = [torch.cat([series.values[..., c], series.mask[..., c]], -1) for c in groups(model)]
    h, z = model.readers(x, series.lengths), list(noise[0].unbind(1))
    standard = torch.stack([0 * z[0], 0 * z[0] + math.log(math.e - 1)], 1)
    q, p = [standard] * model.layers, [standard] * model.layers
    for t in range(series.times.shape[1]):
        for layer in range(model.layers):
            evidence = None
            if layer < len(model.reads):
                seen = torch.cat([h[rate][:, t] for rate in model.reads[layer]], -1)
                evidence = model.to_evidence[layer](seen).unflatten(-1, (3, -1))
            inputs = (layer, z[layer], z[layer - 1] if layer else None)
            s = switch(model, *inputs)
            q[layer] = s * model.posterior(*inputs, evidence) + (1 - s) * q[layer]
            p[layer] = s * model.prior(*inputs) + (1 - s) * p[layer]
            z[layer] = q[layer][:, 0] + softplus(q[layer][:, 1]) * noise[t + 1, :, layer]
        yield list(z), list(q), list(p)


def elbo(model, series, noise):
    """Eq. 5."""
    total, by_rate = 0.0, groups(model)
    for t, (z, q, p) in enumerate(infer(model, series, noise)):
        for posterior, prior in zip(q, p, strict=True):
            divergence = kl_divergence(normal(posterior), normal(prior)).sum(-1)
            total = total - divergence * (t < series.lengths)
        for rate, channels in enumerate(by_rate):
            density = emission(model, rate, z).log_prob(series.values[:, t, channels])
            total = total + (density * series.mask[:, t, channels]).sum(-1)
    return total


def forecast(model, series, draws):
    """The emission means [steps, S, D] of one series' paths, from draws [1 + steps, S, L, K]."""
    modes = draws.new_zeros(series.times.shape[1] + 1, 1, *draws.shape[2:])
    *_, (_, q, p) = infer(model, series, modes)
    z = [each[:, 0] + softplus(each[:, 1]) * draws[0, :, n] for n, each in enumerate(q)]
    means = draws.new_zeros(len(draws) - 1, draws.shape[1], len(model.info.channels))
    for t, draw in enumerate(draws[1:]):
        for layer in range(model.layers):
            inputs = (layer, z[layer], z[layer - 1] if layer else None)
            s = switch(model, *inputs)
            p[layer] = s * model.prior(*inputs) + (1 - s) * p[layer]
            z[layer] = p[layer][:, 0] + softplus(p[layer][:, 1]) * draw[:, layer]
        for rate, channels in enumerate(groups(model)):
            means[t, :, channels] = emission(model, rate, z).mean
    return means
