"""MR-HDMM's Algorithms 1 and 2, a step and a layer at a time, on the fast model's parameters."""

import math

import torch
from torch.distributions import Normal, kl_divergence
from torch.nn.functional import softplus
from torch.nn.utils.rnn import pad_sequence


def groups(model):
    rates = torch.tensor(model.info.rates or [1] * len(model.info.channels))
    return [(rates == rate).nonzero()[:, 0] for rate in rates.unique()]


def read(model, series):
    """h for each rate [B, T, ·], from torch's own GRUs (Table 1)."""

    def reverse(sequence):
        rows = [
            each[:length].flip(0) for each, length in zip(sequence, series.lengths, strict=True)
        ]
        return pad_sequence(rows, batch_first=True)

    grus, outputs = iter(model.readers.grus), []
    for channels in groups(model):
        x = torch.cat([series.values[..., channels], series.mask[..., channels]], -1)
        parts = [
            reverse(next(grus)(reverse(x))[0]) if backward else next(grus)(x)[0]
            for backward in model.readers.backward
        ]
        outputs.append(torch.cat(parts, -1))
    return outputs


def transition(network, layer, previous, below, evidence=0.0):
    """g_θz: a GRU step from the previous sample, then the mean and the spread [B, 2, K]."""
    own = torch.einsum("bi,ipo->bpo", previous, network.own[layer])
    given = (network.bias[:, layer] + evidence).expand_as(own)
    if layer > 0 and network.below is not None:
        given = given + torch.einsum("bi,ipo->bpo", below, network.below[layer - 1])
    reset = torch.sigmoid(given[:, 0] + own[:, 0])
    update = torch.sigmoid(given[:, 1] + own[:, 1])
    state = (1 - update) * previous + update * torch.tanh(given[:, 2] + reset * own[:, 2])
    gaussian = torch.einsum("bi,ipo->bpo", state, network.head[layer]) + network.head_bias[:, layer]
    return gaussian.clamp(-6, 6)


def switch(model, layer, previous, below):
    """s = 1[g_θs ≥ 0], or its relaxation."""
    network, n = model.switch, layer - 1
    if layer == 0 or network is None:
        return 1.0
    first = previous @ network.own[n, :, 0] + below @ network.below[n, :, 0] + network.biases[0, n]
    second = torch.relu(first) @ network.middle[n, :, 0] + network.biases[1, n]
    g = (torch.relu(second) @ network.output[n] + network.output_bias[n])[:, None, None]
    relaxed, step = torch.sigmoid(network.slope * g), (g >= 0).to(g.dtype)
    if not model.training:
        return step
    return step + relaxed - relaxed.detach() if network.straight_through else relaxed


def normal(gaussian):
    return Normal(gaussian[:, 0], softplus(gaussian[:, 1]))


def emission(model, rate, z):
    network, given = model.emissions[rate], torch.cat(z[: model.depths[rate]], -1)
    outputs = network[4](torch.relu(network[2](torch.relu(network[0](given)))))
    mean, spread = outputs.chunk(2, -1) if network.spread is None else (outputs, network.spread)
    if network.linear is not None:
        mean = mean + given @ network.linear.T
    return Normal(mean, model.min_std + softplus(spread))


def infer(model, series, noise):
    """For each step: the layers' samples, posteriors and priors."""
    h, z = read(model, series), list(noise[0].unbind(1))
    standard = torch.stack([0 * z[0], 0 * z[0] + math.log(math.e - 1)], 1)
    q, p = [standard] * model.layers, [standard] * model.layers
    for t in range(series.times.shape[1]):
        for layer in range(model.layers):
            evidence = 0.0
            if layer < len(model.reads):
                seen = torch.cat([h[rate][:, t] for rate in model.reads[layer]], -1)
                evidence = model.to_evidence[layer](seen).unflatten(-1, (3, -1))
            inputs = (layer, z[layer], z[layer - 1])
            s = switch(model, *inputs)
            q[layer] = s * transition(model.posterior, *inputs, evidence) + (1 - s) * q[layer]
            p[layer] = s * transition(model.prior, *inputs) + (1 - s) * p[layer]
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
            inputs = (layer, z[layer], z[layer - 1])
            s = switch(model, *inputs)
            p[layer] = s * transition(model.prior, *inputs) + (1 - s) * p[layer]
            z[layer] = p[layer][:, 0] + softplus(p[layer][:, 1]) * draw[:, layer]
        for rate, channels in enumerate(groups(model)):
            means[t, :, channels] = emission(model, rate, z).mean
    return means
