"""The interpolation network as Shukla and Marlin (2019) write it, for one series."""

import torch
from torch.nn.functional import softplus


def interpolants(model, times, x, m, reference):
    """χ, λ and γ [R, D] from times [T], values and mask [T, D]. No channel may be empty."""
    sigma, intensity, gamma = [], [], []
    for d, alpha in enumerate(softplus(model.raw_alpha)):
        distance = ((reference[:, None] - times[m[:, d]]) / model.info.time_step) ** 2
        intensity.append(torch.exp(-alpha * distance).sum(1))
        sigma.append(torch.softmax(-alpha * distance, 1) @ x[m[:, d], d])
        gamma.append(torch.softmax(-10 * alpha * distance, 1) @ x[m[:, d], d])
    sigma, intensity, gamma = (torch.stack(part, 1) for part in (sigma, intensity, gamma))
    share, level = intensity / intensity.sum(1, keepdim=True), sigma.mean(0)
    chi = level + torch.einsum("ed,re,re->rd", model.rho, share, sigma - level)
    return chi, intensity, gamma


def encode(model, times, x, m):
    reference = torch.linspace(times[0], times[-1], model.points, dtype=x.dtype)
    chi, intensity, gamma = interpolants(model, times, x, m, reference)
    return model.rnn(torch.cat([chi, intensity, gamma - chi], 1))[0][-1]
