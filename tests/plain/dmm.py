"""The deep Markov model as Krishnan et al. (2017) write it, for one path and no padding."""

import torch
from torch.distributions import Normal, kl_divergence
from torch.nn.functional import softplus

from lit_models.variational.dmm import LEAST_LATENT_STD


def transition(model, z):
    net = model.transition
    g, h = torch.sigmoid(net.gate(z)), net.proposal(z)
    mean = (1 - g) * net.linear(z) + g * h
    return Normal(mean, softplus(net.to_std(torch.relu(h))) + LEAST_LATENT_STD)


def emission(model, z):
    features = model.emission(z)
    mean = model.to_mean(features) + (model.linear_path(z) if model.linear_path else 0)
    return Normal(mean, softplus(model.to_std(features)) + model.min_std)


def infer(model, x, m, eps):
    """Each step's posterior and its draw, from values, mask [..., T, D] and noise [..., T, Z]."""
    right = model.backward_rnn(torch.cat([x, m], -1).flip(-2))[0].flip(-2)
    z, steps = x.new_zeros(model.latent), []
    for h, draw in zip(right.unbind(-2), eps.unbind(-2), strict=True):
        combined = (torch.tanh(model.from_previous(z)) + h) / 2
        mean, raw = model.to_posterior(combined).chunk(2, -1)
        q = Normal(mean, softplus(raw) + LEAST_LATENT_STD)
        z = q.mean + q.stddev * draw
        steps.append((q, z))
    return steps


def elbo(model, x, m, eps):
    total, prior = 0, Normal(x.new_zeros(model.latent), 1.0)
    for t, (q, z) in enumerate(infer(model, x, m, eps)):
        likelihood = emission(model, z).log_prob(x[..., t, :]) * m[..., t, :]
        total += likelihood.sum(-1) - kl_divergence(q, prior).sum(-1)
        prior = transition(model, z)
    return total


def forecast(model, x, m, eps, future_eps):
    """The emission means [Q, D] along the path."""
    z, means = infer(model, x, m, eps)[-1][1], []
    for draw in future_eps:
        prior = transition(model, z)
        z = prior.mean + prior.stddev * draw
        means.append(emission(model, z).mean)
    return torch.stack(means)
