"""A linear Gaussian state-space model with gaps: the filter, the smoother and EM.

z_t = A z_t-1 + N(0, Q) and x_t = C z_t + N(0, R), with R diagonal. It is written here because
statsmodels and pykalman take one series at a time, and pykalman drops a row that has any gap.
"""

from typing import NamedTuple

import torch
from torch import Tensor

from lit_models.layers.losses import LOG_TWO_PI

RIDGE = 1e-6  # keeps the regressions solvable for a channel or a state that never varies
LEAST_NOISE = 1e-3


class System(NamedTuple):
    """The parameters."""

    transition: Tensor  # A [K, K]
    state_noise: Tensor  # Q [K, K]
    emission: Tensor  # C [D, K]
    noise: Tensor  # the diagonal of R [D]
    first_mean: Tensor  # [K]
    first_covariance: Tensor  # [K, K]


class Rows(NamedTuple):
    """Padded series, with 0 under a false mask."""

    values: Tensor  # [B, T, D]
    mask: Tensor  # [B, T, D]
    valid: Tensor  # [B, T]


class States(NamedTuple):
    """Gaussian beliefs about each step's state."""

    mean: Tensor  # [B, T, K]
    covariance: Tensor  # [B, T, K, K]


class Filtered(NamedTuple):
    """The states before and after reading each row."""

    predicted: States
    updated: States
    log_likelihood: Tensor  # [B]


def filtered(system: System, rows: Rows) -> Filtered:
    """The Kalman filter, in the form that solves a K × K system however many channels there are."""
    transition, state_noise, emission, noise, mean, covariance = system
    count, size = len(rows.values), len(transition)
    precision = rows.mask / noise
    outer = (emission[:, :, None] * emission[:, None]).flatten(1)
    information = (precision @ outer).unflatten(-1, (size, size))  # C' R⁻¹ C over observed rows
    evidence = ((precision * rows.values) @ emission)[..., None]  # C' R⁻¹ x
    eye = torch.eye(size, dtype=mean.dtype, device=mean.device)

    mean, covariance = mean.expand(count, -1)[..., None], covariance.expand(count, -1, -1)
    steps = []
    for own_information, own_evidence in zip(
        information.unbind(1), evidence.unbind(1), strict=True
    ):
        factors, pivots, _ = torch.linalg.lu_factor_ex(eye + covariance @ own_information)
        narrowed = torch.linalg.lu_solve(factors, pivots, covariance)
        narrowed = (narrowed + narrowed.mT) / 2
        pull = own_evidence - own_information @ mean
        moved = mean + narrowed @ pull
        scales = factors.diagonal(dim1=-2, dim2=-1)
        steps.append((mean[..., 0], covariance, moved[..., 0], narrowed, pull[..., 0], scales))
        mean, covariance = transition @ moved, transition @ narrowed @ transition.T + state_noise

    *beliefs, pull, scales = (torch.stack(part, 1) for part in zip(*steps, strict=True))
    predicted, updated = States(*beliefs[:2]), States(*beliefs[2:])
    # The density of the innovations, by the determinant lemma and the Woodbury identity.
    errors = rows.values - predicted.mean @ emission.T
    by_channel = precision * errors.square() + rows.mask * (noise.log() + LOG_TWO_PI)
    by_state = scales.abs().log() - pull * (updated.mean - predicted.mean)
    return Filtered(predicted, updated, -(by_channel.sum((1, 2)) + by_state.sum((1, 2))) / 2)


def smoothed(system: System, forward: Filtered) -> tuple[States, Tensor]:
    """The Rauch-Tung-Striebel smoother's states, and Cov(z_t+1, z_t) [B, T - 1, K, K]."""
    predicted, updated, _ = forward
    gains = torch.linalg.solve(
        predicted.covariance[:, 1:], system.transition @ updated.covariance[:, :-1]
    ).mT
    means, covariances = [updated.mean[:, -1]], [updated.covariance[:, -1]]
    parts = (gains, *(part[:, :-1] for part in updated), *(part[:, 1:] for part in predicted))
    steps = list(zip(*(part.unbind(1) for part in parts), strict=True))
    for gain, mean, covariance, next_mean, next_covariance in reversed(steps):
        means.append(mean + (gain @ (means[-1] - next_mean)[..., None])[..., 0])
        covariances.append(covariance + gain @ (covariances[-1] - next_covariance) @ gain.mT)
    states = States(torch.stack(means[::-1], 1), torch.stack(covariances[::-1], 1))
    return states, states.covariance[:, 1:] @ gains.mT


def fit(rows: Rows, guess: Tensor, iterations: int, radius: float) -> System:
    """EM (Shumway and Stoffer 1982) from a guess at the states [B, T, K]."""
    size = guess.shape[-1]
    doubt = 0.1 * torch.eye(size, dtype=guess.dtype, device=guess.device)
    covariance = doubt.expand(*guess.shape, size)
    system = _maximised(
        rows, States(guess, covariance), torch.zeros_like(covariance[:, 1:]), radius
    )
    for _ in range(iterations):
        system = _maximised(rows, *smoothed(system, filtered(system, rows)), radius)
    return system


def _maximised(rows: Rows, states: States, lagged: Tensor, radius: float) -> System:
    """The M step. Each channel is regressed on the states where it was observed."""
    mean, size = states.mean, states.mean.shape[-1]
    ridge = RIDGE * torch.eye(size, dtype=mean.dtype, device=mean.device)
    second = states.covariance + mean[..., None] * mean[..., None, :]  # E[z z']

    pairs = rows.valid[:, 1:].to(mean.dtype)
    pairs = pairs / pairs.sum().clamp(min=1)
    before, after, across = (
        torch.tensordot(pairs, moments)
        for moments in (
            second[:, :-1],
            second[:, 1:],
            lagged + mean[:, 1:, :, None] * mean[:, :-1, None],
        )
    )
    transition = torch.linalg.solve(before + ridge, across, left=False)
    transition = transition * (radius / torch.linalg.eigvals(transition).abs().max()).clamp(max=1)
    explained = transition @ across.T
    state_noise = after - explained - explained.T + transition @ before @ transition.T + ridge

    values, mask = rows.values.flatten(0, 1), rows.mask.flatten(0, 1).to(mean.dtype)
    gram, moment = torch.tensordot(mask.T, second.flatten(0, 1), 1), values.T @ mean.flatten(0, 1)
    emission = torch.linalg.solve(gram + ridge, moment[..., None])[..., 0]
    noise = (values.square().sum(0) - (emission * moment).sum(1)) / mask.sum(0)
    noise = noise.where(mask.any(0), 1.0).clamp(min=LEAST_NOISE)

    first_mean = mean[:, 0].mean(0)
    first_covariance = second[:, 0].mean(0) - first_mean.outer(first_mean) + ridge
    return System(transition, state_noise, emission, noise, first_mean, first_covariance)
