"""DGM² by the equations of Wu et al. (2021), one step at a time."""

import torch
from torch.distributions import Categorical, Normal, OneHotCategorical, kl_divergence
from torch.nn import functional
from torchdiffeq import odeint

from lit_models.mixture.plus import GAIN_SCALE, LEAST_VARIANCE
from lit_models.mixture.recurrence import ODE_TIME_A_STEP, LSTMRecurrence
from tests.plain.gru_d import gru_step


def pre_impute(layer, times, x, m):
    alpha = functional.softplus(layer.raw_alpha)
    eye = torch.eye(len(alpha), dtype=x.dtype)
    rho, filled = layer.rho * (1 - eye) + eye, []
    for t in range(x.shape[1]):
        kernel = torch.exp(-alpha * (times[:, t, None] - times)[..., None] ** 2)
        intensity = (kernel * m).sum(1)
        smooth = (kernel * m * x).sum(1) / intensity.clamp(min=1e-30)  # Eq. 2
        merged = (intensity * smooth) @ rho.T / (intensity.sum(1, keepdim=True) + 1e-6)  # Eq. 3
        filled.append(m[:, t] * x[:, t] + (1 - m[:, t]) * merged)
    return torch.stack(filled, 1)


class Network:
    """An LSTM or an ODE-RNN, with its state."""

    def __init__(self, recurrence, like, hidden):
        self.recurrence = recurrence
        self.h = self.c = like.new_zeros(len(like), hidden)

    def wait(self, gap):
        if not isinstance(self.recurrence, LSTMRecurrence):
            scale, drift = ODE_TIME_A_STEP * gap[:, None], self.recurrence.drift
            span, method = gap.new_tensor([0, 1]), self.recurrence.method
            self.h = odeint(lambda _, h: scale * drift(h), self.h, span, method=method)[1]

    def read(self, x):
        if not isinstance(self.recurrence, LSTMRecurrence):
            self.h = gru_step(self.recurrence.cell, x, self.h)
            return
        w, u, b, b_too = self.recurrence.lstm.all_weights[0]
        i, f, g, o = (x @ w.T + self.h @ u.T + b + b_too).chunk(4, 1)
        self.c = f.sigmoid() * self.c + i.sigmoid() * g.tanh()
        self.h = o.sigmoid() * self.c.tanh()


def gate(model, h):
    return model.gamma if isinstance(model.gamma, float) else torch.sigmoid(model.gamma(h))


def described(model, z):
    mean = z @ model.means / len(model.info.channels) ** 0.5
    return torch.cat([z, mean], 1) if model.transition_reads_means else z


def deviations(model):
    if model.log_variance is None:
        return model.variance**0.5
    return (LEAST_VARIANCE + model.log_variance.exp()).sqrt()


def log_likelihood(model, series, t):
    densities = Normal(model.means, deviations(model)).log_prob(series.values[:, t, None])
    return (densities * series.mask[:, t, None]).sum(2)


def covariate_logits(model, rows, static, t):
    if model.from_covariates is None:
        return model.means.new_zeros(len(rows.times), len(model.means))
    return model.from_covariates.network(torch.cat([rows.calendar[:, t], static], 1))


def filter_context(model, series, gumbel=None):
    """The two networks after the context, and each step's γ, q, marginal and prior."""
    times, x, m = series.times / model.info.time_step, series.values, series.mask.to(series.values)
    k, hidden = model.to_prior.weight.shape
    encoder, transition = (Network(each, x, hidden) for each in (model.encoder, model.transition))
    x_hat, z, steps = pre_impute(model.impute, times, x, m), x.new_zeros(len(x), k), []
    for t in range(x.shape[1]):
        for network in (encoder, transition):
            network.wait(times[:, t] - times[:, max(t - 1, 0)])
        gamma = gate(model, encoder.h)
        encoder.read(torch.cat([x_hat[:, t], m[:, t]], 1))
        known = covariate_logits(model, series, series.static, t)
        logits = model.to_posterior(encoder.h) + known
        if model.likelihood_in_posterior:
            logits = logits + log_likelihood(model, series, t)
        q = torch.softmax(logits + z @ model.from_previous, 1)  # Eq. 10
        if t == 0:
            marginal, prior = q, torch.softmax(known, 1)  # uniform without covariates
        else:
            given_each = torch.softmax(logits[:, None] + model.from_previous, 2)  # [B, k, k]
            marginal = (marginal[:, :, None] * given_each).sum(1)
            prior = torch.softmax(model.to_prior(transition.h) + known, 1)  # Eq. 5
        z = q if gumbel is None else torch.softmax((q.log() + gumbel[:, t]) / model.temperature, 1)
        transition.read(described(model, z))
        steps.append((gamma, q, marginal, prior))
    return encoder, transition, steps


def loss(model, series, gumbel=None):
    steps, valid = filter_context(model, series, gumbel)[2], series.valid
    basis = torch.stack([q for _, q, _, _ in steps], 1)[valid].mean(0)  # Eq. 11
    elbo = 0
    for t, (gamma, q, marginal, prior) in enumerate(steps):  # Eq. 9
        log_p = log_likelihood(model, series, t)
        expected = ((1 - gamma) * marginal * log_p + gamma * basis * log_p).sum(1)
        elbo += (expected - kl_divergence(Categorical(q), Categorical(prior)))[valid[:, t]].sum()
    return -elbo / valid.sum()


def forecast(model, series, query):
    """For series without padding. If the model draws its clusters, this is one path of them."""
    encoder, transition, steps = filter_context(model, series)
    now, means = series.times[:, -1], []
    for t, time in enumerate(query.times.T):
        for network in (encoder, transition):
            network.wait((time - now) / model.info.time_step)
        logits = model.to_prior(transition.h) + covariate_logits(model, query, series.static, t)
        prior, gamma = torch.softmax(logits, 1), gate(model, encoder.h)
        means.append(((1 - gamma) * prior + gamma * model.basis) @ model.means)  # Eq. 4
        z = OneHotCategorical(prior).sample() if model.rollouts else prior
        transition.read(described(model, z))
        encoder.read(torch.cat([means[-1], torch.ones_like(means[-1])], 1))
        now = time
    return torch.stack(means, 1) + carried(model, series, query, steps)


def carried(model, series, query, steps):
    """The residual of each channel's last reading, faded to the query's times."""
    if model.residual is None:
        return 0
    residual = when = torch.zeros_like(series.values[:, 0])
    for t, (_, _, marginal, _) in enumerate(steps):
        residual = (series.values[:, t] - marginal @ model.means).where(series.mask[:, t], residual)
        when = series.times[:, t, None].where(series.mask[:, t], when)
    lead = (query.times[..., None] - when[:, None]) / model.info.time_step
    fading = torch.exp(-model.residual.log_rate.exp() * lead)
    return GAIN_SCALE * model.residual.gain * residual[:, None] * fading
